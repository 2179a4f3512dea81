import { resolve } from "node:path";
import type { JobPlan } from "../../../stream/graph/plan.js";
import { codeOf, UserError } from "../../../support/user-error.js";
import { prepareSavepointDirectory } from "../../checkpoint/savepoint.js";
import { Alarm } from "../alarm.js";
import { type Failure, JobFailedError } from "../failure.js";
import type { JobHandle, JobResult, JobStatus } from "../job-handle.js";
import type { ThreadPool } from "../thread/job-thread.js";
import { Checkpointer, type CheckpointOutcome } from "./checkpointer.js";
import type { JobLog } from "./job-log.js";
import { createRestartPolicy, type RestartPolicy } from "./restart-policy.js";
import type { RestorePoint } from "./restore-point.js";
import { type RegionFailure, Scheduler } from "./scheduler.js";
import type { RecoverySettings } from "./settings.js";

/** How long tasks get to close before a restart, and before the job ends without them. */
const RESTART_GRACE_MS = 30_000;
const EXIT_GRACE_MS = 5000;

interface SavepointRequest {
  readonly directory: string;
  readonly then: "continue" | "stop" | "drain";
  readonly resolve: (path: string) => void;
  readonly reject: (error: unknown) => void;
}

type Ending = Pick<JobResult, "state" | "savepoint">;

/**
 * Sees a job through from start to end. One loop takes every decision in turn, so a checkpoint never completes in the
 * middle of a restart. No record passes through here.
 */
export class Coordinator implements JobHandle {
  readonly result: Promise<JobResult>;
  private readonly alarm = new Alarm();
  private readonly scheduler: Scheduler;
  private readonly checkpointer: Checkpointer;
  private readonly restartPolicy: RestartPolicy;
  private readonly restoredFrom: string | undefined;
  private readonly failures: RegionFailure[] = [];
  private readonly requests: SavepointRequest[] = [];
  private failedCheckpoints = 0;
  private cancelled = false;
  private ended = false;

  constructor(
    readonly plan: JobPlan,
    private readonly settings: RecoverySettings,
    pool: ThreadPool,
    start: RestorePoint,
    private readonly log: JobLog,
  ) {
    const { alarm, interrupted } = this;
    const scheduler = new Scheduler(plan, settings, pool, {
      changed: alarm.ring,
      failed: (failure) => this.failures.push(failure),
      answered: (answer) => this.checkpointer.receive(answer),
    });
    this.scheduler = scheduler;
    this.checkpointer = new Checkpointer({ jobName: plan.name, settings, scheduler, log, alarm, interrupted }, start);
    this.restartPolicy = createRestartPolicy(settings.restartStrategy);
    this.restoredFrom = start.checkpoint?.path;
    this.result = this.run();
    // The caller may be awaiting `stop` or `savepoint` instead, which then reject too.
    this.result.catch(() => undefined);
  }

  status(): JobStatus {
    const tasks = this.scheduler.statuses(this.log.state === "restarting");
    return { name: this.plan.name, restoredFrom: this.restoredFrom, tasks, ...this.log.summary() };
  }

  savepoint(directory?: string): Promise<string> {
    return this.request(directory, "continue");
  }

  stop(options: { readonly directory?: string; readonly drain?: boolean } = {}): Promise<string> {
    return this.request(options.directory, options.drain ? "drain" : "stop");
  }

  async cancel(): Promise<void> {
    this.cancelled = true;
    this.alarm.ring();
    await this.result.catch(() => undefined);
  }

  private readonly interrupted = (): boolean => this.cancelled || this.failures.length > 0;

  private request(chosen: string | undefined, then: SavepointRequest["then"]): Promise<string> {
    const directory = resolve(chosen ?? this.settings.savepointDirectory);
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.tooLate();
      prepareSavepointDirectory(directory);
      this.requests.push({ directory, then, resolve, reject });
      this.alarm.ring();
    });
  }

  private tooLate(): UserError {
    return new UserError(`No savepoint was taken, since the job has already ended.`);
  }

  private async run(): Promise<JobResult> {
    let ending: Ending | undefined;
    let error: unknown;
    try {
      for (const region of this.scheduler.regions) this.scheduler.deploy(region, this.restoredFrom);
      while (ending === undefined) ending = await this.step();
    } catch (thrown) {
      error = thrown;
    }
    await this.shutDown();
    this.log.setState(ending?.state ?? "failed");
    for (const request of this.requests) {
      if (ending?.savepoint !== undefined) request.resolve(ending.savepoint);
      else request.reject(error ?? this.tooLate());
    }
    if (ending === undefined) throw error;
    return { ...ending, durationMs: Date.now() - this.log.startedAt, restarts: this.log.restarts };
  }

  private async step(): Promise<Ending | undefined> {
    const { scheduler, checkpointer, alarm } = this;
    const [request] = this.requests;
    if (this.cancelled) return { state: "cancelled" };
    if (this.failures.length > 0) await this.recover();
    else if (scheduler.all("checked")) scheduler.connect();
    else if (!scheduler.all("running", "finished")) await alarm.sleep();
    else if (this.log.state === "starting" || this.log.state === "restarting") this.log.setState("running");
    else if (request?.then === "continue") await this.takeSavepoint(request);
    else if (request) return this.stopWithSavepoint(request);
    else if (scheduler.all("finished")) return this.finish();
    else if (performance.now() >= checkpointer.dueAt) await this.commit(this.judge(await checkpointer.take({})));
    else await alarm.sleep(checkpointer.dueAt - performance.now());
    return undefined;
  }

  private async commit({ id, completed }: CheckpointOutcome): Promise<void> {
    if (!completed) return;
    this.scheduler.broadcast({ type: "commit", checkpointId: id });
    await this.checkpointer.tidy();
  }

  /** Fails the job where too many checkpoints in a row have. */
  private judge(outcome: CheckpointOutcome, tolerable = this.settings.tolerableCheckpointFailures): CheckpointOutcome {
    const { id, error } = outcome;
    if (error === undefined) this.failedCheckpoints = 0;
    else if (!this.interrupted() && (++this.failedCheckpoints > tolerable || error instanceof UserError)) {
      const folder = this.settings.checkpointDirectory ?? "the temporary folder";
      const advice = /ENOSPC|EDQUOT|EFBIG/.test(codeOf(error) ?? error.message) ? `. Make room in ${folder}` : "";
      const message = `Checkpoint ${id} failed: ${error.message.replace(/\.$/, "")}${advice}.`;
      this.failures.push({ failure: { message, fatal: error instanceof UserError }, regions: this.scheduler.regions });
    }
    return outcome;
  }

  private async takeSavepoint(request: SavepointRequest): Promise<void> {
    const outcome = await this.checkpointer.take({ savepointDirectory: request.directory });
    await this.commit(outcome);
    this.requests.shift();
    if (outcome.savepoint === undefined) request.reject(savepointError(outcome));
    else request.resolve(outcome.savepoint);
  }

  private async stopWithSavepoint(request: SavepointRequest): Promise<Ending | undefined> {
    const { scheduler } = this;
    this.log.setState("stopping");
    if (request.then === "drain") {
      scheduler.broadcast({ type: "drain" });
      await this.alarm.until(() => scheduler.all("finished") || this.interrupted());
      if (this.interrupted()) return undefined;
    }
    const outcome = await this.checkpointer.take({ pause: true, savepointDirectory: request.directory });
    if (outcome.savepoint !== undefined)
      return this.closeTasks(outcome.id, { state: "stopped", savepoint: outcome.savepoint });
    await this.commit(outcome);
    scheduler.broadcast({ type: "resume", checkpointId: outcome.id });
    this.requests.shift();
    request.reject(savepointError(outcome));
    this.log.setState("running");
    return undefined;
  }

  private async finish(): Promise<Ending | undefined> {
    const { checkpointInterval, savepointAtEnd, savepointDirectory } = this.settings;
    const isRecoverable = checkpointInterval !== Infinity || this.checkpointer.latest !== undefined;
    if (!isRecoverable && !savepointAtEnd) return this.closeTasks(Infinity, { state: "finished" });
    const outcome = await this.checkpointer.take(savepointAtEnd ? { savepointDirectory } : {});
    const { id, error, savepoint } = this.judge(outcome, 0);
    return error === undefined ? this.closeTasks(id, { state: "finished", savepoint }) : undefined;
  }

  /** Has the sinks commit, and the tasks close. Nothing where that fails, so that the loop restarts them. */
  private async closeTasks(commit: number, ending: Ending): Promise<Ending | undefined> {
    this.scheduler.broadcast({ type: "close", commit });
    await this.alarm.until(() => this.scheduler.all("closed") || this.interrupted());
    if (!this.interrupted()) {
      await this.checkpointer.tidy();
      return ending;
    }
    // With no checkpoint, a restart would repeat what other subtasks have just committed.
    for (const [index, { failure }] of this.failures.entries()) {
      const fatal = failure.fatal || commit === Infinity;
      this.failures[index] = { failure: { ...failure, fatal }, regions: this.scheduler.regions };
    }
    return undefined;
  }

  /** Restarts the failed regions from the latest checkpoint. Failures during the delay join this restart. */
  private async recover(): Promise<void> {
    const { scheduler, alarm } = this;
    const delay = this.restartPolicy(performance.now());
    const restartAt = performance.now() + (delay ?? 0);
    const regions = new Set<number>();
    do {
      for (const { failure, regions: failed, task } of this.failures.splice(0)) {
        if (delay === undefined || failure.fatal) this.fail(failure, task);
        const isNews = failed.some((region) => !regions.has(region));
        if (isNews) this.log.failure({ ...recordOf(failure, task), restartInMs: delay });
        for (const region of failed) {
          regions.add(region);
          scheduler.cancel(region);
        }
      }
      this.log.setState("restarting");
      if (!(await alarm.until(() => scheduler.stopping().length === 0 || this.cancelled, RESTART_GRACE_MS))) {
        const message = `${scheduler.stopping().join(", ")} did not stop within ${RESTART_GRACE_MS / 1000} seconds of a failure.`;
        this.fail({ message, fatal: true });
      }
      await alarm.until(this.interrupted, restartAt - performance.now());
      if (this.cancelled) return;
    } while (this.failures.length > 0);
    this.log.restarts++;
    this.failedCheckpoints = 0;
    for (const region of regions) scheduler.deploy(region, this.checkpointer.latest?.path);
  }

  private fail(failure: Failure, task?: string): never {
    const earlier = this.log.summary().failures.at(-1)?.message;
    this.log.failure(recordOf(failure, task));
    throw new JobFailedError(failure, this.log.restarts, earlier);
  }

  private async shutDown(): Promise<void> {
    const { scheduler } = this;
    this.ended = true;
    for (const region of scheduler.regions) scheduler.cancel(region);
    await this.alarm.until(() => scheduler.all("closed"), EXIT_GRACE_MS);
    await scheduler.stopThreads();
    this.checkpointer.close();
  }
}

function recordOf({ message, stack }: Failure, task: string | undefined): { at: number; message: string } {
  return {
    at: Date.now(),
    message,
    ...(stack === undefined ? {} : { stack }),
    ...(task === undefined ? {} : { task }),
  };
}

function savepointError({ error }: CheckpointOutcome): Error {
  return error instanceof UserError
    ? error
    : new UserError(`The savepoint failed: ${error?.message}.`, { cause: error });
}
