import type { Client, Mark, SegmentOffset } from "../client/operations.js";

/** The watermarks of one stream, from the times that its writers note. */
export class WriterTime {
  #marks: Mark[] = [];

  constructor(
    private readonly client: Client,
    private readonly stream: string,
  ) {}

  /** The time of the newest mark that a reader at this place has passed. */
  at(place: SegmentOffset): number | undefined {
    return this.#marks[this.#passedAt(place) - 1]?.time;
  }

  /** Fetches new marks, and forgets those that all of the `places` have left behind. */
  async refresh(places: readonly SegmentOffset[]): Promise<void> {
    const passedByAll = Math.min(...places.map((place) => this.#passedAt(place)));
    const fresh = await this.client.call("marks", { stream: this.stream });
    this.#marks = [...this.#marks.slice(Math.max(0, passedByAll - 1)), ...fresh];
  }

  /** Each mark's cut is at or after that of the one before, so a binary search finds how many are passed. */
  #passedAt(place: SegmentOffset): number {
    let [low, high] = [0, this.#marks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (hasPassed(place, this.#marks[middle]!)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/**
 * Where the mark does not name the segment, only a higher id than all of the mark's shows that it comes later. An
 * offset of -1 is, in a mark, that of a segment which no writer has written to.
 */
function hasPassed(place: SegmentOffset, { cut }: Mark): boolean {
  const own = cut.find(({ segment }) => segment === place.segment);
  return own ? own.offset <= place.offset : cut.every(({ segment }) => segment < place.segment);
}
