// Copies of a topic with no engine. Each fetches ahead while it writes, and keeps a record's key, time and partition.
import { Consumer, Producer } from "@platformatic/kafka";
import { offsetAfter, readBatches } from "../../../dist/core/connectors/kafka/client/batch-reader.js";
import { Cluster } from "../../../dist/core/connectors/kafka/client/cluster.js";
import { Fetcher } from "../../../dist/core/connectors/kafka/client/fetcher.js";
import { Producer as OwnProducer } from "../../../dist/core/connectors/kafka/client/producer.js";

// The client's classes need this, which Node 20 lacks.
Promise.withResolvers ??= () => {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
};

/** The best of 64 KiB, 256 KiB and 1 MiB. */
const FETCH_BYTES = 64 << 10;

/** With the client's own Consumer and Producer. */
export async function copyWithClient({ brokers, input, output, partitions, records }) {
  const options = { clientId: "bare", bootstrapBrokers: [brokers], timeout: 30_000 };
  const consumer = new Consumer({ ...options, groupId: "bare" });
  const producer = new Producer({ ...options, acks: -1 });
  const topicId = (await consumer.metadata({ topics: [input] })).topics.get(input).id;
  const offsets = Array.from({ length: partitions }, () => 0n);
  const fetchNext = () => {
    const asked = offsets.map((fetchOffset, partition) => ({
      partition,
      fetchOffset,
      partitionMaxBytes: FETCH_BYTES,
      currentLeaderEpoch: -1,
      lastFetchedEpoch: -1,
    }));
    return consumer.fetch({ node: 1, maxWaitTime: 0, maxBytes: 8 << 20, topics: [{ topicId, partitions: asked }] });
  };

  let sending;
  for (let copied = 0, fetching = fetchNext(); fetching;) {
    const messages = [];
    for (const { partitionIndex: partition, records: batches } of (await fetching).responses[0].partitions) {
      for (const batch of batches ?? []) {
        offsets[partition] = batch.firstOffset + BigInt(batch.lastOffsetDelta + 1);
        for (const { key, value, timestampDelta } of batch.records) {
          messages.push({ topic: output, partition, key, value, timestamp: batch.firstTimestamp + timestampDelta });
        }
      }
    }
    copied += messages.length;
    fetching = copied < records && fetchNext();
    await sending;
    sending = producer.send({ messages });
  }
  await sending;
  await Promise.all([consumer.close(), producer.close()]);
}

/** With the connector's own fetcher and producer, which shows what the engine costs. */
export async function copyWithOwnLayer({ brokers, input, output, partitions, records }) {
  const cluster = await Cluster.connect({ brokers });
  const fetcher = new Fetcher(cluster, "read-committed");
  const producer = new OwnProducer(cluster, { compression: "none", batchSize: 256 << 10 });
  const copyPartition = async (_, partition) => {
    const fetchAt = (offset) =>
      offset < records / partitions && fetcher.fetch({ topic: input, partition, offset }, "backlog");
    for (let fetching = fetchAt(0); fetching; await producer.drain()) {
      const fetched = await fetching;
      fetching = fetchAt(offsetAfter(fetched));
      for (const batch of readBatches(cluster.protocol, fetched)) {
        for (const record of batch) producer.send(output, partition, record);
      }
    }
  };
  await Promise.all(Array.from({ length: partitions }, copyPartition));
  await producer.flush();
  cluster.close();
}
