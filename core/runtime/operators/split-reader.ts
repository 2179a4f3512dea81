import type { SourceBatch } from "../../stream/connector/source.js";
import type { SplitState } from "../../stream/state/built-in.js";
import type { WatermarkTracker } from "../time/watermark-tracker.js";
import { isPromiseLike } from "./errors.js";

type AnyBatch = SourceBatch<unknown, unknown>;
type Step = IteratorResult<AnyBatch, unknown>;

/** Hears what a split does in the background. */
export interface SplitListener {
  /** The split's `take` has something to give. */
  onReady(split: SplitReader, inBackground: boolean): void;
  onError(error: unknown): void;
}

/** Reads one split: one batch ahead of the job where that takes waiting, and otherwise when the job asks. */
export class SplitReader {
  /** Whether it waits for the source, and not for the job. Only then can it be idle. */
  waiting = false;
  private iterator: Iterator<AnyBatch, unknown> | AsyncIterator<AnyBatch, unknown> | undefined;
  private isAsync = false;
  private fetched: Step | undefined;

  constructor(
    readonly state: SplitState,
    readonly tracker: WatermarkTracker,
    private readonly listener: SplitListener,
  ) {}

  start(batches: Iterable<AnyBatch> | AsyncIterable<AnyBatch>): void {
    this.isAsync = Symbol.asyncIterator in batches;
    this.iterator = Symbol.asyncIterator in batches ? batches[Symbol.asyncIterator]() : batches[Symbol.iterator]();
    this.fetch();
  }

  /** The batch that is ready; undefined at the split's end. Call `fetch` for the next. */
  take(): AnyBatch | undefined {
    const step = this.fetched ?? (this.iterator!.next() as Step);
    this.fetched = undefined;
    if (step.done) this.iterator = undefined;
    return step.done ? undefined : step.value;
  }

  fetch(): void {
    // A batch that lay ready would leave the processor's cache, and be copied by each garbage collection meanwhile.
    if (!this.isAsync) return this.listener.onReady(this, false);
    const step = this.iterator!.next();
    if (!isPromiseLike(step)) return this.arrive(step);
    this.waiting = true;
    step.then(
      (arrived) => this.arrive(arrived),
      (error: unknown) => this.listener.onError(error),
    );
  }

  /** Lets the iterator clean up. That is not waited for, since it queues behind a read that may never end. */
  stop(): void {
    const stopped = this.iterator?.return?.();
    if (isPromiseLike(stopped)) stopped.then(undefined, (error: unknown) => this.listener.onError(error));
  }

  private arrive(step: Step): void {
    const inBackground = this.waiting;
    this.waiting = false;
    this.fetched = step;
    this.listener.onReady(this, inBackground);
  }
}
