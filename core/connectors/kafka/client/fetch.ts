import type { Connection, Reader } from "@platformatic/kafka";
import type { FetchedBatches } from "./batch-reader.js";
import type { Protocol } from "./protocol.js";
import { byTopic, nameOf, type PartitionOffset } from "./partitions.js";

/** Whether records of open and aborted transactions are hidden. */
export type KafkaIsolation = "read-committed" | "read-uncommitted";

/** The protocol's number for each isolation level. */
export const ISOLATION_LEVELS = { "read-uncommitted": 0, "read-committed": 1 } as const;

export interface FetchOptions {
  readonly isolation: KafkaIsolation;
  /** How long the broker may wait for records, in milliseconds. */
  readonly maxWait: number;
  readonly partitionBytes: number;
}

export interface FetchedPartition extends FetchedBatches {
  /** The offset is not in the log. */
  readonly outOfRange: boolean;
  /** The offset after the last record that could be read now. */
  readonly end: number;
}

const RESPONSE_BYTES = 8 << 20;
const OFFSET_OUT_OF_RANGE = 1;

/** Fetches from one broker. The batches stay as bytes, so that they take little memory until their turn comes. */
export function fetchFrom(
  protocol: Protocol,
  broker: Connection,
  positions: readonly PartitionOffset[],
  options: FetchOptions,
): Promise<FetchedPartition[]> {
  const topics = byTopic(positions, ({ partition, offset }) => ({
    partition,
    fetchOffset: BigInt(offset),
    partitionMaxBytes: options.partitionBytes,
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
  })).map(({ name, partitions }) => ({ topicId: name, partitions }));
  const { api, createRequest } = protocol.fetchV11;
  const level = ISOLATION_LEVELS[options.isolation];
  const request = protocol.createAPI<[], FetchedPartition[]>(
    api.key,
    api.version,
    () => createRequest(options.maxWait, 1, RESPONSE_BYTES, level, 0, -1, topics, [], ""),
    (_id, _key, _version, reader) => parseResponse(protocol, reader, positions, options.isolation),
    false,
    false,
  );
  return request.async(broker);
}

function parseResponse(
  protocol: Protocol,
  reader: Reader,
  positions: readonly PartitionOffset[],
  isolation: KafkaIsolation,
): FetchedPartition[] {
  const offsets = new Map(positions.map((position) => [nameOf(position), position.offset]));
  const list = <T>(read: () => T): T[] => reader.readArray(read, false, false);

  const readPartition = (topic: string): FetchedPartition => {
    const partition = reader.readInt32();
    const errorCode = reader.readInt16();
    const outOfRange = errorCode === OFFSET_OUT_OF_RANGE;
    if (errorCode !== 0 && !outOfRange) throw new protocol.ProtocolError(errorCode);
    const highWatermark = Number(reader.readInt64());
    const lastStableOffset = Number(reader.readInt64());
    reader.readInt64(); // the log's start
    const aborted = list(() => ({ producerId: reader.readInt64(), firstOffset: Number(reader.readInt64()) }));
    reader.readInt32(); // a nearer replica
    const bytes = reader.readBytes(false);
    const end = isolation === "read-committed" ? lastStableOffset : highWatermark;
    return { topic, partition, offset: offsets.get(nameOf({ topic, partition }))!, bytes, aborted, outOfRange, end };
  };

  reader.readInt32(); // the time that quotas delayed us
  const errorCode = reader.readInt16();
  if (errorCode !== 0) throw new protocol.ProtocolError(errorCode);
  reader.readInt32(); // the session
  return list(() => {
    const topic = reader.readString(false);
    return list(() => readPartition(topic));
  }).flat();
}
