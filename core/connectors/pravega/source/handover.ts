import { setTimeout as sleep } from "node:timers/promises";
import type { SourceContext, Split } from "../../../stream/connector/source.js";
import { isReplaced, type PravegaPosition, segmentName, type SegmentPosition, streamOf } from "./position.js";

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 500;

/**
 * Keeps each routing key in order where segments merge. The merged segment waits for its other predecessors. One in
 * another subtask counts only once a complete checkpoint holds its end: that checkpoint's barrier then lies between
 * the old events and the new in every channel, so none can overtake.
 */
export class Handover {
  /** Segments whose events all lie before anything that this subtask emits from now on. */
  readonly #over: Set<string>;
  readonly #announced = new Set<string>();

  constructor(private readonly context: SourceContext<PravegaPosition>) {
    this.#over = new Set(replacedAmong(context.restoredSplits));
  }

  /** This subtask has emitted the whole segment. */
  finished(id: string): void {
    this.#over.add(id);
  }

  /** Tells the other subtasks what a complete checkpoint holds. */
  async announce(splits: readonly Split<PravegaPosition>[]): Promise<void> {
    const news = replacedAmong(splits).filter((id) => !this.#announced.has(id));
    if (news.length > 0) await this.context.noticeboard(news.map((id) => ({ key: noteOf(id), value: "" })));
    for (const id of news) this.#announced.add(id);
  }

  /** Undefined where the segment need not wait. */
  turnOf(split: Split<SegmentPosition>): Promise<void> | undefined {
    const awaited = split.position.after.map((segment) => segmentName(streamOf(split), segment));
    return awaited.every((id) => this.#over.has(id)) ? undefined : this.#waitFor(awaited);
  }

  async #waitFor(ids: readonly string[]): Promise<void> {
    const { noticeboard, signal } = this.context;
    let pause = FIRST_PAUSE_MS;
    for (const id of ids) {
      while (!this.#over.has(id) && (await noticeboard([{ key: noteOf(id) }]))[0] === null) {
        await sleep(pause, undefined, { signal });
        pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
      }
    }
  }
}

function replacedAmong(splits: readonly Split<PravegaPosition>[]): string[] {
  return splits.filter(isReplaced).map(({ id }) => id);
}

function noteOf(id: string): string {
  return `over ${id}`;
}
