/**
 * The frames between a Flink task and its worker; Protocol.java has the same numbers. Both sides ship in one jar, so
 * the protocol has no version. Times and checkpoint ids are float64; edges, operators and key groups are 16 bits.
 */
export const ToWorker = {
  /** An `Assignment` as JSON. Answered with `done`. */
  start: 1,
  /** A stored blob. */
  restore: 2,
  /** Answered with `done`. */
  open: 3,
  /** An edge, then records. */
  records: 4,
  /** The watermark over all inputs. */
  watermark: 5,
  /** One byte: whether all inputs are idle. */
  idle: 6,
  /** A checkpoint id. Answered with all pending output, then `done`, then silence until `snapshot`. */
  prepare: 7,
  /** A checkpoint id, a byte for "changed key groups only" and one for "the job stops". Answered with `state`s and `done`. */
  snapshot: 8,
  /** A checkpoint id. Answered with `done`. */
  commit: 9,
  /** Answered with the last output, then `done`. */
  finish: 10,
  /** `NoteValues` as JSON, in answer to `noteRequests`. It passes all frames that wait. */
  noteValues: 11,
} as const;

/** The frames that a worker sends. */
export const FromWorker = {
  done: 32,
  /** An int32: how many more bytes of payload have been processed. */
  consumed: 33,
  /** An edge, then for each batch its key group, an int32 length and records. */
  output: 34,
  /** An edge and its watermark. */
  watermark: 35,
  /** An edge, and one byte for whether it is idle. */
  idle: 36,
  /** An operator's position in the chain, a key group or -1, and a blob. */
  state: 37,
  /** JSON for `WorkerListener.Metrics`. */
  metrics: 38,
  /** The source has ended. */
  exhausted: 39,
  /** JSON with a `text`, and whether the failure is `permanent`, so that a restart cannot help. */
  failure: 40,
  /** `NoteRequest`s as JSON, at any time. */
  noteRequests: 41,
} as const;

/** What a worker is told of its subtask. */
export interface Assignment {
  readonly chain: number;
  readonly subtaskIndex: number;
  /** Flink's, which differs from the plan's where Flink has rescaled the job. */
  readonly parallelism: number;
  readonly attempt: number;
  readonly checkpointing: boolean;
  /** Whether Flink restores the task from a checkpoint or savepoint of its own. */
  readonly restored: boolean;
}
