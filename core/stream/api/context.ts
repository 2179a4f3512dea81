import type { SubtaskContext } from "../connector/subtask-context.js";
import type { ListStateDescriptor, MapStateDescriptor, StateDescriptor } from "../state/descriptors.js";
import type { ListState, MapState, ReadonlyMapState } from "../state/handles.js";
import type { TimeWindow } from "../time/windows.js";
import type { OutputTag } from "./output-tag.js";

/** Takes a function's results. */
export interface Collector<T> {
  /** Emits a copy of `value`, with the timestamp of the current record or timer. */
  collect(value: T): void;
}

/** What a function can ask at any time. */
export interface RuntimeContext extends SubtaskContext {
  /** A list that belongs to this subtask. At another parallelism, the elements are dealt out afresh. */
  operatorState<T>(descriptor: ListStateDescriptor<T>): ListState<T>;
  /** A list that belongs to this subtask. On a restore, each subtask gets the elements of all. */
  unionState<T>(descriptor: ListStateDescriptor<T>): ListState<T>;
}

/** What a function on a keyed stream can ask at any time. */
export interface KeyedRuntimeContext extends RuntimeContext {
  /** The handle follows the current key, so it may be kept. */
  state<Handle>(descriptor: StateDescriptor<Handle>): Handle;
}

/** What a function can ask while it handles a record or a timer. The object is reused: read it before returning. */
export interface Context extends RuntimeContext {
  /** The event time of the record or timer, in milliseconds. */
  readonly timestamp: number | undefined;
  /** No record with this timestamp or a lower one is expected any more. `-Infinity` at first. */
  readonly watermark: number;
  /** The clock, in milliseconds. It stands still during a batch. */
  readonly processingTime: number;
  /** Emits a copy of `value` to a side output. */
  output<T>(tag: OutputTag<T>, value: T): void;
}

/** The context on a keyed stream. */
export interface KeyedContext<K> extends Context, KeyedRuntimeContext {
  readonly key: K;
  readonly timerService: TimerService;
}

/** Which clock a timer or window follows. */
export type TimeDomain = "event" | "processing";

/** The context of a timer. */
export interface TimerContext<K> extends KeyedContext<K> {
  readonly timeDomain: TimeDomain;
}

/** Timers of the current key. There is at most one for each key, time and domain, and checkpoints hold them. */
export interface TimerService {
  /** Calls `onTimer` once the watermark reaches `time`. */
  registerEventTimeTimer(time: number): void;
  /** Calls `onTimer` once the clock reaches `time`. */
  registerProcessingTimeTimer(time: number): void;
  /** Does nothing where there is no such timer. */
  deleteEventTimeTimer(time: number): void;
  /** Does nothing where there is no such timer. */
  deleteProcessingTimeTimer(time: number): void;
}

/** The context of a window that fires. Its `state` belongs to the key, across windows. */
export interface WindowContext<K, Window = TimeWindow> extends Context, KeyedRuntimeContext {
  readonly key: K;
  /** Undefined for a count window. */
  readonly window: Window;
}

/** The context of a pair in an interval join. Its `timestamp` is the later of the two. */
export interface JoinContext<K> extends Context {
  readonly key: K;
  readonly leftTimestamp: number;
  readonly rightTimestamp: number;
}

/** Reads broadcast state. */
export interface BroadcastReader {
  /** The map of a descriptor that was passed to `broadcast`. */
  broadcastState<K, V>(descriptor: MapStateDescriptor<K, V>): ReadonlyMapState<K, V>;
}

/** The context of a broadcast record. Every subtask must make the same changes. */
export interface BroadcastContext extends Context {
  /** The map of a descriptor that was passed to `broadcast`, to read and change. */
  broadcastState<K, V>(descriptor: MapStateDescriptor<K, V>): MapState<K, V>;
}

/** The context of a broadcast record on a keyed stream. */
export interface KeyedBroadcastContext<K> extends BroadcastContext {
  /** Calls `visit` for each of this subtask's keys that has the state. */
  applyToKeyedState<Handle>(descriptor: StateDescriptor<Handle>, visit: (key: K, state: Handle) => void): void;
}

/** The context of one asynchronous call. */
export interface AsyncContext {
  /** Aborts when the call times out or the job stops. */
  readonly signal: AbortSignal;
  readonly timestamp: number | undefined;
}
