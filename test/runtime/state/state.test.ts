import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Migrations, type TypeInformation, Types } from "wirelock";
import {
  type DataStream,
  type HarnessOptions,
  ListStateDescriptor,
  MapStateDescriptor,
  type StateOptions,
  TumblingEventTimeWindows,
  ValueStateDescriptor,
} from "wirelock/stream";
import { tempFolder } from "../../support/scratch.js";
import { BACKENDS, harnessOf } from "../operators/support.js";
import { everyLayout } from "./every-layout.js";

const V1 = Types.record("Profile", { visits: Types.int32 });
const V2 = Types.record("Profile", { visits: Types.int32, tier: Types.string.withDefault("basic") });
const AsText = Types.record("Profile", { visits: Types.string });
const Migrated = AsText.withMigrations(Migrations.from(V1, ({ visits }) => ({ visits: `${visits} times` })));
const KEYS = Array.from({ length: 12 }, (_, index) => index);

interface Version {
  readonly info?: TypeInformation<any>; // eslint-disable-line @typescript-eslint/no-explicit-any
  readonly name?: string;
  readonly uid?: string;
  readonly keyInfo?: TypeInformation<number>;
  /** Whether the descriptor is made only as a record is handled. */
  readonly inline?: boolean;
  readonly state?: StateOptions;
}

/** Emits each key's state, and stores a first profile where there is none. */
function profiles({ info = V1, name = "profile", uid = "profiles", keyInfo = Types.int32, inline, state }: Version) {
  return (input: DataStream<number>) => {
    const describe = () => new ValueStateDescriptor(name, info, state);
    const early = inline ? undefined : describe();
    return input
      .keyBy((n) => n, keyInfo)
      .map((n, ctx) => {
        const profile = ctx.state(early ?? describe());
        const before = profile.value();
        if (before === undefined) profile.update({ visits: n });
        return before;
      })
      .uid(uid);
  };
}

async function stored(version: Version = {}, options?: HarnessOptions) {
  const harness = await harnessOf(Types.int32, profiles(version), options);
  harness.pushAll(KEYS);
  return harness.snapshot();
}

async function readAll(version: Version, options: HarnessOptions) {
  const harness = await harnessOf(Types.int32, profiles(version), options);
  for (const key of KEYS) harness.push(key);
  return harness.take();
}

function renamed(snapshot: Uint8Array, from: string, to: string) {
  return Buffer.from(Buffer.from(snapshot).toString("latin1").replaceAll(`"${from}"`, `"${to}"`), "latin1");
}

describe.each(BACKENDS)("on the %s backend", (_, backend) => {
  test.each([false, true])("evolved types are read, and written anew (inline: %s)", async (inline) => {
    const restore = await stored({ inline }, backend);
    expect(await readAll({ info: V2, inline }, { ...backend, restore })).toEqual(
      KEYS.map((visits) => ({ visits, tier: "basic" })),
    );

    // One subtask uses the state and two do not, so that the next snapshot has both versions.
    const partly = await harnessOf(Types.int32, profiles({ info: Migrated, inline }), {
      ...backend,
      restore,
      parallelism: 3,
    });
    partly.push(1);
    const mixed = await partly.snapshot();
    expect(await readAll({ info: Migrated, inline }, { ...backend, restore: mixed })).toEqual(
      KEYS.map((n) => ({ visits: `${n} times` })),
    );
  });

  test("records inside a window evolve", async () => {
    const build = <T>(input: DataStream<T>) =>
      input
        .windowAll(TumblingEventTimeWindows.of(10))
        .process<T[]>((held, _ctx, out) => out.collect(held))
        .uid("w");
    const first = await harnessOf(V1, build, backend);
    first.push({ visits: 1 }, 0);
    const second = await harnessOf(V2, build, { ...backend, restore: await first.snapshot() });
    await second.finish();
    expect(second.take()).toEqual([[{ visits: 1, tier: "basic" }]]);
  });

  test("a state that is first used by a timer is migrated without losing timers", async () => {
    const build = (info: Version["info"]) => (input: DataStream<number>) => {
      const profile = new ValueStateDescriptor("profile", info!);
      return input
        .keyBy((n) => n)
        .process<string>({
          processElement(n, ctx) {
            ctx.state(profile).update({ visits: n });
            for (const time of [1, 2]) ctx.timerService.registerEventTimeTimer(time);
          },
          onTimer: (time, ctx, out) => out.collect(`${time} ${ctx.state(profile).value().visits}`),
        });
    };
    const first = await harnessOf(Types.int32, build(V1), backend);
    first.pushAll(KEYS);
    const second = await harnessOf(Types.int32, build(Migrated), { ...backend, restore: await first.snapshot() });
    second.watermark(2);
    expect(second.take().sort()).toEqual(KEYS.flatMap((n) => [`1 ${n} times`, `2 ${n} times`]).sort());
  });

  test("list elements and map entries expire one by one, and keys that never come again are swept up", async () => {
    const list = new ListStateDescriptor("list", Types.int32, { ttl: 100 });
    const map = new MapStateDescriptor("map", Types.int32, Types.boolean, {
      ttl: { milliseconds: 100, refreshOnRead: true },
    });
    const harness = await harnessOf(
      Types.int32,
      (input) =>
        input
          .keyBy((n) => (n > 100 ? n : 0))
          .map((n, ctx) => {
            ctx.state(list).add(n);
            ctx.state(map).put(n, true);
            ctx.state(map).get(1);
            return `${ctx.state(list).get()} | ${[1, 2].filter((key) => n === 4 && ctx.state(map).contains(key))}`;
          }),
      backend,
    );
    for (const [time, n] of [
      [0, 1],
      [10, 2],
      [99, 3],
      [110, 4],
    ]) {
      harness.setProcessingTime(time!);
      harness.push(n!);
    }
    expect(harness.take()).toEqual(["1 | ", "1,2 | ", "1,2,3 | ", "3,4 | 1"]);
    harness.pushAll([101, 102, 103]);
    expect(harness.keysWithState()).toBe(4);
    harness.setProcessingTime(230);
    expect(harness.keysWithState()).toBe(0);
  });

  test("a time to live can be added, changed and removed", async () => {
    const alive = async (version: Version, restore: Uint8Array, processingTime: number) =>
      (await readAll(version, { ...backend, restore, processingTime })).filter(Boolean).length;
    const withTtl = await stored({ state: { ttl: 10 } }, backend);
    expect(await alive({ state: { ttl: 10 } }, withTtl, 10)).toBe(0);
    expect(await alive({ state: { ttl: 20 } }, withTtl, 10)).toBe(KEYS.length);
    expect(await alive({}, withTtl, 1000)).toBe(KEYS.length);
    expect(await alive({ state: { ttl: 10 } }, await stored({}, backend), 1000)).toBe(KEYS.length);
  });

  test("keys are compared by value, however long, and a float32 is rounded at once", async () => {
    const sum = new ValueStateDescriptor("sum", Types.float32);
    const Key = Types.tuple(Types.string, Types.number);
    const harness = await harnessOf(
      Key,
      (input) =>
        input
          .keyBy((key) => key, Key)
          .map((key, ctx) => {
            key[0] = "changed";
            ctx.state(sum).update((ctx.state(sum).value() ?? 0) + 0.1);
            return ctx.state(sum).value();
          }),
      backend,
    );
    const long = "é".repeat(5000);
    for (const key of [
      [`${long}a`, 1],
      [`${long}b`, 1],
      ["", NaN],
      [`${long}a`, 1],
      ["", NaN],
    ])
      harness.push(key as [string, number]);
    const [one, two] = [Math.fround(0.1), Math.fround(Math.fround(0.1) + 0.1)];
    expect(harness.take()).toEqual([one, one, one, two, two]);
  });

  test("state larger than a blob comes back whole", async () => {
    const text = new ValueStateDescriptor("text", Types.string);
    const build = (input: DataStream<number>) =>
      input
        .keyBy((n) => n)
        .map((n, ctx) => {
          const before = ctx.state(text).value()?.length;
          ctx.state(text).update("x".repeat(n * 40_000));
          return before;
        });
    const first = await harnessOf(Types.int32, build, { ...backend, maxParallelism: 1 });
    first.pushAll(KEYS);
    const second = await harnessOf(Types.int32, build, { ...backend, restore: await first.snapshot() });
    second.pushAll(KEYS);
    expect(second.take()).toEqual(KEYS.map((n) => n * 40_000));
  });

  test("a value that does not fit its type is named with its state", async () => {
    const harness = await harnessOf(Types.int32, profiles({ info: AsText }), backend);
    harness.push(1);
    await expect(harness.snapshot()).rejects.toThrow(/"profiles".*State "profile" holds a value.*visits/);
  });

  test("the state of release 1 is read", async () => {
    const restore = readFileSync(new URL("../../fixtures/released/state-blob/v1.bin", import.meta.url));
    expect((await everyLayout({ ...backend, restore })).output).toEqual([
      "a event 100",
      "a processing 50",
      "b event 100",
      "b processing 50",
      'b {"value":"b","list":["b"],"map":[["b",7]],"sum":7,"split":["a","b"],"union":["a","b"],"rules":[["r",1]]}',
      "count bb",
      "join b b",
      "join b b",
      "join b b",
      "window a",
      "window bb",
    ]);
  });
});

describe("a restore is refused", () => {
  test.each<[string, Version, HarnessOptions, RegExp]>([
    ["for an incompatible type", { info: AsText }, {}, /"profiles"\), state profile\.visits: /],
    ["for a renamed operator", { uid: "other" }, {}, /claims the state of operator "Map" \(uid "profiles"\)/],
    ["for another key type", { keyInfo: Types.float64 }, {}, /key's type cannot change/],
    ["for another max parallelism", {}, { maxParallelism: 64 }, /Set it back to 128/],
  ])("%s, before any record", async (_, version, options, message) => {
    await expect(harnessOf(Types.int32, profiles(version), { ...options, restore: await stored() })).rejects.toThrow(
      message,
    );
  });

  test("for a renamed state, unless it may be dropped, and then it is gone", async () => {
    // Changed in the bytes, since state is dropped only where the whole process has no descriptor for it.
    const restore = renamed(await stored({ name: "odd" }), "odd", "old");
    const build = profiles({ name: "new" });
    await expect(harnessOf(Types.int32, build, { restore })).rejects.toThrow(/claims state "old"/);
    const harness = await harnessOf(Types.int32, build, { restore, allowNonRestoredState: true });
    expect(harness.keysWithState()).toBe(0);
  });

  test("for a state whose only descriptor is an earlier job's, unless that is shared", async () => {
    let kept: ValueStateDescriptor<number>;
    const counting = (input: DataStream<number>) => {
      kept ??= new ValueStateDescriptor("earlier", Types.int32);
      return input
        .keyBy((n) => n)
        .map((n, ctx) => ctx.state(kept).value() ?? ctx.state(kept).update(n))
        .uid("u");
    };
    const first = await harnessOf(Types.int32, counting);
    first.push(7);
    const restore = await first.snapshot();
    const stateless = (input: DataStream<number>) =>
      input
        .keyBy((n) => n)
        .map((n) => n)
        .uid("u");
    await expect(harnessOf(Types.int32, stateless, { restore })).rejects.toThrow(/claims state "earlier".*withState/);
    await expect(readAll({ name: "later" }, { restore: await stored({ name: "sooner" }) })).rejects.toThrow(/"sooner"/);

    const reading = (input: DataStream<number>) =>
      input
        .keyBy((n) => n)
        .map((_, ctx) => ctx.state(kept).value())
        .uid("u");
    const sharing = (input: DataStream<number>) => reading(input).withState(kept);
    for (const [build, allowNonRestoredState] of [
      [counting, false],
      [sharing, false],
      [reading, true],
    ] as const) {
      const harness = await harnessOf(Types.int32, build, { restore, allowNonRestoredState });
      harness.push(7);
      expect(harness.take()).toEqual([7]);
    }
  });

  test.each(BACKENDS)("for a state that open no longer makes, unless it may be dropped, on %s", async (_, backend) => {
    const opening = (name: string) => (input: DataStream<number>) => {
      let [value, list]: [ValueStateDescriptor<number>?, ListStateDescriptor<number>?] = [];
      return input
        .keyBy((n) => n)
        .process({
          open() {
            value = new ValueStateDescriptor(`${name}-value`, Types.int32);
            list = new ListStateDescriptor(`${name}-list`, Types.int32);
          },
          processElement(n, ctx) {
            ctx.state(value!).update(n);
            ctx.operatorState(list!).add(n);
          },
        })
        .uid("u");
    };
    const first = await harnessOf(Types.int32, opening("was"), backend);
    first.pushAll(KEYS);
    const restore = renamed(renamed(await first.snapshot(), "was-value", "old-value"), "was-list", "old-list");
    await expect(harnessOf(Types.int32, opening("now"), { ...backend, restore })).rejects.toThrow(
      /claims state "old-list".*claims state "old-value"/s,
    );
    const harness = await harnessOf(Types.int32, opening("now"), { ...backend, restore, allowNonRestoredState: true });
    expect(Buffer.from(await harness.snapshot()).includes("old-")).toBe(false);
    expect(harness.keysWithState()).toBe(0);
  });

  test("on first use, where the descriptor is made while the job runs", async () => {
    const restore = await stored({ inline: true });
    await expect(readAll({ inline: true, info: AsText }, { restore })).rejects.toThrow(/profile\.visits: /);
  });

  test("for bytes that are cut short, foreign or of a later version", async () => {
    const bytes = await stored();
    const open = (restore: Uint8Array) => harnessOf(Types.int32, profiles({}), { restore });
    await expect(open(bytes.subarray(0, -1))).rejects.toThrow(/damaged: it is cut short/);
    await expect(open(Buffer.from("This is no state at all."))).rejects.toThrow(/damaged/);
    await expect(open(bytes.map((byte, at) => (at === 4 ? 2 : byte)))).rejects.toThrow(/format version 2.*Upgrade/);
  });
});

test("operator state is kept, dealt out or shared on a restore, even if a run in between never asks for it", async () => {
  const [split, union] = ["split", "union"].map((name) => new ListStateDescriptor(name, Types.int32));
  const build = (input: DataStream<number>) =>
    input
      .process<number[][]>({
        processElement: (n, ctx) =>
          [ctx.operatorState(split!), ctx.unionState(union!)].forEach((state) => state.add(n)),
        finish: (ctx, out) => out.collect([ctx.operatorState(split!).get(), ctx.unionState(union!).get()]),
      })
      .uid("lists");
  const first = await harnessOf(Types.int32, build, { parallelism: 2 });
  first.pushAll([1, 2, 3, 4]);
  const read = async (restore: Uint8Array, parallelism: number) => {
    const harness = await harnessOf(Types.int32, build, { restore, parallelism });
    await harness.finish();
    return harness.take();
  };
  const restore = await first.snapshot();
  const all = [1, 2, 3, 4];
  expect(await read(restore, 2)).toEqual([
    [[1, 2], all],
    [[3, 4], all],
  ]);
  expect(await read(restore, 3)).toEqual([
    [[1, 4], all],
    [[2], all],
    [[3], all],
  ]);
  const idle = await harnessOf(Types.int32, build, { restore });
  expect(await read(await idle.snapshot(), 1)).toEqual([[all, all]]);
});

test("the disk backend leaves no file behind, and names a folder that it cannot use", async () => {
  const stateDirectory = tempFolder();
  const harness = await harnessOf(Types.int32, profiles({}), { stateBackend: "disk", stateDirectory });
  harness.pushAll(KEYS);
  await harness.snapshot();
  await harness.close();
  expect(readdirSync(stateDirectory)).toEqual([]);
  const unusable = { stateBackend: "disk", stateDirectory: import.meta.filename } as const;
  await expect(harnessOf(Types.int32, profiles({}), unusable)).rejects.toThrow(
    /cannot use the folder .*state\.test\.ts/,
  );
});
