import type { SourceContext, Split } from "../../../stream/connector/source.js";
import { messageOf } from "../../../support/user-error.js";
import type { Client, Cut, GroupCuts } from "../client/operations.js";
import { type PravegaPosition, type SegmentPosition, streamOf } from "./position.js";

/** What one subtask put into a checkpoint. */
interface Share {
  /** As text, since the last one may be Infinity. */
  readonly checkpoint: string;
  readonly splits: readonly Split<PravegaPosition>[];
}

/**
 * Moves a reader group to the source's checkpoints. Each subtask posts its share, and the last to do so moves the
 * group. Recovery rests on checkpoints alone, so a move that is refused is only a warning.
 */
export class GroupProgress {
  #moving: Promise<void> = Promise.resolve();
  #lastMove = "{}";
  #lastWarning = "";

  constructor(
    private readonly client: Client,
    private readonly group: string,
    private readonly streams: readonly string[],
    private readonly context: SourceContext<PravegaPosition>,
  ) {}

  async publish(splits: readonly Split<PravegaPosition>[], checkpointId: number): Promise<void> {
    // Nobody can move the group to this checkpoint before this subtask has posted, so moves never overtake each other.
    await this.#moving;
    const { noticeboard, parallelism, subtaskIndex } = this.context;
    const own: Share = { checkpoint: String(checkpointId), splits };
    const notes = await noticeboard(
      Array.from({ length: parallelism }, (_, subtask) => ({
        key: `share ${subtask}`,
        ...(subtask === subtaskIndex && { value: JSON.stringify(own), replace: true }),
      })),
    );
    const shares = notes.map((note) => JSON.parse(note ?? "{}") as Share);
    if (shares.some(({ checkpoint }) => checkpoint !== own.checkpoint)) return;
    this.#moving = this.#move(this.#cutsOf(shares.flatMap((share) => share.splits)));
  }

  #cutsOf(splits: readonly Split<PravegaPosition>[]): GroupCuts {
    const cuts = this.streams.map((stream) => {
      const positions = splits.filter((split) => streamOf(split) === stream).map(({ position }) => position);
      return [stream, cutOf(positions.filter((position) => position.kind === "segment"))] as const;
    });
    return Object.fromEntries(cuts.filter(([, cut]) => cut.length > 0));
  }

  async #move(cuts: GroupCuts): Promise<void> {
    const move = JSON.stringify(cuts);
    if (move === this.#lastMove || move === "{}") return;
    try {
      if (await this.client.call("moveGroup", { group: this.group, cuts })) this.#lastMove = move;
      else this.#warn('It has other readers. Give the source a "readerGroup" of its own.');
    } catch (error) {
      this.#warn(messageOf(error));
    }
  }

  #warn(reason: string): void {
    this.context.counter("readerGroupUpdatesFailed").inc();
    if (reason !== this.#lastWarning) console.error(`Could not move the reader group ${this.group}. ${reason}`);
    this.#lastWarning = reason;
  }
}

/** Empty in the middle of a merge, where some keys are in two of the current segments, or in none. */
function cutOf(positions: readonly SegmentPosition[]): Cut {
  const known = new Map(positions.map((position) => [position.segment, position]));
  const current = positions.filter(({ replacedBy }) => replacedBy.length === 0);
  const isWhole =
    positions.every(({ replacedBy }) => replacedBy.every((successor) => known.has(successor))) &&
    current.every(({ after }) => after.every((predecessor) => known.get(predecessor)?.replacedBy.length));
  return isWhole ? current.map(({ segment, offset }) => ({ segment, offset })) : [];
}
