import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Types } from "wirelock";
import { pravegaSource, type PravegaSourceOptions } from "wirelock/pravega";
import {
  Formats,
  type JobConfig,
  type Sink,
  type Source,
  StreamExecutionEnvironment,
  WatermarkStrategy,
} from "wirelock/stream";
import { PravegaReader } from "../../../core/connectors/pravega/source/reader.js";
import type { SourceContext } from "../../../core/stream/connector/source.js";
import { until } from "../../support/job-process.js";
import { tempFolder } from "../../support/scratch.js";
import { KEYS, MemoryStream } from "./memory-stream.js";

const RUNS = Number(process.env.SCALING_RUNS ?? 6);
const ALL_KEYS = Array.from({ length: KEYS }, (_, key) => key);

const bounds = fc.subarray(ALL_KEYS);
const history = fc.record({
  first: bounds,
  later: fc.array(fc.tuple(bounds, fc.nat(30)), { minLength: 2, maxLength: 5 }),
});
const parallelism = fc.integer({ min: 2, max: 4 });

function streamWith({ first, later }: { first: number[]; later: [number[], number][] }) {
  const stream = new MemoryStream(first);
  stream.write(40);
  for (const [next, count] of later) {
    stream.scale(next, count);
    stream.write(count);
  }
  return stream;
}

function sourceOn(stream: MemoryStream, more: Partial<PravegaSourceOptions<number>> = {}): Source<number> {
  const options = { streams: "s/s", readerGroup: "s/g", format: Formats.json(Types.number), ...more };
  return {
    ...pravegaSource(options),
    open: (context) => new PravegaReader(stream.client(), options, context as never),
  };
}

/** Appends to `log` exactly once. */
function sinkTo(log: number[], committed: Set<string>): Sink<number, { id: string; values: number[] }> {
  return {
    name: "Log",
    commitInfo: Types.record("Lot", { id: Types.string, values: Types.array(Types.number) }),
    open() {
      const open: number[] = [];
      return {
        // Slow enough for a backlog, in which one channel could overtake another.
        write: (values) => (open.push(...values), sleep(1)),
        flush: () => [{ id: randomUUID(), values: open.splice(0) }],
        commit(lots) {
          for (const { id, values } of lots) if (!committed.has(id)) log.push(...values);
          for (const { id } of lots) committed.add(id);
        },
      };
    },
  };
}

const byKey = (events: number[]) => ALL_KEYS.map((key) => events.filter((event) => event % KEYS === key));
const eventsOf = ({ count }: MemoryStream) => Array.from({ length: count }, (_, event) => event);

test("each event comes once and in its key's order, whatever scales, fails and is restored", async () => {
  const scenario = fc.record({
    history,
    parallelisms: fc.tuple(parallelism, parallelism),
    shuffle: fc.boolean(),
    checkpoints: fc.constantFrom(true, true, true, false),
    crashes: fc.uniqueArray(fc.nat(100), { maxLength: 3 }),
    stopAt: fc.nat(39),
  });
  const holds = fc.asyncProperty(
    fc.noBias(scenario),
    async ({ history, parallelisms, shuffle, checkpoints, crashes, stopAt }) => {
      const stream = streamWith(history);
      const [log, committed, fuses] = [[] as number[], new Set<string>(), new Set(checkpoints ? crashes : [])];
      const { promise: isTime, resolve } = signal();
      const start = (config: JobConfig) => {
        const restartStrategy = { kind: "fixed-delay", attempts: 10, delay: 1 } as const;
        const env = StreamExecutionEnvironment.getExecutionEnvironment({ ...config, restartStrategy });
        if (checkpoints) env.enableCheckpointing(5);
        const events = env
          .fromSource(sourceOn(stream))
          .uid("source")
          .filter((event) => {
            if (fuses.delete(event)) throw new Error("A crash.");
            if (event === stopAt) resolve();
            return true;
          });
        (shuffle ? events.keyBy((event) => event % KEYS, Types.int32) : events)
          .sinkTo(sinkTo(log, committed))
          .uid("log");
        return env.executeAsync();
      };

      const first = await start({ parallelism: parallelisms[0] });
      await isTime;
      let restore: string | undefined;
      // A crash may call the stop off.
      while (!restore) restore = await first.stop({ directory: tempFolder() }).catch(() => sleep(2, undefined));
      stream.seal();
      await (
        await start({ parallelism: parallelisms[1], restore })
      ).result;
      expect(byKey(log)).toEqual(byKey(eventsOf(stream)));
      expect(stream.moves.length).toBeGreaterThan(0);
      for (const cut of stream.moves) expect(stream.keysOf(cut)).toEqual(ALL_KEYS);
    },
  );
  await fc.assert(holds, { seed: 13, numRuns: RUNS, endOnFailure: true });
});

test("no event is late because its segment took over from another", async () => {
  const holds = fc.asyncProperty(fc.noBias(history), parallelism, async (history, parallelism) => {
    const stream = streamWith(history);
    const lags = await StreamExecutionEnvironment.getExecutionEnvironment({ parallelism, checkpointInterval: 5 })
      .fromSource(sourceOn(stream, { end: "latest" }), {
        watermarks: WatermarkStrategy.forMonotonousTimestamps((event) => event),
      })
      .keyBy((event) => event % KEYS, Types.int32)
      .process((event, ctx, out) => out.collect(event - ctx.watermark), Types.number)
      .executeAndCollect();
    expect(lags).toHaveLength(stream.count);
    expect(Math.min(...lags)).toBeGreaterThan(0);
    expect(Math.min(...lags)).toBeLessThan(Infinity);
  });
  await fc.assert(holds, { seed: 13, numRuns: RUNS, endOnFailure: true });
});

test("subtasks that find different tails start from the same one", async () => {
  const stream = new MemoryStream([4]);
  const source = sourceOn(stream, { start: "latest" });
  const { promise: hasScaled, resolve } = signal();
  const env = StreamExecutionEnvironment.getExecutionEnvironment({ parallelism: 2, checkpointInterval: 5 });
  const open: typeof source.open = async (context) => {
    if (context.subtaskIndex === 1) await hasScaled;
    const reader = await source.open(context);
    const discover = reader.discover.bind(reader);
    const scale = () => (stream.write(16), stream.scale([], 0), stream.write(16), stream.seal(), resolve());
    if (context.subtaskIndex === 0) reader.discover = () => Promise.resolve(discover()).finally(scale);
    return reader;
  };
  expect(
    byKey(
      await env
        .fromSource({ ...source, open })
        .keyBy((event) => event % KEYS, Types.int32)
        .map((event) => event, Types.number)
        .executeAndCollect(),
    ),
  ).toEqual(byKey(eventsOf(stream)));
  expect(stream.count).toBe(32);
});

test("a segment that merges those of two subtasks waits for a checkpoint", async () => {
  const stream = streamWith({ first: [4], later: [[[], 8]] });
  const source = sourceOn(stream, { end: "latest" });
  const seen: number[] = [];
  let looks = 0;
  const open: typeof source.open = (context) => {
    const { noticeboard } = context as unknown as SourceContext<number>;
    const counted: typeof noticeboard = (requests) => (looks++, noticeboard(requests));
    return source.open({ ...context, noticeboard: counted } as typeof context);
  };
  const env = StreamExecutionEnvironment.getExecutionEnvironment({ parallelism: 2, checkpointInterval: 3_600_000 });
  env
    .fromSource({ ...source, open })
    .keyBy((event) => event % KEYS, Types.int32)
    .process((event) => void seen.push(event), Types.number);
  const job = await env.executeAsync();
  await until(() => seen.length >= 40);
  const before = looks;
  await until(() => looks > before + 3 || seen.length > 40);
  expect(seen).toHaveLength(40);
  await job.savepoint(tempFolder());
  await job.result;
  expect(seen.slice(40).sort()).toEqual([40, 41, 42, 43, 44, 45, 46, 47]);
});

function signal() {
  let resolve = () => {};
  const promise = new Promise<void>((settle) => (resolve = settle));
  return { promise, resolve };
}
