import { decodeBatch } from "../../chain/batch-codec.js";
import type { Chain } from "../../chain/contract.js";
import { WatermarkValve } from "../../time/watermark-valve.js";
import type { Barrier } from "../protocol.js";
import { type InputChannel, weightOf } from "./channel.js";

/**
 * Feeds a chain from its channels, and aligns barriers: a channel whose barrier has come waits until all have.
 * Elements go in the order in which they arrived, so a join seldom has to buffer one side for the other.
 * Barriers keep coming after a channel's end, since finished tasks still take part in checkpoints.
 */
export class InputGate {
  private readonly valve: WatermarkValve;
  private readonly blocked = new Set<number>();
  private barrier: Barrier | undefined;
  private open: number;

  constructor(
    private readonly channels: readonly InputChannel[],
    private readonly chain: Chain,
  ) {
    this.valve = new WatermarkValve(channels.length, chain);
    this.open = channels.length;
  }

  /** Whether every sender has finished. */
  get ended(): boolean {
    return this.open === 0;
  }

  /** The barrier that has come on all channels, if one has. Taking it lets them flow again. */
  takeAligned(): Barrier | undefined {
    if (this.blocked.size < this.channels.length) return undefined;
    this.blocked.clear();
    return this.barrier;
  }

  /** Processes one element. False where none was waiting. */
  feed(): boolean {
    let oldest = -1;
    let earliest = Infinity;
    for (let index = 0; index < this.channels.length; index++) {
      const { arrival } = this.channels[index]!;
      if (arrival >= earliest || this.blocked.has(index)) continue;
      oldest = index;
      earliest = arrival;
    }
    if (oldest >= 0) this.feedFrom(oldest);
    return oldest >= 0;
  }

  private feedFrom(index: number): void {
    const channel = this.channels[index]!;
    const element = channel.take();
    const weight = weightOf(element);
    switch (element.kind) {
      case "records":
        this.chain.push(channel.edge, element.batch);
        break;
      case "encoded":
        this.chain.push(channel.edge, decodeBatch(channel.edge, element.bytes));
        break;
      case "watermark":
        this.valve.watermark(index, element.time);
        break;
      case "idle":
        this.valve.idle(index, element.idle);
        break;
      case "barrier":
        this.barrier = element.barrier;
        this.blocked.add(index);
        break;
      case "end":
        this.open--;
        break;
    }
    channel.release(weight);
  }
}
