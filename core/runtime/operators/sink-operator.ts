import type { RestoredSink, SinkWriter } from "../../stream/connector/sink.js";
import { UNTYPED } from "../../stream/graph/generic-types.js";
import type { SinkSpec } from "../../stream/graph/operator-spec.js";
import type { SinkEntry } from "../../stream/state/built-in.js";
import type { ListState } from "../../stream/state/handles.js";
import { UserError } from "../../support/user-error.js";
import type { Batch } from "../chain/batch.js";
import { isPromiseLike } from "./errors.js";
import { Operator, type OperatorEnvironment } from "./operator.js";

/** Writes to a sink, and carries out its two-phase commit. */
export class SinkOperator extends Operator {
  private writer!: SinkWriter<unknown>;
  private readonly backlog: Batch[] = [];
  /** Settles when the backlog has been written, or has failed. */
  private writing: Promise<void> | undefined;
  private failure: { readonly error: unknown } | undefined;
  private pending: SinkEntry[] = [];
  private lastCheckpoint = 0;
  private watermark = -Infinity;
  private finished = false;

  constructor(
    env: OperatorEnvironment,
    private readonly spec: SinkSpec,
  ) {
    super(env);
  }

  /** One batch may be under way while the next is made. */
  override get ready(): boolean {
    return this.backlog.length === 0;
  }

  override async open(): Promise<void> {
    const { planned, subtask } = this.env;
    const commits = this.stateNamed("commits")?.get() ?? [];
    const restored = this.restoredPart(commits);
    const info = planned.inputInfo ?? (this.spec.sink.needsInfo ? UNTYPED : undefined);
    this.lastCheckpoint = restored?.checkpointId ?? 0;
    this.writer = await this.spec.sink.open({ ...subtask, info, restored });
    const own = this.ownShare(commits.sort((a, b) => a.checkpointId - b.checkpointId));
    if (own.length > 0) await this.writer.commit?.(own, { restored: true });
    await this.writer.recover?.();
  }

  push(batch: Batch): void {
    this.poll();
    if (this.writing) {
      this.backlog.push(batch);
      return;
    }
    const written = this.writer.write(batch.values, batch.timestamps);
    if (isPromiseLike(written)) this.writing = this.writeBacklog(written);
  }

  override advanceWatermark(watermark: number): void {
    this.watermark = watermark;
    super.advanceWatermark(watermark);
  }

  override poll(): boolean {
    if (this.failure) throw this.failure.error;
    return false;
  }

  override async flush(): Promise<void> {
    await this.writing;
    this.poll();
  }

  override async prepareCheckpoint(checkpointId: number): Promise<void> {
    if (!this.finished) await this.prepareCommits(checkpointId, false);
    this.lastCheckpoint = checkpointId;
    const subtask = this.env.subtask.subtaskIndex;
    this.stateNamed("commits")?.update(this.pending);
    this.stateNamed("writer")?.update(
      (this.writer.snapshot?.() ?? []).map((value) => ({ subtask, checkpointId, value })),
    );
  }

  override async checkpointComplete(checkpointId: number): Promise<void> {
    const due = this.pending.filter((entry) => entry.checkpointId <= checkpointId).map((entry) => entry.value);
    if (due.length === 0) return;
    await this.flush();
    await this.writer.commit?.(due, { restored: false });
    this.pending = this.pending.filter((entry) => entry.checkpointId > checkpointId);
  }

  override async finish(): Promise<void> {
    this.finished = true;
    await this.prepareCommits(this.lastCheckpoint + 1, true);
  }

  override async close(): Promise<void> {
    this.backlog.length = 0;
    await (this.writer as SinkWriter<unknown> | undefined)?.close?.();
  }

  private async writeBacklog(first: PromiseLike<unknown>): Promise<void> {
    try {
      await first;
      for (let batch = this.backlog.shift(); batch; batch = this.backlog.shift()) {
        if (this.ready) this.env.wake();
        await this.writer.write(batch.values, batch.timestamps);
      }
      this.writing = undefined;
    } catch (error) {
      this.failure = { error };
      this.env.wake();
    }
  }

  private async prepareCommits(checkpointId: number, endOfInput: boolean): Promise<void> {
    const commits = (await this.writer.flush?.({ checkpointId, endOfInput, watermark: this.watermark })) ?? [];
    if (commits.length > 0 && this.spec.sink.commitInfo === undefined) {
      throw new UserError("The sink's flush returned commits, so the sink needs a commitInfo to store them with.");
    }
    const subtask = this.env.subtask.subtaskIndex;
    for (const value of commits) this.pending.push({ subtask, checkpointId, value });
  }

  private stateNamed(name: "commits" | "writer"): ListState<SinkEntry> | undefined {
    const state = this.env.planned.states.find((candidate) => candidate.name === name);
    return state && (this.env.operatorState.handle(state, "union") as ListState<SinkEntry>);
  }

  private restoredPart(commits: readonly SinkEntry[]): RestoredSink<unknown, unknown> | undefined {
    const [old] = this.env.operatorState.restored;
    if (old === undefined) return undefined;
    const state = this.stateNamed("writer")?.get() ?? [];
    return {
      checkpointId: old.checkpointId,
      parallelism: old.parallelism,
      state: this.ownShare(state),
      allState: state.map((entry) => entry.value),
      allCommits: commits.map((entry) => entry.value),
    };
  }

  private ownShare(entries: readonly SinkEntry[]): unknown[] {
    const { parallelism, subtaskIndex } = this.env.subtask;
    return entries.filter((entry) => entry.subtask % parallelism === subtaskIndex).map((entry) => entry.value);
  }
}
