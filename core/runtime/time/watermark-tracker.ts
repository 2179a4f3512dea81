import { describeValue } from "../../stream/arguments.js";
import { specialize } from "../../stream/specialize.js";
import type { TimestampAssigner, WatermarkGenerator, WatermarkSettings } from "../../stream/time/watermark-strategy.js";
import { UserError } from "../../support/user-error.js";
import type { Batch } from "../chain/batch.js";

/** Applies a watermark strategy to one split or subtask. */
export class WatermarkTracker {
  watermark = -Infinity;
  idle = false;
  private readonly stampAll: typeof stampLoop;
  private readonly generator: WatermarkGenerator<unknown> | undefined;

  constructor(
    private readonly settings: WatermarkSettings<unknown> | undefined,
    private lastActive: number,
  ) {
    this.generator = settings?.createGenerator?.();
    this.stampAll = specialize(stampLoop, settings?.assigner);
  }

  /** The processing time at which it falls idle, if nothing comes. */
  get idleAt(): number {
    return this.idle ? Infinity : this.lastActive + (this.settings?.idleTimeout ?? Infinity);
  }

  markActive(now: number): void {
    this.idle = false;
    this.lastActive = now;
  }

  /** Gives the records their timestamps, and passes them to `emit`, whole or one by one, with `watermark` moved on. */
  track(batch: Batch, emit: (batch: Batch) => void): void {
    const { settings } = this;
    if (settings === undefined) return emit(batch);
    if (!settings.perRecord) return emit(this.stamp(batch, settings));
    batch.values.forEach((value, index) => {
      emit(this.stamp({ values: [value], timestamps: batch.timestamps?.slice(index, index + 1) }, settings));
    });
  }

  private stamp(batch: Batch, { assigner, outOfOrderness }: WatermarkSettings<unknown>): Batch {
    const { values, timestamps: previous } = batch;
    const { generator } = this;
    if (assigner === undefined && generator === undefined && outOfOrderness === Infinity) return batch;
    const convert = assigner ? toTimestamp : refuseUnstamped;
    const timestamps = previous ?? noTimestamps(values.length);
    this.advance(this.stampAll(values, timestamps, assigner ?? keepTimestamp, convert) - outOfOrderness - 1);
    if (generator) values.forEach((value, index) => this.advance(generator(value, timestamps[index]!)));
    return { values, timestamps };
  }

  /** Moves the watermark, if that is forward. */
  advance(watermark: number | undefined): void {
    if (watermark !== undefined && watermark > this.watermark) this.watermark = watermark;
  }
}

/**
 * Overwrites the timestamps with the assigner's, and returns the newest.
 * Each assigner has its own clone, so it may refer only to its arguments: see `specialize`.
 */
function stampLoop(
  values: unknown[],
  timestamps: number[],
  assigner: TimestampAssigner<unknown>,
  convert: typeof toTimestamp,
): number {
  let newest = -Infinity;
  for (let index = 0; index < values.length; index++) {
    const old = timestamps[index]!;
    const given = assigner(values[index], Number.isNaN(old) ? undefined : old);
    const time = Number.isFinite(given) ? (given as number) : convert(given);
    timestamps[index] = time;
    if (time > newest) newest = time;
  }
  return newest;
}

// Copying this is several times faster than filling a new array, which starts out as one of small integers.
const NO_TIMESTAMPS = Array.from({ length: 4096 }, () => NaN);

function noTimestamps(length: number): number[] {
  return length <= NO_TIMESTAMPS.length ? NO_TIMESTAMPS.slice(0, length) : new Array<number>(length).fill(NaN);
}

function keepTimestamp(_value: unknown, timestamp: number | undefined): number {
  return timestamp ?? NaN;
}

function refuseUnstamped(): never {
  throw new UserError("A record has no timestamp to make watermarks from. Call withTimestampAssigner on the strategy.");
}

function toTimestamp(given: unknown): number {
  if (given instanceof Date && !Number.isNaN(given.getTime())) return given.getTime();
  const what = given instanceof Date ? "an invalid Date" : describeValue(given);
  throw new UserError(`A timestamp must be a Date or a number of milliseconds, but the assigner returned ${what}.`);
}
