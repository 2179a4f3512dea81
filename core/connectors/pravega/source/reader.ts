import { setTimeout as sleep } from "node:timers/promises";
import type { SourceBatch, SourceContext, SourceReader, Split } from "../../../stream/connector/source.js";
import { PravegaError } from "../client/errors.js";
import type { Client } from "../client/operations.js";
import { Backlog } from "./backlog.js";
import { Discovery } from "./discovery.js";
import { GroupProgress } from "./group-progress.js";
import { Handover } from "./handover.js";
import { type PravegaSourceOptions, rangesOf } from "./options.js";
import { isCurrent, type PravegaPosition, type SegmentPosition, streamOf } from "./position.js";
import { SegmentReader } from "./segment-reader.js";
import { WriterTime } from "./writer-time.js";

const WATCH_INTERVAL_MS = 1000;

/** One subtask's share of a Pravega source. Each segment is a split, and its successors stay with its subtask. */
export class PravegaReader<T> implements SourceReader<T, PravegaPosition> {
  readonly #streams: readonly string[];
  readonly #discovery: Discovery;
  readonly #handover: Handover;
  readonly #backlog: Backlog;
  readonly #group: GroupProgress | undefined;
  readonly #writerTimes: ReadonlyMap<string, WriterTime>;
  #isWatching = false;

  constructor(
    private readonly client: Client,
    private readonly options: PravegaSourceOptions<T>,
    private readonly context: SourceContext<PravegaPosition>,
  ) {
    const ranges = rangesOf(options).map((range) => ({ ...range, name: client.qualify(range.name) }));
    const group = options.readerGroup && client.qualify(options.readerGroup);
    this.#streams = ranges.map(({ name }) => name);
    this.#discovery = new Discovery(client, ranges, group, context);
    this.#handover = new Handover(context);
    this.#backlog = new Backlog(client, (split) => this.#limitOf(split));
    if (group) this.#group = new GroupProgress(client, group, this.#streams, context);
    const timed = options.eventTime ? this.#streams : [];
    this.#writerTimes = new Map(timed.map((stream) => [stream, new WriterTime(client, stream)]));
    context.gauge("unreadBytes", () => this.#backlog.unreadBytes);
  }

  async discover(): Promise<Split<PravegaPosition>[]> {
    const twice = this.#streams.find((stream, index) => this.#streams.indexOf(stream) < index);
    if (twice) throw new PravegaError(`Pravega: "streams" names ${twice} twice. Leave one out.`);
    return this.#discovery.discover();
  }

  awaitTurn(split: Split<PravegaPosition>): Promise<void> | undefined {
    if (!isCurrent(split) || split.position.offset >= this.#limitOf(split)) return undefined;
    this.#backlog.reached(split);
    if (!this.#isWatching) this.#watch().catch((error: unknown) => this.client.fail(error as Error));
    return this.#handover.turnOf(split);
  }

  async *read(split: Split<PravegaPosition>): AsyncGenerator<SourceBatch<T, PravegaPosition>> {
    if (!isCurrent(split)) return;
    const { id } = split;
    const writerTime = this.#writerTimes.get(streamOf(split));
    for await (const batch of new SegmentReader(this.client, this.options, split, this.#limitOf(split)).batches()) {
      yield { ...batch, watermark: writerTime?.at(batch.position) };
      this.#backlog.reached({ id, position: batch.position });
      if (batch.position.replacedBy.length > 0) this.#handover.finished(id);
    }
    this.#backlog.finished(id);
  }

  async checkpointComplete(splits: readonly Split<PravegaPosition>[], checkpointId: number): Promise<void> {
    await this.#handover.announce(splits);
    await this.#group?.publish(splits, checkpointId);
  }

  close(): Promise<void> {
    return this.client.close();
  }

  #limitOf(split: Split<SegmentPosition>): number {
    return this.#discovery.endOf(streamOf(split))?.offsetIn(split.position.segment) ?? Infinity;
  }

  /** A read cannot tell a quiet stream from a dead server. These calls can, since they must be answered. */
  async #watch(): Promise<never> {
    this.#isWatching = true;
    // The subtask's other splits start in the same turn.
    for (let pause = 0; ; pause = WATCH_INTERVAL_MS) {
      await sleep(pause, undefined, { signal: this.context.signal });
      await this.#backlog.measure();
      for (const [stream, writerTime] of this.#writerTimes) {
        const places = this.#backlog.current.filter((split) => streamOf(split) === stream);
        if (places.length > 0) await writerTime.refresh(places.map(({ position }) => position));
      }
    }
  }
}
