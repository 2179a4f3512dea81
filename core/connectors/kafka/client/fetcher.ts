import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cluster } from "./cluster.js";
import { PassingError } from "./errors.js";
import { type FetchedPartition, fetchFrom, type KafkaIsolation } from "./fetch.js";
import { nameOf, type PartitionOffset } from "./partitions.js";

/** `backlog` is for partitions known to have records; they must not queue behind those that wait for new ones. */
export type FetchLane = "backlog" | "tail";

interface Request extends PartitionOffset {
  resolve(fetched: FetchedPartition): void;
  reject(error: unknown): void;
}

const MAX_WAIT = { backlog: 0, tail: 250 } as const;
/** Shared among a subtask's partitions, so that reading a thousand takes little more memory than reading thirty. */
const BUDGET_BYTES = 32 << 20;
const PARTITION_BYTES = { least: 32 << 10, most: 1 << 20 } as const;

/** Lets each partition be read on its own, and joins their fetches into one request for each broker. */
export class Fetcher {
  readonly #queues = new Map<string, Request[]>();
  /** When each partition last got records. A full response favours its first partitions, so the starved go first. */
  readonly #lastServed = new Map<string, number>();
  #clock = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly isolation: KafkaIsolation,
  ) {}

  /** What the partition holds from an offset on, which may be nothing. */
  fetch(position: PartitionOffset, lane: FetchLane): Promise<FetchedPartition> {
    const name = nameOf(position);
    if (!this.#lastServed.has(name)) this.#lastServed.set(name, 0);
    return this.cluster.retry(`read ${name}`, async () => {
      const [leader] = (await this.cluster.byLeader([position])).keys();
      return new Promise((resolve, reject) => this.#enqueue(leader!, lane, { ...position, resolve, reject }));
    });
  }

  #enqueue(leader: number, lane: FetchLane, request: Request): void {
    const key = `${lane} ${leader}`;
    const queue = this.#queues.get(key);
    if (queue) return void queue.push(request);
    this.#queues.set(key, [request]);
    void this.#serve(key, leader, lane);
  }

  async #serve(key: string, leader: number, lane: FetchLane): Promise<void> {
    const queue = this.#queues.get(key)!;
    while (queue.length > 0) {
      // Partitions that were just answered ask again within this turn.
      await nextTurn();
      const requests = queue.splice(0);
      await this.#answer(leader, lane, requests).catch((error) => requests.forEach((request) => request.reject(error)));
    }
    this.#queues.delete(key);
  }

  async #answer(leader: number, lane: FetchLane, requests: Request[]): Promise<void> {
    const lastServed = (request: Request): number => this.#lastServed.get(nameOf(request))!;
    requests.sort((a, b) => lastServed(a) - lastServed(b));
    const share = Math.floor(BUDGET_BYTES / this.#lastServed.size);
    const answers = await fetchFrom(this.cluster.protocol, await this.cluster.broker(leader, lane), requests, {
      isolation: this.isolation,
      maxWait: MAX_WAIT[lane],
      partitionBytes: Math.min(PARTITION_BYTES.most, Math.max(PARTITION_BYTES.least, share)),
    });
    const byName = new Map(answers.map((answer) => [nameOf(answer), answer]));
    for (const request of requests) {
      const answer = byName.get(nameOf(request));
      if (answer?.bytes.length) this.#lastServed.set(nameOf(request), ++this.#clock);
      if (answer) request.resolve(answer);
      else request.reject(new PassingError("The broker is holding this client to its quota"));
    }
  }
}
