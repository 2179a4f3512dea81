import type { JobEvent, JobStatus } from "../job-handle.js";
import type { CheckpointRecord, FailureRecord, JobState } from "../job-history.js";

const HISTORY_LENGTH = 100;

/** Remembers what has happened to a job, and tells its listener. */
export class JobLog {
  readonly startedAt = Date.now();
  state: JobState = "starting";
  restarts = 0;
  private checkpoints: readonly CheckpointRecord[] = [];
  private failures: readonly FailureRecord[] = [];
  private readonly counts = { completed: 0, failed: 0 };

  constructor(private readonly listener: ((event: JobEvent) => void) | undefined) {}

  setState(state: JobState): void {
    if (state === this.state) return;
    this.state = state;
    this.listener?.({ type: "state", state });
  }

  notice(message: string): void {
    this.listener?.({ type: "notice", message });
  }

  /** Adds an attempt, or replaces what was known of it. */
  checkpoint(checkpoint: CheckpointRecord): void {
    this.checkpoints = [...this.checkpoints.filter(({ id }) => id !== checkpoint.id), checkpoint].slice(
      -HISTORY_LENGTH,
    );
    if (checkpoint.status === "inProgress") return;
    this.counts[checkpoint.status]++;
    this.listener?.({ type: "checkpoint", checkpoint });
  }

  failure(failure: FailureRecord): void {
    this.failures = [...this.failures, failure].slice(-HISTORY_LENGTH);
    this.listener?.({ type: "failure", failure });
  }

  summary(): Omit<JobStatus, "name" | "tasks" | "restoredFrom"> {
    const { state, startedAt, restarts, checkpoints, failures } = this;
    return { state, startedAt, restarts, checkpoints, failures, checkpointCounts: { ...this.counts } };
  }
}
