import type { Frame } from "../../jvm/frames.js";
import type { Chain } from "../../runtime/chain/contract.js";
import { createChain } from "../../runtime/chain/create-chain.js";
import type { Alarm } from "../../runtime/embedded/alarm.js";
import { TimeSlice } from "../../runtime/embedded/task/time-slice.js";
import type { Link } from "./link.js";
import type { Work } from "./load-plan.js";
import { Outbox } from "./outbox.js";
import { type Assignment, FromWorker, ToWorker } from "./protocol.js";
import { readRecords } from "./records.js";
import { SubtaskState } from "./subtask-state.js";

const METRICS_INTERVAL_MS = 500;

/** Only a running subtask does anything of its own accord. */
type Phase = "restoring" | "running" | "finished";

/** Drives one subtask of a chain as its Flink task says. One loop makes every call, so no two overlap. */
export class Subtask {
  private readonly slice = new TimeSlice();
  private readonly state: SubtaskState;
  private phase: Phase = "restoring";
  /** From a barrier to its snapshot, and for good after the savepoint of a stop. */
  private paused = false;
  private closed = false;
  private woken = false;
  private metricsDueAt = 0;

  private constructor(
    private readonly work: Work,
    private readonly chain: Chain,
    private readonly outbox: Outbox,
    private readonly link: Link,
    private readonly alarm: Alarm,
  ) {
    this.state = new SubtaskState(work, chain);
  }

  /** `alarm` must ring whenever the link has news. */
  static async create(work: Work, assignment: Assignment, link: Link, alarm: Alarm): Promise<Subtask> {
    const outbox = new Outbox(work.plan, work.chain, link.send.bind(link));
    let subtask: Subtask | undefined = undefined;
    const chain = await createChain(work.plan, work.chain, {
      ...assignment,
      emit: (edge, batch) => outbox.emit(edge, batch),
      emitWatermark: (edge, watermark) => outbox.emitWatermark(edge, watermark),
      emitIdle: (edge, idle) => outbox.emitIdle(edge, idle),
      wake: () => subtask?.wake(),
      noticeboard: link.notes.ask,
    });
    subtask = new Subtask(work, chain, outbox, link, alarm);
    subtask.state.restoreSeed(assignment.subtaskIndex);
    return subtask;
  }

  /** Runs until it is closed, or throws. */
  async run(): Promise<void> {
    while (!this.closed) {
      const waiting = this.step();
      if (waiting) await waiting;
      // A socket takes only so much in one turn of the event loop.
      if (this.link.sending || this.slice.isOver) await this.slice.next();
    }
  }

  /** Closes the operators, even in the middle of a call that waits. */
  close(): Promise<void> {
    this.closed = true;
    return this.chain.dispose();
  }

  private wake(): void {
    this.woken = true;
    this.alarm.ring();
  }

  /** Does what there is to do, or else sleeps until there may be more. */
  private step(): Promise<void> | undefined {
    const { chain, link, outbox } = this;
    if (link.congested) return this.alarm.sleep();
    this.woken = false;
    const now = Date.now();
    const active = this.phase === "running" && !this.paused;
    if (active) chain.advanceClock(now);
    const polled = active && chain.poll();
    if (now >= outbox.dueAt) outbox.flush();
    if (now >= this.metricsDueAt && this.phase !== "restoring") this.sendMetrics();

    const frame = link.peek();
    if (frame && (frame.type !== ToWorker.records || chain.ready)) {
      link.take();
      return this.obey(frame);
    }
    if (active && chain.exhausted) return this.finish().then(() => link.send(FromWorker.exhausted));
    if (polled || this.woken) return undefined;
    const wakeAt = Math.min(active ? chain.nextTimer : Infinity, outbox.dueAt, now + METRICS_INTERVAL_MS);
    return this.alarm.sleep(wakeAt - now);
  }

  private obey({ type, payload }: Frame): Promise<void> | undefined {
    switch (type) {
      case ToWorker.restore:
        return void this.state.restore(payload);
      case ToWorker.records: {
        const edge = this.work.plan.edges[payload.readUInt16BE()]!;
        return void this.chain.push(edge, readRecords(edge.info, payload, 2));
      }
      case ToWorker.watermark:
        return void this.chain.advanceWatermark(payload.readDoubleBE());
      case ToWorker.idle:
        return void this.chain.setIdle(payload[0] !== 0);
      default:
        return this.serve(type, payload).then(() => this.link.send(FromWorker.done));
    }
  }

  private async serve(request: number, payload: Buffer): Promise<void> {
    switch (request) {
      case ToWorker.open:
        await this.chain.open(Date.now());
        this.phase = "running";
        return;
      case ToWorker.prepare:
        this.paused = true;
        await this.chain.prepareCheckpoint(this.state.idOf(payload.readDoubleBE()));
        return this.outbox.flush();
      case ToWorker.snapshot:
        await this.snapshot(payload.readDoubleBE(), payload[8] !== 0);
        this.paused = payload[9] !== 0;
        return;
      case ToWorker.commit:
        await this.chain.checkpointComplete(this.state.idOf(payload.readDoubleBE()));
        return this.sendMetrics();
      case ToWorker.finish:
        return this.finish();
      default:
        throw new Error(`The task sent a frame of the unknown type ${request}.`);
    }
  }

  private async snapshot(flinkId: number, changedOnly: boolean): Promise<void> {
    for (const parts of this.state.snapshot(flinkId, changedOnly)) {
      this.link.send(FromWorker.state, ...parts);
      await this.alarm.until(() => !this.link.congested);
    }
  }

  private async finish(): Promise<void> {
    if (this.phase === "finished") return;
    this.phase = "finished";
    await this.chain.finish();
    this.outbox.flush();
    this.sendMetrics();
  }

  private sendMetrics(): void {
    this.metricsDueAt = Date.now() + METRICS_INTERVAL_MS;
    const operators = this.chain
      .metrics()
      .map(({ recordsIn, recordsOut, counters, gauges, stateKeys, stateBytes }) => ({
        recordsIn,
        recordsOut,
        counters,
        gauges: { stateKeys, stateBytes, ...gauges },
      }));
    this.link.sendJson(FromWorker.metrics, { recordsSent: this.outbox.recordsSent, operators });
  }
}
