import type { TypeInformation } from "../../codec/type-information.js";
import { UserError } from "../../support/user-error.js";
import type { StateDeclaration } from "../state/declaration.js";
import type { Collector, Context, KeyedContext } from "./context.js";
import type { Described } from "./described.js";
import { addOperator, type OperatorStream } from "./data-stream.js";
import type * as fns from "./functions.js";
import { assertSameKeys, defineKey, type PrimitiveKey } from "./keys.js";
import type { StreamOrigin } from "./stream-origin.js";
import { callFunction } from "./transforms.js";

/** Gives one result for each record of two streams. */
export interface CoMapFunction<A, B, R, C = Context> extends fns.RichFunction<C> {
  /** Called for each record of the first stream. */
  map1(value: A, ctx: C): R;
  /** Called for each record of the second stream. */
  map2(value: B, ctx: C): R;
}

/** Gives any number of results for each record of two streams, by returning them or through `out`. */
export interface CoFlatMapFunction<A, B, R, C = Context> extends fns.RichFunction<C> {
  /** Called for each record of the first stream. */
  flatMap1(value: A, out: Collector<R>, ctx: C): Iterable<R> | void;
  /** Called for each record of the second stream. */
  flatMap2(value: B, out: Collector<R>, ctx: C): Iterable<R> | void;
}

/** Two streams that one operator reads, in no fixed order. */
export abstract class StreamPair<A, B, C> {
  /** @internal */
  constructor(
    protected readonly first: StreamOrigin,
    protected readonly second: StreamOrigin,
  ) {}

  /** Turns each record of either stream into one result. */
  map<R>(fn: CoMapFunction<A, B, Described<R>, C>, info: TypeInformation<R> | undefined): OperatorStream<R>;
  /** The same, for results that are never serialized. */
  map<R>(fn: CoMapFunction<A, B, R, C>, ...info: []): OperatorStream<R>;
  map<R>(fn: unknown, info?: TypeInformation<R>): OperatorStream<R> {
    return addOperator(this.first, callFunction("CoMap", fn, info), this.second);
  }

  /** Turns each record of either stream into any number of results. */
  flatMap<R>(fn: CoFlatMapFunction<A, B, Described<R>, C>, info: TypeInformation<R> | undefined): OperatorStream<R>;
  /** The same, for results that are never serialized. */
  flatMap<R>(fn: CoFlatMapFunction<A, B, R, C>, ...info: []): OperatorStream<R>;
  flatMap<R>(fn: unknown, info?: TypeInformation<R>): OperatorStream<R> {
    return addOperator(this.first, callFunction("CoFlatMap", fn, info), this.second);
  }
}

/** Two streams with no key. */
export class ConnectedStreams<A, B> extends StreamPair<A, B, Context> {
  /** Partitions both streams by a string, number, bigint or boolean. */
  keyBy<K extends PrimitiveKey>(first: (value: A) => K, second: (value: B) => K): KeyedConnectedStreams<A, B, K>;
  /** Partitions both streams by keys of one type. */
  keyBy<K>(
    first: (value: A) => Described<K>,
    second: (value: B) => Described<K>,
    keyInfo: TypeInformation<K>,
  ): KeyedConnectedStreams<A, B, K>;
  keyBy(first: unknown, second: unknown, keyInfo?: TypeInformation<unknown>): unknown {
    const keys = [defineKey(this.first, first, keyInfo), defineKey(this.second, second, keyInfo)] as const;
    assertSameKeys("connect", ...keys);
    return new KeyedConnectedStreams(
      this.first.partitioned({ kind: "hash", key: keys[0] }),
      this.second.partitioned({ kind: "hash", key: keys[1] }),
    );
  }

  /** Handles the records of both streams. */
  process<R>(fn: fns.CoProcessFunction<A, B, R>, info?: TypeInformation<R>): OperatorStream<R> {
    return addOperator(this.first, callFunction("CoProcess", fn, info), this.second);
  }
}

/** Two streams with keys of one type. */
export class KeyedConnectedStreams<A, B, K> extends StreamPair<A, B, KeyedContext<K>> {
  /** Handles the records of both streams, with state and timers that they share. */
  process<R>(fn: fns.KeyedCoProcessFunction<K, A, B, R>, info?: TypeInformation<R>): OperatorStream<R> {
    return addOperator(this.first, callFunction("CoProcess", fn, info), this.second);
  }
}

/** A stream that every subtask sees whole, with the states that it may change. */
export class BroadcastStream<T> {
  /** Only carries the type. */
  declare readonly "~record"?: T;
  /** @internal */
  readonly origin: StreamOrigin;
  /** @internal */
  readonly states: readonly StateDeclaration[];

  /** @internal */
  constructor(origin: StreamOrigin, states: readonly StateDeclaration[]) {
    const wrong = states.find((state) => state.kind !== "map");
    if (wrong) throw new UserError(`Broadcast state "${wrong.name}" must be described by a MapStateDescriptor.`);
    this.origin = origin;
    this.states = states;
  }
}

/** A stream and a broadcast one. */
export class BroadcastConnectedStream<T, B> {
  /** @internal */
  constructor(
    private readonly first: StreamOrigin,
    private readonly second: BroadcastStream<B>,
  ) {}

  /** Handles the records of both streams. Only the broadcast ones may change the broadcast state. */
  process<R>(fn: fns.BroadcastProcessFunction<T, B, R>, info?: TypeInformation<R>): OperatorStream<R> {
    return addBroadcastOperator(this.first, this.second, fn, info);
  }
}

/** A keyed stream and a broadcast one. */
export class KeyedBroadcastConnectedStream<T, B, K> {
  /** @internal */
  constructor(
    private readonly first: StreamOrigin,
    private readonly second: BroadcastStream<B>,
  ) {}

  /** Handles the records of both streams. Only the broadcast ones may change the broadcast state. */
  process<R>(fn: fns.KeyedBroadcastProcessFunction<K, T, B, R>, info?: TypeInformation<R>): OperatorStream<R> {
    return addBroadcastOperator(this.first, this.second, fn, info);
  }
}

function addBroadcastOperator<R>(
  first: StreamOrigin,
  second: BroadcastStream<unknown>,
  fn: unknown,
  info: TypeInformation<R> | undefined,
): OperatorStream<R> {
  const operator = { ...callFunction("BroadcastProcess", fn, info), states: [...second.states] };
  return addOperator(first, operator, second.origin);
}
