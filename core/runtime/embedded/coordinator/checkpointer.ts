import { messageOf } from "../../../support/user-error.js";
import { CheckpointStore } from "../../checkpoint/checkpoint-store.js";
import { operatorBytesOf } from "../../checkpoint/metadata.js";
import { copyAsSavepoint } from "../../checkpoint/savepoint.js";
import type { WrittenState } from "../../checkpoint/state-file.js";
import type { StoredCheckpoint } from "../../checkpoint/stored-checkpoint.js";
import type { Alarm } from "../alarm.js";
import type { CheckpointRecord } from "../job-history.js";
import type { JobLog } from "./job-log.js";
import type { RestorePoint } from "./restore-point.js";
import type { Scheduler, SchedulerListener } from "./scheduler.js";
import type { RecoverySettings } from "./settings.js";

/** What a checkpointer works with. */
export interface CheckpointerContext {
  readonly jobName: string;
  readonly settings: RecoverySettings;
  readonly scheduler: Scheduler;
  readonly log: JobLog;
  readonly alarm: Alarm;
  /** Whether a task has failed or the job is cancelled, so that a checkpoint under way cannot complete. */
  readonly interrupted: () => boolean;
}

/** How an attempt ended. With a savepoint, `error` may stand beside a checkpoint that completed but was not copied. */
export interface CheckpointOutcome {
  readonly id: number;
  readonly completed: boolean;
  readonly savepoint?: string;
  readonly error?: Error;
}

type Answer = Parameters<SchedulerListener["answered"]>[0];

/**
 * Takes checkpoints, one at a time. A savepoint is a checkpoint that is then copied, so the newest checkpoint always
 * covers all that the sinks have committed.
 */
export class Checkpointer {
  /** What a restart resumes from. */
  latest: StoredCheckpoint | undefined;
  /** When the next regular checkpoint is due, by `performance.now`. */
  dueAt: number;
  private store: CheckpointStore | undefined;
  private lastId: number;
  private answers: Answer[] = [];

  constructor(
    private readonly context: CheckpointerContext,
    { store, checkpoint, lastId, isNewest }: RestorePoint,
  ) {
    this.store = store;
    this.latest = checkpoint;
    this.lastId = lastId;
    // Until the folder has a checkpoint of this run, "latest" would not lead back to the restored state.
    this.dueAt = store && checkpoint && !isNewest ? 0 : performance.now() + context.settings.checkpointInterval;
  }

  receive(answer: Answer): void {
    if (answer.checkpointId === this.lastId) this.answers.push(answer);
  }

  /** Takes a checkpoint, and copies it under `savepointDirectory` if there is one. Sinks are not yet told to commit. */
  async take(options: { readonly pause?: boolean; readonly savepointDirectory?: string }): Promise<CheckpointOutcome> {
    const { log, settings } = this.context;
    const { pause = false, savepointDirectory } = options;
    const id = ++this.lastId;
    const began = performance.now();
    const kind = savepointDirectory === undefined ? "checkpoint" : "savepoint";
    const record: CheckpointRecord = { id, kind, status: "inProgress", startedAt: Date.now() };
    const elapsed = (): number => Math.round(performance.now() - began);
    log.checkpoint(record);
    let completed = false;
    try {
      const checkpoint = await this.write(id, pause);
      completed = true;
      const savepoint =
        savepointDirectory === undefined ? undefined : await copyAsSavepoint(checkpoint, savepointDirectory);
      const path = savepoint ?? (settings.checkpointDirectory === undefined ? undefined : checkpoint.path);
      log.checkpoint({ ...record, status: "completed", durationMs: elapsed(), path, ...sizesOf(checkpoint) });
      return { id, completed, savepoint };
    } catch (error) {
      log.checkpoint({ ...record, status: "failed", durationMs: elapsed(), error: messageOf(error) });
      return { id, completed, error: error as Error };
    } finally {
      // Slow checkpoints must leave the job time to work.
      const rest = Math.min(elapsed(), settings.checkpointInterval);
      this.dueAt = Math.max(began + settings.checkpointInterval, performance.now() + rest);
    }
  }

  /** Deletes the checkpoints that are no longer retained. One that cannot be deleted does the job no harm. */
  async tidy(): Promise<void> {
    const { settings, log } = this.context;
    await this.store
      ?.retain(settings.checkpointDirectory === undefined ? 1 : settings.retainedCheckpoints)
      .catch((error: unknown) => log.notice(`Could not delete an old checkpoint: ${messageOf(error)}`));
  }

  close(): void {
    this.store?.close();
  }

  private async write(id: number, pause: boolean): Promise<StoredCheckpoint> {
    const { jobName, scheduler } = this.context;
    const store = (this.store ??= CheckpointStore.temporary());
    const pending = store.begin(id);
    try {
      this.answers = [];
      scheduler.broadcast({ type: "trigger", barrier: { id, folder: pending.folder, pause } });
      const states = await this.collect();
      store.assertHeld();
      return (this.latest = await pending.complete(id, jobName, states));
    } catch (error) {
      pending.discard();
      throw error;
    }
  }

  private async collect(): Promise<WrittenState[]> {
    const { alarm, scheduler, settings, interrupted } = this.context;
    const allAnswered = (): boolean => this.answers.length === scheduler.taskCount;
    if (!(await alarm.until(() => allAnswered() || interrupted(), settings.checkpointTimeout))) {
      throw new Error(
        `it took over ${settings.checkpointTimeout} ms. Look for a slow sink, or raise checkpointTimeout`,
      );
    }
    if (!allAnswered()) throw new Error("the job failed or was cancelled before it was complete");
    const states = this.answers.map((answer) => {
      if (answer.type === "declined") throw new Error(answer.reason);
      return answer.state;
    });
    return states.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }
}

function sizesOf({ metadata }: StoredCheckpoint): Pick<CheckpointRecord, "bytes" | "operatorBytes"> {
  const sizes = operatorBytesOf(metadata.files);
  return { bytes: [...sizes.values()].reduce((sum, size) => sum + size, 0), operatorBytes: Object.fromEntries(sizes) };
}
