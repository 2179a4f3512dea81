// Runs every suite. Those that spend much of their time waiting for a JVM run side by side.
import { spawn } from "node:child_process";
import { once } from "node:events";

/** Stages run in turn, the lanes of a stage at once, and the scripts of a lane in turn. */
const STAGES = [
  [["test"]],
  [
    ["test:flink", "test:dashboard"],
    ["test:scala", "test:kafka", "test:disk"],
  ],
  [["test:pravega"]],
  [["test:editors"]],
];

const failed = [];

async function run(script, isAlone) {
  const started = performance.now();
  const env = isAlone ? process.env : { ...process.env, WIRELOCK_IS_BUILT: "1" };
  const child = spawn(`npm run -s ${script}`, { shell: true, env, stdio: isAlone ? "inherit" : "pipe" });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => output.push(chunk));
  const [status] = await once(child, "close");
  process.stdout.write(Buffer.concat(output));
  console.log(
    `==> ${script} ${status === 0 ? "passed" : "FAILED"} in ${Math.round((performance.now() - started) / 1000)} s`,
  );
  if (status !== 0) failed.push(script);
}

for (const lanes of STAGES) {
  await Promise.all(
    lanes.map(async (scripts) => {
      for (const script of scripts) await run(script, lanes.length === 1);
    }),
  );
}
if (failed.length > 0) {
  console.error(`Failed: ${failed.join(", ")}`);
  process.exitCode = 1;
}
