import type { Split } from "../../../stream/connector/source.js";
import type { Client, Extent } from "../client/operations.js";
import { heirsOf, type SegmentPosition, streamOf } from "./position.js";

/** A segment, and the successors that its reader goes on with. */
interface Outlook {
  readonly extent: Extent | undefined;
  readonly heirs: readonly Split<SegmentPosition>[];
}

/** Knows where a subtask stands in its segments, and how many bytes lie ahead of it, in their successors too. */
export class Backlog {
  readonly #current = new Map<string, Split<SegmentPosition>>();
  /** Where reading will stop in each segment, as far as is known. */
  readonly #ends = new Map<string, number>();
  readonly #sealed = new Map<string, Outlook>();
  readonly #finished = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly limitOf: (split: Split<SegmentPosition>) => number,
  ) {}

  /** The segments that are being read, or wait for their turn. */
  get current(): Split<SegmentPosition>[] {
    return [...this.#current.values()];
  }

  get unreadBytes(): number {
    let unread = 0;
    for (const [id, end] of this.#ends) unread += Math.max(0, end - (this.#current.get(id)?.position.offset ?? 0));
    return unread;
  }

  reached(split: Split<SegmentPosition>): void {
    this.#current.set(split.id, split);
  }

  finished(id: string): void {
    for (const map of [this.#current, this.#ends, this.#sealed]) map.delete(id);
    this.#finished.add(id);
  }

  /** Asks the cluster how long the segments are by now. */
  async measure(): Promise<void> {
    const ahead = this.current;
    for (const split of ahead) {
      const { extent, heirs } = this.#sealed.get(split.id) ?? (await this.#look(split));
      if (this.#finished.has(split.id)) continue;
      const limit = this.limitOf(split);
      this.#ends.set(split.id, Math.min(extent?.end ?? 0, limit));
      if (heirs.length > 0) this.#sealed.set(split.id, { extent, heirs });
      if (limit === Infinity) ahead.push(...heirs);
    }
  }

  async #look(split: Split<SegmentPosition>): Promise<Outlook> {
    const address = { stream: streamOf(split), segment: split.position.segment };
    const extent = await this.client.call("extent", address);
    const successors = extent?.sealed === false ? [] : await this.client.call("successors", address);
    return { extent, heirs: heirsOf(address.stream, address.segment, successors) };
  }
}
