import type { JobPlan, PlannedChain, PlannedEdge } from "../../../stream/graph/plan.js";
import type { Chain, ChainHost } from "../../chain/contract.js";
import { createChain } from "../../chain/create-chain.js";
import { NotesLine } from "../../job/notes.js";
import { Alarm } from "../alarm.js";
import { failureOf } from "../failure.js";
import type { Barrier, Deployment, NoteAnswer, TaskAddress, TaskCommand, TaskReport } from "../protocol.js";
import { sendersOf } from "../topology.js";
import type { Element, InputChannel, OutputChannel } from "./channel.js";
import type { Exchange } from "./exchange.js";
import { InputGate } from "./input-gate.js";
import { OutputGate } from "./output-gate.js";
import { TaskMeter } from "./task-meter.js";
import { partsToRestore, TaskSnapshot } from "./task-state.js";
import type { TimeSlice } from "./time-slice.js";

/** What a task's thread gives it. */
export interface TaskContext {
  readonly plan: JobPlan;
  readonly deployment: Deployment;
  readonly exchange: Exchange;
  readonly slice: TimeSlice;
  readonly report: (report: TaskReport) => void;
}

/**
 * Drives one subtask of a chain. One loop makes every call, so no two overlap.
 *
 * A task whose input has ended stays until the job ends. It keeps passing barriers on and writing its state, so that
 * checkpoints need no special case for finished sources.
 */
export class Task {
  private readonly planned: PlannedChain;
  private readonly inputs: readonly InputChannel[];
  private readonly outputs: ReadonlyMap<PlannedEdge, OutputGate>;
  private readonly outputChannels: readonly OutputChannel[];
  private readonly commands: TaskCommand[] = [];
  private readonly alarm = new Alarm();
  private readonly meter = new TaskMeter();
  private readonly notes = new NotesLine((requests) => this.context.report({ type: "noteRequests", requests }));
  private chain: Chain | undefined;
  private gate: InputGate | undefined;
  private closing: Promise<void> | undefined;
  private created: Promise<unknown> = Promise.resolve();
  private finished = false;
  private draining = false;
  private woken = false;
  private pausedAt = 0;
  private resumedAt = 0;

  constructor(
    private readonly address: TaskAddress,
    private readonly context: TaskContext,
  ) {
    const { subtask } = address;
    const { plan, exchange } = context;
    this.planned = plan.chains[address.chain]!;
    this.inputs = this.planned.inputs.flatMap((edge) =>
      sendersOf(edge, subtask).map((sender) => exchange.input(edge, sender, subtask)),
    );
    this.outputs = new Map(this.planned.outputs.map((edge) => [edge, new OutputGate(edge, subtask, exchange)]));
    this.outputChannels = [...this.outputs.values()].flatMap((gate) => gate.channels);
    for (const channel of this.inputs) channel.onElement = this.wake;
    for (const channel of this.outputChannels) channel.onRoom = this.wake;
  }

  /** Runs until the task is closed. It reports its failure, and never rejects. */
  async run(): Promise<void> {
    try {
      const chain = await this.open();
      while (!this.closing) {
        if (this.context.slice.isOver) await this.context.slice.next();
        if (!this.closing) await this.step(chain);
      }
    } catch (error) {
      if (!this.closing) this.context.report({ type: "failed", failure: failureOf(error) });
    }
    await this.close();
  }

  command(command: TaskCommand): void {
    if (command.type === "trigger" && this.inputs.length > 0) return;
    this.commands.push(command);
    this.wake();
  }

  /** Takes the answer if it is meant for this task. It does not queue, since the loop may be waiting for it. */
  hear({ chain, subtask, attempt, values }: NoteAnswer): void {
    const { address, context } = this;
    if (chain !== address.chain || subtask !== address.subtask || attempt !== context.deployment.attempt) return;
    this.notes.answer(values);
  }

  /** Ends the task at once, even in the middle of a call that waits. */
  close(): Promise<void> {
    this.closing ??= this.dispose();
    this.wake();
    return this.closing;
  }

  reportStatus(): void {
    if (this.chain === undefined || this.closing) return;
    try {
      this.context.report({ type: "status", status: { ...this.address, ...this.meter.sample(this.chain.metrics()) } });
    } catch (error) {
      // Gauges are the user's code.
      this.context.report({ type: "failed", failure: failureOf(error) });
    }
  }

  private readonly wake = (): void => {
    this.woken = true;
    this.alarm.ring();
  };

  private async open(): Promise<Chain> {
    const { plan, deployment, slice, report } = this.context;
    const creating = createChain(plan, this.planned, this.createHost()).then((chain) => (this.chain = chain));
    this.created = creating.catch(() => undefined);
    const chain = await creating;
    if (deployment.restoreFrom !== undefined) {
      for (const { bytes } of partsToRestore(deployment.restoreFrom, this.planned, this.address.subtask)) {
        if (this.closing) break;
        chain.restore(bytes);
        if (slice.isOver) await slice.next();
      }
    }
    if (deployment.holdsConnectors && !this.closing) await this.checkState(chain);
    if (!this.closing) await chain.open(Date.now());
    if (this.inputs.length > 0) this.gate = new InputGate(this.inputs, chain);
    if (!this.closing) report({ type: "running" });
    return chain;
  }

  private async checkState(chain: Chain): Promise<void> {
    await chain.openFunctions(Date.now());
    if (!this.closing) this.context.report({ type: "checked" });
    await this.alarm.until(() => this.closing !== undefined || this.commands.some(({ type }) => type === "connect"));
  }

  private createHost(): ChainHost {
    const { attempt, checkpointing } = this.context.deployment;
    return {
      subtaskIndex: this.address.subtask,
      attempt,
      checkpointing,
      emit: (edge, batch) => this.outputs.get(edge)!.emit(batch),
      emitWatermark: (edge, time) => this.outputs.get(edge)!.broadcast({ kind: "watermark", time }),
      emitIdle: (edge, idle) => this.outputs.get(edge)!.broadcast({ kind: "idle", idle }),
      wake: this.wake,
      noticeboard: this.notes.ask,
    };
  }

  /** Does the most urgent thing, or else sleeps until there may be one. */
  private step(chain: Chain): Promise<void> | undefined {
    this.woken = false;
    const command = this.commands.shift();
    if (command) return this.obey(chain, command);
    const barrier = this.gate?.takeAligned();
    if (barrier) return this.checkpoint(chain, barrier);
    if (this.pausedAt > this.resumedAt) return this.alarm.sleep();
    if (this.finished) return this.gate?.feed() ? undefined : this.alarm.sleep();
    if (this.gate ? this.gate.ended : chain.exhausted || this.draining) return this.finish(chain);

    const hasRoom = !this.outputChannels.some((channel) => channel.full);
    const progressed = hasRoom && this.process(chain);
    this.meter.setBlocked(!progressed && !(hasRoom && chain.ready));
    if (progressed || this.woken || (hasRoom && chain.exhausted)) return undefined;
    return this.alarm.sleep(hasRoom ? chain.nextTimer - Date.now() : Infinity);
  }

  private process(chain: Chain): boolean {
    const startedAt = performance.now();
    chain.advanceClock(Date.now());
    const polled = chain.poll();
    const fed = this.gate !== undefined && chain.ready && this.gate.feed();
    // Before another task takes this thread, so that other threads do not wait for it.
    this.context.exchange.flush();
    this.meter.busyMs += performance.now() - startedAt;
    return polled || fed;
  }

  private async obey(chain: Chain, command: TaskCommand): Promise<void> {
    switch (command.type) {
      case "connect":
        return;
      case "trigger":
        return this.checkpoint(chain, command.barrier);
      case "commit":
        return chain.checkpointComplete(command.checkpointId);
      case "resume":
        this.resumedAt = command.checkpointId;
        return;
      case "drain":
        this.draining = true;
        return;
      case "close":
        await chain.checkpointComplete(command.commit);
        return this.close();
    }
  }

  private async checkpoint(chain: Chain, barrier: Barrier): Promise<void> {
    const { slice, exchange, report } = this.context;
    await chain.prepareCheckpoint(barrier.id);
    if (this.closing) return;
    this.broadcast({ kind: "barrier", barrier });
    exchange.flush();
    if (barrier.pause) this.pausedAt = barrier.id;
    const snapshot = new TaskSnapshot(barrier, this.address);
    try {
      for (const part of chain.snapshot(barrier.id)) {
        snapshot.add(part);
        if (slice.isOver) await slice.next();
        if (this.closing) return;
      }
    } finally {
      snapshot.close();
    }
    void snapshot.finish().then(report);
  }

  private async finish(chain: Chain): Promise<void> {
    await chain.finish();
    this.finished = true;
    this.meter.setBlocked(false);
    this.broadcast({ kind: "end" });
    if (!this.closing) this.context.report({ type: "finished" });
  }

  private broadcast(element: Element): void {
    for (const gate of this.outputs.values()) gate.broadcast(element);
  }

  private async dispose(): Promise<void> {
    this.reportStatus();
    await this.created;
    try {
      await this.chain?.dispose();
    } catch (error) {
      this.context.report({ type: "failed", failure: failureOf(error) });
    }
    this.context.report({ type: "closed" });
  }
}
