import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Types } from "wirelock";
import { kafkaMessages, kafkaSink, type KafkaSinkOptions, kafkaSource, type KafkaSourceOptions } from "wirelock/kafka";
import {
  type BadRecord,
  BadRecordInfo,
  Formats,
  OutputTag,
  type RecordFormat,
  StreamExecutionEnvironment,
  TumblingEventTimeWindows,
  WatermarkStrategy,
} from "wirelock/stream";
import { tempFolder } from "../../support/scratch.js";
import { follow, readAll, startUntilTestEnds } from "./support/jobs.js";
import { PATIENTLY, range, useKafka } from "./support/kafka.js";

const kafka = useKafka();
const text = Formats.string();
const OrderInfo = Types.record("Order", { id: Types.int32, note: Types.string });
const newEnv = () => StreamExecutionEnvironment.getExecutionEnvironment();
const checkpoints = () => ({ checkpointDirectory: tempFolder(), checkpointInterval: 50 });

function source<T = string>(topics: KafkaSourceOptions<T>["topics"], options: Partial<KafkaSourceOptions<T>> = {}) {
  const format = text as unknown as RecordFormat<T>;
  return kafkaSource<T>({ brokers: kafka.brokers, connectTimeout: 60_000, topics, format, ...options });
}

function sink<T = string>(topic: KafkaSinkOptions<T>["topic"], options: Partial<KafkaSinkOptions<T>> = {}) {
  const format = text as unknown as RecordFormat<T>;
  return kafkaSink<T>({ brokers: kafka.brokers, connectTimeout: 60_000, topic, format, ...options });
}

async function write<T>(records: T[], ...args: Parameters<typeof sink<T>>) {
  const env = newEnv();
  env.fromCollection(records).sinkTo(sink(...args));
  await env.execute();
}

function spyOnWarnings() {
  const spy = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.join("\n");
}

const deleteBefore = (name: string, offset: bigint) =>
  kafka.broker.administer((protocol, broker) =>
    protocol.deleteRecordsV2.api.async(broker, [{ name, partitions: [{ partitionIndex: 0, offset }] }], 30_000),
  );

describe("the source", () => {
  test("starts and ends where it is told to", async () => {
    const topic = await kafka.topic();
    await kafka.java.write(
      topic,
      range(5).map((n) => ({ timestamp: 1000 * n, value: `${n}` })),
    );
    const at = (offset: number) => ({ offsets: [{ topic, partition: 0, offset }] });
    const read = async (options: Partial<KafkaSourceOptions<string>>) =>
      (await readAll(source(topic, { end: "latest", ...options }))).join("");

    expect(await read({})).toBe("01234");
    expect(await read({ start: "latest" })).toBe("");
    expect(await read({ start: { timestamp: 1500 }, end: { timestamp: new Date(4000) } })).toBe("23");
    expect(await read({ start: { timestamp: 9000 } })).toBe("");
    expect(await read({ end: { timestamp: 9000 } })).toBe("01234");
    expect(await read({ groupId: "new", startFallback: "latest" })).toBe("");
    expect(await read({ start: at(1), end: at(3), groupId: "g" })).toBe("12");
    expect(await kafka.java.committed(topic, "g")).toEqual([3]);
    expect(await read({ groupId: "g", start: "earliest", end: "committed" })).toBe("012");
    expect(await read({ groupId: "g" })).toBe("34");
    await expect(read({ start: { offsets: [{ topic, partition: 1, offset: 0 }] } })).rejects.toThrow("does not read");
  });

  test("reads each partition once and in order, in many subtasks", async () => {
    const topic = await kafka.topic({ partitions: 5 });
    await write(range(30_000), topic, { format: (n) => `${n}`.padEnd(300), partitioner: (n) => n % 5 });
    const read = (await readAll(source(topic, { end: "latest" }), { parallelism: 3 })).map(Number);
    for (const partition of range(5)) {
      expect(read.filter((n) => n % 5 === partition)).toEqual(range(6000).map((n) => 5 * n + partition));
    }
  });

  test("hides aborted records unless told not to, and ends although the log ends in a marker", async () => {
    const topic = await kafka.topic();
    await kafka.java.write(topic, ["aborted"], { ending: "abort" });
    await kafka.java.write(topic, ["kept"], { ending: "commit" });
    await expect.poll(() => readAll(source(topic, { end: "latest" })), PATIENTLY).toEqual(["kept"]);
    expect(await readAll(source(topic, { end: "latest", isolation: "read-uncommitted" }))).toEqual(["aborted", "kept"]);
  });

  test("discovers topics by a whole-name pattern and new partitions, and reads them from their start", async () => {
    await kafka.broker.createTopic("clicks.a");
    await write(["old"], "clicks.a");
    const { seen } = await follow(source(/clicks\.\w/, { start: "latest", discoveryInterval: 100 }), {
      parallelism: 2,
    });
    await vi.waitFor(async () => {
      await write(["live"], "clicks.a");
      expect(seen).toContain("live");
    }, PATIENTLY);

    for (const topic of ["clicks.longer", "clicks.b"]) await write([topic], await kafka.broker.createTopic(topic));
    await kafka.broker.administer((protocol, broker) =>
      protocol.createPartitionsV2.api.async(broker, [{ name: "clicks.a", count: 2, assignments: null }], 30_000, false),
    );
    await vi.waitFor(() => write(["added"], "clicks.a", { partitioner: () => 1 }), PATIENTLY);
    await expect.poll(() => seen.filter((value) => value !== "live").sort(), PATIENTLY).toEqual(["added", "clicks.b"]);
  });

  test("commits offsets to the group after a checkpoint, and restores from the checkpoint, not the group", async () => {
    const topic = await kafka.topic();
    await write(["a", "b"], topic);
    const first = await follow(source(topic, { groupId: "progress" }), checkpoints());
    await expect.poll(() => kafka.java.committed(topic, "progress"), PATIENTLY).toEqual([2]);
    const savepoint = await first.job.savepoint(tempFolder());
    await write(["c"], topic);
    await expect.poll(() => kafka.java.committed(topic, "progress"), PATIENTLY).toEqual([3]);
    await first.job.cancel();

    const other = await kafka.topic();
    await write(["of a topic added since"], other);
    const second = await follow(source([topic, other], { groupId: "progress", start: "latest" }), {
      restore: savepoint,
    });
    await expect.poll(() => second.seen.toSorted(), PATIENTLY).toEqual(["c", "of a topic added since"]);
  });

  test("goes on, with a warning, where the group has live members", async () => {
    const [topic, warnings] = [await kafka.topic(), spyOnWarnings()];
    await kafka.java.join(topic, "busy");
    const { seen } = await follow(source(topic, { groupId: "busy" }), checkpoints());
    await expect.poll(warnings, PATIENTLY).toContain("UNKNOWN_MEMBER_ID");
    await write(["still read"], topic);
    await expect.poll(() => seen, PATIENTLY).toEqual(["still read"]);
  });

  test("keeps a watermark for each partition, so one that lags loses nothing", async () => {
    const topic = await kafka.topic({ partitions: 2 });
    const writeTimes = (partition: number, times: number[]) =>
      write(times, topic, { format: String, timestamp: (time) => time, partitioner: () => partition });
    const [read, windows]: string[][] = [[], []];
    const env = newEnv();
    env
      .fromSource(source(topic), { watermarks: WatermarkStrategy.forMonotonousTimestamps() })
      .filter((time) => read.push(time) > 0)
      .windowAll(TumblingEventTimeWindows.of(1000))
      .process((times) => void windows.push(times.join()), Types.string);
    await startUntilTestEnds(env);

    await writeTimes(0, [100, 5000]);
    await expect.poll(() => read, PATIENTLY).toHaveLength(2);
    await writeTimes(1, [200, 1500]);
    await expect.poll(() => windows, PATIENTLY).toEqual(["100,200"]);
  });

  test("names a record that it cannot read, or sends it to a side output", async () => {
    const topic = await kafka.topic();
    await kafka.java.write(topic, ['{"id":1,"note":""}', '{"id":"x","note":""}', "{", '{"id":2,"note":""}']);
    const orders = source(topic, { format: Formats.json(OrderInfo), end: "latest" });
    await expect(readAll(orders)).rejects.toThrow(new RegExp(`topic ${topic}, partition 0, offset 1: .*Order.id`));

    const badRecords = new OutputTag<BadRecord>("bad", BadRecordInfo);
    const bad = await newEnv().fromSource(orders, { badRecords }).getSideOutput(badRecords).executeAndCollect();
    expect(bad.map(({ location, field, data }) => [location, field, Buffer.from(data).toString()])).toEqual([
      [`topic ${topic}, partition 0, offset 1`, "id", '{"id":"x","note":""}'],
      [`topic ${topic}, partition 0, offset 2`, "", "{"],
    ]);
    expect(await newEnv().fromSource(orders, { badRecords }).executeAndCollect()).toMatchObject([{ id: 1 }, { id: 2 }]);
  });

  test("gives tombstones with their keys, skips them, or refuses them", async () => {
    const topic = await kafka.topic();
    await kafka.java.write(topic, [
      { key: "k", value: "" },
      { timestamp: 7, key: "k", value: null, headers: [["h", "v"]] },
    ]);
    const format = kafkaMessages({ key: text, value: text });
    const [empty, tombstone] = await readAll(source(topic, { format, end: "latest" }));
    const headers = [{ key: "h", value: new Uint8Array([118]) }];
    expect(empty).toMatchObject({ key: "k", value: "" });
    expect(tombstone).toEqual({ topic, partition: 0, offset: 1, timestamp: 7, key: "k", value: null, headers });
    expect(format.info.copy(tombstone!)).toEqual(tombstone);
    expect(await readAll(source(topic, { end: "latest", tombstones: "skip" }))).toEqual([""]);
    await expect(readAll(source(topic, { end: "latest" }))).rejects.toThrow(/offset 1: It is a tombstone/);
  });

  test("fails where records expired unread, unless told to go on", async () => {
    const [topic, warnings] = [await kafka.topic(), spyOnWarnings()];
    await write(["a", "b", "c"], topic);
    await deleteBefore(topic, 2n);
    const options = { start: { offsets: [{ topic, partition: 0, offset: 1 }] }, end: "latest" } as const;
    await expect(readAll(source(topic, options))).rejects.toThrow("offset 1 is not in the log, which runs from 2 to 3");
    expect(await readAll(source(topic, { ...options, onOffsetOutOfRange: "earliest" }))).toEqual(["c"]);
    expect(warnings()).toContain("Going on from the earliest offset");
  });

  test("names a topic that does not exist, as does the sink", async () => {
    await Promise.all([
      expect(readAll(source("absent"))).rejects.toThrow("could not find the topic absent"),
      expect(write(["a"], "absent")).rejects.toThrow("could not find the topic absent"),
    ]);
  });
});

describe("the sink", () => {
  test.each<[string, RecordFormat<never>, unknown]>([
    ["binary", Formats.binary(OrderInfo), { id: 7, note: "€😀" }],
    ["JSON", Formats.json(OrderInfo), { id: 7, note: "€😀" }],
    ["string", text, "€😀"],
    ["bytes", Formats.bytes(), new Uint8Array([0, 255, 128])],
  ] as never)("writes %s that the source reads back", async (_, format, value) => {
    const topic = await kafka.topic();
    await write([value as never], topic, { format, compression: "lz4" });
    expect(await readAll(source(topic, { format, end: "latest" }))).toEqual([value]);
  });

  test.each(["none", "at-least-once", "exactly-once"] as const)("delivers a bounded job with %s", async (guarantee) => {
    const topic = await kafka.topic({ partitions: 3 });
    spyOnWarnings();
    await write(range(5000).map(String), topic, { guarantee, transactionalIdPrefix: topic });
    await expect.poll(() => kafka.java.values(topic), PATIENTLY).toHaveLength(5000);
  });

  test("writes keys, headers, timestamps and tombstones, to the partitions that Java would choose", async () => {
    const [ours, theirs] = [await kafka.topic({ partitions: 6 }), await kafka.topic({ partitions: 6 })];
    const records = range(50).map((n) => ({
      timestamp: n,
      key: `key ${n}`,
      value: n % 2 ? null : `${n}`,
      headers: [["n", `${n}`] as [string, string]],
    }));
    await kafka.java.write(theirs, records);
    await write(records, ours, {
      format: ({ value }) => value,
      key: ({ key }) => key,
      headers: ({ timestamp }) => ({ n: `${timestamp}` }),
      timestamp: ({ timestamp }) => new Date(timestamp),
    });
    const read = async (topic: string) => (await kafka.java.read(topic)).sort((a, b) => a.timestamp - b.timestamp);
    expect(await read(ours)).toEqual(await read(theirs));
  });

  test("routes by topic, and passes event time on", async () => {
    const [input, even, odd] = [await kafka.topic(), await kafka.topic(), await kafka.topic()];
    await kafka.java.write(
      input,
      range(4).map((n) => ({ timestamp: 10 * n, value: `${n}` })),
    );
    const env = newEnv();
    env.fromSource(source(input, { end: "latest" })).sinkTo(sink((n: string) => (Number(n) % 2 ? odd : even)));
    await env.execute();
    expect(await kafka.java.read(even)).toMatchObject([
      { value: "0", timestamp: 0 },
      { value: "2", timestamp: 20 },
    ]);
    expect(await kafka.java.values(odd)).toEqual(["1", "3"]);
  });

  test("explains what its functions must not return", async () => {
    const topic = await kafka.topic();
    await expect(write(["a"], topic, { partitioner: () => 1 })).rejects.toThrow("has partitions 0 to 0");
    await expect(write(["a"], topic, { key: () => 5 as never })).rejects.toThrow('"key" gave a value of type number');
    await expect(write(["a"], topic, { timestamp: () => -1 })).rejects.toThrow("only times from 1970 on");
    await expect(write(["a"], topic, { timestamp: () => 9e12 })).rejects.toThrow("INVALID_TIMESTAMP");
    await expect(write(["a"], () => "no spaces")).rejects.toThrow("is not a topic name");
  });
});

describe("exactly-once, driven as the engine drives it", () => {
  type Opened = Awaited<ReturnType<typeof open>>;
  type Commit = Parameters<NonNullable<Opened["commit"]>>[0][number];

  async function open(topic: string, subtask: object = {}, options: Partial<KafkaSinkOptions<string>> = {}) {
    const context = {
      ...{ operatorId: "sink", subtaskIndex: 0, parallelism: 1, attempt: 0, checkpointing: true },
      ...{ signal: new AbortController().signal, ...subtask },
    };
    const writer = await sink(topic, { guarantee: "exactly-once", transactionalIdPrefix: topic, ...options }).open(
      context as never,
    );
    onTestFinished(() => writer.close!());
    return writer;
  }

  async function prepare(writer: Opened, value: string) {
    await writer.write([value], undefined);
    return (await writer.flush!({ checkpointId: 1, endOfInput: false })) as Commit[];
  }

  const transactionsOf = async (topic: string) => {
    const { transactionStates } = await kafka.broker.administer((protocol, broker) =>
      protocol.listTransactionsV0.api.async(broker, [], [], -1n, null),
    );
    return (transactionStates as { transactionalId: string; transactionState: string }[]).filter((state) =>
      state.transactionalId.startsWith(`${topic}-`),
    );
  };

  test("a restore at another parallelism commits what was pending, and aborts only its own strays", async () => {
    const topic = await kafka.topic();
    const old = await Promise.all(range(3).map((subtaskIndex) => open(topic, { subtaskIndex, parallelism: 3 })));
    const allCommits: Commit[] = [];
    for (const [index, writer] of old.entries()) allCommits.push(...(await prepare(writer, `pending ${index}`)));
    for (const writer of old) await prepare(writer, "stray");
    const neighbour = await open(topic, { operatorId: "another sink" });
    const ofNeighbour = await prepare(neighbour, "neighbour");

    for (const subtaskIndex of [1, 0]) {
      const writer = await open(topic, { subtaskIndex, parallelism: 2, restored: { allCommits } });
      await writer.commit!(
        allCommits.filter((_, index) => index % 2 === subtaskIndex),
        { restored: true },
      );
      await writer.recover!();
    }
    await neighbour.commit!(ofNeighbour, { restored: false });
    const expected = ["pending 0", "pending 1", "pending 2", "neighbour"];
    await expect.poll(() => kafka.java.values(topic), PATIENTLY).toEqual(expected);
  });

  test("a few ids serve any number of checkpoints, and old commits can still be replayed", async () => {
    const topic = await kafka.topic();
    const writer = await open(topic);
    const commits: Commit[] = [];
    for (const n of range(12)) {
      commits.push(...(await prepare(writer, `${n}`)));
      await writer.commit!(commits.slice(-1), { restored: false });
    }
    await prepare(writer, "never committed");
    expect(await transactionsOf(topic)).toHaveLength(2);

    const successor = await open(topic, { restored: { allCommits: commits } });
    await successor.commit!(commits, { restored: true });
    await successor.recover!();
    await write(["end"], topic);
    await expect.poll(() => kafka.java.values(topic), PATIENTLY).toEqual([...range(12).map(String), "end"]);
  });

  test("a commit lost to the time-out fails the job, unless the user accepts the loss", async () => {
    const [topic, warnings] = [await kafka.topic(), spyOnWarnings()];
    const commits = await prepare(await open(topic, {}, { transactionTimeout: 3000 }), "lost");
    await expect.poll(() => transactionsOf(topic), PATIENTLY).toMatchObject([{ transactionState: "CompleteAbort" }]);
    await expect((await open(topic)).commit!(commits, { restored: true })).rejects.toThrow(
      /records are lost.*"transactionTimeout".*onLostTransaction/,
    );
    await (
      await open(topic, {}, { onLostTransaction: "warn" })
    ).commit!(commits, { restored: true });
    expect(warnings()).toContain("records are lost");
  });

  test("closing aborts what was not flushed, and leaves what was", async () => {
    const topic = await kafka.topic();
    const writer = await open(topic);
    const commits = await prepare(writer, "flushed");
    await writer.write(["not flushed"], undefined);
    const uncommitted = source(topic, { end: "latest", isolation: "read-uncommitted" });
    await expect.poll(() => readAll(uncommitted), PATIENTLY).toHaveLength(2);
    await writer.close!();

    await (
      await open(topic, {}, { guarantee: "at-least-once" })
    ).commit!(commits, { restored: true });
    await write(["end"], topic);
    await expect.poll(() => kafka.java.values(topic), PATIENTLY).toEqual(["flushed", "end"]);
  });
});
