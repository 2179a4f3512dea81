import type { Noticeboard } from "../../stream/connector/noticeboard.js";
import type { PlannedEdge } from "../../stream/graph/plan.js";
import type { StoredState } from "../state/blob.js";
import type { Batch } from "./batch.js";

/** What a runner gives a chain. The chain calls `emit*` only while the runner is inside one of its methods. */
export interface ChainHost {
  readonly subtaskIndex: number;
  /** 0 at first, and one more after each restart. */
  readonly attempt: number;
  /** Whether the job takes regular checkpoints. */
  readonly checkpointing: boolean;
  /** The job's. Without it, a source shares its notes with no other subtask. */
  readonly noticeboard?: Noticeboard;
  /** Records for one outgoing edge, never empty. A `Router` splits them among its receivers. */
  emit(edge: PlannedEdge, batch: Batch): void;
  /** Always higher than the last one on this edge. `Infinity` ends event time. */
  emitWatermark(edge: PlannedEdge, watermark: number): void;
  /** While an edge is idle, its receivers do not wait for its watermark. */
  emitIdle(edge: PlannedEdge, idle: boolean): void;
  /** Something happened in the background: call `poll` soon, though not from inside this call. */
  wake(): void;
}

/**
 * One subtask of a chain of operators. It has no thread, timer or clock of its own: the runner drives it.
 *
 * The order is `restore`*, `open`, any of the calls for running and checkpoints, `finish`, any further checkpoints,
 * and always `dispose`. Calls must not overlap: await each promise first. Only `metrics` and `dispose` may come at any
 * time. After a throw, only those two are left.
 */
export interface Chain {
  /**
   * Loads one or more state blobs, laid end to end. Give it the key groups of this subtask, and the operator state of
   * *all* old subtasks, from which it takes its share. Blobs of other operators and key groups are skipped.
   * Run `assertRestorable` over the whole checkpoint first.
   */
  restore(blobs: Uint8Array): void;
  /**
   * Optional, before `open`: opens the operators but for sources and sinks, and so checks the states that they declare
   * then. Once every chain of a job has got this far, a refused restore has touched nothing.
   */
  openFunctions(now: number): Promise<void>;
  /** Opens the other operators, then sinks and the source, and commits what a restore left pending. Emits nothing. */
  open(now: number): Promise<void>;

  /** False while a sink or async operator is full: hold further batches back until a `wake`. */
  readonly ready: boolean;
  /** Processes records from one of the chain's inputs. */
  push(edge: PlannedEdge, batch: Batch): void;
  /** The watermark over all inputs, as a `WatermarkValve` gives it. One that is not higher is ignored. */
  advanceWatermark(watermark: number): void;
  /** Whether all inputs are idle. */
  setIdle(idle: boolean): void;
  /** Sets processing time, and fires the timers that are due. Call it before each batch, and at `nextTimer`. */
  advanceClock(now: number): void;
  /** The processing time at which the chain next needs `advanceClock`; `Infinity` for never. */
  readonly nextTimer: number;
  /**
   * Emits finished async results and, if the chain is `ready`, one batch of its source. Throws what failed in the
   * background. Returns false where there was nothing to do: then wait for a `wake`.
   */
  poll(): boolean;
  /** Whether the head is a source that has emitted its last record. */
  readonly exhausted: boolean;
  /** Waits for all work in flight, and emits its results. Reads nothing from a source. */
  flush(): Promise<void>;

  /** Flushes, and has the sinks prepare their commits. Send the barrier after it, and call `snapshot` next. */
  prepareCheckpoint(checkpointId: number): Promise<void>;
  /** The state, made as it is asked for, in parts of about a megabyte. Take all parts before any other call. */
  snapshot(checkpointId: number, options?: SnapshotOptions): Iterable<StatePart>;
  /** Commits all that was prepared up to this checkpoint. `Infinity` commits all, for a job that ends without one. */
  checkpointComplete(checkpointId: number): Promise<void>;

  /** Ends the input: advances the watermark to `Infinity`, and flushes. Not for a stop with a savepoint. */
  finish(): Promise<void>;
  /** Releases everything. It closes every operator, and then throws the first error, if there was one. */
  dispose(): Promise<void>;
  /** For each operator, the head first. */
  metrics(): OperatorMetrics[];
}

/** How much a snapshot holds. */
export interface SnapshotOptions {
  /**
   * Only the key groups that changed since the last snapshot or the restore. One that has become empty gives a part
   * with no bytes. Operator state is always whole.
   */
  readonly changedOnly?: boolean;
}

/** A blob that stands alone. A key group may take several, one after another. Only a chain's head has key groups. */
export interface StatePart {
  readonly operatorId: string;
  /** Undefined for operator state. */
  readonly keyGroup: number | undefined;
  readonly bytes: Uint8Array;
}

/** The figures of one subtask of one operator, as plain data. */
export interface OperatorMetrics {
  readonly operatorId: string;
  readonly recordsIn: number;
  readonly recordsOut: number;
  /** The last one it emitted; `-Infinity` before the first. */
  readonly watermark: number;
  /** The number of keys with state or timers. On the disk backend, as of its last write. */
  readonly stateKeys: number;
  /** The size of its state at the last snapshot. */
  readonly stateBytes: number;
  /** The states that it has used or restored so far. */
  readonly states: readonly StoredState[];
  /** The user's counters, and built-in ones such as `lateRecordsDropped`. */
  readonly counters: Readonly<Record<string, number>>;
  readonly gauges: Readonly<Record<string, number>>;
}
