import type { JobPlan } from "../../stream/graph/plan.js";
import type { OperatorMetrics } from "../chain/contract.js";
import type { CheckpointRecord, FailureRecord, JobState } from "./job-history.js";

/** One parallel instance of an operator. Counts start again from zero when it restarts. */
export interface OperatorStatus extends Omit<OperatorMetrics, "states"> {
  /** @internal */
  readonly states: OperatorMetrics["states"];
  readonly recordsInPerSecond: number;
  readonly recordsOutPerSecond: number;
}

/** One parallel instance of a chain of operators. */
export interface TaskStatus {
  /** The index of its chain in the plan. */
  readonly chain: number;
  readonly subtask: number;
  readonly state: "starting" | "running" | "restarting" | "finished";
  /** The share of recent time, from 0 to 1, spent waiting for room downstream or for a sink. */
  readonly backPressure: number;
  /** The share of recent time, from 0 to 1, spent processing. */
  readonly busy: number;
  readonly operators: readonly OperatorStatus[];
}

/** A job at one moment, as plain data. */
export interface JobStatus {
  readonly name: string;
  readonly state: JobState;
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly restarts: number;
  /** The savepoint or checkpoint that this run started from. */
  readonly restoredFrom?: string;
  readonly tasks: readonly TaskStatus[];
  /** The latest attempts, oldest first. */
  readonly checkpoints: readonly CheckpointRecord[];
  /** How many attempts have completed and failed in this run. */
  readonly checkpointCounts: { readonly completed: number; readonly failed: number };
  /** The latest failures, oldest first. */
  readonly failures: readonly FailureRecord[];
}

/** Something that a person watching the job would want to be told. */
export type JobEvent =
  | { readonly type: "state"; readonly state: JobState }
  | { readonly type: "notice"; readonly message: string }
  | { readonly type: "checkpoint"; readonly checkpoint: CheckpointRecord }
  | { readonly type: "failure"; readonly failure: FailureRecord };

/** How a job ended, where it did not fail. */
export interface JobResult {
  readonly state: "finished" | "stopped" | "cancelled";
  readonly durationMs: number;
  readonly restarts: number;
  /** The savepoint taken as it ended, if any. */
  readonly savepoint?: string;
}

/** A job that has been started. */
export interface JobHandle {
  /** @internal */
  readonly plan: JobPlan;
  /** Settles once every thread has ended. Rejects with a `JobFailedError` where the job failed for good. */
  readonly result: Promise<JobResult>;
  /** Cheap to call. Tasks report their figures twice a second, and as they end. */
  status(): JobStatus;
  /** Takes a savepoint in a new folder under `directory`, and gives its path. The job runs on. */
  savepoint(directory?: string): Promise<string>;
  /**
   * Stops the sources, takes a savepoint, commits the sinks and ends the job. Where the savepoint cannot be written,
   * it rejects and the job runs on. `drain` first fires every event-time timer and window, for a job that will not resume.
   */
  stop(options?: { readonly directory?: string; readonly drain?: boolean }): Promise<string>;
  /** Ends the job at once. What no checkpoint has committed stays uncommitted. */
  cancel(): Promise<void>;
}
