import { askPeer } from "../../../../scripts/pravega-server/local-pravega.js";

let streams = 0;

export const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);

/** A stream, as Pravega's own client sees it. Peer.java says what each method does. */
export class PeerStream {
  /** What `feed` has written. */
  readonly fed: string[] = [];

  private constructor(
    private readonly peerUrl: string,
    readonly name: string,
  ) {}

  static async create(peerUrl: string, segments = 1, name = `stream-${++streams}`) {
    await askPeer(peerUrl, "create", name, segments);
    return new PeerStream(peerUrl, name);
  }

  /** Writes numbered events, `key:number`, over 20 routing keys, and gives them. */
  async feed(count: number) {
    const events = range(this.fed.length, this.fed.length + count).map((n) => `k${n % 20}:${n}`);
    this.fed.push(...events);
    const routed = events.map((event) => [keyOf(event), event]);
    await this.#ask("write", routed);
    return events;
  }

  write(...events: string[]) {
    const routed = events.map((event) => ["key", event]);
    return this.#ask("write", routed);
  }

  segments = (from = "UNBOUNDED"): Promise<string[][]> => this.#ask("read", from);
  read = async (from?: string) => (await this.segments(from)).flat();
  tail = (): Promise<string> => this.#ask("tail");
  noteTime = (time: number) => this.#ask("noteTime", time);
  scale = (...bounds: number[]) => this.#ask("scale", bounds);
  truncate = (cut: string) => this.#ask("truncate", cut);
  seal = () => this.#ask("seal");
  delete = () => this.#ask("delete");
  status = (transaction: string): Promise<string> => this.#ask("status", transaction);

  /** A reader group on this stream alone. */
  get group() {
    const name = `${this.name}-group`;
    return {
      name,
      create: (from = "UNBOUNDED", to = "UNBOUNDED") => askPeer(this.peerUrl, "createGroup", name, this.name, from, to),
      read: (count: number): Promise<string[]> => askPeer(this.peerUrl, "readInGroup", name, count),
      leave: () => askPeer(this.peerUrl, "leaveGroup", name),
    };
  }

  #ask(method: string, ...args: unknown[]) {
    return askPeer(this.peerUrl, method, this.name, ...args);
  }
}

export const keyOf = (event: string) => event.split(":")[0];

/** Each key's events in their order. Two lists with the same result differ only in how keys are interleaved. */
export function byKey(events: readonly string[]) {
  const keys: Record<string, string[]> = {};
  for (const event of events) (keys[keyOf(event)] ??= []).push(event);
  return keys;
}
