import type { TypeInformation } from "../../codec/type-information.js";
import type { BadRecord } from "./bad-record.js";
import type { Noticeboard } from "./noticeboard.js";
import type { SubtaskContext } from "./subtask-context.js";

/**
 * Where records come from. A source is a set of splits (files, partitions, ranges), each read from a position.
 *
 * No coordinator hands splits out. Every subtask lists them all, and reads those whose `slot` falls to it. Checkpoints
 * hold the position of each split, so a source keeps no state of its own, and rescales by itself.
 */
export interface Source<T, Position = unknown> {
  /** The operator's default name. */
  readonly name: string;
  /** The type of the records. */
  readonly info?: TypeInformation<T> | undefined;
  /** The type of a position, for checkpoints. */
  readonly positionInfo: TypeInformation<Position>;
  /** Whether the source ends by itself. */
  readonly bounded: boolean;
  /** Set where only one subtask can read, as from a socket. */
  readonly nonParallel?: boolean | undefined;
  /** Set where the source works only in the process that built the job. Says why, after "it". */
  readonly localOnly?: string | undefined;
  /** Milliseconds between searches for new splits. Without it, splits are listed once, and the source ends with them. */
  readonly discoveryInterval?: number | undefined;
  /** How many splits a subtask reads at once; by default all. A split that waits holds the watermark back. */
  readonly concurrentSplits?: number | undefined;
  /**
   * Set where `discover` carries on from `restoredSplits` itself. A split that it lists is then read with the slot and
   * position that it gives, even a finished one. It is called once, so there must be no `discoveryInterval`.
   * @internal
   */
  readonly restoresItself?: boolean | undefined;
  /** Called once in each subtask. */
  open(context: SourceContext<Position>): SourceReader<T, Position> | Promise<SourceReader<T, Position>>;
}

/** A part of a source that is read in order, by one subtask. */
export interface Split<Position> {
  /** The same in every subtask and every run. */
  readonly id: string;
  /** Where reading goes on. A checkpoint's position overrides the one that `discover` gives. */
  readonly position: Position;
  /**
   * Subtask `slot % parallelism` reads the split. All subtasks must give a split the same slot, whenever they ask.
   * The default is a hash of the id; consecutive slots spread a few splits better.
   */
  readonly slot?: number | undefined;
}

/** What a source knows of its subtask. */
export interface SourceContext<Position> extends SubtaskContext {
  /** The splits of all subtasks in the restored checkpoint, finished ones too. */
  readonly restoredSplits: readonly Split<Position>[];
  /** @internal */
  readonly noticeboard: Noticeboard;
}

/** One subtask's connection to a source. */
export interface SourceReader<T, Position> {
  /**
   * Lists the splits of the whole source. Those already being read are ignored. A restored split that is not listed
   * is not read, though checkpoints keep its position.
   */
  discover(): readonly Split<Position>[] | Promise<readonly Split<Position>[]>;
  /**
   * Reads a split from its position, and ends when the split does. At most one batch is asked for ahead of the job,
   * which is the source's back-pressure. A read that waits must give up when the context's signal aborts.
   */
  read(split: Split<Position>): AsyncIterable<SourceBatch<T, Position>> | Iterable<SourceBatch<T, Position>>;
  /**
   * A promise puts `read` off until it resolves. The split holds the watermark back meanwhile, and never falls idle.
   * @internal
   */
  awaitTurn?(split: Split<Position>): Promise<void> | undefined;
  /** Called when a checkpoint is complete, with this subtask's splits as it holds them. Some may go unreported. */
  checkpointComplete?(splits: readonly Split<Position>[], checkpointId: number): void | Promise<void>;
  /** Always called, also after a failure, and after the signal has aborted. */
  close?(): void | Promise<void>;
}

/** Consecutive records of one split: about a thousand is best. A checkpoint never falls inside a batch. */
export interface SourceBatch<T, Position> {
  /** The job owns the array and the records from here on, and may change them. */
  readonly values: T[];
  /** Where the split goes on after this batch. Must not be changed afterwards. */
  readonly position: Position;
  /** One for each record, in milliseconds. A watermark strategy's assigner overrides them. */
  readonly timestamps?: number[] | undefined;
  /** Records that could not be read. They fail the job, unless the user gave a side output for them. */
  readonly badRecords?: BadRecord[] | undefined;
  /** The split's watermark after this batch, where the source knows it. Used if the user gave no strategy. */
  readonly watermark?: number | undefined;
  /**
   * New splits that carry this one on. They get its slot and its watermark.
   * @internal
   */
  readonly successors?: readonly Split<unknown>[] | undefined;
}
