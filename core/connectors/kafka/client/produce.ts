import type { Connection, produceV8, Writer } from "@platformatic/kafka";
import type { Protocol } from "./protocol.js";
import { byTopic, type PartitionOffset, type TopicPartition } from "./partitions.js";

/** A finished batch, and where it goes. */
export interface SealedBatch extends TopicPartition {
  readonly bytes: Buffer;
}

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT = 25_000;

/** Sends at most one batch for each partition to their leader, and gives the offset at which each now stands. */
export async function produceTo(
  protocol: Protocol,
  broker: Connection,
  transactionalId: string | null,
  batches: readonly SealedBatch[],
): Promise<PartitionOffset[]> {
  const createRequest = (): Writer => {
    const topics = byTopic(batches, (batch) => batch);
    const writer = protocol.Writer.create().appendString(transactionalId, false);
    writer.appendInt16(ALL_REPLICAS).appendInt32(REPLICATION_TIMEOUT).appendInt32(topics.length);
    for (const { name, partitions } of topics) {
      writer.appendString(name, false).appendInt32(partitions.length);
      for (const { partition, bytes } of partitions) writer.appendInt32(partition).appendBytes(bytes, false);
    }
    return writer;
  };
  const { api, parseResponse } = protocol.produceV8;
  const request = protocol.createAPI<[], produceV8.ProduceResponse>(
    api.key,
    api.version,
    createRequest,
    parseResponse,
    false,
    false,
  );
  const { responses } = await request.async(broker);
  return responses.flatMap(({ name: topic, partitionResponses }) =>
    partitionResponses.map(({ index, baseOffset }) => ({ topic, partition: index, offset: Number(baseOffset) })),
  );
}
