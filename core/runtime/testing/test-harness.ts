import type { TypeInformation } from "../../codec/type-information.js";
import { type DataStream, OperatorStream } from "../../stream/api/data-stream.js";
import type { OutputTag } from "../../stream/api/output-tag.js";
import type { JobConfig } from "../../stream/graph/config.js";
import type { JobPlan, PlannedChain } from "../../stream/graph/plan.js";
import { planJob } from "../../stream/graph/planner.js";
import { UserError } from "../../support/user-error.js";
import type { Chain, OperatorMetrics } from "../chain/contract.js";
import { splitBlobs } from "../state/blob.js";
import { assertRestorable } from "../state/restore-check.js";
import { HarnessEnvironment, type TimestampedRecord } from "./harness-environment.js";
import { LocalJob, type Sender } from "./local-job.js";

type HarnessSetting =
  | "parallelism"
  | "maxParallelism"
  | "genericTypes"
  | "objectReuse"
  | "stateBackend"
  | "stateDirectory"
  | "stateCacheKeys"
  | "restoreWatermarks"
  | "allowNonRestoredState";

/** Settings of a harness: those of a job that bear on its operators, and these. */
export interface HarnessOptions extends Pick<JobConfig, HarnessSetting> {
  /** A snapshot to start from. */
  readonly restore?: Uint8Array | undefined;
  /** The side outputs of the last operator that the test will read. */
  readonly sideOutputs?: readonly { readonly id: string }[];
  /** What the clock starts at. Default: 0. */
  readonly processingTime?: number;
}

/** One input of a harness. What a call causes has happened when it returns, async I/O aside. */
export interface HarnessInput<T> {
  push(value: T, timestamp?: number): void;
  /** Pushes records as one batch. */
  pushAll(values: Iterable<T>, timestampOf?: (value: T) => number): void;
  /** Operators go by the lowest watermark of their inputs. */
  watermark(time: number): void;
  /** Says that this input is idle until its next record or watermark, so that operators do not wait for it. */
  markIdle(): void;
}

/** Runs operators in the calling thread, on records, watermarks and a clock that a test controls. */
export class TestHarness<Inputs extends unknown[], Out> implements HarnessInput<Inputs[0]> {
  /** In the order of their types. The harness's own `push` goes to the first. */
  readonly inputs: { readonly [I in keyof Inputs]: HarnessInput<Inputs[I]> };
  private readonly first: HarnessInput<Inputs[0]>;
  private checkpointId = 0;

  private constructor(
    private readonly job: LocalJob,
    inputs: readonly PlannedChain[],
    /** By side output; undefined for the main one. */
    private readonly outputs: ReadonlyMap<string | undefined, TimestampedRecord<unknown>[]>,
    private now: number,
  ) {
    const all = inputs.map((chain) => createInput(chain, job.sender(chain, 0)));
    this.inputs = all as typeof this.inputs;
    this.first = all[0]!;
  }

  /** Opens the operators that `build` puts on a stream of the given type. */
  static create<T, Out>(
    info: TypeInformation<T>,
    build: (input: DataStream<T>) => DataStream<Out>,
    options?: HarnessOptions,
  ): Promise<TestHarness<[T], Out>>;
  /** Opens the operators that `build` puts on several streams. */
  static create<Inputs extends [unknown, ...unknown[]], Out>(
    infos: { readonly [I in keyof Inputs]: TypeInformation<Inputs[I]> },
    build: (...inputs: { [I in keyof Inputs]: DataStream<Inputs[I]> }) => DataStream<Out>,
    options?: HarnessOptions,
  ): Promise<TestHarness<Inputs, Out>>;
  static async create(infos: unknown, build: unknown, options: HarnessOptions = {}): Promise<unknown> {
    const { restore = new Uint8Array(), sideOutputs = [], processingTime = 0, ...config } = options;
    const env = new HarnessEnvironment(config);
    const inputs = ([infos].flat() as TypeInformation<unknown>[]).map((info, index) => env.addInput(info, index));
    const output = (build as (...streams: DataStream<unknown>[]) => DataStream<unknown>)(...inputs);
    const outputs = new Map([[undefined as string | undefined, env.capture(output)]]);
    for (const tag of sideOutputs) outputs.set(tag.id, env.capture(sideOutputOf(output, tag)));

    const headers = Array.from(splitBlobs(restore), (blob) => blob.header);
    const plan = planJob(env.getJobGraph(), {}, headers);
    assertRestorable(plan, headers, options);
    const driven = plan.chains.slice(0, inputs.length);
    const job = await startJob(plan, driven, restore, processingTime);
    return new TestHarness(job, driven, outputs, processingTime);
  }

  push(value: Inputs[0], timestamp?: number): void {
    this.first.push(value, timestamp);
  }

  pushAll(values: Iterable<Inputs[0]>, timestampOf?: (value: Inputs[0]) => number): void {
    this.first.pushAll(values, timestampOf);
  }

  /** Moves the watermark of every input, which fires event-time timers and windows. */
  watermark(time: number): void {
    for (const input of this.inputs) input.watermark(time);
  }

  markIdle(): void {
    this.first.markIdle();
  }

  /** Sets the clock, which fires processing-time timers and windows, and lets state expire. It cannot go back. */
  setProcessingTime(time: number): void {
    if (!(time >= this.now)) throw new UserError(`The clock is at ${this.now}, and cannot go back to ${time}.`);
    // Last first, so that what a timer emits meets operators whose clocks have moved, too.
    for (const chain of this.job.chains.toReversed()) chain.advanceClock(time);
    for (const chain of this.job.chains) chain.advanceClock(time);
    this.now = time;
  }

  /** Moves the clock on. */
  advanceProcessingTime(milliseconds: number): void {
    this.setProcessingTime(this.now + milliseconds);
  }

  /** The records emitted since the last call. */
  take(): Out[];
  /** The records emitted to a side output since the last call. */
  take<S>(tag: OutputTag<S>): S[];
  take(tag?: { readonly id: string }): unknown[] {
    return this.drain(tag?.id).map((record) => record.value);
  }

  /** As `take`, with each record's timestamp. */
  takeWithTimestamps(): TimestampedRecord<Out>[] {
    return this.drain(undefined) as TimestampedRecord<Out>[];
  }

  /** Waits for async I/O and sinks. */
  flush(): Promise<void> {
    return this.each((chain) => chain.flush());
  }

  /** Takes a checkpoint and completes it. Pass the result to another harness as `restore`. */
  async snapshot(): Promise<Uint8Array> {
    const id = ++this.checkpointId;
    const blobs: Uint8Array[] = [];
    await this.each(async (chain) => {
      await chain.prepareCheckpoint(id);
      for (const part of chain.snapshot(id)) blobs.push(part.bytes);
    });
    await this.each((chain) => chain.checkpointComplete(id));
    return Buffer.concat(blobs);
  }

  /** Ends the input, as a bounded source does: all event-time timers and all windows fire. */
  async finish(): Promise<void> {
    await this.each((chain) => chain.finish());
    await this.each((chain) => chain.checkpointComplete(Infinity));
  }

  /** The sum of a counter over all operators and subtasks, such as `lateRecordsDropped`. */
  counter(name: string): number {
    return this.metrics().reduce((sum, { counters }) => sum + (Object.hasOwn(counters, name) ? counters[name]! : 0), 0);
  }

  /** The number of keys that have state or timers, over all operators. It shows state that is never cleared. */
  keysWithState(): number {
    return this.metrics().reduce((sum, { stateKeys }) => sum + stateKeys, 0);
  }

  /** Closes the operators, and frees their state. */
  async close(): Promise<void> {
    await Promise.all(this.job.chains.map((chain) => chain.dispose()));
  }

  private metrics(): OperatorMetrics[] {
    return this.job.chains.flatMap((chain) => chain.metrics());
  }

  private drain(id: string | undefined): TimestampedRecord<unknown>[] {
    const records = this.outputs.get(id);
    if (records) return records.splice(0);
    throw new UserError(`The harness does not read the side output "${id}". Add its tag to the sideOutputs option.`);
  }

  private async each(call: (chain: Chain) => Promise<void>): Promise<void> {
    for (const chain of this.job.chains) await call(chain);
  }
}

async function startJob(plan: JobPlan, driven: PlannedChain[], state: Uint8Array, now: number): Promise<LocalJob> {
  const job = await LocalJob.create(plan, driven);
  try {
    for (const chain of job.chains) chain.restore(state);
    for (const chain of job.chains) await chain.openFunctions(now);
    for (const chain of job.chains) await chain.open(now);
    return job;
  } catch (error) {
    await Promise.allSettled(job.chains.map((chain) => chain.dispose()));
    throw error;
  }
}

function sideOutputOf(stream: DataStream<unknown>, tag: OutputTag<unknown>): DataStream<unknown> {
  if (stream instanceof OperatorStream) return stream.getSideOutput(tag);
  throw new UserError("sideOutputs needs the function under test to return the operator that emits them.");
}

function createInput<T>({ outputs: edges }: PlannedChain, sender: Sender): HarnessInput<T> {
  const setIdle = (idle: boolean): void => edges.forEach((edge) => sender.emitIdle(edge, idle));
  const send = (values: T[], timestamps: number[] | undefined): void => {
    setIdle(false);
    if (values.length > 0) for (const edge of edges) sender.emit(edge, { values, timestamps });
  };
  return {
    push: (value, timestamp) => send([value], timestamp === undefined ? undefined : [timestamp]),
    pushAll: (values, timestampOf) => {
      const all = [...values];
      send(all, timestampOf && all.map((value) => timestampOf(value)));
    },
    watermark: (time) => edges.forEach((edge) => sender.emitWatermark(edge, time)),
    markIdle: () => setIdle(true),
  };
}
