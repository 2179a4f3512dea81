import { setTimeout as sleep } from "node:timers/promises";
import type { Client, Cut, GroupCuts } from "../../../core/connectors/pravega/client/operations.js";

export const KEYS = 8;

interface Segment {
  readonly segment: number;
  readonly keys: readonly number[];
  readonly after: readonly number[];
  readonly events: Buffer[];
  /** How long each read takes. */
  readonly delay: number;
  sealed: boolean;
}

const sizeOf = (events: Buffer[]) => events.reduce((sum, event) => sum + event.length, 0);

/**
 * The stream `s/s`, in memory, so that many histories of scaling can be tried in a moment. Each event is its own
 * number in the stream, and its key is that number modulo KEYS. The suite with a real server checks the same rules.
 */
export class MemoryStream {
  /** Every cut that the reader group has been moved to. */
  readonly moves: Cut[] = [];
  count = 0;
  readonly #segments: Segment[] = [];
  readonly #head: Cut;

  constructor(bounds: readonly number[]) {
    this.scale(bounds, 0);
    this.#head = this.#tail();
  }

  write(count: number) {
    for (const end = this.count + count; this.count < end; this.count++) {
      const event = Buffer.from(`\0\0\0\0\0\0\0\0${this.count}`);
      event.writeInt32BE(event.length - 8, 4);
      this.#open()
        .find(({ keys }) => keys.includes(this.count % KEYS))!
        .events.push(event);
    }
  }

  /** Gives the stream a segment from each of these keys on. A segment that is there already stays. */
  scale(bounds: readonly number[], seed: number) {
    const starts = [...new Set([0, ...bounds])].sort();
    const wanted = starts.map((start, at) =>
      Array.from({ length: (starts[at + 1] ?? KEYS) - start }, (_, n) => start + n),
    );
    const old = this.#open();
    for (const segment of old) segment.sealed = !wanted.some((keys) => `${keys}` === `${segment.keys}`);
    for (const keys of wanted.filter((keys) => !old.some((segment) => `${keys}` === `${segment.keys}`))) {
      const after = old.filter((other) => other.keys.some((key) => keys.includes(key))).map(({ segment }) => segment);
      const segment = this.#segments.length;
      this.#segments.push({ segment, keys, after, events: [], delay: (segment * 7 + seed) % 4, sealed: false });
    }
  }

  seal() {
    for (const segment of this.#segments) segment.sealed = true;
  }

  /** The keys of a cut's segments, in order. */
  keysOf(cut: Cut) {
    return cut.flatMap(({ segment }) => this.#segments[segment].keys).sort();
  }

  client(): Client {
    const positions = new Map<number, number>();
    const operations = {
      head: () => this.#head,
      tail: () => this.#tail(),
      groupPosition: () => ({}),
      moveGroup: ({ cuts }: { cuts: GroupCuts }) => this.moves.push(cuts["s/s"]) > 0,
      successors: ({ segment }: Segment) => this.#segments.filter(({ after }) => after.includes(segment)),
      extent: ({ segment }: Segment) => ({
        start: 0,
        end: sizeOf(this.#segments[segment].events),
        sealed: this.#segments[segment].sealed,
      }),
      read: async ({ segment, offset }: Cut[number]) => {
        await sleep(this.#segments[segment].delay);
        const { events, sealed } = this.#segments[segment];
        const start = positions.get(segment) ?? offset;
        // Chunks end in the middle of events.
        const bytes = Buffer.concat(events).subarray(start, start + 47);
        positions.set(segment, start + bytes.length);
        return { outcome: sealed && bytes.length === 0 ? "ended" : "more", bytes };
      },
    };
    const call = async (operation: keyof typeof operations, args: never) => operations[operation](args);
    return { qualify: (name) => name, call: call as Client["call"], fail() {}, async close() {} };
  }

  #open() {
    return this.#segments.filter(({ sealed }) => !sealed);
  }

  #tail() {
    return this.#open().map(({ segment, events }) => ({ segment, offset: sizeOf(events) }));
  }
}
