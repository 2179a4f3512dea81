import type { Connection } from "@platformatic/kafka";
import { type BrokerAddress, DEFAULT_CONNECT_TIMEOUT, type KafkaConnectionOptions } from "./connection-options.js";
import type { Protocol } from "./protocol.js";

/** A broker answers one request of a connection at a time, so fetches that wait for new records get their own. */
export type Lane = "tail" | "backlog" | "other";

const REQUEST_TIMEOUT = 30_000;
const SOCKET_CONNECT_TIMEOUT = 10_000;

/** The open connections to a cluster's brokers. One that fails is replaced on its next use. */
export class Connections {
  readonly #byKey = new Map<string, { connection: Connection; ready: Promise<void> }>();
  #closed = false;

  constructor(
    private readonly protocol: Protocol,
    private readonly options: KafkaConnectionOptions,
  ) {}

  async to(broker: BrokerAddress, lane: Lane = "other"): Promise<Connection> {
    if (this.#closed) throw new Error("The connection to Kafka was closed.");
    const key = `${lane} ${broker.host}:${broker.port}`;
    const { connection, ready } = this.#byKey.get(key) ?? this.#open(key, broker);
    await ready;
    return connection;
  }

  /** Drops every connection at once; requests under way fail. */
  close(): void {
    this.#closed = true;
    for (const { connection } of this.#byKey.values()) discard(connection);
    this.#byKey.clear();
  }

  #open(key: string, { host, port }: BrokerAddress): { connection: Connection; ready: Promise<void> } {
    const { clientId = "wirelock", tls, sasl, connectTimeout = DEFAULT_CONNECT_TIMEOUT } = this.options;
    const connection = new this.protocol.Connection(clientId, {
      tls: tls === true ? {} : tls || undefined,
      sasl,
      connectTimeout: Math.min(connectTimeout, SOCKET_CONNECT_TIMEOUT),
      requestTimeout: REQUEST_TIMEOUT,
    });
    const forget = (): void => {
      if (this.#byKey.get(key)?.connection !== connection) return;
      this.#byKey.delete(key);
      discard(connection);
    };
    const ready = new Promise<void>((resolve, reject) => {
      void connection.connect(host, port, (error) => (error ? reject(error) : resolve()));
    });
    ready.catch(forget);
    connection.on("error", forget).on("close", forget);
    const entry = { connection, ready };
    this.#byKey.set(key, entry);
    return entry;
  }
}

/** The client's own close waits for unsent bytes, which a dead broker never takes. */
function discard(connection: Connection): void {
  connection.close(() => {});
  connection.socket.destroy();
}
