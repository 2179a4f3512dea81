import { Types } from "wirelock";
import { pravegaSink, pravegaSource, pravegaStreamCut } from "wirelock/pravega";
import { BadRecordInfo, Formats, OutputTag, TumblingEventTimeWindows, WatermarkStrategy } from "wirelock/stream";
import { formatCut, parseCut } from "../../../../core/connectors/pravega/source/cut-text.js";
import { common, metricOf, newJob, newStream, PATIENTLY, readAll, test, warnings } from "../support/fixtures.js";
import { byKey } from "../support/peer.js";

const IN_PARALLEL = { parallelism: 2, checkpointInterval: 500 };
const storedSize = (events: string[]) => events.reduce((sum, event) => sum + event.length + 8, 0);

export function sourceSuite() {
  test("a reader goes on after a split and a merge, without checkpoints too, and ends with a sealed stream", async ({
    own,
    expect,
  }) => {
    const stream = await newStream(2);
    const [alone, shared] = await Promise.all([
      own.follow({ streams: stream.name }, { parallelism: 2 }),
      own.follow({ streams: stream.name }, IN_PARALLEL),
    ]);
    for (const bounds of [[0, 0.25, 0.5], [0, 1], undefined]) {
      await stream.feed(1500);
      for (const { seen } of [alone, shared]) await expect.poll(() => seen.length, PATIENTLY).toBe(stream.fed.length);
      await (bounds ? stream.scale(...bounds) : stream.seal());
    }
    for (const { seen, job } of [alone, shared]) {
      expect(await job.result).toMatchObject({ state: "finished" });
      expect(byKey(seen)).toEqual(byKey(stream.fed));
    }
    expect([alone.subtasks.size, shared.subtasks.size]).toEqual([1, 2]);
    expect(await readAll({ streams: stream.name, start: "latest" })).toEqual([]);
    expect(await readAll({ streams: stream.name })).toHaveLength(stream.fed.length);
  });

  test("several streams are read between their cuts, and the job ends there", async ({ expect }) => {
    const [stream, other] = await Promise.all([newStream(2), newStream()]);
    await Promise.all([stream.feed(100), other.write("other:1")]);
    const first = await stream.tail();
    const between = await stream.feed(100);
    await stream.scale(0, 0.3, 0.6, 1);
    between.push(...(await stream.feed(100)));
    const second = await pravegaStreamCut({ ...common(), stream: stream.name });
    const later = await stream.feed(100);

    const streams = [{ name: stream.name, start: { cut: first }, end: { cut: second } }, `demo/${other.name}`];
    expect(byKey(await readAll({ streams }, IN_PARALLEL))).toEqual(byKey([...between, "other:1"]));
    expect(await readAll({ streams: stream.name, start: { cut: second }, end: { cut: first } })).toEqual([]);
    expect(byKey(await stream.read(second))).toEqual(byKey(later));
    expect(
      await stream.read(await pravegaStreamCut({ ...common(), stream: stream.name, at: "earliest" })),
    ).toHaveLength(400);

    const from = (cut: string) => readAll({ streams: stream.name, start: { cut } });
    const written = parseCut(second)!;
    const moved = (offset: number) =>
      formatCut({ ...written, offsets: written.offsets.map((part) => ({ ...part, offset })) });
    expect(await from("UNBOUNDED")).toHaveLength(400);
    expect(await from(moved(-1))).toEqual([]);
    await expect(from(await other.tail())).rejects.toThrow(`is one of demo/${other.name}`);
    await expect(from(formatCut({ ...written, offsets: written.offsets.slice(1) }))).rejects.toThrow("does not cover");
    const endless = { streams: stream.name, start: { cut: moved(1e6) }, end: { cut: "UNBOUNDED" } };
    await expect(readAll(endless)).rejects.toThrow("is past the segment's end");
    await expect(from(moved(9))).rejects.toThrow("no event begins at");
  });

  test("a restore at another parallelism spreads new segments, keeps its end, and reads on without one", async ({
    own,
    expect,
  }) => {
    const stream = await newStream();
    const savepointDirectory = own.project().root;
    const first = await own.follow({ streams: stream.name }, { checkpointInterval: 500 });
    await stream.scale(0, 0.3, 0.6, 1);
    await stream.feed(500);
    await expect.poll(() => first.seen.length, PATIENTLY).toBe(500);
    const restore = await first.job.stop({ directory: savepointDirectory });

    await stream.feed(500);
    const checkpointDirectory = own.project().root;
    const bounded = { streams: stream.name, start: "latest", end: "latest" } as const;
    const second = await own.follow(bounded, { parallelism: 3, checkpointInterval: 500, checkpointDirectory, restore });
    await second.job.result;
    expect(second.subtasks.size).toBe(3);

    await stream.feed(500);
    await stream.seal();
    const again = { ...IN_PARALLEL, checkpointDirectory, restore: "latest" };
    const third = await own.follow(bounded, again);
    await third.job.result;
    expect(third.seen).toEqual([]);
    const fourth = await own.follow({ streams: stream.name }, again);
    await fourth.job.result;
    expect(byKey([...first.seen, ...second.seen, ...fourth.seen])).toEqual(byKey(stream.fed));
  });

  test("events that were truncated before they were read fail the job, or are skipped", async ({ expect }) => {
    const stream = await newStream();
    const start = { cut: await stream.tail() };
    await stream.feed(10);
    await stream.scale(0, 0.5, 1);
    await stream.feed(100);
    await stream.truncate(await stream.tail());
    const kept = await stream.feed(100);
    await expect(readAll({ streams: stream.name, start })).rejects.toThrow(
      'truncated or deleted. To go on without them, set onTruncated to "skip"',
    );
    expect(byKey(await readAll({ streams: stream.name, start, onTruncated: "skip" }))).toEqual(byKey(kept));
    expect(warnings.filter((line) => line.includes(`demo/${stream.name}/`))).toHaveLength(3);
    expect(byKey(await readAll({ streams: stream.name }))).toEqual(byKey(kept));
  });

  test("an unreadable event is named by its place, and may go to a side output", async ({ expect }) => {
    const stream = await newStream();
    await stream.write("1", "one", "2");
    const source = () =>
      pravegaSource({ ...common(), streams: stream.name, end: "latest", format: Formats.json(Types.int32) });
    const location = `segment demo/${stream.name}/0.#epoch.0, offset 9`;
    await expect(newJob().fromSource(source()).executeAndCollect()).rejects.toThrow(`${location}: it is not JSON`);
    const badRecords = new OutputTag("bad", BadRecordInfo);
    const bad = await newJob().fromSource(source(), { badRecords }).getSideOutput(badRecords).executeAndCollect();
    expect(bad).toMatchObject([{ location, data: new TextEncoder().encode("one") }]);
  });

  test("unreadBytes counts what lies ahead, in successors too, and falls to 0 with no checkpoint", async ({
    own,
    expect,
  }) => {
    const stream = await newStream();
    await stream.write(...Array<string>(5000).fill("early"));
    await stream.scale(0, 0.5, 1);
    await stream.feed(300);
    let release = () => {};
    const blocked = new Promise<void>((resolve) => (release = resolve));
    const env = newJob();
    env
      .fromSource(pravegaSource({ ...common(), streams: stream.name }))
      .sinkTo({ name: "slow", open: () => ({ write: () => blocked }) });
    const job = await own.job(env);
    own.onEnd(release);
    const unread = () =>
      storedSize(stream.fed) + (5000 - job.status().tasks[0].operators[0].recordsOut) * storedSize(["early"]);
    await expect.poll(() => metricOf(job, "unreadBytes") - unread(), PATIENTLY).toBe(0);
    expect(unread()).toBeGreaterThan(storedSize(stream.fed));
    release();
    await expect.poll(() => metricOf(job, "unreadBytes"), PATIENTLY).toBe(0);
  });

  test.for(["Java's writer", "at-least-once", "exactly-once"] as const)(
    "the times that are noted by %s close windows, past a quiet segment",
    async (writer, { own, expect }) => {
      const stream = await newStream(2);
      const sums: number[] = [];
      const reading = newJob(IN_PARALLEL);
      reading
        .fromSource(pravegaSource({ ...common(), streams: stream.name, eventTime: Number }))
        .map(Number, Types.number)
        .keyBy(() => 0, Types.int32)
        .window(TumblingEventTimeWindows.of(10))
        .reduce((a, b) => a + b)
        .sinkTo({ name: "sums", open: () => ({ write: (values) => void sums.push(...values) }) });
      await own.job(reading);

      if (writer === "Java's writer") {
        await stream.write("1", "12", "2", "25");
        await stream.noteTime(20);
      } else {
        const env = newJob({ checkpointInterval: 500 });
        const times = async function* ({ signal }: { signal: AbortSignal }) {
          yield* [1, 2, 12, 25];
          await new Promise((resolve) => signal.addEventListener("abort", resolve));
        };
        env
          .fromAsyncIterable(times, Types.number, {
            watermarks: WatermarkStrategy.forMonotonousTimestamps((time) => time),
          })
          .map(String, Types.string)
          .sinkTo(
            pravegaSink({
              ...common(),
              stream: stream.name,
              routingKey: () => "key",
              guarantee: writer,
              propagateWatermarks: true,
            }),
          );
        await own.job(env);
      }
      await expect.poll(() => sums, PATIENTLY).toEqual([3, 12]);
    },
  );
}
