import { checkInteger } from "../arguments.js";

/** Gives a record's event time. `previous` is the timestamp that it has so far, such as Kafka's. */
export type TimestampAssigner<T> = (value: T, previous: number | undefined) => number | Date;

/** Sees each record of one split or subtask, and returns a watermark, or nothing to leave it where it is. */
export type WatermarkGenerator<T> = (value: T, timestamp: number) => number | undefined;

/** What a strategy says. */
export interface WatermarkSettings<T> {
  /** How far a record may lag behind the newest one. `Infinity` makes no watermarks. */
  readonly outOfOrderness: number;
  readonly createGenerator?: (() => WatermarkGenerator<T>) | undefined;
  readonly assigner?: TimestampAssigner<T> | undefined;
  readonly idleTimeout?: number | undefined;
  readonly perRecord?: boolean | undefined;
}

/** Says what each record's event time is, and how far event time has come. */
export class WatermarkStrategy<T> {
  /** @internal */
  readonly settings: WatermarkSettings<T>;

  private constructor(settings: WatermarkSettings<T>) {
    this.settings = settings;
  }

  /** For timestamps that never go down. */
  static forMonotonousTimestamps<T>(assigner?: TimestampAssigner<T>): WatermarkStrategy<T> {
    return new WatermarkStrategy({ outOfOrderness: 0, assigner });
  }

  /** For records that lag at most `milliseconds` behind the newest. */
  static forBoundedOutOfOrderness<T>(milliseconds: number, assigner?: TimestampAssigner<T>): WatermarkStrategy<T> {
    return new WatermarkStrategy({ outOfOrderness: checkInteger("The out-of-orderness", milliseconds, 0), assigner });
  }

  /** For watermarks of your own making. `create` is called for each split or subtask. */
  static forGenerator<T>(create: () => WatermarkGenerator<T>, assigner?: TimestampAssigner<T>): WatermarkStrategy<T> {
    return new WatermarkStrategy({ outOfOrderness: Infinity, createGenerator: create, assigner });
  }

  /** Event time stands still until the input ends. */
  static noWatermarks<T>(): WatermarkStrategy<T> {
    return new WatermarkStrategy({ outOfOrderness: Infinity });
  }

  /** Takes the event time from the record. Without it, the source's timestamps are used. */
  withTimestampAssigner(assigner: TimestampAssigner<T>): WatermarkStrategy<T> {
    return new WatermarkStrategy({ ...this.settings, assigner });
  }

  /** A split or subtask that is silent for this long stops holding the watermark back. */
  withIdleness(milliseconds: number): WatermarkStrategy<T> {
    return new WatermarkStrategy({ ...this.settings, idleTimeout: checkInteger("The idleness", milliseconds, 1) });
  }

  /** Emits a watermark after each record and not each batch. Slower, but what is late no longer depends on batching. */
  perRecord(): WatermarkStrategy<T> {
    return new WatermarkStrategy({ ...this.settings, perRecord: true });
  }
}
