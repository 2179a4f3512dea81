import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { vi } from "vitest";
import { FLINK_JVM_ARGS } from "../../../../core/flink/cluster/local-flink.js";
import { FlinkRest } from "../../../../core/flink/cluster/rest.js";
import { buildFlinkModule } from "../../../../core/flink/java-module.js";
import { buildModule, type BuiltModule } from "../../../../core/jvm/build.js";
import { JvmProcess, LIGHT_JVM_ARGS } from "../../../../core/jvm/process.js";
import { childrenOf } from "./processes.js";

export const PATIENCE = { timeout: 150_000, interval: 100 };

export const echoModule = { name: "jvm-test", directory: join(import.meta.dirname, "../java"), neededBy: "This suite" };

const SLOTS = 3;

/** A job manager and task managers, each its own process on loopback, with none of our Flink classes. */
export class TestCluster {
  readonly taskManagers: JvmProcess[] = [];
  /** What the task managers wrote to standard output, by line. */
  readonly output: string[] = [];
  readonly rest: FlinkRest;
  private readonly jobManager: JvmProcess;

  private constructor(
    private readonly module: BuiltModule,
    private readonly folder: string,
    readonly url: string,
    private readonly env: Record<string, string | undefined>,
  ) {
    this.rest = new FlinkRest(url);
    this.jobManager = this.launch("org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint");
    this.jobManager.stdout.resume();
  }

  /** `env` changes the environment of the cluster's processes. */
  static async start(taskManagers = 2, env: Record<string, string | undefined> = {}): Promise<TestCluster> {
    const [{ libraries }, launcher] = await Promise.all([buildFlinkModule(), buildModule(echoModule)]);
    const folder = mkdtempSync(join(tmpdir(), "wirelock-cluster-"));
    const [rpcPort, restPort] = await Promise.all([freePort(), freePort()]);
    mkdirSync(join(folder, "tmp"));
    const lines = Object.entries(configOf(folder, rpcPort, restPort)).map(([key, value]) => `${key}: ${value}\n`);
    writeFileSync(join(folder, "config.yaml"), lines.join(""));
    const module = { ...launcher, classpath: [launcher.jar, ...libraries] };
    const cluster = new TestCluster(module, folder, `http://127.0.0.1:${restPort}`, env);
    await Promise.all(Array.from({ length: taskManagers }, () => cluster.addTaskManager()));
    return cluster;
  }

  /** A path that goes with the cluster. It has no accents, which Java cannot open under a POSIX locale. */
  path(name: string): string {
    return join(this.folder, name);
  }

  async addTaskManager(): Promise<void> {
    const taskManager = this.launch("org.apache.flink.runtime.taskexecutor.TaskManagerRunner");
    createInterface({ input: taskManager.stdout }).on("line", (line) => this.output.push(line));
    this.taskManagers.push(taskManager);
    await vi.waitFor(async () => {
      const { taskmanagers } = await this.rest.get<{ taskmanagers: number }>("/overview");
      if (taskmanagers < this.taskManagers.length) throw new Error(`Only ${taskmanagers} task managers have joined.`);
    }, PATIENCE);
  }

  /** Kills a task manager that runs workers, and gives their process ids. */
  async killBusyTaskManager(): Promise<number[]> {
    const index = this.taskManagers.findIndex(({ pid }) => childrenOf(pid).length > 0);
    const [victim] = this.taskManagers.splice(index, 1);
    const workers = childrenOf(victim!.pid);
    await victim!.kill();
    return workers;
  }

  /** The process ids of the Node workers. */
  workers(): number[] {
    return this.taskManagers.flatMap(({ pid }) => childrenOf(pid));
  }

  /** Runs Flink's own command line, which is all that `bin/flink` does. */
  async flink(...args: string[]): Promise<{ status: number | null; output: string }> {
    const lines: string[] = [];
    const cli = new JvmProcess({
      module: this.module,
      mainClass: "org.apache.flink.client.cli.CliFrontend",
      args,
      jvmArgs: this.jvmArgs("cli"),
      env: { FLINK_CONF_DIR: this.folder },
      onLog: (line) => lines.push(line),
    });
    return { status: await cli.exited, output: lines.join("\n") };
  }

  /** Cancels whatever a test left running. */
  async cancelAll(): Promise<void> {
    await vi.waitFor(async () => {
      const { jobs } = await this.rest.get<{ jobs: { id: string; status: string }[] }>("/jobs");
      const live = jobs.filter(({ status }) => !["FINISHED", "CANCELED", "FAILED"].includes(status));
      for (const { id } of live) await this.rest.request("PATCH", `/jobs/${id}?mode=cancel`);
      if (live.length > 0) throw new Error(`${live.length} jobs are still running.`);
    }, PATIENCE);
  }

  async stop(): Promise<void> {
    await Promise.all([this.jobManager, ...this.taskManagers].map((jvm) => jvm.kill()));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private launch(mainClass: string): JvmProcess {
    const jvmArgs = this.jvmArgs(`${mainClass.split(".").at(-1)}-${Date.now()}-${this.taskManagers.length}`);
    return new JvmProcess({
      module: this.module,
      mainClass,
      args: ["--configDir", this.folder],
      jvmArgs,
      env: this.env,
      stdout: "data",
    });
  }

  private jvmArgs(name: string): string[] {
    const log = `-Dorg.slf4j.simpleLogger.logFile=${join(this.folder, `${name}.log`)}`;
    return [...FLINK_JVM_ARGS, ...LIGHT_JVM_ARGS, "-Xmx1g", log, `-Djava.io.tmpdir=${join(this.folder, "tmp")}`];
  }
}

function configOf(folder: string, rpcPort: number, restPort: number): Record<string, string | number> {
  const hosts = ["jobmanager.rpc.address", "jobmanager.bind-host", "taskmanager.bind-host", "taskmanager.host"];
  return {
    ...Object.fromEntries([...hosts, "rest.address", "rest.bind-address"].map((key) => [key, "127.0.0.1"])),
    "jobmanager.rpc.port": rpcPort,
    "rest.port": restPort,
    "execution.checkpointing.savepoint-dir": `file://${folder}/savepoints`,
    "wirelock.node.path": process.execPath,
    // A dead task manager is noticed by the first heartbeat that cannot be delivered.
    "heartbeat.interval": "500 ms",
    "heartbeat.rpc-failure-threshold": 1,
    "cluster.registration.max-timeout": "1 s",
    "cluster.registration.error-delay": "500 ms",
    "web.refresh-interval": "200 ms",
    "web.checkpoints.history": 100,
    "metrics.fetcher.update-interval": "200 ms",
    "taskmanager.load-balance.mode": "SLOTS",
    "taskmanager.numberOfTaskSlots": SLOTS,
    "taskmanager.cpu.cores": 1,
    "taskmanager.memory.task.heap.size": "512m",
    "taskmanager.memory.task.off-heap.size": "0m",
    "taskmanager.memory.framework.heap.size": "128m",
    "taskmanager.memory.framework.off-heap.size": "128m",
    "taskmanager.memory.network.min": "192m",
    "taskmanager.memory.network.max": "192m",
    "taskmanager.memory.managed.size": "192m",
    "taskmanager.memory.jvm-metaspace.size": "256m",
    "taskmanager.memory.jvm-overhead.min": "192m",
    "taskmanager.memory.jvm-overhead.max": "192m",
  };
}

function freePort(): Promise<number> {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => resolve(port));
    });
  });
}
