import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuiltModule } from "../../../jvm/build.js";
import { encodeFrame, FrameDecoder } from "../../../jvm/frames.js";
import { declareHelper } from "../../../jvm/helpers.js";
import { JvmProcess, LIGHT_JVM_ARGS } from "../../../jvm/process.js";
import { type JavaCause, PravegaInterruption } from "./errors.js";

/** What came of a call: a value and a body, or the exceptions of a failure. */
export interface Answer {
  readonly value?: unknown;
  readonly causes?: readonly JavaCause[];
  readonly body: Buffer;
}

interface Waiter {
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

const MESSAGE = 1;
/** Long enough for a restarting job to find its JVM still there. */
const LINGER_MS = 5000;

/** Gives the bridge and the client, which are fetched and compiled on first use. */
export const loadBridgeModule = declareHelper({
  name: "pravega",
  directory: fileURLToPath(new URL("../java", import.meta.url)),
  neededBy: "The Pravega connector",
});

/** The JVM that runs Pravega's client, in Bridge.java. All subtasks of a thread share one. */
export class Bridge {
  static #shared: Bridge | undefined;

  readonly #jvm: JvmProcess;
  readonly #waiting = new Map<number, Waiter>();
  #lastId = 0;
  #users = 0;
  #lingering: NodeJS.Timeout | undefined;
  #death: Error | undefined;

  private constructor(module: BuiltModule) {
    this.#jvm = new JvmProcess({
      module,
      mainClass: "wirelock.pravega.Bridge",
      // The JVM's own warnings would go to standard output, among the frames.
      jvmArgs: [...LIGHT_JVM_ARGS, "-Xms32m", "-Xlog:disable", "-XX:+DisplayVMOutputToStderr"],
      // Each session is given its credentials, so the client must not find any by itself.
      env: { pravega_client_auth_method: undefined, pravega_client_auth_token: undefined },
      cwd: dirname(module.jar),
      stdout: "data",
    });
    const decoder = new FrameDecoder();
    this.#jvm.stdout.on("data", (chunk: Buffer) => {
      try {
        for (const { payload } of decoder.push(chunk)) this.#receive(payload);
      } catch {
        this.#die("wrote something that is no answer. Check JAVA_TOOL_OPTIONS for flags that print");
      }
    });
    void this.#jvm.exited.then(() => this.#die("ended unexpectedly"));
  }

  /** This thread's bridge, which is started where there is none. The caller must `release` it. */
  static async acquire(): Promise<Bridge> {
    const module = Bridge.#shared ? undefined : await loadBridgeModule();
    const bridge = (Bridge.#shared ??= new Bridge(module!));
    clearTimeout(bridge.#lingering);
    if (bridge.#users++ === 0) bridge.#jvm.holdProcessOpen(true);
    return bridge;
  }

  /** A number that this bridge has not given before. */
  nextId(): number {
    return ++this.#lastId;
  }

  /** Rejects only where the JVM has gone. It may never settle. */
  call(header: object, body: readonly Uint8Array[] = []): Promise<Answer> {
    if (this.#death) return Promise.reject(this.#death);
    const id = this.nextId();
    const json = Buffer.from(JSON.stringify({ ...header, id }));
    const length = Buffer.allocUnsafe(4);
    length.writeInt32BE(json.length);
    this.#jvm.stdin.write(encodeFrame(MESSAGE, length, json, ...body));
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Gives it no new users, so that it ends with those it has. That is the only way to stop a call that is stuck. */
  retire(): void {
    if (Bridge.#shared === this) Bridge.#shared = undefined;
  }

  release(): void {
    if (--this.#users > 0) return;
    this.#jvm.holdProcessOpen(false);
    if (Bridge.#shared === this) this.#lingering = setTimeout(() => this.#die("was stopped"), LINGER_MS).unref();
    else this.#die("was stopped");
  }

  #receive(payload: Buffer): void {
    const end = 4 + payload.readInt32BE();
    const { id, ...answer } = JSON.parse(payload.toString("utf8", 4, end)) as Answer & { id: number };
    this.#waiting.get(id)?.resolve({ ...answer, body: payload.subarray(end) });
    this.#waiting.delete(id);
  }

  #die(how: string): void {
    this.retire();
    void this.#jvm.kill();
    this.#death ??= new PravegaInterruption(`Pravega: the client's JVM ${how}.\n${this.#jvm.recentLog()}`.trim());
    for (const waiter of this.#waiting.values()) waiter.reject(this.#death);
    this.#waiting.clear();
  }
}
