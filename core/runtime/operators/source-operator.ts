import { Types } from "../../codec/types.js";
import type { BadRecord } from "../../stream/connector/bad-record.js";
import type { SourceBatch, SourceReader, Split } from "../../stream/connector/source.js";
import { keyGroupOf, MAX_KEY_GROUPS } from "../../stream/graph/key-groups.js";
import type { SourceSpec } from "../../stream/graph/operator-spec.js";
import type { SplitState } from "../../stream/state/built-in.js";
import type { ListState } from "../../stream/state/handles.js";
import { UserError } from "../../support/user-error.js";
import { noticeboardOf } from "../job/notes.js";
import { WatermarkTracker } from "../time/watermark-tracker.js";
import { combineWatermarks } from "../time/watermark-valve.js";
import { Operator, type OperatorEnvironment } from "./operator.js";
import { type SplitListener, SplitReader } from "./split-reader.js";

// A job whose checkpoints keep failing must not pile up their positions.
const MAX_UNCONFIRMED = 16;

/** Reads this subtask's splits of a source, in turns. */
export class SourceOperator extends Operator implements SplitListener {
  private reader: SourceReader<unknown, unknown> | undefined;
  private stored!: ListState<SplitState>;
  /** This subtask's splits, finished ones too. */
  private readonly own = new Map<string, SplitState>();
  /** Splits that need no more thought: those of other subtasks, and those that have been started or queued. */
  private readonly settled = new Set<string>();
  private readonly queued: SplitState[] = [];
  private readonly reading = new Set<SplitReader>();
  /** Those of `reading` that waited for their turn, and now have it. */
  private readonly released: SplitReader[] = [];
  private readonly readable: SplitReader[] = [];
  private readonly unconfirmed = new Map<number, Split<unknown>[]>();
  private nextDiscovery = Infinity;
  private finished = false;
  private failure: { readonly error: unknown } | undefined;

  constructor(
    env: OperatorEnvironment,
    private readonly spec: SourceSpec,
  ) {
    super(env);
  }

  /** Whether the last record has been emitted. */
  get exhausted(): boolean {
    return this.spec.source.discoveryInterval === undefined && this.reading.size + this.queued.length === 0;
  }

  push(): void {
    throw new Error("A source has no input.");
  }

  override async open(): Promise<void> {
    const { operatorState, planned, subtask } = this.env;
    this.stored = operatorState.handle(planned.states[0]!, "union") as ListState<SplitState>;
    for (const split of this.stored.get()) {
      if (this.owns(split.slot)) this.own.set(split.id, split);
      if (split.finished || !this.owns(split.slot)) this.settled.add(split.id);
    }
    const noticeboard = noticeboardOf(planned.id, this.env.noticeboard, subtask.signal);
    const restoredSplits = this.stored.get().map(toSplit);
    this.reader = await this.spec.source.open({ ...subtask, restoredSplits, noticeboard });
    await this.discover();
  }

  override poll(mayRead: boolean): boolean {
    if (this.failure) throw this.failure.error;
    if (this.finished) return false;
    this.startQueued();
    if (this.released.length > 0) this.startReleased();
    if (this.reading.size === 0) this.updateTime();
    const split = mayRead ? this.readable.shift() : undefined;
    if (split === undefined) return false;
    const batch = split.take();
    if (batch === undefined) this.endSplit(split);
    else this.emit(split, batch);
    return true;
  }

  override get nextTimer(): number {
    if (this.finished) return Infinity;
    if (this.spec.watermarks?.idleTimeout === undefined) return this.nextDiscovery;
    let next = this.nextDiscovery;
    for (const split of this.reading) if (split.waiting) next = Math.min(next, split.tracker.idleAt);
    return next;
  }

  override onClock(): void {
    const { now } = this.env.clock;
    for (const { waiting, tracker } of this.reading) if (waiting && tracker.idleAt <= now) tracker.idle = true;
    this.updateTime();
    if (now < this.nextDiscovery) return;
    this.nextDiscovery = Infinity;
    this.discover().then(this.env.wake, (error: unknown) => this.onError(error));
  }

  override advanceWatermark(watermark: number): void {
    this.finished = true;
    super.advanceWatermark(watermark);
  }

  override prepareCheckpoint(checkpointId: number): Promise<void> {
    this.stored.update(this.own.values());
    if (this.reader?.checkpointComplete) this.unconfirmed.set(checkpointId, [...this.own.values()].map(toSplit));
    if (this.unconfirmed.size > MAX_UNCONFIRMED) this.unconfirmed.delete(Math.min(...this.unconfirmed.keys()));
    return Promise.resolve();
  }

  override async checkpointComplete(checkpointId: number): Promise<void> {
    const splits = checkpointId === Infinity ? [...this.own.values()].map(toSplit) : this.unconfirmed.get(checkpointId);
    for (const id of this.unconfirmed.keys()) if (id <= checkpointId) this.unconfirmed.delete(id);
    if (splits) await this.reader?.checkpointComplete?.(splits, checkpointId);
  }

  override async close(): Promise<void> {
    try {
      for (const split of this.reading) split.stop();
    } finally {
      await this.reader?.close?.();
    }
  }

  onReady(split: SplitReader, inBackground: boolean): void {
    this.readable.push(split);
    if (inBackground) this.env.wake();
  }

  onError(error: unknown): void {
    this.failure ??= { error };
    this.env.wake();
  }

  private owns(slot: number): boolean {
    const { parallelism, subtaskIndex } = this.env.subtask;
    return ((slot % parallelism) + parallelism) % parallelism === subtaskIndex;
  }

  private async discover(): Promise<void> {
    for (const {
      id,
      position,
      slot = keyGroupOf(Types.string.hash(id), MAX_KEY_GROUPS),
    } of await this.reader!.discover()) {
      if (this.spec.source.restoresItself) this.own.delete(id);
      else if (this.settled.has(id)) continue;
      if (!Number.isInteger(slot)) throw new UserError(`The slot of split "${id}" must be a whole number.`);
      this.settled.add(id);
      const split = this.own.get(id) ?? { id, slot, finished: false, position };
      if (!this.owns(split.slot)) continue;
      this.own.set(id, split);
      this.queued.push(split);
    }
    this.nextDiscovery = this.env.clock.now + (this.spec.source.discoveryInterval ?? Infinity);
  }

  private startQueued(): void {
    if (this.queued.length === 0) return;
    const room = (this.spec.source.concurrentSplits ?? Infinity) - this.reading.size;
    for (const state of this.queued.splice(0, room)) this.start(state);
    this.updateTime();
  }

  private start(state: SplitState, watermark?: number): void {
    const split = new SplitReader(state, new WatermarkTracker(this.spec.watermarks, this.env.clock.now), this);
    split.tracker.advance(watermark);
    this.reading.add(split);
    const turn = this.reader!.awaitTurn?.(toSplit(state));
    if (turn === undefined) return split.start(this.reader!.read(toSplit(state)));
    turn.then(
      () => {
        this.released.push(split);
        this.env.wake();
      },
      (error: unknown) => this.onError(error),
    );
  }

  private startReleased(): void {
    for (const split of this.released.splice(0)) {
      split.tracker.markActive(this.env.clock.now);
      split.start(this.reader!.read(toSplit(split.state)));
    }
  }

  private startSuccessors(successors: readonly Split<unknown>[], { state: { slot }, tracker }: SplitReader): void {
    for (const { id, position } of successors) {
      const state = { id, slot, finished: false, position };
      this.own.set(id, state);
      this.start(state, tracker.watermark);
    }
  }

  private emit(
    split: SplitReader,
    { values, timestamps, position, badRecords, watermark, successors }: SourceBatch<unknown, unknown>,
  ): void {
    const { outputs, clock } = this.env;
    const { tracker } = split;
    if (values.length > 0 || (watermark ?? -Infinity) > tracker.watermark) {
      tracker.markActive(clock.now);
      outputs.setIdle(false);
    }
    if (badRecords?.length) this.reportBad(badRecords);
    if (this.spec.watermarks === undefined) tracker.advance(watermark);
    split.state.position = position;
    tracker.track({ values, timestamps }, (stamped) => {
      outputs.main.emit(stamped);
      this.updateTime();
    });
    if (successors) this.startSuccessors(successors, split);
    split.fetch();
  }

  private endSplit(split: SplitReader): void {
    split.state.finished = true;
    this.reading.delete(split);
    this.updateTime();
  }

  private reportBad(records: BadRecord[]): void {
    const { badRecords: tag } = this.spec;
    if (tag === undefined) {
      const { location, message } = records[0]!;
      throw new UserError(`${location}: ${message}\nMend the record, or give the source a side output for badRecords.`);
    }
    this.env.subtask.counter("badRecords").inc(records.length);
    this.env.outputs.sides.get(tag.id)?.emit({ values: records, timestamps: undefined });
  }

  /** A subtask that only waits for splits to be discovered is idle. One whose splits are yet to start holds time back. */
  private updateTime(): void {
    const { outputs } = this.env;
    if (this.queued.length > 0) return outputs.setIdle(false);
    if (this.reading.size === 0) return outputs.setIdle(!this.exhausted);
    const trackers = Array.from(this.reading, (split) => split.tracker);
    const { watermark, idle } = combineWatermarks(trackers, outputs.watermark);
    if (!idle) outputs.setIdle(false);
    if (watermark !== Infinity) outputs.advanceWatermark(watermark);
    if (idle) outputs.setIdle(true);
  }
}

function toSplit({ id, slot, position }: SplitState): Split<unknown> {
  return { id, slot, position };
}
