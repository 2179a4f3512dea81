import type { Connection, metadataV9 } from "@platformatic/kafka";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../../support/user-error.js";
import {
  type BrokerAddress,
  DEFAULT_CONNECT_TIMEOUT,
  DEFAULT_OUTAGE_TIMEOUT,
  type KafkaConnectionOptions,
  parseBrokers,
} from "./connection-options.js";
import { Connections, type Lane } from "./connections.js";
import {
  explain,
  isFenced,
  isPassing,
  KafkaError,
  KafkaInterruption,
  PassingError,
  protocolErrorOf,
} from "./errors.js";
import { type Protocol, loadProtocol } from "./protocol.js";
import { groupBy, nameOf, type TopicPartition } from "./partitions.js";

const FIRST_PAUSE = 10;
const LONGEST_PAUSE = 1000;
/** A topic that was just created takes a moment to reach every broker. */
const NEW_TOPIC_PATIENCE = 3000;
const CLOSING_PATIENCE = 3000;
const COORDINATOR_KEY_TYPES = { group: 0, transaction: 1 } as const;

interface JobAttempt {
  readonly attempt: number;
  readonly signal: AbortSignal;
}

/** A Kafka cluster: who leads and coordinates what, and how long to keep trying when that changes. */
export class Cluster {
  readonly #bootstrap: readonly BrokerAddress[];
  readonly #connections: Connections;
  readonly #closing = new AbortController();
  #brokers = new Map<number, BrokerAddress>();
  /** The leader of each partition, by topic. */
  readonly #leaders = new Map<string, number[]>();
  readonly #coordinators = new Map<string, BrokerAddress>();
  readonly #lookups = new Map<string, Promise<unknown>>();
  #nextCandidate = 0;

  private constructor(
    readonly protocol: Protocol,
    private readonly options: KafkaConnectionOptions,
  ) {
    this.#bootstrap = parseBrokers(options.brokers);
    this.#connections = new Connections(protocol, options);
  }

  /**
   * Makes first contact. Silence on a job's first attempt points to wrong settings, and ends the job within the connect
   * time-out. On a later attempt it is an outage.
   */
  static async connect(options: KafkaConnectionOptions, job?: JobAttempt): Promise<Cluster> {
    const cluster = new Cluster(await loadProtocol(), options);
    const first = (job?.attempt ?? 0) === 0;
    const patience = first ? (options.connectTimeout ?? DEFAULT_CONNECT_TIMEOUT) : undefined;
    const giveUp = (): void => cluster.close();
    job?.signal.addEventListener("abort", giveUp);
    try {
      job?.signal.throwIfAborted();
      await cluster.retry("connect", () => cluster.#loadMetadata([]), patience);
      return cluster;
    } catch (error) {
      cluster.close();
      throw first && error instanceof KafkaInterruption ? new KafkaError(error.message) : error;
    } finally {
      job?.signal.removeEventListener("abort", giveUp);
    }
  }

  get closed(): boolean {
    return this.#closing.signal.aborted;
  }

  /**
   * Runs `attempt` until it works, fails for good, or `patience` is over. Leaders and coordinators are looked up afresh
   * after each failure. `purpose` completes "could not ...".
   */
  async retry<T>(
    purpose: string,
    attempt: () => Promise<T>,
    patience: number = this.options.outageTimeout ?? DEFAULT_OUTAGE_TIMEOUT,
  ): Promise<T> {
    const deadline = performance.now() + patience;
    let lastFailure: unknown;
    for (let pause = FIRST_PAUSE; performance.now() < deadline; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      try {
        const outcome = await within(deadline - performance.now(), attempt());
        if (outcome) return outcome.value;
      } catch (error) {
        if (error instanceof UserError) throw error;
        if (!isPassing(error) || this.closed) {
          // The client's error is no `cause`: its stack would be shown as if it were the user's.
          const message = this.#couldNot(`${purpose}. ${explain(error)}`);
          throw isFenced(error) || this.closed
            ? new KafkaInterruption(message, isFenced(error))
            : new KafkaError(message);
        }
        lastFailure = error;
        this.#leaders.clear();
        this.#coordinators.clear();
        await this.#pause(Math.min(pause, deadline - performance.now()));
      }
    }
    const reason = lastFailure === undefined ? "It did not answer." : explain(lastFailure);
    const advice = protocolErrorOf(lastFailure) ? "" : ' Check that it runs, and "brokers", "tls" and "sasl".';
    throw new KafkaInterruption(this.#couldNot(`${purpose} within ${patience / 1000} s. ${reason}${advice}`));
  }

  async #pause(milliseconds: number): Promise<void> {
    await sleep(Math.max(0, milliseconds), undefined, { signal: this.#closing.signal }).catch(() => {});
  }

  /** The number of partitions of a topic. With `create`, a broker that creates topics on first use may do so. */
  async partitionCount(topic: string, { create = false } = {}): Promise<number> {
    let missingSince: number | undefined;
    return this.retry(`look up the topic ${topic}`, async () => {
      try {
        return (await this.#loadMetadata([topic], create)).get(topic)?.length ?? 0;
      } catch (cause) {
        if (protocolErrorOf(cause) !== "UNKNOWN_TOPIC_OR_PARTITION") throw cause;
        missingSince ??= performance.now();
        if (performance.now() - missingSince < NEW_TOPIC_PATIENCE) throw cause;
        throw new KafkaError(this.#couldNot(`find the topic ${topic}. Check its name, or create it.`));
      }
    });
  }

  /** The number of partitions of every topic but Kafka's own. */
  async allTopics(): Promise<Map<string, number>> {
    const topics = await this.retry("list the topics", () => this.#loadMetadata(null));
    return new Map([...topics].map(([topic, leaders]) => [topic, leaders.length]));
  }

  /** Groups `partitions` by the id of the broker that leads them. Call it inside `retry`. */
  async byLeader<T extends TopicPartition>(partitions: readonly T[]): Promise<Map<number, T[]>> {
    const leaderOf = ({ topic, partition }: T): number => this.#leaders.get(topic)?.[partition] ?? -1;
    const unknown = new Set(partitions.filter((each) => leaderOf(each) < 0).map(({ topic }) => topic));
    await Promise.all([...unknown].map((topic) => this.#findLeaders(topic)));
    const leaderless = partitions.find((each) => leaderOf(each) < 0);
    if (leaderless) throw new PassingError(`The partition ${nameOf(leaderless)} has no leader`);
    return groupBy(partitions, leaderOf);
  }

  /** The ids of the brokers that are up now. Call it inside `retry`. */
  async brokerIds(): Promise<number[]> {
    await this.#loadMetadata([]);
    return [...this.#brokers.keys()];
  }

  /** A connection to one broker. Call it inside `retry`. */
  async broker(id: number, lane?: Lane): Promise<Connection> {
    const address = this.#brokers.get(id);
    if (!address) throw new PassingError(`Broker ${id} is down`);
    return this.#connections.to(address, lane);
  }

  /** A connection to the broker in charge of a group or a transactional id. Call it inside `retry`. */
  async coordinator(kind: "group" | "transaction", id: string): Promise<Connection> {
    const key = `${kind} ${id}`;
    let address = this.#coordinators.get(key);
    if (!address) {
      const find = this.protocol.findCoordinatorV3.api.async;
      [address] = (await this.askAny((broker) => find(broker, COORDINATOR_KEY_TYPES[kind], [id]))).coordinators;
      if (!address) throw new PassingError(`The ${kind} ${id} has no coordinator`);
      this.#coordinators.set(key, address);
    }
    return this.#connections.to(address);
  }

  /** Asks one broker, and a different one next time if that fails. Call it inside `retry`. */
  async askAny<T>(request: (broker: Connection) => Promise<T>): Promise<T> {
    const candidates = [...this.#bootstrap, ...this.#brokers.values()];
    const chosen = this.#nextCandidate;
    try {
      return await request(await this.#connections.to(candidates[chosen % candidates.length]!));
    } catch (error) {
      this.#nextCandidate = chosen + 1;
      throw error;
    }
  }

  /** Closes, once some last work is done or has had its time. */
  async closeAfter(work: Promise<unknown>): Promise<void> {
    await within(CLOSING_PATIENCE, work).catch(() => {});
    this.close();
  }

  close(): void {
    this.#closing.abort();
    this.#connections.close();
  }

  /** After a failure every partition asks at once, and they share one request. */
  #findLeaders(topic: string): Promise<unknown> {
    const lookup = this.#lookups.get(topic) ?? this.#loadMetadata([topic]).finally(() => this.#lookups.delete(topic));
    this.#lookups.set(topic, lookup);
    return lookup;
  }

  async #loadMetadata(topics: string[] | null, create = false): Promise<Map<string, number[]>> {
    const metadata = await this.askAny((broker) =>
      this.protocol.metadataV9.api.async(broker, topics, create, false, false).catch(despitePartitionErrors),
    );
    this.#brokers = new Map(metadata.brokers.map((broker) => [broker.nodeId, broker]));
    const found = new Map<string, number[]>();
    for (const { name, partitions, isInternal } of metadata.topics) {
      const leaders = partitions.toSorted((a, b) => a.partitionIndex - b.partitionIndex).map((each) => each.leaderId);
      this.#leaders.set(name, leaders);
      if (!isInternal || topics !== null) found.set(name, leaders);
    }
    return found;
  }

  #couldNot(text: string): string {
    const brokers = this.#bootstrap.map(({ host, port }) => `${host}:${port}`).join(", ");
    return `Kafka at ${brokers}: could not ${text}`;
  }
}

/** One offline partition must not hide the rest of the cluster. */
function despitePartitionErrors(error: unknown): metadataV9.MetadataResponse {
  const { response } = error as { response?: metadataV9.MetadataResponse };
  if (response?.topics.every((topic) => topic.errorCode === 0)) return response;
  throw error;
}

/** The result of `work`, or undefined if it takes too long. */
async function within<T>(milliseconds: number, work: Promise<T>): Promise<{ value: T } | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  try {
    return await Promise.race([work.then((value) => ({ value })), timeout]);
  } finally {
    clearTimeout(timer);
  }
}
