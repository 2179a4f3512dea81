// Threads, checkpoints and memory of the embedded runner. The method is in docs/benchmarks/engine.md.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median, printTable, reportTarget } from "../report.js";

const quick = process.argv.includes("--quick");
const scale = quick ? 0.2 : 1;
const repeats = quick ? 1 : 5;
const folder = mkdtempSync(join(tmpdir(), "wirelock-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MiB`;
const perSecond = (records, seconds) => Math.round(records / seconds).toLocaleString("en");
const newFolder = () => mkdtempSync(join(folder, "run-"));

/** The sum of all running counts, where every key comes equally often. */
const expectedSum = ({ records, keys }) => (keys * (records / keys) * (records / keys + 1)) / 2;

function measure(workload, config, { nodeFlags = [], sum = expectedSum(workload) } = {}) {
  const args = [join(import.meta.dirname, "measure.js"), JSON.stringify(workload), JSON.stringify(config)];
  const figures = JSON.parse(execFileSync(process.execPath, [...nodeFlags, ...args], { encoding: "utf8" }));
  assert.equal(figures.sum, sum);
  return figures;
}

/**
 * Runs two configurations in turn. Gives the median seconds and the last figures of each, and then the median ratio of
 * the second's time to the first's, which a drift in the machine's speed changes less.
 */
function compare(workload, ...configs) {
  const runs = Array.from({ length: repeats }, () => configs.map((config) => measure(workload, config())));
  return [
    ...configs.map((_, index) => ({ ...runs.at(-1)[index], seconds: median(runs.map((run) => run[index].seconds)) })),
    median(runs.map(([first, second]) => second.seconds / first.seconds)),
  ];
}

function threads() {
  const workload = { records: 1_200_000 * scale, keys: 10_000, rounds: 2000 };
  const [one, two, ratio] = compare(
    workload,
    () => ({ parallelism: 1 }),
    () => ({ parallelism: 2 }),
  );
  printTable(
    ["Threads", "Records/s"],
    [
      [1, perSecond(workload.records, one.seconds)],
      [2, perSecond(workload.records, two.seconds)],
    ],
  );
  reportTarget("two threads against one", 1 / ratio, { atLeast: 1.5 });
}

function checkpoints() {
  const workload = { records: 100_000_000 * scale, keys: 100_000 };
  const [without, every, ratio] = compare(
    workload,
    () => ({}),
    () => ({ checkpointDirectory: newFolder(), checkpointInterval: 1000 }),
  );
  printTable(
    ["Checkpoints", "Records/s", "Taken", "Size of each", "Median ms"],
    [
      ["none", perSecond(workload.records, without.seconds), 0, "-", "-"],
      [
        "every second",
        perSecond(workload.records, every.seconds),
        every.checkpoints,
        megabytes(every.checkpointBytes),
        every.checkpointMs,
      ],
    ],
  );
  reportTarget("cost of checkpoints, in percent", 100 * (ratio - 1), { atMost: 10 });
}

function memory() {
  const sizes = [3_000_000 * scale, 30_000_000 * scale];
  const peaks = sizes.map(
    (records) => measure({ records, keys: 1000, pauseMs: 1, withNote: true }, { parallelism: 2 }).peakMemory,
  );
  printTable(
    ["Records behind a slow sink", "Peak memory"],
    sizes.map((records, index) => [records.toLocaleString("en"), megabytes(peaks[index])]),
  );
  reportTarget("peak memory at ten times the input", peaks[1] / peaks[0], { atMost: 1.25 });
}

function disk() {
  const keys = 10_000_000 * (quick ? 0.05 : 1);
  const config = {
    stateBackend: "disk",
    stateDirectory: newFolder(),
    checkpointDirectory: newFolder(),
    checkpointInterval: 1e9,
    restore: "latest",
  };
  const nodeFlags = ["--max-old-space-size=512"];
  const filled = measure({ records: keys, keys }, config, { nodeFlags });
  // A tenth of the keys come again, and must each be counted as 2.
  const restored = measure({ records: keys + keys / 10, keys }, config, { nodeFlags, sum: keys / 5 });
  printTable(
    [`${keys.toLocaleString("en")} keys on disk`, "Seconds", "Peak heap", "Checkpoint"],
    Object.entries({ "write all, checkpoint": filled, "restore, update a tenth, checkpoint": restored }).map(
      ([name, run]) => [name, run.totalSeconds.toFixed(1), megabytes(run.peakHeap), megabytes(run.checkpointBytes)],
    ),
  );
  reportTarget("peak heap in MiB", Math.max(filled.peakHeap, restored.peakHeap) / 2 ** 20, { atMost: 512 });
}

const parts = { threads, checkpoints, memory, disk };
const chosen = Object.keys(parts).filter((name) => process.argv.includes(name));
for (const name of chosen.length > 0 ? chosen : Object.keys(parts)) {
  parts[name]();
  console.log();
}
