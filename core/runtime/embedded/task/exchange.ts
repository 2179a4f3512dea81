import type { MessagePort } from "node:worker_threads";
import type { PlannedEdge } from "../../../stream/graph/plan.js";
import type { Deployment } from "../protocol.js";
import { threadOf } from "../topology.js";
import { type Element, InputChannel, OutputChannel } from "./channel.js";

/** An element for a channel's receiver, or a processed weight for its sender. */
type Item = readonly [channel: string, content: Element | number];

/** The channels of one deployment on one thread. */
export class Exchange {
  private readonly inputs = new Map<string, InputChannel>();
  private readonly outputs = new Map<string, OutputChannel>();
  private readonly outboxes = new Map<MessagePort, Item[]>();
  private flushQueued = false;

  constructor(
    private readonly thread: number,
    private readonly deployment: Pick<Deployment, "ports" | "threads">,
  ) {
    for (const port of deployment.ports.values()) port.on("message", (items: Item[]) => this.receive(items));
  }

  /** Both ends of every channel must be made in the turn in which the exchange is. */
  output(edge: PlannedEdge, sender: number, receiver: number): OutputChannel {
    const id = `${edge.index}:${sender}:${receiver}`;
    const port = this.portTo(receiver);
    let local: InputChannel | undefined;
    const channel = port
      ? new OutputChannel(false, (element) => this.post(port, [id, element]))
      : new OutputChannel(true, (element) => (local ??= this.inputs.get(id)!).receive(element));
    this.outputs.set(id, channel);
    return channel;
  }

  input(edge: PlannedEdge, sender: number, receiver: number): InputChannel {
    const id = `${edge.index}:${sender}:${receiver}`;
    const port = this.portTo(sender);
    let local: OutputChannel | undefined;
    const channel = port
      ? new InputChannel(edge, (weight) => this.post(port, [id, weight]))
      : new InputChannel(edge, (weight) => (local ??= this.outputs.get(id)!).release(weight));
    this.inputs.set(id, channel);
    return channel;
  }

  /** Sends what has gathered for other threads, as one message each. */
  readonly flush = (): void => {
    this.flushQueued = false;
    if (this.outboxes.size === 0) return;
    for (const [port, items] of this.outboxes) {
      const buffers = items.flatMap(([, content]) =>
        typeof content !== "number" && content.kind === "encoded" ? [content.bytes.buffer as ArrayBuffer] : [],
      );
      port.postMessage(items, buffers);
    }
    this.outboxes.clear();
  };

  close(): void {
    for (const port of this.deployment.ports.values()) port.close();
  }

  private portTo(subtask: number): MessagePort | undefined {
    const thread = threadOf(subtask, this.deployment.threads);
    return thread === this.thread ? undefined : this.deployment.ports.get(thread);
  }

  private post(port: MessagePort, item: Item): void {
    const items = this.outboxes.get(port);
    if (items) items.push(item);
    else this.outboxes.set(port, [item]);
    if (!this.flushQueued) queueMicrotask(this.flush);
    this.flushQueued = true;
  }

  private receive(items: readonly Item[]): void {
    for (const [id, content] of items) {
      if (typeof content === "number") this.outputs.get(id)!.release(content);
      else this.inputs.get(id)!.receive(content);
    }
  }
}
