import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { type TypeInformation, Types } from "wirelock";
import {
  FileFormats,
  fileSink,
  type JobConfig,
  type JobEvent,
  StreamExecutionEnvironment,
  ValueStateDescriptor,
} from "wirelock/stream";
import { committedLines, filesIn, until } from "../../support/job-process.js";
import { tempFolder } from "../../support/scratch.js";

const KEYS = 50;
const Count = Types.record("Count", { count: Types.int32 });

interface Counting extends JobConfig {
  readonly records: number;
  readonly out?: string;
  readonly recordsPerSecond?: number;
  readonly info?: TypeInformation<{ count: number }>;
  readonly uid?: string;
  readonly inspect?: (index: number) => void;
}

/** Counts records by key, and gives `key:count` for each. */
function countingJob({ records, out, recordsPerSecond, info = Count, uid = "count", inspect, ...config }: Counting) {
  const env = StreamExecutionEnvironment.getExecutionEnvironment(config);
  const seen = new ValueStateDescriptor("seen", info);
  const stream = env
    .fromGenerator((index) => index, Types.int32, { count: records, recordsPerSecond })
    .uid("source")
    .keyBy((index) => index % KEYS, Types.int32)
    .process<string>((index, ctx, output) => {
      inspect?.(index);
      const state = ctx.state(seen);
      const count = (state.value()?.count ?? 0) + 1;
      const { count: _, ...rest } = state.value() ?? {};
      state.update({ ...rest, count });
      output.collect([`${ctx.key}:${count}`, ...Object.values(rest)].join(" "));
    }, Types.string)
    .uid(uid);
  if (out !== undefined) stream.sinkTo(fileSink(out, FileFormats.text())).uid("out");
  return { env, stream };
}

function countsOf(from: number, to: number): string[] {
  return Array.from(
    { length: to - from },
    (_, n) => `${(from + n) % KEYS}:${Math.floor((from + n) / KEYS) + 1}`,
  ).sort();
}

async function savepointAfter(records: number, config: JobConfig = {}): Promise<string> {
  const { env } = countingJob({ records, ...config });
  return (await env.execute({ savepointAtEnd: true, savepointDirectory: tempFolder() })).savepoint!;
}

const collect = async (options: Counting) => (await countingJob(options).stream.executeAndCollect()).sort();

describe("savepoints", () => {
  test.each([
    [1, "heap", 4, "disk"],
    [4, "disk", 3, "heap"],
    [3, "heap", 1, "heap"],
  ] as const)("from parallelism %i on %s to %i on %s", async (first, firstBackend, parallelism, stateBackend) => {
    const restore = await savepointAfter(500, { parallelism: first, stateBackend: firstBackend });
    expect(await collect({ records: 1000, restore, parallelism, stateBackend })).toEqual(countsOf(500, 1000));
  });

  test("the released version 1 restores", async () => {
    const restore = fileURLToPath(new URL("../../fixtures/released/savepoint/v1", import.meta.url));
    const out = tempFolder();
    await countingJob({ records: 200, restore, out, parallelism: 3 }).env.execute();
    expect(committedLines(out)).toEqual(countsOf(100, 200));
  });

  test("a stop commits all that was read, and a restore goes on from there", async () => {
    const [out, savepointDirectory] = [tempFolder(), tempFolder()];
    let processed = 0;
    const first = countingJob({
      records: 1e6,
      recordsPerSecond: 5000,
      parallelism: 2,
      out,
      inspect: () => processed++,
    });
    const job = await first.env.executeAsync({ savepointDirectory });
    await until(() => processed > 100);
    const earlier = await job.savepoint();
    const restore = await job.stop();
    expect(await job.result).toMatchObject({ state: "stopped", savepoint: restore });
    expect(
      readdirSync(savepointDirectory)
        .map((name) => join(savepointDirectory, name))
        .sort(),
    ).toEqual([earlier, restore].sort());
    expect(committedLines(out)).toHaveLength(processed);

    const records = 2 * processed + 5000;
    await countingJob({ records, restore, out, parallelism: 3 }).env.execute();
    expect(committedLines(out)).toEqual(countsOf(0, records));
    await expect(job.savepoint()).rejects.toThrow("already ended");
  });

  test("a stop whose savepoint cannot be written leaves the job running", async () => {
    const [out, directory] = [tempFolder(), join(tempFolder(), "gone")];
    let processed = 0;
    const job = await countingJob({
      records: 1e6,
      recordsPerSecond: 5000,
      out,
      inspect: () => processed++,
    }).env.executeAsync();
    const stopping = job.stop({ directory });
    rmSync(directory, { recursive: true });
    await expect(stopping).rejects.toThrow(`Could not write a savepoint in ${directory}`);
    const before = processed;
    await until(() => processed > before + 50);
    await job.stop({ directory: tempFolder(), drain: true });
    expect(committedLines(out)).toEqual(countsOf(0, processed));
  });

  test("state is read as an evolved type", async () => {
    const restore = await savepointAfter(KEYS);
    const info = Types.record("Count", { count: Types.int32, unit: Types.string.withDefault("visits") }).as<{
      count: number;
    }>();
    expect(await collect({ records: KEYS + 1, restore, info })).toEqual(["0:2 visits"]);
  });

  test("a type that does not fit is refused before anything is touched", async () => {
    const restore = await savepointAfter(KEYS);
    const [out, checkpointDirectory] = [join(tempFolder(), "out"), tempFolder()];
    const info = Types.record("Count", { count: Types.string }).as<{ count: number }>();
    await expect(countingJob({ records: 99, restore, info, out, checkpointDirectory }).env.execute()).rejects.toThrow(
      /seen.*count/s,
    );
    expect(readdirSync(join(out, ".."))).toEqual([]);
    expect(readdirSync(checkpointDirectory)).toEqual([]);
  });

  test.each([true, false])(
    "a type made in open is checked before any source or sink opens (used there: %s)",
    async (isUsed) => {
      const calls: string[] = [];
      const run = (info: TypeInformation<never>, config: JobConfig) => {
        const env = StreamExecutionEnvironment.getExecutionEnvironment({ parallelism: 2, ...config });
        const sink = { name: "Spy", open: () => (calls.push("sink"), { write: () => void calls.push("write") }) };
        // A region of its own, which nothing else would hold back.
        env
          .fromGenerator((n) => (calls.push("read"), n), Types.int32, { count: config.restore ? 8 : 4 })
          .uid("other")
          .sinkTo(sink);
        let total: ValueStateDescriptor<number>;
        env
          .fromSequence(1, 4)
          .uid("numbers")
          .keyBy((n) => n, Types.int32)
          .process({
            async open(ctx) {
              await new Promise((resolve) => setTimeout(resolve, 20));
              total = new ValueStateDescriptor("total", info);
              if (isUsed) ctx.state(total);
              if (failsOnce && ctx.attempt === 0) throw new Error("not yet");
            },
            processElement: (n, ctx) => ctx.state(total).update(n),
          })
          .uid("totals")
          .sinkTo(sink);
        return env.execute({ restartStrategy: { kind: "fixed-delay", delay: 1 } });
      };
      let failsOnce = false;
      const { savepoint: restore } = await run(Types.int32.as(), {
        savepointAtEnd: true,
        savepointDirectory: tempFolder(),
      });
      calls.length = 0;
      failsOnce = true;
      await expect(run(Types.string.as(), { restore })).rejects.toThrow(/"totals".*total: The type changed from int32/);
      expect(calls).toEqual([]);
      expect(await run(Types.int32.as(), { restore })).toMatchObject({ state: "finished", restarts: 1 });
      expect(calls.filter((call) => call === "read")).toHaveLength(4);
    },
  );

  test("state that no operator claims is dropped only on request", async () => {
    const job = { records: KEYS + 1, restore: await savepointAfter(KEYS), uid: "renamed" };
    await expect(collect(job)).rejects.toThrow(/"count".*allow-non-restored-state/s);
    expect(await collect({ ...job, allowNonRestoredState: true })).toEqual(["0:1"]);
  });

  test("no changed or missing byte goes unnoticed", async () => {
    const original = await savepointAfter(10, { parallelism: 2 });
    const damages = [
      (file: string) => truncateSync(file, readFileSync(file).length - 2),
      (file: string) => rmSync(file),
      (file: string) =>
        writeFileSync(
          file,
          readFileSync(file).map((byte, at, all) => (at === all.length >> 1 ? byte ^ 1 : byte)),
        ),
    ];
    for (const name of readdirSync(original)) {
      for (const damage of damages) {
        const restore = tempFolder();
        cpSync(original, restore, { recursive: true });
        damage(join(restore, name));
        let processed = 0;
        await expect(collect({ records: 20, restore, inspect: () => processed++ })).rejects.toThrow(
          `${restore} is corrupt: ${name}`,
        );
        expect(processed).toBe(0);
      }
    }
  });

  test("what is no savepoint, or is a newer one, is named", async () => {
    const savepoint = await savepointAfter(1);
    await expect(collect({ records: 1, restore: join(savepoint, "nope") })).rejects.toThrow("There is no savepoint");
    await expect(collect({ records: 1, restore: join(savepoint, "..") })).rejects.toThrow(
      `such as the newest: ${savepoint}`,
    );
    const metadata = join(savepoint, "checkpoint.json");
    writeFileSync(metadata, readFileSync(metadata, "utf8").replace('"version":1', '"version":2'));
    await expect(collect({ records: 1, restore: savepoint })).rejects.toThrow("format version 2");
  });
});

describe("the checkpoint folder", () => {
  test("keeps the newest checkpoints, and refuses a second run", async () => {
    const config = { checkpointDirectory: tempFolder(), checkpointInterval: 5, retainedCheckpoints: 3 };
    const job = await countingJob({ records: 1e6, recordsPerSecond: 1000, ...config }).env.executeAsync();
    await until(() => job.status().checkpointCounts.completed > 5);
    await expect(countingJob({ records: 1, ...config }).env.execute()).rejects.toThrow("in use by another run");
    await job.stop({ directory: tempFolder() });
    const kept = job
      .status()
      .checkpoints.slice(-3)
      .map(({ id }) => `chk-${id}`);
    expect(readdirSync(config.checkpointDirectory).sort()).toEqual(kept.sort());
  });

  test("`latest` starts afresh in an empty folder, and never passes over a corrupt checkpoint", async () => {
    const config = { checkpointDirectory: tempFolder(), restore: "latest" };
    const events: JobEvent[] = [];
    await countingJob({ records: 10, ...config }).env.execute({ onEvent: (event) => events.push(event) });
    expect(events[0]).toMatchObject({ type: "notice", message: expect.stringContaining("starts afresh") });
    await countingJob({ records: 20, ...config }).env.execute();
    writeFileSync(join(config.checkpointDirectory, "chk-2", "checkpoint.json"), "");
    await expect(collect({ records: 30, ...config })).rejects.toThrow(/chk-2 is corrupt.*The one before it is .*chk-1/);
  });

  test("a job that had finished adds nothing when it is run again", async () => {
    const config = { checkpointDirectory: tempFolder(), restore: "latest" };
    const run = () =>
      StreamExecutionEnvironment.getExecutionEnvironment(config)
        .fromSequence(1, 2)
        .process<number>({ processElement: (n, _ctx, out) => out.collect(n), finish: (_ctx, out) => out.collect(0) })
        .executeAndCollect();
    expect(await run()).toEqual([1, 2, 0]);
    expect(await run()).toEqual([]);
  });

  test("a fresh start keeps an earlier run's checkpoints", async () => {
    const checkpointDirectory = tempFolder();
    await countingJob({ records: 100, checkpointDirectory }).env.execute();
    await countingJob({ records: 1, checkpointDirectory, retainedCheckpoints: 1 }).env.execute();
    const earlier = readdirSync(checkpointDirectory).find((name) => name.startsWith("earlier-run-"))!;
    expect(await collect({ records: 150, restore: join(checkpointDirectory, earlier, "chk-1") })).toEqual(
      countsOf(100, 150),
    );
  });

  test("after a start from a savepoint, `latest` soon leads to that state", async () => {
    const checkpointDirectory = tempFolder();
    const config = { checkpointDirectory, checkpointInterval: 1e9, restore: await savepointAfter(100) };
    const job = await countingJob({ records: 1e6, recordsPerSecond: 10, ...config }).env.executeAsync();
    await until(() => job.status().checkpointCounts.completed === 1);
    await job.cancel();
    expect(await collect({ records: 10_000, checkpointDirectory, restore: "latest" })).not.toContain("0:1");
  });
});

describe("failures", () => {
  const restartStrategy = { kind: "fixed-delay", attempts: 4, delay: 1 } as const;

  test.each([
    ["heap", 5],
    ["disk", 5],
    ["heap", undefined],
  ] as const)(
    "a throwing function loses nothing on %s with checkpoint interval %s",
    async (stateBackend, checkpointInterval) => {
      const out = tempFolder();
      const traps = new Set([10, 1500, 2999]);
      const inspect = (index: number) => {
        if (traps.delete(index)) throw new Error(`trap ${index}`);
      };
      const config = { parallelism: 3, stateBackend, checkpointInterval, restartStrategy };
      const { env } = countingJob({ records: 3000, recordsPerSecond: 15_000, out, inspect, ...config });
      expect((await env.execute()).restarts).toBeGreaterThan(1);
      expect(traps.size).toBe(0);
      expect(committedLines(out)).toEqual(countsOf(0, 3000));
      if (checkpointInterval === undefined) expect(filesIn(out).filter((name) => name.startsWith("."))).toEqual([]);
    },
  );

  test("a lasting fault ends the job, with its cause", async () => {
    const cause = new RangeError("always");
    const inspect = () => {
      throw cause;
    };
    const error = (await countingJob({ records: 1, inspect, restartStrategy })
      .env.execute()
      .catch((error: unknown) => error)) as Error;
    expect(error.message).toMatch(/^The job failed after 4 restarts: .*always/);
    expect((error.cause as Error).cause).toBe(cause);
  });

  test.each([
    ["region", [0, 1, 0]],
    ["all", [1, 1, 1]],
  ] as const)("failover of %s", async (failover, expected) => {
    const env = StreamExecutionEnvironment.getExecutionEnvironment({
      parallelism: 3,
      failover,
      restartStrategy,
      checkpointInterval: 5,
    });
    const attempts: number[] = [];
    const stream = env
      .fromGenerator((n) => n, Types.int32, { count: 900, recordsPerSecond: 6000 })
      .map((n, ctx) => {
        attempts[ctx.subtaskIndex] = ctx.attempt;
        if (n === 301 && ctx.attempt === 0) throw new Error("once");
        return n;
      });
    expect((await stream.executeAndCollect()).sort((a, b) => a - b)).toEqual([...Array(900).keys()]);
    expect(attempts).toEqual(expected);
  });

  test("a commit that fails is made again after the restart", async () => {
    const env = StreamExecutionEnvironment.getExecutionEnvironment({ checkpointInterval: 1e6, restartStrategy });
    const committed: [number, boolean][] = [];
    env.fromSequence(1, 10).sinkTo({
      name: "Fragile",
      commitInfo: Types.int32,
      open({ attempt }) {
        let sum = 0;
        return {
          write: (values) => values.forEach((value) => (sum += value)),
          flush: () => (sum > 0 ? [sum] : []),
          commit(sums, { restored }) {
            if (attempt === 0) throw new Error("the database is away");
            for (const total of sums) committed.push([total, restored]);
          },
        };
      },
    });
    await env.execute();
    expect(committed).toEqual([[55, true]]);
  });

  test("a checkpoint that a stuck sink holds up times out", async () => {
    const env = StreamExecutionEnvironment.getExecutionEnvironment({
      checkpointInterval: 5,
      checkpointTimeout: 50,
      restartStrategy: { kind: "none" },
    });
    env
      .fromSequence(1, Infinity)
      .sinkTo({ name: "Stuck", open: () => ({ write: () => new Promise(() => undefined) }) });
    await expect(env.execute()).rejects.toThrow("it took over 50 ms");
  });
});
