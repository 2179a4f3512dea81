import { onTestFinished } from "vitest";
import { offsetAfter, readBatches } from "../../../../core/connectors/kafka/client/batch-reader.js";
import { Cluster } from "../../../../core/connectors/kafka/client/cluster.js";
import type { KafkaConnectionOptions } from "../../../../core/connectors/kafka/client/connection-options.js";
import type { KafkaIsolation } from "../../../../core/connectors/kafka/client/fetch.js";
import { Fetcher } from "../../../../core/connectors/kafka/client/fetcher.js";
import { Producer, type ProducerOptions } from "../../../../core/connectors/kafka/client/producer.js";

/** A connection that lasts as long as the test. */
export async function connect(options: KafkaConnectionOptions) {
  const cluster = await Cluster.connect({ connectTimeout: 60_000, ...options });
  onTestFinished(() => cluster.close());
  return cluster;
}

export function producerOn(cluster: Cluster, options: Partial<ProducerOptions> = {}) {
  return new Producer(cluster, { compression: "none", batchSize: 16_384, ...options });
}

export function sendText(producer: Producer, topic: string, values: readonly string[], partition = 0) {
  for (const value of values) {
    producer.send(topic, partition, { timestamp: Date.now(), key: null, value: Buffer.from(value), headers: [] });
  }
}

/** All that partition 0 holds now, read by our own client. */
export async function fetchAll(
  cluster: Cluster,
  topic: string,
  offset = 0,
  isolation: KafkaIsolation = "read-committed",
) {
  const fetcher = new Fetcher(cluster, isolation);
  const records = [];
  for (let end = Infinity; offset < end;) {
    const fetched = await fetcher.fetch({ topic, partition: 0, offset }, "backlog");
    records.push([...readBatches(cluster.protocol, fetched)].flat());
    [offset, end] = [offsetAfter(fetched), fetched.end];
  }
  return { records: records.flat(), values: records.flat().map(({ value }) => textOf(value)), next: offset };
}

export const textOf = (bytes: Uint8Array | null) => bytes && Buffer.from(bytes).toString();
