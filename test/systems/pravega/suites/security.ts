import type { ExpectStatic } from "vitest";
import { pravegaSink, type PravegaSinkOptions } from "wirelock/pravega";
import { freePorts, startPravega } from "../../../../scripts/pravega-server/local-pravega.js";
import { filesIn } from "../../../support/job-process.js";
import {
  bridgesOf,
  commandLineOf,
  common,
  newJob,
  type Own,
  PATIENTLY,
  readAll,
  type Server,
  SPARINGLY,
  test,
} from "../support/fixtures.js";
import { PeerStream } from "../support/peer.js";

const PASSWORD = "sesame-4c1f: é";
const tokenOf = (username: string, password: string) => Buffer.from(`${username}:${password}`).toString("base64");
const SECRETS = new RegExp(`sesame-4c1f|${tokenOf("admin", PASSWORD).slice(0, 20)}`);

const JOB = `
import { pravegaSink, pravegaSource } from "wirelock/pravega";
import { defineJob, Formats } from "wirelock/stream";

export default defineJob((env, { args: [input, output] }) => {
  const common = { tls: { trustStore: process.env.TRUST }, format: Formats.string(), connectTimeout: 200_000 };
  const credentials = { username: "admin", password: process.env.PASSWORD };
  env.fromSource(pravegaSource({ ...common, streams: input, readerGroup: "secure" })).uid("in")
    .sinkTo(pravegaSink({ ...common, credentials, stream: output, guarantee: "exactly-once" })).uid("out");
});
`;

interface Setting {
  server: Server;
  stream: PeerStream;
  own: Own;
  expect: ExpectStatic;
}

function adminOn({ controller, trustStore }: Server) {
  return { ...common(), controller, tls: { trustStore }, credentials: { username: "admin", password: PASSWORD } };
}

async function writeOne(options: PravegaSinkOptions<string>) {
  const env = newJob();
  env.fromCollection(["secure"]).sinkTo(pravegaSink(options));
  await env.execute();
}

async function checkAccess({ server, stream, expect }: Setting) {
  const admin = adminOn(server);
  const read = (options: object) => readAll({ ...admin, streams: stream.name, ...options });
  await writeOne({ ...admin, stream: stream.name });
  expect(await stream.read()).toEqual(["secure"]);
  const reader = { credentials: { method: "Basic", token: tokenOf("reader", PASSWORD) } };
  expect(await read({ ...reader, eventTime: () => 0 })).toEqual(["secure"]);
  await expect(writeOne({ ...admin, ...reader, stream: stream.name })).rejects.toThrow("permission was denied");

  const refusals: [object, string][] = [
    [{ credentials: undefined }, "credentials are missing or were refused"],
    [{ credentials: { username: PASSWORD, password: "admin" } }, "credentials are missing or were refused"],
    [{ credentials: { method: "Bearer", token: "sesame-4c1f" } }, "credentials are missing or were refused"],
    [{ tls: true }, 'TLS failed: unable to find valid certification path to requested target. Check "tls.trustStore"'],
    [{ controller: server.controller.replace("localhost", "127.0.0.1") }, "TLS failed: No subject alternative names"],
    [{ controller: server.controller.replace("tls", "tcp"), tls: false, connectTimeout: 1500 }, '"tls" are right'],
    [{ controller: common().controller }, "does not speak TLS"],
  ];
  for (const [options, message] of refusals) {
    const { stack } = await read(options).then(
      () => new Error("It was let in."),
      (error: Error) => error,
    );
    expect(stack).toContain(message);
    expect(stack).not.toMatch(SECRETS);
  }
}

async function checkSecrecy({ server, stream, own, expect }: Setting) {
  const output = await PeerStream.create(server.peerUrl);
  const project = own.project({ "job.ts": JOB });
  const env = {
    PRAVEGA_CONTROLLER_URI: server.controller,
    PRAVEGA_SCOPE: "demo",
    pravega_client_auth_method: "Basic",
    pravega_client_auth_token: tokenOf("admin", PASSWORD),
    TRUST: server.trustStore,
    PASSWORD,
    WIRELOCK_DEBUG: "1",
  };
  const [port] = await freePorts(1);
  const flags = ["--checkpoint-dir", "checkpoints", "--checkpoint-interval", "300", "--ui", "--ui-port", `${port}`];
  const run = own.wirelock(project, ["run", "job.ts", ...flags, stream.name, output.name], env);
  await expect.poll(output.read, SPARINGLY).toEqual(["secure"]);

  const commandLines = bridgesOf(run.child.pid).map(commandLineOf);
  const metrics = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  const feed = await fetch(`http://127.0.0.1:${port}/api/events`);
  run.child.kill();
  const dashboard = [metrics, await feed.text()];
  const { status, stdout, stderr } = await run.ended;
  const plan = await own.wirelock(project, ["plan", "job.ts", "--format", "json", stream.name, output.name], env).ended;
  const stored = filesIn(project.path("checkpoints")).map((file) => project.read(`checkpoints/${file}`));
  expect(status, stderr).toBe(0);
  expect(commandLines).toHaveLength(1);
  for (const text of [plan.stdout, ...dashboard]) expect(text).toContain("Pravega source");
  expect(stored.join()).toContain(`demo/${stream.name}`);
  expect([stdout, stderr, plan.stdout, ...commandLines, ...dashboard, ...stored].join()).not.toMatch(SECRETS);
}

/** Java's client blocks for minutes in each of these. */
async function checkDeath({ server, stream, own, expect }: Setting) {
  const options = { ...adminOn(server), outageTimeout: 15_000 };
  const { seen, job } = await own.follow({ ...options, streams: stream.name });
  const writers = (["best-effort", "at-least-once", "exactly-once"] as const).map((guarantee) => {
    const env = newJob({ checkpointInterval: 1000, restartStrategy: { kind: "none" } });
    const sink = pravegaSink({ ...options, stream: stream.name, guarantee });
    env
      .fromGenerator(() => guarantee.padEnd(seen.includes("dead") ? 1 << 20 : 0), undefined, { recordsPerSecond: 5 })
      .sinkTo(sink);
    return own.job(env);
  });
  const jobs = [job, ...(await Promise.all(writers))];
  await expect.poll(() => new Set(seen).size, PATIENTLY).toBe(4);
  await server.stop();
  // Best effort waits only when its buffer is full, so the events are large from here on.
  seen.push("dead");
  const silence = `Pravega at ${server.controller}: no answer for 15 s`;
  for (const { result } of jobs) await expect(result).rejects.toThrow(silence);
}

export function securitySuite() {
  test("a server with TLS and passwords: access, secrecy, and then its death", async ({ own, expect }) => {
    const server = await startPravega({ password: PASSWORD });
    own.onEnd(server.stop);
    const setting = { server, stream: await PeerStream.create(server.peerUrl), own, expect };
    await checkAccess(setting);
    await checkSecrecy(setting);
    await checkDeath(setting);
  });

  test("a closed port, a missing scope and a missing stream end the job, which does not restart", async ({
    own,
    expect,
  }) => {
    const config = { restartStrategy: { kind: "exponential-delay" } } as const;
    await expect(readAll({ streams: "absent" }, config)).rejects.toThrow('there is no stream "demo/absent"');
    await expect(readAll({ streams: "absent/s" }, config)).rejects.toThrow('there is no scope "absent"');
    await expect(writeOne({ ...common(), stream: "absent" })).rejects.toThrow('there is no stream "demo/absent"');
    await expect(writeOne({ ...common(), stream: "absent/s" })).rejects.toThrow('there is no scope "absent"');

    const controller = `tcp://127.0.0.1:${(await freePorts(1))[0]}`;
    const project = own.project({ "job.ts": JOB.replaceAll("200_000", "3000").replace(/tls: {.*?},/, "") });
    const env = { PRAVEGA_CONTROLLER_URI: controller, PRAVEGA_SCOPE: "demo", PASSWORD };
    const { status, stderr } = await own.wirelock(
      project,
      ["run", "job.ts", "--checkpoint-interval", "100", "a", "b"],
      env,
    ).ended;
    expect(stderr).toMatch(new RegExp(`Pravega at ${controller}: could not connect within 3 s.*Check that it runs`));
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(1);
  });
}
