/**
 * Copies one stream to another, exactly once, until the first is sealed. With "shuffle" as its third argument, events
 * cross between subtasks on the way. The event `k0:die` kills its process, as long as the file $FUSE is there.
 */
export const COPY_JOB = `
import { rmSync } from "node:fs";
import { Types } from "wirelock";
import { pravegaSink, pravegaSource } from "wirelock/pravega";
import { defineJob, Formats } from "wirelock/stream";

const common = { format: Formats.string(), connectTimeout: 200_000 };
const keyOf = (event: string) => event.split(":")[0];
let isReading = false;

function witness(event: string) {
  if (!isReading) console.error("reading");
  isReading = true;
  if (event !== "k0:die") return true;
  try {
    rmSync(process.env.FUSE!);
  } catch {
    return false;
  }
  return process.kill(process.pid, "SIGKILL");
}

export default defineJob((env, { args: [input, output, route, readerGroup] }) => {
  const events = env.fromSource(pravegaSource({ ...common, streams: input, readerGroup })).uid("input").filter(witness);
  (route === "shuffle" ? events.keyBy(keyOf, Types.string) : events)
    .sinkTo(pravegaSink({ ...common, stream: output, routingKey: keyOf, guarantee: "exactly-once" }))
    .uid("output");
});
`;
