// Starts a Pravega server, runs the four jobs beside this file, and shows what Pravega's own client then reads.
//
//     npm run example:pravega
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { askPeer, startPravega } from "../../scripts/pravega-server/local-pravega.js";

const cli = join(import.meta.dirname, "../../dist/core/cli/main.js");

// The tests pass a server that they have started already.
const [given] = process.argv.slice(2);
if (!given) console.error("Starting Pravega in a network namespace of its own...");
const { controller, peerUrl, stop } = given ? JSON.parse(given) : await startPravega();

async function run(job, ...flags) {
  console.log(["$ wirelock run", job, ...flags].join(" "));
  const env = { ...process.env, PRAVEGA_CONTROLLER_URI: controller, PRAVEGA_SCOPE: "demo" };
  const command = [cli, "run", join(import.meta.dirname, job), ...flags];
  const [status] = await once(spawn(process.execPath, command, { env, stdio: "inherit" }), "close");
  if (status !== 0) throw new Error(`${job} failed.`);
}

async function show(stream) {
  const counts = new Map();
  const events = (await askPeer(peerUrl, "read", stream, "UNBOUNDED")).flat().sort();
  for (const event of events) counts.set(event, (counts.get(event) ?? 0) + 1);
  for (const [event, count] of counts) console.log(`${stream}: ${count} x ${event}`);
}

try {
  await Promise.all(["scores", "words", "bonuses"].map((stream) => askPeer(peerUrl, "create", stream, 2)));
  await run("keyed-state.ts");
  await show("scores");
  await run("writer.ts");
  await askPeer(peerUrl, "seal", "words");
  await run("reader.ts");
  await run("sql.ts", "--runner", "flink");
  await show("bonuses");
} finally {
  await stop?.();
}
