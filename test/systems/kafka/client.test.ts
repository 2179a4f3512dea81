import { describe, expect, test } from "vitest";
import type { Cluster } from "../../../core/connectors/kafka/client/cluster.js";
import { commitOffsets, committedOffsets, listOffsets } from "../../../core/connectors/kafka/client/offsets.js";
import {
  abortTransaction,
  commitTransaction,
  openTransactions,
} from "../../../core/connectors/kafka/client/transactions.js";
import { javaPartitionOf } from "../../../core/connectors/kafka/sink/partitioner.js";
import { connect, fetchAll, producerOn, sendText, textOf } from "./support/client.js";
import { PATIENTLY, range, useKafka } from "./support/kafka.js";

const kafka = useKafka();

async function setUp(settings?: Parameters<typeof kafka.topic>[0]) {
  return { cluster: await connect({ brokers: kafka.brokers }), topic: await kafka.topic(settings) };
}

/** Writes in a transaction, and leaves it open. The transactional id is the topic's name. */
async function prepare(cluster: Cluster, topic: string, values: string[], timeout = 600_000) {
  const producer = producerOn(cluster, { transaction: { transactionalId: topic, timeout } });
  sendText(producer, topic, values);
  await producer.flush();
  return producer.transaction!;
}

const abort = (cluster: Cluster, transactionalId: string) =>
  abortTransaction(cluster, { transactionalId, timeout: 1000 });
const seenByJava = (topic: string) => expect.poll(() => kafka.java.values(topic), PATIENTLY);

describe("reading", () => {
  test("hides every record of a large aborted transaction, and of repeated small ones", async () => {
    const { cluster, topic } = await setUp();
    await prepare(
      cluster,
      topic,
      range(20_000).map((n) => `aborted ${n}`.padEnd(200)),
    );
    for (const n of range(8)) {
      await commitTransaction(cluster, await prepare(cluster, topic, [`kept ${n}`]));
      await prepare(cluster, topic, [`aborted ${n}`]);
    }
    await abort(cluster, topic);
    await kafka.java.write(topic, ["aborted by Java"], { ending: "abort" });
    await kafka.java.write(topic, ["kept by Java"], { ending: "commit" });

    const kept = [...range(8).map((n) => `kept ${n}`), "kept by Java"];
    await expect.poll(async () => (await fetchAll(cluster, topic)).values, PATIENTLY).toEqual(kept);
    expect((await fetchAll(cluster, topic, 10_000)).values).toEqual(kept);
    expect((await fetchAll(cluster, topic, 0, "read-uncommitted")).values).toHaveLength(20_018);
  });

  test("skips markers and records below the offset, and moves past a batch with nothing to read", async () => {
    const { cluster, topic } = await setUp();
    await commitTransaction(cluster, await prepare(cluster, topic, ["a", "b", "c"]));
    await expect.poll(() => fetchAll(cluster, topic, 2), PATIENTLY).toMatchObject({ values: ["c"], next: 4 });
    expect(await fetchAll(cluster, topic, 3)).toMatchObject({ values: [], next: 4 });
  });

  test("finds no offset for a time past the end", async () => {
    const { cluster, topic } = await setUp();
    await kafka.java.write(
      topic,
      [1000, 2000].map((timestamp) => ({ timestamp, value: "" })),
    );
    const at = (time: number) => listOffsets(cluster, [{ topic, partition: 0 }], time, "read-committed");
    expect([...(await at(1001)).values()]).toEqual([1]);
    expect((await at(2001)).size).toBe(0);
  });

  test("gives the broker's time where the topic asks for it", async () => {
    const { cluster, topic } = await setUp({ configs: { "message.timestamp.type": "LogAppendTime" } });
    await kafka.java.write(topic, [{ timestamp: 5, value: "x" }]);
    const [byJava] = await kafka.java.read(topic);
    expect(byJava!.timestamp).toBeGreaterThan(5);
    expect((await fetchAll(cluster, topic)).records[0]!.timestamp).toBe(byJava!.timestamp);
  });

  test("commits offsets without joining, and explains why a group with live members refuses", async () => {
    const { cluster, topic } = await setUp();
    const offsets = [{ topic, partition: 0, offset: 7 }];
    expect((await committedOffsets(cluster, "idle", offsets)).size).toBe(0);
    await commitOffsets(cluster, "idle", offsets);
    expect(await kafka.java.committed(topic, "idle")).toEqual([7]);
    expect([...(await committedOffsets(cluster, "idle", offsets)).values()]).toEqual([7]);

    await kafka.java.join(topic, "live");
    await expect(commitOffsets(cluster, "live", offsets)).rejects.toThrow(/UNKNOWN_MEMBER_ID.*"groupId" of its own/);
  });
});

describe("writing", () => {
  test("works without Promise.withResolvers, which Node 20 lacks, and adds no global", async () => {
    const native = Object.getOwnPropertyDescriptor(Promise, "withResolvers");
    Reflect.deleteProperty(Promise, "withResolvers");
    try {
      const { cluster, topic } = await setUp();
      const producer = producerOn(cluster, { compression: "gzip" });
      sendText(producer, topic, ["a"]);
      await producer.flush();
      expect((await fetchAll(cluster, topic)).values).toEqual(["a"]);
      expect("withResolvers" in Promise).toBe(false);
    } finally {
      if (native) Object.defineProperty(Promise, "withResolvers", native);
    }
  });

  test("keeps every record, in order, when flushes to one partition overlap", async () => {
    const { cluster, topic } = await setUp();
    const producer = producerOn(cluster, { batchSize: 100 });
    await Promise.all(range(8).map((n) => (sendText(producer, topic, [`${n}`]), producer.flush())));
    expect(await kafka.java.values(topic)).toEqual(range(8).map(String));
  });

  test("the default partitioner agrees with Java's on 1,000 keys over six partitions", async () => {
    const topic = await kafka.topic({ partitions: 6 });
    const keys = range(1000).map((n) => (n === 0 ? "" : `${"é".repeat(n % 7)}${n}`));
    await kafka.java.write(
      topic,
      keys.map((key) => ({ key, value: "" })),
    );
    const records = await kafka.java.read(topic);
    expect(records).toHaveLength(1000);
    expect(records.map(({ key }) => javaPartitionOf(Buffer.from(key!), 6))).toEqual(records.map((r) => r.partition));
  });

  describe.each(["none", "gzip", "snappy", "lz4"] as const)("compression %s", (compression) => {
    const records = [
      ...range(3000).map((n) => ({
        timestamp: 1.7e12 - n * 1e8,
        key: `k${n}`,
        value: `€ ${n} `.repeat(20),
        headers: [],
      })),
      {
        timestamp: 0,
        key: null,
        value: null,
        headers: [
          ["é", "1"],
          ["é", null],
        ] as [string, string | null][],
      },
      { timestamp: 1, key: "", value: "", headers: [] },
    ];

    test("Java reads what we write", async () => {
      const { cluster, topic } = await setUp();
      const producer = producerOn(cluster, { compression, batchSize: 256 << 10 });
      const bytes = (text: string | null) => (text === null ? null : Buffer.from(text));
      for (const { timestamp, key, value, headers } of records) {
        const pairs = headers.map(([key, value]) => ({ key, value: bytes(value) }));
        producer.send(topic, 0, { timestamp, key: bytes(key), value: bytes(value), headers: pairs });
      }
      await producer.flush();
      expect(await kafka.java.read(topic)).toEqual(records.map((record) => ({ ...record, partition: 0 })));
    });

    test("we read what Java writes", async () => {
      const { cluster, topic } = await setUp();
      await kafka.java.write(topic, records, { compression });
      const read = (await fetchAll(cluster, topic)).records.map(({ timestamp, key, value, headers }) => ({
        timestamp,
        key: textOf(key),
        value: textOf(value),
        headers: headers.map(({ key, value }) => [key, textOf(value)]),
      }));
      expect(read).toEqual(records);
    });
  });

  test("zstd is read where Node has it, and named as the cause where not", async () => {
    const { cluster, topic } = await setUp();
    await kafka.java.write(topic, ["z"], { compression: "zstd" });
    const reading = fetchAll(cluster, topic);
    if (cluster.protocol.compressionsAlgorithms.zstd.available) expect((await reading).values).toEqual(["z"]);
    else await expect(reading).rejects.toThrow(`topic ${topic}, partition 0, offset 0: it is compressed with zstd`);
  });
});

describe("transactions", () => {
  test("another client commits what a dead one prepared, any number of times", async () => {
    const { cluster, topic } = await setUp();
    const transaction = await prepare(cluster, topic, ["a", "b", "c"]);
    cluster.close();
    expect(await kafka.java.values(topic)).toEqual([]);

    const successor = await connect({ brokers: kafka.brokers });
    for (let n = 0; n < 3; n++) expect(await commitTransaction(successor, transaction)).toBe("committed");
    await seenByJava(topic).toEqual(["a", "b", "c"]);
  });

  test("a replayed commit does not commit the id's next transaction, and fencing is not taken for loss", async () => {
    const { cluster, topic } = await setUp();
    const first = await prepare(cluster, topic, ["finished"]);
    await commitTransaction(cluster, first);
    await prepare(cluster, topic, ["unfinished"]);

    expect(await commitTransaction(cluster, first)).toBe("committed");
    expect(await openTransactions(cluster)).toContain(topic);
    await abort(cluster, topic);
    await seenByJava(topic).toEqual(["finished"]);
  });

  test("one that timed out is reported as aborted", async () => {
    const { cluster, topic } = await setUp();
    const transaction = await prepare(cluster, topic, ["late"], 3000);
    await expect.poll(() => openTransactions(cluster), PATIENTLY).not.toContain(topic);
    expect(await commitTransaction(cluster, transaction)).toBe("aborted");
    expect(await kafka.java.values(topic)).toEqual([]);
  });

  test("one whose id was initialised again before its commit is reported as aborted", async () => {
    const { cluster, topic } = await setUp();
    const transaction = await prepare(cluster, topic, ["a"]);
    await abort(cluster, topic);
    expect(await commitTransaction(cluster, transaction)).toBe("aborted");
  });

  test("one that the coordinator forgot is looked up in the log, and is unknown once that forgot it too", async () => {
    const { cluster, topic } = await setUp();
    const transaction = await prepare(cluster, topic, ["a"]);
    await commitTransaction(cluster, transaction);
    const forgotten = { ...transaction, transactionalId: "expired" };
    expect(await commitTransaction(cluster, forgotten)).toBe("committed");

    const all = [{ name: topic, partitions: [{ partitionIndex: 0, offset: -1n }] }];
    await cluster.askAny((broker) => cluster.protocol.deleteRecordsV2.api.async(broker, all, 30_000));
    expect(await commitTransaction(cluster, forgotten)).toBe("unknown");
    const witness = { ...transaction.witness, topic: "deleted" };
    expect(await commitTransaction(cluster, { ...forgotten, witness })).toBe("unknown");
  });

  test("the time-out is the one given, and one above the broker's limit is explained", async () => {
    const { cluster, topic } = await setUp();
    await prepare(cluster, topic, ["a"], 900_000);
    const described = await cluster.askAny((broker) =>
      cluster.protocol.describeTransactionsV0.api.async(broker, [topic]),
    );
    expect(described.transactionStates[0]!.transactionTimeoutMs).toBe(900_000);
    await expect(prepare(cluster, topic, ["a"], 960_000)).rejects.toThrow('Lower "transactionTimeout"');
  });

  test("first sends to many partitions at once all arrive", async () => {
    const { cluster, topic } = await setUp({ partitions: 8 });
    const producer = producerOn(cluster, { transaction: { transactionalId: topic, timeout: 600_000 } });
    await Promise.all(range(8).map((n) => (sendText(producer, topic, [`${n}`], n), producer.flush())));
    await commitTransaction(cluster, producer.transaction!);
    await seenByJava(topic).toHaveLength(8);
  });

  test("after a failed send nothing can be flushed, so a part is never committed", async () => {
    const { cluster, topic } = await setUp({ partitions: 2, configs: { "max.message.bytes": "1000" } });
    const producer = producerOn(cluster, { transaction: { transactionalId: topic, timeout: 600_000 } });
    sendText(producer, topic, ["small"], 0);
    sendText(producer, topic, ["large".repeat(1000)], 1);
    await expect(producer.flush()).rejects.toThrow(/MESSAGE_TOO_LARGE.*max.message.bytes/);
    await expect(producer.flush()).rejects.toThrow("MESSAGE_TOO_LARGE");
    expect(() => sendText(producer, topic, ["more"])).toThrow("MESSAGE_TOO_LARGE");
  });

  test("an empty one is never begun, so there is nothing to commit", async () => {
    const { cluster, topic } = await setUp();
    const producer = producerOn(cluster, { transaction: { transactionalId: topic, timeout: 600_000 } });
    await producer.flush();
    expect(producer.transaction).toBeUndefined();
    expect(await openTransactions(cluster)).not.toContain(topic);
  });

  test("a commit waits out a crash of the broker", async () => {
    const { cluster, topic } = await setUp();
    const transaction = await prepare(cluster, topic, ["a", "b"]);
    await kafka.broker.kill();
    const [outcome] = await Promise.all([commitTransaction(cluster, transaction), kafka.broker.launch()]);
    expect(outcome).toBe("committed");
    await seenByJava(topic).toEqual(["a", "b"]);
  });
});
