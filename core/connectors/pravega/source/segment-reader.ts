import { describeValue } from "../../../stream/arguments.js";
import { type BadRecord, badRecord } from "../../../stream/connector/bad-record.js";
import type { SourceBatch, Split } from "../../../stream/connector/source.js";
import { PravegaError } from "../client/errors.js";
import type { Client } from "../client/operations.js";
import { EventBuffer } from "./event-buffer.js";
import type { PravegaSourceOptions } from "./options.js";
import { heirsOf, type SegmentPosition, streamOf } from "./position.js";

const BATCH_RECORDS = 1000;

type Batch<T> = SourceBatch<T, SegmentPosition>;

/** Reads one segment up to an offset, or to its end. */
export class SegmentReader<T> {
  readonly #address: { readonly stream: string; readonly segment: number };
  #events: EventBuffer;

  /** @param limit Where the source's end passes through the segment; Infinity where it does not. */
  constructor(
    private readonly client: Client,
    private readonly options: PravegaSourceOptions<T>,
    private readonly split: Split<SegmentPosition>,
    private readonly limit: number,
  ) {
    this.#address = { stream: streamOf(split), segment: split.position.segment };
    this.#events = new EventBuffer(split.position.offset);
  }

  /** While the segment is quiet, empty batches come now and then. The last batch names the successors, if any. */
  async *batches(): AsyncGenerator<Batch<T>> {
    if (this.#events.offset >= this.limit) return;
    await this.#checkStart();
    while (this.#events.offset < this.limit) {
      const { outcome, bytes } = await this.client.call("read", { ...this.#address, offset: this.#events.offset });
      if (outcome === "ended" || (outcome === "truncated" && !(await this.#skipTruncated()))) {
        yield await this.#lastBatch();
        return;
      }
      this.#events.push(bytes);
      for (let isFull = true; isFull;) {
        const batch = this.#decode();
        isFull = batch.values.length + batch.badRecords!.length === BATCH_RECORDS;
        yield batch;
      }
    }
  }

  /** The server would wait for a segment to grow to an offset that it does not have. */
  async #checkStart(): Promise<void> {
    const { offset } = this.#events;
    const extent = offset > 0 ? await this.client.call("extent", this.#address) : undefined;
    if (extent === undefined || offset <= extent.end) return;
    throw new PravegaError(
      `Pravega: ${this.#placeOf(offset)} is past the segment's end at ${extent.end}. The checkpoint or stream cut is ` +
        `of another cluster, or this one has lost data. Start without it.`,
    );
  }

  #decode(): Batch<T> {
    const events = this.#events;
    const { format, eventTime } = this.options;
    const values: T[] = [];
    const badRecords: BadRecord[] = [];
    for (let count = 0; count < BATCH_RECORDS && events.offset < this.limit; count++) {
      const { offset } = events;
      const event = events.next();
      if (event === undefined) break;
      if (event === null) throw this.#noEvent();
      try {
        values.push(format.decode(event));
      } catch (error) {
        badRecords.push(badRecord(this.#placeOf(offset), event.slice(), error));
      }
    }
    const timestamps = eventTime && values.map((value) => toTimestamp(eventTime(value)));
    return { values, timestamps, badRecords, position: { ...this.split.position, offset: events.offset } };
  }

  async #lastBatch(): Promise<Batch<T>> {
    if (!this.#events.isEmpty) throw this.#noEvent();
    const { stream, segment } = this.#address;
    const following = this.limit === Infinity ? await this.client.call("successors", this.#address) : [];
    const replacedBy = following.map((successor) => successor.segment);
    const position = { ...this.split.position, offset: this.#events.offset, replacedBy };
    return { values: [], position, successors: heirsOf(stream, segment, following) };
  }

  /** False where nothing is left of the segment. */
  async #skipTruncated(): Promise<boolean> {
    const { offset } = this.#events;
    const extent = await this.client.call("extent", this.#address);
    const problem = extent
      ? `Pravega: the events from ${this.#placeOf(offset)} to ${extent.start} were truncated before they were read.`
      : `Pravega: ${this.#placeOf(offset)} is gone, with any events after it. The stream was truncated or deleted.`;
    if (this.options.onTruncated !== "skip") {
      throw new PravegaError(`${problem} To go on without them, set onTruncated to "skip".`);
    }
    console.error(`${problem} Going on without them.`);
    this.#events = new EventBuffer(extent?.start ?? offset);
    return extent !== undefined;
  }

  #noEvent(): PravegaError {
    return new PravegaError(
      `Pravega: no event begins at ${this.#placeOf(this.#events.offset)}. The stream was written as a byte stream, ` +
        `or the checkpoint or stream cut is of another one.`,
    );
  }

  #placeOf(offset: number): string {
    return `segment ${this.split.id}, offset ${offset}`;
  }
}

function toTimestamp(time: number | Date): number {
  const timestamp = time instanceof Date ? time.getTime() : time;
  if (Number.isFinite(timestamp)) return timestamp;
  throw new PravegaError(
    `Pravega: "eventTime" must give a Date or milliseconds, but gave ${describeValue(timestamp)}.`,
  );
}
