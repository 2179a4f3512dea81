import { PravegaError } from "../client/errors.js";
import type { Client, Cut, SegmentOffset } from "../client/operations.js";

/** How many segment ids an epoch has. */
export const IDS_PER_EPOCH = 2 ** 32;

/** Pravega's offset for "the end of this segment". */
export const SEGMENT_END = -1;

/** A cut that is known to pass through a stream, and where in each segment it does. */
export class Boundary {
  readonly #offsets: ReadonlyMap<number, number>;

  private constructor(
    readonly cut: Cut,
    private readonly beyond: ReadonlySet<number>,
  ) {
    this.#offsets = new Map(cut.map(({ segment, offset }) => [segment, offset]));
  }

  /**
   * Follows the segments from a cut to the tail. One that misses some routing keys, or has some twice, would lose
   * events or wait for ever, so it is refused; `what` names it in that error.
   */
  static async of(client: Client, stream: string, cut: Cut, what: string): Promise<Boundary> {
    const needed = (await client.call("tail", { stream })).map(({ segment }) => segment);
    const reached = new Set(cut.map(({ segment }) => segment));
    const beyond = new Set<number>();
    for (const segment of reached) {
      for (const successor of await client.call("successors", { stream, segment })) {
        for (const set of [reached, beyond]) set.add(successor.segment);
        needed.push(...successor.after);
      }
    }
    if (needed.every((segment) => reached.has(segment)) && !cut.some(({ segment }) => beyond.has(segment))) {
      return new Boundary(await Promise.all(cut.map((part) => withKnownOffset(client, stream, part))), beyond);
    }
    throw new PravegaError(
      `Pravega: ${what} does not cover each routing key of ${stream} once. It may be of a stream that was deleted ` +
        `and made anew, or of readers that were between two segments. Use another cut.`,
    );
  }

  /** 0 where the segment lies after the cut, and Infinity where it lies before. */
  offsetIn(segment: number): number {
    return this.#offsets.get(segment) ?? (this.beyond.has(segment) ? 0 : Infinity);
  }
}

async function withKnownOffset(client: Client, stream: string, part: SegmentOffset): Promise<SegmentOffset> {
  const { segment, offset } = part;
  if (offset !== SEGMENT_END) return part;
  return { segment, offset: (await client.call("extent", { stream, segment }))?.end ?? 0 };
}
