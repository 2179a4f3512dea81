// Kafka-to-Kafka throughput of a job, against bare loops. The method is in docs/benchmarks/kafka.md.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { kafkaSink, kafkaSource } from "wirelock/kafka";
import { Types } from "wirelock";
import { StreamExecutionEnvironment } from "wirelock/stream";
import { LocalBroker } from "../../../scripts/kafka-broker/local-broker.js";
import { median, printTable, reportTarget } from "../report.js";
import { copyWithClient, copyWithOwnLayer } from "./bare-loops.js";
import { copyEvents, copyWithJob } from "./jobs.js";

const quick = process.argv.includes("--quick");
const [RECORDS, ROUNDS] = quick ? [100_000, 1] : [600_000, 3];
const PARTITIONS = 4;

const CLIENT = "Bare loop: the client's Consumer and Producer";
const OWN_LAYER = "Bare loop: the connector's fetcher and producer";
const JOBS = ["at-least-once", "exactly-once"].map((guarantee) => [
  `Job, ${guarantee}`,
  (task) => copyWithJob(task, guarantee),
]);
const CONTENDERS = new Map([
  [CLIENT, copyWithClient],
  [OWN_LAYER, copyWithOwnLayer],
  ...JOBS,
  ["Job, events parsed to rows and validated", copyEvents],
]);

/** About 200 bytes, in the form in which the event format writes it again. */
function eventOf(n) {
  const dt = new Date(1.7e12 + 1000 * n).toISOString().replace(".000", "");
  const meta = { stream: "shop.order", id: `${n}`, dt };
  const items = [{ sku: "tea", quantity: 1 + (n % 9) }];
  return JSON.stringify({ $schema: "/shop/order/1.0.0", meta, dt, customer: `c-${n % 1000}`, items });
}

async function fill(brokers, topic) {
  const env = StreamExecutionEnvironment.getExecutionEnvironment();
  const sink = kafkaSink({ brokers, topic, format: eventOf, key: String, partitioner: (n) => n % PARTITIONS });
  env.fromSequence(1, RECORDS).sinkTo(sink);
  await env.execute();
}

/** The number of values in a topic, and the sum of their checksums. */
async function digestOf(brokers, topics) {
  const digest = { count: 0, sum: 0 };
  const deserialize = ({ value }) => void (digest.count++, (digest.sum += crc32(value)));
  const format = { info: Types.unit, deserialize };
  const source = kafkaSource({ brokers, topics, end: "latest", isolation: "read-uncommitted", format });
  await StreamExecutionEnvironment.getExecutionEnvironment().fromSource(source).executeAndCollect();
  return digest;
}

async function measure(broker) {
  const [brokers, input] = [broker.address, await broker.createTopic("input", { partitions: PARTITIONS })];
  await fill(brokers, input);
  const expected = await digestOf(brokers, input);
  assert.equal(expected.count, RECORDS);
  const rates = new Map([...CONTENDERS.keys()].map((name) => [name, []]));
  let outputs = 0;
  // Round 0 warms up the broker and the code.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, copy] of CONTENDERS) {
      const output = await broker.createTopic(`output-${outputs++}`, { partitions: PARTITIONS });
      globalThis.gc?.();
      const start = performance.now();
      await copy({ brokers, input, output, partitions: PARTITIONS, records: RECORDS });
      if (round > 0) rates.get(name).push((1000 * RECORDS) / (performance.now() - start));
      assert.deepEqual(await digestOf(brokers, output), expected, name);
      await broker.administer((protocol, connection) =>
        protocol.deleteTopicsV5.api.async(connection, [{ name: output }], 30_000),
      );
    }
  }
  return new Map([...rates].map(([name, values]) => [name, median(values)]));
}

const broker = await LocalBroker.start({ jvmArgs: ["-Xmx1g"], settings: { "log.segment.delete.delay.ms": 0 } });
const rates = await measure(broker).finally(() => broker.stop());
const ratio = (name, peer) => rates.get(name) / rates.get(peer);

printTable(
  ["Kafka to Kafka", "Records/s", "Against the client's loop", "Against the connector's loop"],
  [...rates].map(([name, rate]) => [
    name,
    (Math.round(rate / 1000) * 1000).toLocaleString("en"),
    ...[CLIENT, OWN_LAYER].map((peer) => ratio(name, peer).toFixed(2)),
  ]),
);
for (const [name] of JOBS)
  reportTarget(`${name}, against a bare loop on the client`, ratio(name, CLIENT), { atLeast: 0.7 });
