import type { SourceContext, Split } from "../../../stream/connector/source.js";
import { PravegaError } from "../client/errors.js";
import type { Client, Cut } from "../client/operations.js";
import { parseCut } from "./cut-text.js";
import { Boundary } from "./cuts.js";
import type { PravegaEnd, PravegaStart, StreamRange } from "./options.js";
import { endName, isCurrent, type PravegaPosition, type SegmentPosition, segmentSplit, streamOf } from "./position.js";

/**
 * Works out what a source has left to read, and which subtask reads what. Every subtask does so, at its own moment, so
 * whatever may differ between them goes through the noticeboard.
 */
export class Discovery {
  readonly #ends = new Map<string, Boundary>();

  /** The streams' names have their scopes, and so does the group's. */
  constructor(
    private readonly client: Client,
    private readonly streams: readonly StreamRange[],
    private readonly group: string | undefined,
    private readonly context: SourceContext<PravegaPosition>,
  ) {}

  /** Where a stream ends; undefined where it does not. Known once `discover` has run. */
  endOf(stream: string): Boundary | undefined {
    return this.#ends.get(stream);
  }

  async discover(): Promise<Split<PravegaPosition>[]> {
    const byStream: Split<PravegaPosition>[][] = [];
    const keptEnds: Split<PravegaPosition>[] = [];
    for (const { name, start, end } of this.streams) {
      byStream.push(await this.#segmentsOf(name, start));
      if (end === undefined) continue;
      const cut = await this.#resolveEnd(name, end);
      this.#ends.set(name, await Boundary.of(this.client, name, cut, "the end"));
      if (end === "latest") keptEnds.push({ id: endName(name), slot: 0, position: { kind: "end", cut } });
    }
    return [...(await this.#deal(byStream)), ...keptEnds];
  }

  async #segmentsOf(stream: string, start: PravegaStart): Promise<Split<PravegaPosition>[]> {
    const restored = this.context.restoredSplits.filter((split) => streamOf(split) === stream).filter(isCurrent);
    if (restored.length > 0) return restored.sort(bySegment);
    const cut = await this.#agree(`start ${stream}`, () => this.#resolve(stream, start));
    return cut.map((part) => segmentSplit(stream, part)).sort(bySegment);
  }

  async #resolveEnd(stream: string, end: PravegaEnd): Promise<Cut> {
    const kept = this.context.restoredSplits.find(({ id }) => id === endName(stream))?.position;
    if (end === "latest" && kept?.kind === "end") return kept.cut;
    return this.#agree(`end ${stream}`, () => this.#resolve(stream, end));
  }

  async #resolve(stream: string, place: PravegaStart): Promise<Cut> {
    const { client, group } = this;
    if (typeof place === "object") {
      const written = parseCut(place.cut)!;
      if (written.stream === stream) return (await Boundary.of(client, stream, written.offsets, "the stream cut")).cut;
      throw new PravegaError(
        `Pravega: the stream cut given for ${stream} is one of ${written.stream}. ` +
          `Give each stream its own, as in streams: [{ name, start: { cut } }].`,
      );
    }
    const committed = place === "committed" && (await client.call("groupPosition", { group: group! }))[stream];
    if (committed) return (await Boundary.of(client, stream, committed, `the position of the group ${group}`)).cut;
    return client.call(place === "latest" ? "tail" : "head", { stream });
  }

  /**
   * Deals the segments out anew, once in a run: a subtask that restarts alone must find its share as it left it.
   * Without checkpoints no segment can pass between subtasks in order, so each stream stays whole.
   */
  async #deal(byStream: readonly Split<PravegaPosition>[][]): Promise<Split<PravegaPosition>[]> {
    const { checkpointing, parallelism } = this.context;
    if (!checkpointing) return byStream.flatMap((splits, slot) => splits.map((split) => ({ ...split, slot })));
    const splits = byStream.flat();
    const order = await this.#agree(`deal ${parallelism}`, () => Promise.resolve(splits.map(({ id }) => id)));
    const slots = new Map(order.map((id, slot) => [id, slot]));
    return splits.map((split) => ({ ...split, slot: slots.get(split.id) ?? split.slot }));
  }

  /** What the first subtask to get here proposed. */
  async #agree<T>(key: string, propose: () => Promise<T>): Promise<T> {
    const { noticeboard } = this.context;
    const [known] = await noticeboard([{ key }]);
    const [agreed] = known ? [known] : await noticeboard([{ key, value: JSON.stringify(await propose()) }]);
    return JSON.parse(agreed!) as T;
  }
}

function bySegment(a: Split<SegmentPosition>, b: Split<SegmentPosition>): number {
  return a.position.segment - b.position.segment;
}
