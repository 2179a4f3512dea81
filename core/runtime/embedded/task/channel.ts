import type { PlannedEdge } from "../../../stream/graph/plan.js";
import type { Batch } from "../../chain/batch.js";
import type { Barrier } from "../protocol.js";

/** What travels on a channel, in order. Records are objects within a thread, and bytes between two. */
export type Element =
  | { readonly kind: "records"; readonly batch: Batch }
  | { readonly kind: "encoded"; readonly bytes: Uint8Array; readonly count: number }
  | { readonly kind: "watermark"; readonly time: number }
  | { readonly kind: "idle"; readonly idle: boolean }
  | { readonly kind: "barrier"; readonly barrier: Barrier }
  | { readonly kind: "end" };

/** A buffer is measured in records. Large ones count as one for each of this many bytes. */
const BYTES_PER_RECORD = 128;
/** What an element costs beside its records, so that a flood of watermarks also fills a buffer. */
const ELEMENT_WEIGHT = 8;

/** Within a thread a larger buffer gains nothing, and keeps records alive through more garbage collections. */
export const LOCAL_CAPACITY = 512;
/** Between threads it must bridge the other's pauses. */
export const REMOTE_CAPACITY = 32_768;

/** The longest that elements should queue. Barriers queue too, so this bounds the time that checkpoints take. */
const TARGET_DELAY_MS = 200;

/** How much of a buffer an element takes. */
export function weightOf(element: Element): number {
  if (element.kind === "records") return ELEMENT_WEIGHT + element.batch.values.length;
  if (element.kind !== "encoded") return ELEMENT_WEIGHT;
  return ELEMENT_WEIGHT + Math.max(element.count, Math.ceil(element.bytes.length / BYTES_PER_RECORD));
}

/** The sending end of a channel. It never refuses an element: its task stops taking input while it is `full`. */
export class OutputChannel {
  /** Called when the receiver has made room. */
  onRoom: () => void = () => undefined;
  private unprocessed = 0;
  private limit = LOCAL_CAPACITY;
  private readonly sentAt: number[] = [];

  constructor(
    readonly isLocal: boolean,
    private readonly deliver: (element: Element) => void,
  ) {}

  get full(): boolean {
    return this.unprocessed >= this.limit;
  }

  send(element: Element): void {
    this.unprocessed += weightOf(element);
    if (!this.isLocal) this.sentAt.push(performance.now());
    this.deliver(element);
  }

  /** Takes note that the receiver has processed the oldest element. */
  release(weight: number): void {
    const wasFull = this.full;
    this.unprocessed -= weight;
    if (!this.isLocal) this.adapt(weight, performance.now() - this.sentAt.shift()!);
    if (wasFull && !this.full) this.onRoom();
  }

  /** Grows the buffer in front of a fast receiver, and shrinks it in front of a slow one. */
  private adapt(weight: number, delayMs: number): void {
    const change = delayMs < TARGET_DELAY_MS ? weight : -weight;
    this.limit = Math.min(Math.max(this.limit + change, LOCAL_CAPACITY), REMOTE_CAPACITY);
  }
}

/** How many elements have arrived on this thread. */
let arrived = 0;

/** The receiving end of a channel. */
export class InputChannel {
  /** Called when an element has arrived. */
  onElement: () => void = () => undefined;
  private readonly queue: { readonly element: Element; readonly arrival: number }[] = [];

  constructor(
    readonly edge: PlannedEdge,
    /** Tells the sender that an element of this weight has been processed. */
    readonly release: (weight: number) => void,
  ) {}

  /** Orders the next element among those of other channels. `Infinity` where there is none. */
  get arrival(): number {
    return this.queue[0]?.arrival ?? Infinity;
  }

  receive(element: Element): void {
    this.queue.push({ element, arrival: arrived++ });
    this.onElement();
  }

  /** Removes the next element, which must exist. */
  take(): Element {
    return this.queue.shift()!.element;
  }
}
