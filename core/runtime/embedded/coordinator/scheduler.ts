import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { JobPlan } from "../../../stream/graph/plan.js";
import { Notes } from "../../job/notes.js";
import type { Failure } from "../failure.js";
import type { TaskStatus } from "../job-handle.js";
import type { TaskAddress, TaskCommand, TaskMessage, TaskReport } from "../protocol.js";
import type { JobThread, ThreadPool } from "../thread/job-thread.js";
import { regionsOf, threadOf } from "../topology.js";
import type { RecoverySettings } from "./settings.js";

/** A failure, and the regions that it takes down. */
export interface RegionFailure {
  readonly failure: Failure;
  readonly regions: readonly number[];
  readonly task?: string;
}

/** What the scheduler passes on. */
export interface SchedulerListener {
  /** A task has reported, so what `all` says may have changed. */
  changed(): void;
  failed(failure: RegionFailure): void;
  answered(answer: Extract<TaskReport, { type: "snapshot" | "declined" }>): void;
}

type Phase = "starting" | "checked" | "running" | "finished" | "cancelling" | "closed";

interface TaskSlot extends TaskAddress {
  readonly region: number;
  readonly thread: number;
  attempt: number;
  phase: Phase;
  hasFinished: boolean;
  status: Omit<TaskStatus, "state">;
}

/** Starts and cancels regions on their threads, and knows where each task stands. */
export class Scheduler {
  readonly regions: readonly number[];
  private readonly slots: readonly TaskSlot[];
  private readonly byAddress = new Map<string, TaskSlot>();
  private readonly threads = new Map<number, JobThread>();
  private readonly notes = new Notes();
  private hasConnected = false;

  constructor(
    private readonly plan: JobPlan,
    private readonly settings: RecoverySettings,
    private readonly pool: ThreadPool,
    private readonly listener: SchedulerListener,
  ) {
    const regions = regionsOf(plan, settings.failover);
    this.regions = [...regions.keys()];
    this.slots = regions
      .flatMap((tasks, region) => tasks.map((address) => createSlot(address, region, pool.size)))
      .sort((a, b) => a.chain - b.chain || a.subtask - b.subtask);
    for (const slot of this.slots) this.byAddress.set(`${slot.chain}:${slot.subtask}`, slot);
  }

  get taskCount(): number {
    return this.slots.length;
  }

  /** Whether every task is in one of these phases. */
  all(...phases: Phase[]): boolean {
    return this.slots.every(({ phase }) => phases.includes(phase));
  }

  /** The names of the tasks that were told to stop, and have not. */
  stopping(): string[] {
    return this.slots.filter(({ phase }) => phase === "cancelling").map((slot) => this.nameOf(slot));
  }

  deploy(region: number, restoreFrom: string | undefined): void {
    const slots = this.slots.filter((slot) => slot.region === region);
    const attempt = slots[0]!.attempt + 1;
    for (const slot of slots) Object.assign(slot, { attempt, phase: "starting", hasFinished: false });
    const checkpointing = this.settings.checkpointInterval !== Infinity;
    const holdsConnectors = restoreFrom !== undefined && !this.hasConnected;
    const shared = { region, attempt, threads: this.pool.size, checkpointing, restoreFrom, holdsConnectors };
    for (const [thread, ports] of linkThreads([...new Set(slots.map((slot) => slot.thread))])) {
      const tasks = slots.filter((slot) => slot.thread === thread).map(({ chain, subtask }) => ({ chain, subtask }));
      this.threadAt(thread).send({ type: "deploy", deployment: { ...shared, tasks, ports } });
    }
  }

  /** Lets sources and sinks open, from now on. Call it once every task has checked its restored state. */
  connect(): void {
    this.hasConnected = true;
    for (const slot of this.slots) if (slot.phase === "checked") slot.phase = "starting";
    this.broadcast({ type: "connect" });
  }

  cancel(region: number): void {
    for (const slot of this.slots) if (slot.region === region && slot.phase !== "closed") slot.phase = "cancelling";
    for (const thread of this.threads.values()) thread.send({ type: "cancel", region });
  }

  broadcast(command: TaskCommand): void {
    for (const thread of this.threads.values()) thread.send(command);
  }

  async stopThreads(): Promise<void> {
    await Promise.all([...this.threads.values()].map((thread) => thread.stop()));
  }

  statuses(restarting: boolean): TaskStatus[] {
    return this.slots.map(({ status, phase, hasFinished, attempt }) => {
      if (hasFinished) return { ...status, state: "finished" };
      if (phase === "starting" || phase === "checked")
        return { ...status, state: attempt > 0 ? "restarting" : "starting" };
      return { ...status, state: phase !== "running" && restarting ? "restarting" : "running" };
    });
  }

  private threadAt(index: number): JobThread {
    const thread =
      this.threads.get(index) ??
      this.pool.start(index, {
        message: (message) => this.receive(message),
        lost: (failure) => this.lose(index, failure),
      });
    this.threads.set(index, thread);
    return thread;
  }

  private receive({ chain, subtask, attempt, report }: TaskMessage): void {
    const slot = this.byAddress.get(`${chain}:${subtask}`)!;
    if (attempt !== slot.attempt) return;
    if (report.type === "status") {
      slot.status = report.status;
      return;
    }
    if (report.type === "running") this.hasConnected = true;
    if (report.type === "noteRequests") {
      const values = this.notes.serve(report.requests);
      this.threads.get(slot.thread)?.send({ type: "noteValues", chain, subtask, attempt, values });
      return;
    }
    if (report.type === "closed") slot.phase = "closed";
    else if (slot.phase === "cancelling" || slot.phase === "closed") return;
    else if (report.type === "snapshot" || report.type === "declined") this.listener.answered(report);
    else if (report.type === "failed") {
      this.listener.failed({ failure: report.failure, regions: [slot.region], task: this.nameOf(slot) });
    } else {
      slot.phase = report.type;
      slot.hasFinished = report.type === "finished";
    }
    this.listener.changed();
  }

  private lose(thread: number, failure: Failure): void {
    this.threads.delete(thread);
    const lost = this.slots.filter((slot) => slot.thread === thread && slot.phase !== "closed");
    for (const slot of lost) slot.phase = "closed";
    if (lost.length > 0) this.listener.failed({ failure, regions: [...new Set(lost.map(({ region }) => region))] });
    this.listener.changed();
  }

  private nameOf({ chain, subtask }: TaskAddress): string {
    const { name, parallelism } = this.plan.chains[chain]!;
    return `${name} (${subtask + 1}/${parallelism})`;
  }
}

function createSlot(address: TaskAddress, region: number, threads: number): TaskSlot {
  return {
    ...address,
    region,
    thread: threadOf(address.subtask, threads),
    attempt: -1,
    phase: "closed",
    hasFinished: false,
    status: { ...address, backPressure: 0, busy: 0, operators: [] },
  };
}

/** For each thread, its ports to the others. */
function linkThreads(threads: readonly number[]): Map<number, Map<number, MessagePort>> {
  const ports = new Map(threads.map((thread) => [thread, new Map<number, MessagePort>()]));
  for (const [index, first] of threads.entries()) {
    for (const second of threads.slice(index + 1)) {
      const { port1, port2 } = new MessageChannel();
      ports.get(first)!.set(second, port1);
      ports.get(second)!.set(first, port2);
    }
  }
  return ports;
}
