import type { TimeDomain } from "../../stream/api/context.js";
import { checkInteger } from "../../stream/arguments.js";
import type { Counter } from "../../stream/connector/subtask-context.js";
import type { WindowSpec } from "../../stream/graph/operator-spec.js";
import { specialize } from "../../stream/specialize.js";
import type { Pane } from "../../stream/state/built-in.js";
import { type Copier, copierOf } from "../../stream/state/copy.js";
import type { FixedWindows, SessionWindows } from "../../stream/time/windows.js";
import type { Batch } from "../chain/batch.js";
import { missingTimestamp, refusePromise } from "./errors.js";
import { fixedWindowLoop } from "./fixed-window-loop.js";
import { type Callback, FunctionOperator } from "./function-operator.js";
import type { OperatorEnvironment } from "./operator.js";

/**
 * Time windows. A key's windows are one list, ordered by their ends, and a timer needs to say only that the key has
 * something due. Each timer sets the next.
 */
export class WindowOperator extends FunctionOperator {
  private readonly domain: TimeDomain;
  /** A window is due this long before its end: the watermark `end - 1` says that all its records have come. */
  private readonly lead: number;
  private readonly lateness: number;
  /** Whether a window that has fired may be ahead of the watermark again, and so need another timer. */
  private readonly reopens: boolean;
  private readonly copyContents: Copier | undefined;
  /** By side. */
  private readonly loops: (typeof fixedWindowLoop)[];
  private column = -1;
  private windowFunction!: Callback;
  private lateRecords!: Counter;

  constructor(
    env: OperatorEnvironment,
    private readonly spec: WindowSpec,
  ) {
    super(env, spec.fn);
    this.domain = spec.assigner.domain;
    this.lead = this.domain === "event" ? 1 : 0;
    this.lateness = this.domain === "event" ? spec.allowedLateness : 0;
    this.reopens = this.lateness > 0 && env.config.restoreWatermarks === false;
    this.copyContents = copierOf(spec.fold.info);
    this.loops = env.inputs.map(({ selectKey }) =>
      specialize(fixedWindowLoop, selectKey, spec.fold.source, env.config.objectReuse),
    );
  }

  protected prepare(): void {
    this.column = this.env.keyedState!.column(this.env.planned.states[0]!);
    this.windowFunction = this.method("process");
    this.lateRecords = this.env.subtask.counter("lateRecordsDropped");
  }

  /** Windows that wait for the clock fire when the input ends, or their records would be lost. */
  override async finish(): Promise<void> {
    this.fireProcessingTimers(Infinity);
    await super.finish();
  }

  protected process({ values, timestamps }: Batch, side: number): void {
    const byEvent = this.domain === "event";
    const times = byEvent ? timestamps : values.map(() => this.env.clock.now);
    if (times === undefined) throw missingTimestamp();
    const passed = byEvent ? this.context.watermark : -Infinity;
    const otherwise = (value: unknown, time: number): void => this.add(value, side, time, passed);
    const { assigner: windows, fold } = this.spec;
    const { column } = this;
    const store = this.store!;
    const selectKey = this.env.inputs[side]!.selectKey!;
    if (windows.kind === "fixed" && windows.size % windows.slide === 0 && !this.reopens) {
      const copy = this.recordCopier(side);
      return this.loops[side]!(values, times, passed, {
        windows,
        store,
        column,
        side,
        selectKey,
        add: fold.add,
        copy,
        otherwise,
      });
    }
    for (let index = 0; index < values.length; index++) {
      store.setKey(selectKey(values[index]));
      otherwise(values[index], times[index]!);
    }
  }

  private add(value: unknown, side: number, time: number, passed: number): void {
    if (Number.isNaN(time)) throw missingTimestamp();
    const { assigner } = this.spec;
    const taken =
      assigner.kind === "fixed"
        ? this.addToFixed(assigner, value, side, time, passed)
        : this.addToSession(assigner, value, side, time, passed);
    if (!taken && time + this.lateness <= passed) this.dropLate(value, time);
  }

  private recordCopier(side: number): Copier | undefined {
    return this.env.config.objectReuse ? undefined : this.env.inputs[side]!.copy;
  }

  /** Returns whether any window took the record. Event time has `passed` that far. */
  private addToFixed(windows: FixedWindows, value: unknown, side: number, time: number, passed: number): boolean {
    const { size, slide, offset } = windows;
    const lastEnd = Math.floor((time - offset) / slide) * slide + offset + size;
    let end = lastEnd - (Math.ceil((lastEnd - time) / slide) - 1) * slide;
    while (end <= lastEnd && end - 1 + this.lateness <= passed) end += slide;
    if (end > lastEnd) return false;

    const { fold } = this.spec;
    const copy = this.recordCopier(side);
    const panes = this.panes();
    for (let index = firstEndingFrom(panes, end); end <= lastEnd; end += slide, index++) {
      const own = end === lastEnd || copy === undefined ? value : copy(value);
      while (index < panes.length && panes[index]!.end < end) index++;
      let pane = panes[index];
      if (pane?.end === end) pane.contents = fold.add(pane.contents, own, side);
      else this.insert(panes, index, (pane = { start: end - size, end, contents: fold.first(own, side) }), passed);
      if (this.reopens) this.schedule(pane, passed);
      if (end - 1 <= passed) this.fireLate(panes, pane);
    }
    this.store!.set(this.column, panes);
    return true;
  }

  private addToSession(
    windows: SessionWindows<unknown>,
    value: unknown,
    side: number,
    time: number,
    passed: number,
  ): boolean {
    const { fold } = this.spec;
    const end =
      time + (typeof windows.gap === "number" ? windows.gap : checkInteger("A session's gap", windows.gap(value), 1));
    const panes = this.panes();
    // Sessions that only touch are merged, too.
    const index = firstEndingFrom(panes, time);
    let pane = panes[index];
    if (pane !== undefined && pane.start <= end) {
      const hadFired = pane.end - 1 <= passed;
      this.mergeFollowing(panes, index, end);
      pane.start = Math.min(pane.start, time);
      pane.end = Math.max(pane.end, end);
      pane.contents = fold.add(pane.contents, value, side);
      if (hadFired || this.reopens) this.schedule(pane, passed);
    } else {
      if (end - 1 + this.lateness <= passed) return false;
      this.insert(panes, index, (pane = { start: time, end, contents: fold.first(value, side) }), passed);
    }
    if (pane.end - 1 <= passed) this.fireLate(panes, pane);
    this.store!.set(this.column, panes);
    return true;
  }

  /** Merges into the session at `index` those after it that start by `end`. */
  private mergeFollowing(panes: Pane[], index: number, end: number): void {
    const pane = panes[index]!;
    for (let next = panes[index + 1]; next !== undefined && next.start <= end; next = panes[index + 1]) {
      pane.contents = this.spec.fold.merge!(pane.contents, next.contents);
      pane.end = next.end;
      panes.splice(index + 1, 1);
    }
  }

  protected override onTimer(time: number): void {
    const panes = this.panes();
    const dueEnd = time + this.lead;
    const index = firstEndingFrom(panes, dueEnd);
    const due = panes[index]?.end === dueEnd ? panes[index] : undefined;
    const next = panes[due ? index + 1 : index];
    while (panes.length > 0 && panes[0]!.end + this.lateness <= dueEnd) panes.shift();
    this.store!.set(this.column, panes.length > 0 ? panes : undefined);
    if (next) this.schedule(next, time);
    if (panes[0] && panes[0] !== next) this.schedule(panes[0], time);
    if (due) this.fire(due, this.lateness > 0);
  }

  private panes(): Pane[] {
    return (this.store!.get(this.column) as Pane[] | undefined) ?? roomForOne();
  }

  private insert(panes: Pane[], index: number, pane: Pane, passed: number): void {
    if (index === panes.length) panes.push(pane);
    else panes.splice(index, 0, pane);
    // Where windows go as they fire, any earlier one has a timer, which will set this one's.
    if (index === 0 || this.lateness > 0) this.schedule(pane, passed);
  }

  /** Sets the timer that fires a window or, if it has fired, the one that removes it. */
  private schedule(pane: Pane, passed: number): void {
    const due = pane.end - this.lead;
    this.store!.addTimer(this.domain, due > passed ? due : due + this.lateness);
  }

  /** Fires a window again, for a record that came within the allowed lateness. */
  private fireLate(panes: Pane[], pane: Pane): void {
    this.store!.set(this.column, panes);
    this.fire(pane, true);
  }

  private fire({ start, end, contents }: Pane, kept: boolean): void {
    const { context } = this;
    context.time = end - 1;
    context.window = { start, end };
    const own = kept && this.copyContents ? this.copyContents(contents) : contents;
    refusePromise(this.windowFunction(this.spec.fold.result(own), context, context.out));
  }

  private dropLate(value: unknown, time: number): void {
    this.context.time = time;
    if (this.spec.lateData) this.context.output(this.spec.lateData, value);
    else this.lateRecords.inc();
  }
}

/** An empty list that takes one window without growing. One from `[]` would make room for 17, for every key. */
function roomForOne(): Pane[] {
  const panes: (Pane | undefined)[] = [undefined];
  panes.pop();
  return panes as Pane[];
}

/** The index of the first window that ends at `end` or later. */
function firstEndingFrom(panes: readonly Pane[], end: number): number {
  let low = 0;
  for (let high = panes.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (panes[middle]!.end < end) low = middle + 1;
    else high = middle;
  }
  return low;
}
