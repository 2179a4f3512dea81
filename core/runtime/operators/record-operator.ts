import type { TimeDomain } from "../../stream/api/context.js";
import { describeValue } from "../../stream/arguments.js";
import type { FunctionSpec } from "../../stream/graph/operator-spec.js";
import { specialize } from "../../stream/specialize.js";
import type { Copier } from "../../stream/state/copy.js";
import { UserError } from "../../support/user-error.js";
import { type Batch, copyBatch } from "../chain/batch.js";
import { refusePromise } from "./errors.js";
import { END_OF_TIME } from "./function-context.js";
import { type Callback, FunctionOperator } from "./function-operator.js";
import type { OperatorEnvironment } from "./operator.js";
import { filterLoop, flatMapLoop, type LoopParts, mapLoop, processLoop, type RecordLoop } from "./record-loops.js";

// At the end of input every event-time timer is due, so a timer that always sets another would never let the job end.
const FINAL_TIMERS_ALLOWED = 1_000_000;
const FINAL_TIMERS_PER_RECORD = 100;

const LOOPS: Record<FunctionSpec["kind"], RecordLoop> = {
  map: mapLoop,
  filter: filterLoop,
  flatMap: flatMapLoop,
  process: processLoop,
};

/** What handles one side. */
interface Handler {
  readonly loop: RecordLoop;
  readonly parts: LoopParts;
}

/** Map, filter, flatMap and process, keyed or not, over one stream or two. */
export class RecordOperator extends FunctionOperator {
  private handlers: Handler[] = [];
  private timerHandler: Callback | undefined;
  private finalTimersLeft = FINAL_TIMERS_ALLOWED;

  constructor(
    env: OperatorEnvironment,
    private readonly spec: FunctionSpec,
  ) {
    super(env, spec.fn);
  }

  protected prepare(): void {
    this.handlers = this.spec.methods.map((method, side) => this.handlerOf(method, side));
    this.timerHandler = this.optionalMethod("onTimer");
    this.finalTimersLeft += FINAL_TIMERS_PER_RECORD * (this.store?.table.size ?? 0);
  }

  /** A filter only looks at records, so it copies no more than those that it keeps. */
  override get borrows(): boolean {
    return this.spec.kind === "filter";
  }

  protected process(batch: Batch, side: number, copyKept?: Copier): void {
    const { loop, parts } = this.handlers[side]!;
    this.finalTimersLeft += FINAL_TIMERS_PER_RECORD * batch.values.length;
    this.context.onBroadcastSide = side === 1 && this.spec.broadcast === true;
    const results = loop(batch, parts);
    this.context.onBroadcastSide = false;
    if (results) this.env.outputs.main.emit(copyKept ? copyBatch(results, copyKept) : results);
  }

  protected override onTimer(time: number, domain: TimeDomain): void {
    const { context } = this;
    if (this.timerHandler === undefined) {
      throw new UserError("A timer fired, but the function has no onTimer. Pass { processElement, onTimer }.");
    }
    if (context.watermark === Infinity && domain === "event" && this.finalTimersLeft-- === 0) {
      throw new UserError(
        "The input has ended, so every event-time timer is due, but onTimer keeps setting new ones. " +
          "Set the next timer only while ctx.watermark < Infinity.",
      );
    }
    context.time = domain === "event" ? time : NaN;
    context.timeDomain = domain;
    refusePromise(this.timerHandler(time === END_OF_TIME ? Infinity : time, context, context.out));
  }

  private handlerOf(method: string, side: number): Handler {
    const { context, store, spec } = this;
    const fn = this.method(method);
    const selectKey = this.env.inputs[side]?.selectKey;
    const { copy } = this.env.outputs.main;
    const collectAll = (results: unknown): void => {
      for (const result of asIterable(results)) context.out.collect(result);
    };
    let indexes = new Int32Array(0);
    const scratch = (length: number): Int32Array =>
      indexes.length < length ? (indexes = new Int32Array(length)) : indexes;
    const inspect = spec.kind === "flatMap" ? collectAll : refusePromise;
    const parts = { fn, context, store, selectKey, copy, scratch, inspect };
    return {
      loop: specialize(LOOPS[spec.kind], spec.fn[method], selectKey, copy && this.env.planned.info?.fingerprint),
      parts,
    };
  }
}

/** What a flatMap returned, as records. */
export function asIterable(results: unknown): Iterable<unknown> {
  if (results !== null && typeof (results as Iterable<unknown>)[Symbol.iterator] === "function") {
    return results as Iterable<unknown>;
  }
  refusePromise(results);
  throw new UserError(`Its function must return an array or other iterable, but returned ${describeValue(results)}.`);
}
