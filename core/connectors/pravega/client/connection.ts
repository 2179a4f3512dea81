import { setTimeout as sleep } from "node:timers/promises";
import { type Answer, Bridge } from "./bridge.js";
import {
  type ClientSettings,
  DEFAULT_CONNECT_TIMEOUT,
  DEFAULT_OUTAGE_TIMEOUT,
  type PravegaConnectionOptions,
  qualify,
  settingsOf,
} from "./connection-options.js";
import { explain, PravegaError, PravegaInterruption } from "./errors.js";
import type { Client, Operations } from "./operations.js";

const JVM_START_TIMEOUT = 120_000;
/** Together, these two stay below the 10 seconds that Flink gives a worker to close. */
const LAST_MOVE_TIMEOUT = 7000;
const CLOSE_TIMEOUT = 2000;
const RETRY_DELAY = 250;

/** What a connection is made for. */
export interface Purpose {
  readonly streams: readonly string[];
  readonly writing?: boolean;
  /** Ends every wait. */
  readonly signal?: AbortSignal | undefined;
  /** More than 0 where the job has restarted, perhaps because of an outage that is not over. */
  readonly attempt?: number;
}

/** A session on the bridge. Java's client can block for many minutes, so every call has a deadline here. */
export class Connection implements Client {
  readonly #session: number;
  readonly #interrupters = new Set<(error: Error) => void>();
  #failure: Error | undefined;
  #moving: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  private constructor(
    private readonly bridge: Bridge,
    private readonly options: PravegaConnectionOptions,
    private readonly settings: ClientSettings,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.#session = bridge.nextId();
    signal?.addEventListener("abort", this.#onAbort);
    if (signal?.aborted) this.#onAbort();
  }

  /** Reaches the cluster, and makes sure that it has the streams. */
  static async open(options: PravegaConnectionOptions, purpose: Purpose): Promise<Connection> {
    const settings = settingsOf(options);
    const streams = purpose.streams.map((stream) => qualify(stream, options));
    const connection = new Connection(await Bridge.acquire(), options, settings, purpose.signal);
    try {
      await connection.#start();
      for (const stream of streams) await connection.#require(stream, purpose);
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  qualify(name: string): string {
    return qualify(name, this.options);
  }

  async call<K extends keyof Operations>(
    operation: K,
    args: Operations[K][0],
    body?: readonly Uint8Array[],
  ): Promise<Operations[K][1]> {
    const { outageTimeout = DEFAULT_OUTAGE_TIMEOUT } = this.options;
    const isMove = operation === "moveGroup";
    const asking = this.#ask({ operation, ...args }, outageTimeout, { body, interruptible: !isMove });
    if (isMove) this.#moving = asking.catch(() => undefined);
    const answer = await asking;
    if (answer === undefined) {
      const text = `no answer for ${outageTimeout / 1000} s. Check that it runs, or raise "outageTimeout".`;
      this.fail(new PravegaInterruption(this.#describe(text)));
      throw this.#failure!;
    }
    if (answer.causes) throw this.#errorOf(answer.causes, "stream" in args ? args.stream : args.group);
    return (operation === "read" ? { outcome: answer.value, bytes: answer.body } : answer.value) as Operations[K][1];
  }

  fail(error: Error): void {
    this.#failure ??= error;
    for (const interrupt of this.#interrupters) interrupt(this.#failure);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  readonly #onAbort = (): void => this.fail(this.signal!.reason as Error);

  async #close(): Promise<void> {
    this.signal?.removeEventListener("abort", this.#onAbort);
    this.fail(new PravegaInterruption("Pravega: the connection is closed."));
    await Promise.race([this.#moving, sleep(LAST_MOVE_TIMEOUT, undefined, { ref: false })]);
    const answer = await this.#ask({ operation: "close" }, CLOSE_TIMEOUT, { interruptible: false }).catch(() => {});
    if (answer?.causes) this.bridge.retire();
    this.bridge.release();
  }

  async #start(): Promise<void> {
    const answer = await this.#ask({ operation: "open", settings: this.settings }, JVM_START_TIMEOUT);
    if (!answer) throw new PravegaInterruption(`Pravega: Java did not start within ${JVM_START_TIMEOUT / 1000} s.`);
    if (answer.causes) throw new PravegaError(this.#describe(explain(answer.causes).text));
  }

  async #require(stream: string, { writing = false, attempt = 0 }: Purpose): Promise<void> {
    const found = await this.#find({ stream, writing }, attempt > 0 ? PravegaInterruption : PravegaError);
    if (found === "open" || (found === "sealed" && !writing)) return;
    const create = "Check the name, or create it: the connector creates neither scopes nor streams.";
    const problems = {
      "no-scope": `there is no scope "${stream.split("/")[0]}". ${create}`,
      "no-stream": `there is no stream "${stream}". ${create}`,
      sealed: `the stream "${stream}" is sealed, so it takes no more events. Write to another.`,
    };
    throw new PravegaError(this.#describe(problems[found]));
  }

  async #find(
    args: Operations["find"][0],
    Unreachable: new (message: string) => Error,
  ): Promise<Operations["find"][1]> {
    const { connectTimeout = DEFAULT_CONNECT_TIMEOUT } = this.options;
    const deadline = performance.now() + connectTimeout;
    let reason = "it does not answer.";
    do {
      const answer = await this.#ask({ operation: "find", ...args }, Math.max(0, deadline - performance.now()));
      if (answer === undefined) break;
      if (!answer.causes) return answer.value as Operations["find"][1];
      const { text, permanent } = explain(answer.causes);
      if (permanent) throw this.#errorOf(answer.causes, args.stream);
      reason = text;
      await sleep(RETRY_DELAY);
    } while (performance.now() < deadline);
    const advice = 'Check that it runs, and that "controller" and "tls" are right.';
    throw new Unreachable(this.#describe(`could not connect within ${connectTimeout / 1000} s: ${reason} ${advice}`));
  }

  /** Undefined where the time ran out. */
  #ask(
    header: object,
    limit: number,
    { body, interruptible = true }: { body?: readonly Uint8Array[] | undefined; interruptible?: boolean } = {},
  ): Promise<Answer | undefined> {
    if (this.#failure && interruptible) return Promise.reject(this.#failure);
    const answering = this.bridge.call({ ...header, session: this.#session }, body);
    let timer: NodeJS.Timeout;
    let interrupt: (error: Error) => void;
    return new Promise<Answer | undefined>((resolve, reject) => {
      interrupt = reject;
      if (interruptible) this.#interrupters.add(interrupt);
      timer = setTimeout(() => resolve(void this.bridge.retire()), limit);
      answering.then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      this.#interrupters.delete(interrupt);
    });
  }

  #errorOf(causes: NonNullable<Answer["causes"]>, subject: string): Error {
    const { text, permanent } = explain(causes);
    return new (permanent ? PravegaError : PravegaInterruption)(this.#describe(`${subject}: ${text}`));
  }

  /** The text may be Java's or the server's, which can quote the token. */
  #describe(text: string): string {
    const { controller, token } = this.settings;
    return `Pravega at ${controller}: ${token ? text.replaceAll(token, "(hidden)") : text}`;
  }
}
