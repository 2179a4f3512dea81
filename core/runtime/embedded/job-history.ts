// The dashboard's page compiles this file too, so it imports nothing.

/** Where a job is in its life. The last four are final. */
export type JobState =
  "starting" | "running" | "restarting" | "stopping" | "finished" | "stopped" | "cancelled" | "failed";

/** One attempt at a checkpoint or a savepoint. */
export interface CheckpointRecord {
  readonly id: number;
  readonly kind: "checkpoint" | "savepoint";
  readonly status: "inProgress" | "completed" | "failed";
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly durationMs?: number;
  readonly bytes?: number;
  /** The bytes of each operator's state, by operator id. */
  readonly operatorBytes?: Readonly<Record<string, number>>;
  /** Absent for a checkpoint of a job that has no checkpoint folder. */
  readonly path?: string;
  readonly error?: string;
}

/** Something that brought a task down. */
export interface FailureRecord {
  /** In milliseconds since the epoch. */
  readonly at: number;
  /** The task's name, such as `count -> print (2/4)`. */
  readonly task?: string;
  readonly message: string;
  /** Mapped to the user's sources. Absent where the message says all. */
  readonly stack?: string;
  /** How long until the restart. Absent where this failure ended the job. */
  readonly restartInMs?: number;
}
