// What the server sends and the page shows. Both compile this file, so it imports nothing that needs Node.
import type { CheckpointRecord, FailureRecord, JobState } from "../runtime/embedded/job-history.js";

/** A job at one moment. Times are in milliseconds since the epoch, by the server's clock. */
export interface JobView {
  readonly name: string;
  readonly state: JobState;
  readonly now: number;
  readonly startedAt: number;
  readonly restarts: number;
  readonly restoredFrom?: string;
  /** Set once the job has stopped with a savepoint. */
  readonly resumeCommand?: string;
  readonly flow: Flow;
  readonly watermark?: number;
  /** One sample a second, oldest first. */
  readonly history: readonly Sample[];
  readonly chains: readonly ChainView[];
  readonly streams: readonly StreamView[];
  readonly takesCheckpoints: boolean;
  /** Oldest first. */
  readonly checkpoints: readonly CheckpointView[];
  readonly checkpointCounts: { readonly completed: number; readonly failed: number };
  /** Oldest first. */
  readonly failures: readonly FailureView[];
}

/** The records that pass through something. */
export interface Flow {
  readonly recordsIn: number;
  readonly recordsOut: number;
  readonly recordsInPerSecond: number;
  readonly recordsOutPerSecond: number;
}

/** A point in the charts. */
export interface Sample extends Pick<Flow, "recordsInPerSecond" | "recordsOutPerSecond"> {
  /** How far the watermark was behind the clock. */
  readonly lag?: number;
}

/** Shares of time, from 0 to 1. */
export interface Load {
  readonly busy: number;
  readonly backPressure: number;
}

/** JSON has no infinities, so the two ends of event time are words. */
export type Watermark = number | "none" | "ended";

/** Operators that share a thread. Its load is the highest of its subtasks'. */
export interface ChainView extends Load {
  readonly parallelism: number;
  readonly isFinished: boolean;
  readonly watermark: Watermark;
  readonly operators: readonly OperatorView[];
}

/** The figures of an operator, or of one of its subtasks. */
export interface Figures extends Flow {
  readonly watermark: Watermark;
  readonly stateKeys: number;
  readonly stateBytes: number;
}

/** An operator, with its subtasks added up. */
export interface OperatorView extends Figures {
  readonly id: string;
  readonly uid?: string;
  readonly name: string;
  readonly kind: string;
  /** Set on a keyed operator. */
  readonly keyGroups?: number;
  readonly subtasks: readonly (Figures & Load & { readonly index: number })[];
  readonly states: readonly StateView[];
  /** Counters are added up, and gauges given for each subtask. */
  readonly metrics: readonly { readonly name: string; readonly kind: "counter" | "gauge"; readonly text: string }[];
}

/** One named state. */
export interface StateView {
  readonly name: string;
  readonly kind: string;
  readonly ttl?: number;
  readonly schema: SchemaView;
  readonly mapKey?: SchemaView;
}

/** A stream from one operator to another, by their ids. */
export interface StreamView {
  readonly from: string;
  readonly to: string;
  readonly partitioning: "chained" | "forward" | "rebalance" | "broadcast" | "global" | "hash";
  readonly sideOutput?: string;
  readonly schema?: SchemaView;
  readonly key?: SchemaView;
}

/** A schema in words. */
export interface SchemaView {
  readonly type: string;
  readonly fingerprint: string;
  readonly tree: readonly string[];
  readonly notes: readonly string[];
}

/** One attempt at a checkpoint or savepoint. */
export type CheckpointView = Omit<CheckpointRecord, "operatorBytes">;

/** Something that brought a task down. */
export interface FailureView extends Omit<FailureRecord, "stack"> {
  /** The user's line of code and the calls that led there; may be empty. */
  readonly trace: string;
}
