/** What every state offers. State stores a copy of what it is given, and hands out copies of what it holds. */
export interface State {
  /** Removes all that it holds; in keyed state, for the current key. */
  clear(): void;
}

/** One value. */
export interface ValueState<T> extends State {
  /** Undefined where there is none. */
  value(): T | undefined;
  /** Stores a value; `undefined` clears the state. */
  update(value: T | undefined): void;
}

/** Values in the order they were added. */
export interface ListState<T> extends State {
  /** A copy of the list; empty where nothing was added. */
  get(): T[];
  /** Appends a value. */
  add(value: T): void;
  /** Appends values, in order. */
  addAll(values: Iterable<T>): void;
  /** Replaces the whole list. */
  update(values: Iterable<T>): void;
}

/** A map that can be read. Keys are compared by value, and listed in the order they were first put. */
export interface ReadonlyMapState<K, V> {
  /** Undefined where the key is absent. */
  get(key: K): V | undefined;
  /** Whether the key is present. */
  contains(key: K): boolean;
  /** Whether it has no entry. */
  isEmpty(): boolean;
  /** A copy, so the map may be changed in a loop over it. */
  keys(): K[];
  /** A copy, in the order of the keys. */
  values(): V[];
  /** A copy, in the order of the keys. */
  entries(): [K, V][];
}

/** A map. */
export interface MapState<K, V> extends ReadonlyMapState<K, V>, State {
  /** Adds an entry, or replaces its value. */
  put(key: K, value: V): void;
  /** Puts each entry, in order. */
  putAll(entries: Iterable<readonly [K, V]>): void;
  /** Does nothing where the key is absent. */
  remove(key: K): void;
}

/** Values folded into one result as they are added. */
export interface AggregatingState<In, Out> extends State {
  /** Undefined where nothing was added. */
  get(): Out | undefined;
  /** Folds a value into the result. */
  add(value: In): void;
}

/** Values combined into one of the same type as they are added. */
export type ReducingState<T> = AggregatingState<T, T>;
