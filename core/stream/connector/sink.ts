import type { TypeInformation } from "../../codec/type-information.js";
import type { SubtaskContext } from "./subtask-context.js";

/**
 * Where records go. An exactly-once sink writes in two phases: at a checkpoint, `flush` makes what was written durable
 * but not yet visible, and describes it as `Commit`s. Those are stored in the checkpoint, and go to `commit` once it is
 * complete. After a crash they go to `commit` again, perhaps in another subtask.
 */
export interface Sink<T, Commit = unknown, State = unknown> {
  /** The operator's default name. */
  readonly name: string;
  /** The type of what `flush` returns. Needed for two-phase commit. */
  readonly commitInfo?: TypeInformation<Commit> | undefined;
  /** The type of what `snapshot` returns. */
  readonly stateInfo?: TypeInformation<State> | undefined;
  /** Set where the sink serializes with the stream's type information, so that a stream with none is refused. */
  readonly needsInfo?: boolean | undefined;
  /** Set where only one subtask can write. */
  readonly nonParallel?: boolean | undefined;
  /** Set where the sink works only in the process that built the job. Says why, after "it". */
  readonly localOnly?: string | undefined;
  /** Called once in each subtask. It must not discard anything that an earlier run left: that is for `recover`. */
  open(context: SinkContext<T, Commit, State>): SinkWriter<T, Commit, State> | Promise<SinkWriter<T, Commit, State>>;
}

/** What a sink knows of its subtask. */
export interface SinkContext<T, Commit = unknown, State = unknown> extends SubtaskContext {
  /** The type of the stream, where it has one. Always there for a sink that `needsInfo`. */
  readonly info: TypeInformation<T> | undefined;
  /** What the restored checkpoint holds; undefined on a fresh start. */
  readonly restored: RestoredSink<Commit, State> | undefined;
}

/** A sink's part of a checkpoint. Old subtask `i` is taken over by subtask `i % parallelism`. */
export interface RestoredSink<Commit, State> {
  readonly checkpointId: number;
  /** The parallelism of the run that took the checkpoint. */
  readonly parallelism: number;
  /** The state of the old subtasks that this one takes over. */
  readonly state: readonly State[];
  /** The state of all old subtasks. */
  readonly allState: readonly State[];
  /** The pending commits of all old subtasks. Other subtasks may still be committing theirs: never abort these. */
  readonly allCommits: readonly Commit[];
}

/** One subtask's connection to a sink. Calls never overlap: each waits for the promise of the one before. */
export interface SinkWriter<T, Commit = unknown, State = unknown> {
  /** Called before the first write, after this subtask's restored commits are made: the time to abort strays. */
  recover?(): void | Promise<void>;
  /**
   * Takes records, and owns them from here on. A promise holds the stream back until it settles.
   * `timestamps` is undefined where no record has one, and holds NaN for a single record with none.
   */
  write(values: T[], timestamps: number[] | undefined): void | Promise<void>;
  /** Makes all that was written durable, and returns what to commit. Called at each checkpoint, and at the end. */
  flush?(reason: FlushReason): readonly Commit[] | void | Promise<readonly Commit[] | void>;
  /** What else to keep in a checkpoint. Called after `flush`. */
  snapshot?(): readonly State[];
  /** Makes flushed data visible, oldest first. Must be idempotent. `restored` commits come from an earlier run. */
  commit?(commits: readonly Commit[], options: { readonly restored: boolean }): void | Promise<void>;
  /** Always called, also after a failure. It must leave flushed data that is not yet committed in place. */
  close?(): void | Promise<void>;
}

/** Why a sink is flushed. */
export interface FlushReason {
  /** The checkpoint being taken. At the end of input, one more than the last. */
  readonly checkpointId: number;
  /** Set once, after the last record. There is no write or flush after it. */
  readonly endOfInput: boolean;
  /**
   * Event time at the sink: all records up to it have been written.
   * @internal
   */
  readonly watermark?: number | undefined;
}
