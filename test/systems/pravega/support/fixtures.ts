import { readFileSync } from "node:fs";
import { afterAll, beforeAll, test as baseTest, type TestContext, vi } from "vitest";
import { pravegaSource, type PravegaSourceOptions } from "wirelock/pravega";
import { Formats, type JobConfig, type JobHandle, StreamExecutionEnvironment } from "wirelock/stream";
import { startPravega } from "../../../../scripts/pravega-server/local-pravega.js";
import { startWirelock } from "../../../support/job-process.js";
import { TempProject } from "../../../support/project.js";
import { childrenOf } from "../../flink/support/processes.js";
import { PeerStream } from "./peer.js";

export type Server = Awaited<ReturnType<typeof startPravega>>;

/** For `expect.poll`, on a busy machine. */
export const PATIENTLY = { timeout: 120_000, interval: 200 };
/** For a poll that asks the server, which spends a tenth of a second on each read. */
export const SPARINGLY = { ...PATIENTLY, interval: 2000 };

export let server: Server;

/** What the connector has warned of in this process. */
export const warnings: string[] = [];

export function useSharedServer() {
  vi.spyOn(console, "error").mockImplementation((line: string) => void warnings.push(line));
  beforeAll(async () => void (server = await startPravega()));
  afterAll(() => server?.stop());
}

/** The options that every source and sink on the shared server has. */
export function common() {
  return { controller: server.controller, scope: "demo", connectTimeout: 200_000, format: Formats.string() };
}

/** What leads a job with no such options to the shared server. */
export function environment() {
  return { PRAVEGA_CONTROLLER_URI: server.controller, PRAVEGA_SCOPE: "demo" };
}

export const newStream = (segments?: number, name?: string) => PeerStream.create(server.peerUrl, segments, name);

export const newJob = (config?: JobConfig) => StreamExecutionEnvironment.getExecutionEnvironment(config);

type Reading = Partial<PravegaSourceOptions<string>> & Pick<PravegaSourceOptions<string>, "streams">;

/** All that a source gives, by default up to the tail. */
export async function readAll(options: Reading, config?: JobConfig) {
  const source = pravegaSource({ ...common(), end: "latest", ...options });
  return await newJob(config).fromSource(source).executeAndCollect();
}

/** An operator's gauge or counter, summed over its subtasks. */
export function metricOf(job: JobHandle, name: string) {
  const operators = job.status().tasks.flatMap((task) => task.operators);
  return operators.reduce((sum, { gauges, counters }) => sum + (gauges[name] ?? counters[name] ?? 0), 0);
}

export const commandLineOf = (pid: number) => readFileSync(`/proc/${pid}/cmdline`, "utf8");

/** The JVMs that a process runs Pravega's client in. */
export function bridgesOf(owner: number | undefined) {
  return childrenOf(owner).filter((pid) => commandLineOf(pid).includes("wirelock.pravega.Bridge"));
}

/** Makes things that go when one test ends. The shared helpers cannot tell apart tests that run side by side. */
function ownedBy(onEnd: TestContext["onTestFinished"]) {
  const own = {
    onEnd,
    project(files: Record<string, string> = {}) {
      const project = new TempProject(files);
      onEnd(() => project.remove());
      return project;
    },
    wirelock(project: TempProject, args: string[], env: Record<string, string> = environment()) {
      const run = startWirelock(project, args, env);
      onEnd(async () => void (run.child.kill("SIGKILL"), await run.ended));
      return run;
    },
    async job(env: StreamExecutionEnvironment) {
      const job = await env.executeAsync();
      const ended = job.result.catch(() => {});
      onEnd(async () => void (await Promise.all([job.cancel(), ended])));
      return job;
    },
    /** Reads in the background. `subtasks` are those that have had an event. */
    async follow(options: Reading, config?: JobConfig) {
      const [seen, subtasks, env] = [[] as string[], new Set<number>(), newJob(config)];
      const writeIn = (subtask: number) => (values: string[]) => void (seen.push(...values), subtasks.add(subtask));
      env
        .fromSource(pravegaSource({ ...common(), ...options }))
        .uid("source")
        .sinkTo({ name: "collect", open: ({ subtaskIndex }) => ({ write: writeIn(subtaskIndex) }) });
      return { seen, subtasks, job: await own.job(env) };
    },
  };
  return own;
}

export type Own = ReturnType<typeof ownedBy>;

export const test = baseTest.extend<{ own: Own }>({ own: ({ onTestFinished }, use) => use(ownedBy(onTestFinished)) });
