import type { PlannedEdge } from "../../stream/graph/plan.js";
import type { Operator } from "../operators/operator.js";
import { SinkOperator } from "../operators/sink-operator.js";
import { SourceOperator } from "../operators/source-operator.js";
import { splitBlobs } from "../state/blob.js";
import type { Batch } from "./batch.js";
import type { Chain, OperatorMetrics, SnapshotOptions, StatePart } from "./contract.js";
import type { Link } from "./link.js";

/** Runs linked operators. `links` has each operator after the one that feeds it. */
export class OperatorChain implements Chain {
  private readonly head: Link;
  private watermark = -Infinity;
  private opening: Promise<void> | undefined;
  private opened = false;
  private finished = false;
  private disposal: Promise<void> | undefined;

  constructor(
    private readonly links: readonly Link[],
    private readonly clock: { now: number },
    private readonly stopper: AbortController,
  ) {
    this.head = links[0]!;
  }

  restore(blobs: Uint8Array): void {
    for (const blob of splitBlobs(blobs)) this.links.find(({ id }) => id === blob.header.operatorId)?.restore(blob);
  }

  openFunctions(now: number): Promise<void> {
    this.clock.now = now;
    return (this.opening ??= this.openLinks((link) => !isConnector(link)));
  }

  async open(now: number): Promise<void> {
    await (this.opening = this.openFunctions(now).then(() => this.openLinks(isConnector)));
    this.opened = true;
  }

  get ready(): boolean {
    return this.links.every((link) => link.operator.ready);
  }

  push(edge: PlannedEdge, batch: Batch): void {
    this.head.push(batch, edge.side);
  }

  advanceWatermark(watermark: number): void {
    if (watermark > this.watermark) this.head.advanceWatermark((this.watermark = watermark));
  }

  setIdle(idle: boolean): void {
    this.head.setIdle(idle);
  }

  advanceClock(now: number): void {
    this.clock.now = Math.max(this.clock.now, now);
    if (this.finished) return;
    for (const link of this.links) {
      if (link.operator.nextTimer <= this.clock.now) link.guard(() => link.operator.onClock());
    }
  }

  get nextTimer(): number {
    if (this.finished || !this.opened) return Infinity;
    return this.links.reduce((next, link) => Math.min(next, link.operator.nextTimer), Infinity);
  }

  poll(): boolean {
    let worked = false;
    // Last first, so that the room which an operator makes is there for the source in the same call.
    for (let index = this.links.length - 1; index >= 0; index--) {
      const link = this.links[index]!;
      worked = link.guard(() => link.operator.poll(index === 0 && this.ready)) || worked;
    }
    return worked;
  }

  get exhausted(): boolean {
    return this.opened && this.head.operator instanceof SourceOperator && this.head.operator.exhausted;
  }

  flush(): Promise<void> {
    return this.inOrder((operator) => operator.flush());
  }

  prepareCheckpoint(checkpointId: number): Promise<void> {
    return this.inOrder(async (operator) => {
      await operator.flush();
      await operator.prepareCheckpoint(checkpointId);
    });
  }

  *snapshot(checkpointId: number, { changedOnly = false }: SnapshotOptions = {}): Generator<StatePart> {
    for (const link of this.links) yield* link.snapshot(checkpointId, this.finished, changedOnly);
  }

  checkpointComplete(checkpointId: number): Promise<void> {
    return this.inOrder((operator) => operator.checkpointComplete(checkpointId), this.links.toReversed());
  }

  async finish(): Promise<void> {
    if (this.finished) return;
    this.advanceWatermark(Infinity);
    await this.inOrder(async (operator) => {
      await operator.flush();
      await operator.finish();
    });
    this.finished = true;
  }

  dispose(): Promise<void> {
    return (this.disposal ??= this.closeLinks());
  }

  metrics(): OperatorMetrics[] {
    return this.links.map((link) => link.metrics());
  }

  private async openLinks(isDue: (link: Link) => boolean): Promise<void> {
    for (const link of this.links.filter(isDue).reverse()) {
      this.stopper.signal.throwIfAborted();
      await link.open();
    }
  }

  private async closeLinks(): Promise<void> {
    this.stopper.abort();
    // What is still being opened could not be closed. Its caller hears how that ends.
    await Promise.allSettled([this.opening]);
    const errors: unknown[] = [];
    for (const link of this.links) await link.close().catch((error: unknown) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  }

  private async inOrder(call: (operator: Operator) => Promise<void>, links = this.links): Promise<void> {
    for (const link of links) {
      this.stopper.signal.throwIfAborted();
      await link.guardAsync(() => call(link.operator));
    }
  }
}

function isConnector({ operator }: Link): boolean {
  return operator instanceof SourceOperator || operator instanceof SinkOperator;
}
