// Nexmark q0 to q8 on one thread, against hand-written loops and RxJS. docs/benchmarks/nexmark.md has the method.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { geometricMean, median, printTable, reportTarget } from "../report.js";
import { QUERIES } from "./queries.js";

const [events, rounds] = process.argv.includes("--quick") ? [1_000_000, 3] : [4_000_000, 11];

const results = Object.keys(QUERIES).map((name) => {
  const args = [join(import.meta.dirname, "measure.js"), name, String(events), String(rounds)];
  return { name, ...JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })) };
});

const millions = (speeds) => (speeds === undefined ? "" : (median(speeds) / 1e6).toFixed(1));
/** Each round is held against the peer's in the same round, as a machine's speed drifts. */
const ratio = (speeds, peer) => median(speeds.map((speed, round) => speed / peer[round]));
const meanRatio = (way) => geometricMean(results.map((result) => ratio(result[way], result.loop)));

console.log("Millions of events a second:\n");
printTable(
  ["Query", "Loop", "Wirelock", "With objectReuse", "RxJS", "Wirelock / loop", "With objectReuse / loop"],
  [
    ...results.map(({ name, loop, wirelock, reuse, rxjs }) => [
      name,
      ...[loop, wirelock, reuse, rxjs].map(millions),
      ...[wirelock, reuse].map((speeds) => ratio(speeds, loop).toFixed(2)),
    ]),
    ["Geometric mean", "", "", "", "", meanRatio("wirelock").toFixed(2), meanRatio("reuse").toFixed(2)],
  ],
);

reportTarget("Wirelock / loop, geometric mean", meanRatio("wirelock"), { atLeast: 0.5 });
for (const { name, wirelock, rxjs } of results) {
  if (rxjs !== undefined) reportTarget(`Wirelock / RxJS, ${name}`, ratio(wirelock, rxjs), { atLeast: 1 });
}
