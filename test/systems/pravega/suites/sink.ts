import { setTimeout as sleep } from "node:timers/promises";
import { Types } from "wirelock";
import { pravegaSink, type PravegaSinkOptions, pravegaSource } from "wirelock/pravega";
import { Formats, type SinkContext, type SinkWriter } from "wirelock/stream";
import type { Transaction } from "../../../../core/connectors/pravega/sink/transaction.js";
import { common, newJob, newStream, type Own, SPARINGLY, test, warnings } from "../support/fixtures.js";
import { byKey, keyOf, type PeerStream, range } from "../support/peer.js";

const CHECKPOINT = { checkpointId: 1, endOfInput: false };

/** One subtask of an exactly-once sink, for a test that plays the engine's part. */
async function openWriter(own: Own, stream: PeerStream, options: Partial<PravegaSinkOptions<string>> = {}) {
  const sink = pravegaSink({ ...common(), stream: stream.name, guarantee: "exactly-once", ...options });
  const context = { jobName: "job", operatorId: "sink", subtaskIndex: 0, checkpointing: true } as SinkContext<string>;
  const writer = (await sink.open(context)) as Required<SinkWriter<string, Transaction>>;
  own.onEnd(() => writer.close());
  await writer.recover();
  const prepare = async (...events: string[]) => {
    await writer.write(events, undefined);
    return (await writer.flush(CHECKPOINT)) as Transaction[];
  };
  return { writer, prepare };
}

/** The status of the stream's next transaction. The server counts ids up, over all its streams. */
async function statusOfNext(stream: PeerStream, { transaction }: Transaction) {
  for (const step of range(1, 1000)) {
    const count = (Number.parseInt(transaction.slice(-12), 16) + step).toString(16).padStart(12, "0");
    const status = await stream.status(transaction.slice(0, -12) + count).catch(() => undefined);
    if (status) return status;
  }
}

export function sinkSuite() {
  test("a lease is renewed while the job runs, and a transaction that outlived it fails the restore", async ({
    own,
    expect,
  }) => {
    const stream = await newStream();
    const [living, dying] = await Promise.all([1, 2].map(() => openWriter(own, stream, { transactionLease: 10_000 })));
    const kept = await living.prepare("kept");
    await sleep(1000);
    const lost = await dying.prepare("lost");
    await dying.writer.close();
    await expect.poll(() => stream.status(lost[0].transaction), SPARINGLY).toBe("ABORTED");
    await living.writer.commit(kept, { restored: true });

    await expect(living.writer.commit(lost, { restored: true })).rejects.toMatchObject({
      name: "PravegaError",
      message: expect.stringMatching(/was aborted before its commit, so its records are lost.*onLostTransaction/),
    });
    const { writer: lenient } = await openWriter(own, stream, { onLostTransaction: "warn" });
    await lenient.commit(lost, { restored: true });
    expect(warnings.join()).toContain(
      `${lost[0].transaction} on demo/${stream.name}, which a checkpoint holds, was aborted`,
    );
    expect(await stream.read()).toEqual(["kept"]);
  });

  test("another writer commits a transaction across a merge, and a second commit changes nothing", async ({
    own,
    expect,
  }) => {
    const stream = await newStream(2);
    const first = await openWriter(own, stream, { routingKey: keyOf });
    expect(await first.prepare()).toEqual([]);
    const events = range(0, 100).map((n) => `k${n % 10}:${n}`);
    const pending = await first.prepare(...events);
    await first.writer.write(["abandoned"], undefined);
    await first.writer.close();
    await expect.poll(() => statusOfNext(stream, pending[0]), SPARINGLY).toBe("ABORTED");
    await stream.scale(0, 1);
    expect(await stream.read()).toEqual([]);

    // The sink may have another stream and guarantee by now.
    const { writer } = await openWriter(own, await newStream(), { guarantee: "at-least-once" });
    await writer.commit(pending, { restored: true });
    expect(byKey(await stream.read())).toEqual(byKey(events));
    await writer.commit(pending, { restored: true });
    expect(await stream.read()).toHaveLength(events.length);

    const unknown = { ...pending[0], transaction: "00000000-0000-0000-0000-0000000f4240" };
    await expect(writer.commit([unknown], { restored: true })).rejects.toThrow("is unknown to the server");
  });

  test("a transaction that is aborted before a checkpoint holds it asks for a restart", async ({ own, expect }) => {
    const stream = await newStream();
    const { writer } = await openWriter(own, stream);
    await writer.write(["a"], undefined);
    await stream.seal();
    await expect(writer.flush(CHECKPOINT)).rejects.toMatchObject({
      name: "PravegaInterruption",
      message: expect.stringContaining("its open transaction was aborted"),
    });
    await expect(openWriter(own, stream)).rejects.toThrow("is sealed, so it takes no more events");
  });

  test("a lease over the server's limit is refused at once", async ({ own, expect }) => {
    const opening = openWriter(own, await newStream(), { transactionLease: 600_001 });
    await expect(opening).rejects.toThrow('the server refuses a lease of 600001 ms. Change "transactionLease"');
  });

  test.for(["best-effort", "at-least-once"] as const)(
    "%s keeps order through a split, and fails on a write that is refused",
    async (guarantee, { own, expect }) => {
      const stream = await newStream();
      const { writer, prepare } = await openWriter(own, stream, { guarantee, routingKey: keyOf });
      const events = range(0, 3000).map((n) => `k${n % 10}:${n}`);
      await prepare(...events.slice(0, 1000));
      await Promise.all([stream.scale(0, 0.5, 1), prepare(...events.slice(1000, 2000))]);
      await writer.write(events.slice(2000), undefined);
      await writer.flush({ ...CHECKPOINT, endOfInput: guarantee === "best-effort" });
      expect(byKey(await stream.read())).toEqual(byKey(events));

      await stream.seal();
      const writeLate = async () => {
        await writer.write(["late"], undefined);
        await writer.flush({ ...CHECKPOINT, endOfInput: true });
      };
      await expect(writeLate()).rejects.toThrow(/sealed/i);
    },
  );

  test("a routing key leads to the segment that Java's writer chooses, and events without one are spread", async ({
    own,
    expect,
  }) => {
    const [ours, theirs, unrouted] = await Promise.all([newStream(4), newStream(4), newStream(2)]);
    const routed = await openWriter(own, ours, { routingKey: keyOf });
    await routed.writer.commit(await routed.prepare(...(await theirs.feed(100))), { restored: true });
    expect(await ours.segments()).toEqual(await theirs.segments());

    const { writer, prepare } = await openWriter(own, unrouted);
    for (const n of range(0, 40)) await writer.write([`${n}`], undefined);
    await writer.commit(await prepare(), { restored: true });
    expect((await unrouted.segments()).map((events) => events.length > 0)).toEqual([true, true]);
  });

  test("every format comes back as it was written, from an empty event to the largest", async ({ expect }) => {
    const Item = Types.record("Item", { name: Types.string, count: Types.int64 });
    const items = [{ name: "é😀", count: 2n ** 60n }];
    const roundTrip = async <T>(format: ReturnType<typeof Formats.json<T>>, values: T[]) => {
      const { name } = await newStream();
      const env = newJob();
      env
        .fromCollection(values, format.info)
        .sinkTo(pravegaSink({ ...common(), stream: name, format, routingKey: () => "ключ" }));
      await env.execute();
      return await newJob()
        .fromSource(pravegaSource({ ...common(), streams: name, end: "latest", format }))
        .executeAndCollect();
    };
    expect(await roundTrip(Formats.binary(Item), items)).toEqual(items);
    expect(await roundTrip(Formats.json(Item), items)).toEqual(items);
    const sizes = [0, 8 << 20, 1];
    const blobs = await roundTrip(
      Formats.bytes(),
      sizes.map((size) => new Uint8Array(size).fill(7)),
    );
    expect(blobs.map((blob, index) => Buffer.alloc(sizes[index], 7).equals(blob))).toEqual([true, true, true]);
    await expect(roundTrip(Formats.bytes(), [new Uint8Array((8 << 20) + 1)])).rejects.toThrow("holds at most 8388608");
  });
}
