/** A place in one segment. A segment's id has its epoch above its 32-bit number, so a successor's id is higher. */
export interface SegmentOffset {
  readonly segment: number;
  readonly offset: number;
}

/** A place in a whole stream: one part for every routing key. It is empty past the end of a sealed stream. */
export type Cut = readonly SegmentOffset[];

/** A segment that carries on from those that it comes `after`. */
export interface Successor {
  readonly segment: number;
  readonly after: readonly number[];
}

/** The offsets that a segment still holds. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  readonly sealed: boolean;
}

/** Says that every event after the cut is later than `time`. */
export interface Mark {
  readonly time: number;
  readonly cut: Cut;
}

/** A segment's bytes as they are stored. There are none where the wait for them ran out, or the segment is over. */
export interface Chunk {
  readonly outcome: "more" | "ended" | "truncated";
  readonly bytes: Buffer;
}

/** What Pravega knows of a transaction. It forgets finished ones after a while. */
export type TransactionStatus = "COMMITTING" | "COMMITTED" | "ABORTING" | "ABORTED" | "UNKNOWN";

/** Stream cuts, by the stream's full name. */
export type GroupCuts = Readonly<Record<string, Cut>>;

type OnStream<More = unknown> = { readonly stream: string } & More;

/** What the bridge does, as arguments and result; Session.java has the same names. Streams are named `scope/name`. */
export interface Operations {
  find: [OnStream<{ writing: boolean }>, "open" | "sealed" | "no-stream" | "no-scope"];
  head: [OnStream, Cut];
  tail: [OnStream, Cut];
  extent: [OnStream<{ segment: number }>, Extent | undefined];
  successors: [OnStream<{ segment: number }>, Successor[]];
  /** The offset counts in the first call, and after a truncation. Other calls go on from the one before. */
  read: [OnStream<SegmentOffset>, Chunk];
  marks: [OnStream, Mark[]];
  groupPosition: [{ group: string }, GroupCuts];
  moveGroup: [{ group: string; cuts: GroupCuts }, boolean];
  openWriter: [OnStream<{ writer: string }>, void];
  write: [OnStream, void];
  flush: [OnStream<{ time: number | undefined }>, void];
  openTransactions: [OnStream<{ writer: string; lease: number }>, void];
  writeInTransaction: [OnStream, void];
  prepare: [OnStream, string | undefined];
  commit: [OnStream<{ transaction: string; writer: string; time: number | undefined }>, TransactionStatus];
}

/** One subtask's way to a Pravega cluster. */
export interface Client {
  /** A stream's or group's name with its scope. */
  qualify(name: string): string;
  call<K extends keyof Operations>(
    operation: K,
    args: Operations[K][0],
    body?: readonly Uint8Array[],
  ): Promise<Operations[K][1]>;
  /** Makes every call that waits, and every later one, fail with `error`. */
  fail(error: Error): void;
  /** Never fails, and takes seconds at most. A reader group's move that is under way gets the time to end. */
  close(): Promise<void>;
}
