import { type BadRecord, badRecord } from "../../../stream/connector/bad-record.js";
import type { SourceBatch, SourceContext, SourceReader, Split } from "../../../stream/connector/source.js";
import type { KafkaRecord } from "../client/batch-layout.js";
import { offsetAfter, readBatches } from "../client/batch-reader.js";
import type { Cluster } from "../client/cluster.js";
import { KafkaError } from "../client/errors.js";
import type { FetchedPartition } from "../client/fetch.js";
import { Fetcher, type FetchLane } from "../client/fetcher.js";
import { nameOf, type PartitionOffset, type TopicPartition } from "../client/partitions.js";
import { decoderOf, SKIP } from "./deserializers.js";
import { Discovery, type KafkaPosition, partitionOf } from "./discovery.js";
import { GroupOffsets } from "./group-offsets.js";
import type { KafkaOffsets, KafkaSourceOptions } from "./options.js";

const BATCH_RECORDS = 1000;

/** One subtask's share of a Kafka source. */
export class KafkaReader<T> implements SourceReader<T, KafkaPosition> {
  readonly #discovery: Discovery;
  readonly #fetcher: Fetcher;
  readonly #group: GroupOffsets | undefined;
  readonly #decode: (record: KafkaRecord) => T | typeof SKIP;
  /** How many offsets each partition is behind its end. */
  readonly #lag = new Map<string, number>();

  constructor(
    private readonly cluster: Cluster,
    private readonly options: KafkaSourceOptions<T>,
    private readonly context: SourceContext<KafkaPosition>,
  ) {
    const { isolation = "read-committed", groupId, format, tombstones = "fail" } = options;
    this.#discovery = new Discovery(cluster, { ...options, isolation }, context.isRestored);
    this.#fetcher = new Fetcher(cluster, isolation);
    this.#decode = decoderOf(format, tombstones);
    if (groupId) this.#group = new GroupOffsets(cluster, groupId, () => context.counter("offsetCommitsFailed").inc());
    context.gauge("pendingRecords", () => [...this.#lag.values()].reduce((sum, lag) => sum + lag, 0));
  }

  discover(): Promise<Split<KafkaPosition>[]> {
    return this.#discovery.discover();
  }

  async *read(split: Split<KafkaPosition>): AsyncGenerator<SourceBatch<T, KafkaPosition>> {
    const partition = partitionOf(split);
    const end = this.options.end && (split.position.end ?? (await this.#resolve(this.options.end, partition)));
    const isOver = (offset: number): boolean => offset >= (end ?? Infinity) || this.context.signal.aborted;
    const fetchAt = (offset: number, lane: FetchLane): Promise<FetchedPartition> | undefined => {
      if (isOver(offset)) return undefined;
      const fetching = this.#fetcher.fetch({ ...partition, offset }, lane);
      // It is awaited only after the records before it have gone, or never.
      fetching.catch(() => {});
      return fetching;
    };

    for (let fetching = fetchAt(split.position.offset, "backlog"); fetching;) {
      const fetched = await fetching;
      const next = fetched.outOfRange ? await this.#reset(fetched) : offsetAfter(fetched);
      fetching = fetchAt(next, next < fetched.end ? "backlog" : "tail");
      this.#lag.set(split.id, Math.max(0, Math.min(fetched.end, end ?? Infinity) - next));
      if (next !== fetched.offset) yield* this.#batchesOf(fetched, { offset: Math.min(next, end ?? next), end });
    }
    // To return now would mark the partition as finished.
    this.context.signal.throwIfAborted();
  }

  checkpointComplete(splits: readonly Split<KafkaPosition>[]): void {
    this.#group?.commit(splits.map((split) => ({ ...partitionOf(split), offset: split.position.offset })));
  }

  close(): Promise<void> {
    return this.cluster.closeAfter(this.#group?.settled ?? Promise.resolve());
  }

  *#batchesOf(fetched: FetchedPartition, after: KafkaPosition): Generator<SourceBatch<T, KafkaPosition>> {
    let values: T[] = [];
    let timestamps: number[] = [];
    let badRecords: BadRecord[] = [];
    for (const records of readBatches(this.cluster.protocol, fetched)) {
      for (const record of records) {
        if (record.offset >= after.offset) break;
        if (values.length + badRecords.length >= BATCH_RECORDS) {
          yield { values, timestamps, badRecords, position: { offset: record.offset, end: after.end } };
          [values, timestamps, badRecords] = [[], [], []];
        }
        try {
          const value = this.#decode(record);
          if (value === SKIP) continue;
          values.push(value);
          timestamps.push(record.timestamp ?? NaN);
        } catch (error) {
          badRecords.push(badRecord(placeOf(record), record.value?.slice() ?? new Uint8Array(), error));
        }
      }
    }
    yield { values, timestamps, badRecords, position: after };
  }

  async #reset(position: PartitionOffset): Promise<number> {
    const { onOffsetOutOfRange = "fail" } = this.options;
    const earliest = await this.#resolve("earliest", position);
    const latest = await this.#resolve("latest", position);
    const problem = `Kafka: ${placeOf(position)} is not in the log, which runs from ${earliest} to ${latest}`;
    if (onOffsetOutOfRange === "fail") {
      throw new KafkaError(
        `${problem}. Records expired before they were read, or the topic was made anew. ` +
          `To go on without them, set onOffsetOutOfRange to "earliest" or "latest".`,
      );
    }
    console.error(`${problem}. Going on from the ${onOffsetOutOfRange} offset.`);
    return { earliest, latest }[onOffsetOutOfRange];
  }

  async #resolve(offsets: KafkaOffsets, partition: TopicPartition): Promise<number> {
    return (await this.#discovery.resolve(offsets, "latest", [partition])).get(nameOf(partition))!;
  }
}

function placeOf({ topic, partition, offset }: PartitionOffset): string {
  return `topic ${topic}, partition ${partition}, offset ${offset}`;
}
