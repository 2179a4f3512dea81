import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import { delimiter, relative } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { messageOf, UserError } from "../support/user-error.js";
import type { BuiltModule } from "./build.js";
import { findJava, javaEnvironment } from "./toolchain.js";

/** How to start a JVM. */
export interface JvmOptions {
  readonly module: BuiltModule;
  readonly mainClass: string;
  readonly args?: readonly string[];
  readonly jvmArgs?: readonly string[];
  readonly cwd?: string;
  /** Added to this process's environment. Undefined takes a variable out. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** A command to start Java through, such as `["ip", "netns", "exec", "name"]`. */
  readonly wrapper?: readonly string[];
  /** With `"data"`, standard output is left for the caller to read. By default it is logged, as standard error is. */
  readonly stdout?: "log" | "data";
  readonly onLog?: (line: string) => void;
}

/** Flags that trade peak speed for a quick start and less work in the background. */
export const LIGHT_JVM_ARGS: readonly string[] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

const KEPT_LOG_LINES = 200;
const REPORTED_LOG_LINES = 20;

/** A JVM that ends with this process at the latest, even where this process is killed. */
export class JvmProcess {
  /** The exit code, or null after a signal or a failure to start. Never rejects. */
  readonly exited: Promise<number | null>;

  private readonly child: ChildProcessWithoutNullStreams;
  private readonly log: string[] = [];
  private readonly lines = new EventEmitter<{ line: [string] }>();

  constructor(private readonly options: JvmOptions) {
    const [program, ...args] = commandLine(options);
    this.child = spawn(program!, args, {
      cwd: options.cwd,
      env: { ...javaEnvironment(), ...options.env },
      // In a process group of its own, Ctrl-C reaches only us, and we can stop the JVM in good order.
      detached: process.platform !== "win32",
    });
    // A write to a JVM that has ended is reported through `exited`.
    this.child.stdin.on("error", () => undefined);
    this.readLog(this.child.stderr);
    if (options.stdout !== "data") this.readLog(this.child.stdout);
    this.exited = new Promise((resolve) => {
      this.child.on("close", resolve);
      this.child.on("error", (error) => {
        this.log.push(messageOf(error));
        resolve(null);
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get stdin(): Writable {
    return this.child.stdin;
  }

  get stdout(): Readable {
    return this.child.stdout;
  }

  /** Says whether the JVM keeps this process alive, as it does at first. */
  holdProcessOpen(hold: boolean): void {
    const { child } = this;
    for (const handle of [child, child.stdin as Socket, child.stdout as Socket, child.stderr as Socket]) {
      if (hold) handle.ref();
      else handle.unref();
    }
  }

  /** The last lines it logged, for an error message. */
  recentLog(): string {
    return this.log.slice(-REPORTED_LOG_LINES).join("\n");
  }

  /** Waits for a log line, which may be a recent one. Rejects where the JVM ends or the time runs out first. */
  waitForLog(pattern: RegExp, timeoutMs = 120_000): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        clearTimeout(timer);
        this.lines.off("line", check);
      };
      const fail = (what: string): void => {
        stopWaiting();
        reject(new UserError(`${this.options.mainClass} ${what}. Its last output:\n${this.recentLog()}`));
      };
      const check = (line: string): void => {
        const match = pattern.exec(line);
        if (!match) return;
        stopWaiting();
        resolve(match);
      };
      const timer = setTimeout(() => fail(`was not ready within ${timeoutMs / 1000} s`), timeoutMs);
      this.lines.on("line", check);
      this.log.forEach(check);
      void this.exited.then(() => fail("ended before it was ready"));
    });
  }

  /** Asks the JVM to shut down, and kills it where that takes too long. */
  async stop(graceMs = 10_000): Promise<void> {
    this.child.kill("SIGTERM");
    const timer = setTimeout(() => this.child.kill("SIGKILL"), graceMs);
    await this.exited;
    clearTimeout(timer);
  }

  /** Ends the JVM at once, as a crash would. */
  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.exited;
  }

  private readLog(input: Readable): void {
    createInterface({ input }).on("line", (line) => {
      if (this.log.push(line) > KEPT_LOG_LINES) this.log.shift();
      this.options.onLog?.(line);
      this.lines.emit("line", line);
    });
  }
}

function commandLine({ module, mainClass, args = [], jvmArgs = [], wrapper = [], cwd = "." }: JvmOptions): string[] {
  const java = findJava(module.neededBy);
  const launcher = ["wirelock.jvm.Launcher", String(process.pid), mainClass];
  // A class path cannot hold its own delimiter, and a task manager's folder is named after its host:port.
  const classpath = module.classpath.map((path) => (path.includes(delimiter) ? relative(cwd, path) : path));
  return [...wrapper, java, ...jvmArgs, "-cp", classpath.join(delimiter), ...launcher, ...args];
}
