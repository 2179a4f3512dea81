import type { TypeInformation } from "../../codec/type-information.js";
import type {
  AsyncContext,
  BroadcastContext,
  BroadcastReader,
  Collector,
  Context,
  JoinContext,
  KeyedBroadcastContext,
  KeyedContext,
  KeyedRuntimeContext,
  RuntimeContext,
  TimerContext,
} from "./context.js";
import type { Described } from "./described.js";

/** The life cycle of a function that is given as an object. Each subtask works on its own copy of the object. */
export interface RichFunction<C = Context> {
  /** Called before the first record, with state restored. */
  open?(ctx: C extends KeyedRuntimeContext ? KeyedRuntimeContext : RuntimeContext): void | Promise<void>;
  /** Called before each checkpoint: the time to bring operator state up to date. */
  snapshotState?(ctx: RuntimeContext): void | Promise<void>;
  /** Called once a checkpoint is complete. Some may go unreported. */
  checkpointComplete?(checkpointId: number): void | Promise<void>;
  /** Always called once `open` has been, also after a failure. */
  close?(): void | Promise<void>;
}

/** A function, or an object with a life cycle that has it as a method. */
export type Rich<Method extends string, F, C = Context> = F | (RichFunction<C> & Record<Method, F>);

/** Gives one result for each record. */
export type MapFunction<T, R, C = Context> = Rich<"map", (value: T, ctx: C) => R, C>;

/** Says whether to keep a record. */
export type FilterFunction<T, C = Context> = Rich<"filter", (value: T, ctx: C) => boolean, C>;

/** Gives any number of results for each record, by returning them or through `out`. */
export type FlatMapFunction<T, R, C = Context> = Rich<
  "flatMap",
  (value: T, out: Collector<R>, ctx: C) => Iterable<R> | void,
  C
>;

/** Handles one input of a process function. */
export type ElementHandler<T, R, C> = (value: T, ctx: C, out: Collector<R>) => void;

/** The life cycle of a function that emits through a collector. */
export interface EmittingFunction<R, C> extends RichFunction<C> {
  /** Called after the last record and the last event-time timer of a bounded input. There is no current key. */
  finish?(ctx: Context, out: Collector<R>): void | Promise<void>;
}

/** What a function on a keyed stream adds. */
export interface TimerHandler<K, R, Extra = unknown> {
  /** Called for each timer, with its key as the current one. */
  onTimer?(time: number, ctx: TimerContext<K> & Extra, out: Collector<R>): void;
}

/** Handles records, with side outputs and operator state. */
export interface ProcessFunction<T, R, C = Context> extends EmittingFunction<R, C> {
  /** Called for each record. */
  processElement(value: T, ctx: C, out: Collector<R>): void;
}

/** Handles records, with keyed state and timers. */
export interface KeyedProcessFunction<K, T, R> extends ProcessFunction<T, R, KeyedContext<K>>, TimerHandler<K, R> {}

/** Handles the records of two streams. */
export interface CoProcessFunction<A, B, R, C = Context> extends EmittingFunction<R, C> {
  /** Called for each record of the first stream. */
  processElement1(value: A, ctx: C, out: Collector<R>): void;
  /** Called for each record of the second stream. */
  processElement2(value: B, ctx: C, out: Collector<R>): void;
}

/** Handles the records of two keyed streams, which share state and timers. */
export interface KeyedCoProcessFunction<K, A, B, R>
  extends CoProcessFunction<A, B, R, KeyedContext<K>>, TimerHandler<K, R> {}

/** Handles a stream, and a second one that every subtask sees whole. */
export interface BroadcastProcessFunction<T, B, R, C = Context, BC = BroadcastContext> extends EmittingFunction<R, C> {
  /** Called for each record of the main stream. It may only read broadcast state. */
  processElement(value: T, ctx: C & BroadcastReader, out: Collector<R>): void;
  /** Called in every subtask for each broadcast record. */
  processBroadcastElement(value: B, ctx: BC, out: Collector<R>): void;
}

/** Handles a keyed stream, and a second one that every subtask sees whole. */
export interface KeyedBroadcastProcessFunction<K, T, B, R>
  extends
    BroadcastProcessFunction<T, B, R, KeyedContext<K>, KeyedBroadcastContext<K>>,
    TimerHandler<K, R, BroadcastReader> {}

/** Combines the result so far with the next value. It may change and return either. */
export type ReduceFunction<T> = (accumulated: T, value: T) => T;

/** Folds values into an accumulator. `add` and `merge` may change and return the accumulator that they are given. */
export interface AggregateFunction<In, Accumulator, Out> {
  /** The type of the accumulator, which is state. */
  readonly accumulatorInfo: TypeInformation<Accumulator>;
  /** The accumulator before the first value. */
  createAccumulator(): Described<Accumulator>;
  /** The accumulator with one more value in it. */
  add(value: In, accumulator: NoInfer<Accumulator>): Described<Accumulator>;
  /** What the accumulator amounts to so far. */
  getResult(accumulator: Accumulator): Out;
  /** Needed for session windows. */
  merge?(a: Accumulator, b: Accumulator): Described<Accumulator>;
}

/** Handles what a window holds when it fires: its records, or the result of `reduce` or `aggregate`. */
export type WindowFunction<Contents, R, C> = Rich<"process", ElementHandler<Contents, R, C>, C>;

/** Handles one pair of an interval join. */
export type ProcessJoinFunction<K, A, B, R> = Rich<
  "processElement",
  (left: A, right: B, ctx: JoinContext<K>, out: Collector<R>) => void
>;

/** Gives a promise of a result for each record. */
export type AsyncFunction<T, R> = Rich<"asyncInvoke", (value: T, ctx: AsyncContext) => PromiseLike<R>>;

/** Settings of async I/O. */
export interface AsyncOptions<T, R> {
  /** False lets results overtake each other, though never a watermark. Default: true. */
  readonly ordered?: boolean;
  /** The most calls that a subtask has under way, or waiting to be emitted. Default: 100. */
  readonly capacity?: number;
  /** Milliseconds that a call may take. Default: no limit. */
  readonly timeout?: number;
  /** Gives the result of a call that timed out. Without it, the job fails. */
  readonly onTimeout?: (value: T) => R;
}
