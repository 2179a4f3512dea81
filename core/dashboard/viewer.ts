import type { JobStatus } from "../runtime/embedded/job-handle.js";
import type { FailureRecord } from "../runtime/embedded/job-history.js";
import { figuresOf } from "../runtime/monitoring/figures.js";
import { linksOf } from "../runtime/monitoring/links.js";
import type { Monitor } from "../runtime/monitoring/monitor.js";
import { chainView } from "./chain-view.js";
import { type ExplainSchema, SchemaViews } from "./schema-views.js";
import type { FailureView, JobView, StreamView } from "./view.js";

const HISTORY_SECONDS = 120;

/** The words that the dashboard shares with the command line. */
export interface ViewerOptions {
  readonly explainSchema: ExplainSchema;
  /** The user's line of code in a stack, and the calls that led there. */
  readonly traceOf: (stack: string) => string;
  readonly resumeCommand: (savepoint: string) => string;
}

/** Turns a running job into what the page shows. */
export class JobViewer {
  private readonly schemas: SchemaViews;
  private readonly streams: readonly StreamView[];
  private readonly failures = new WeakMap<FailureRecord, FailureView>();
  private history: JobView["history"] = [];

  constructor(
    private readonly monitor: Monitor,
    private readonly options: ViewerOptions,
  ) {
    const schemas = (this.schemas = new SchemaViews(options.explainSchema));
    this.streams = linksOf(monitor.job.plan).map(({ from, to, edge, partitioning, sideOutput, info, keyInfo }) => ({
      from: from.id,
      to: to.id,
      partitioning: edge ? partitioning : "chained",
      sideOutput,
      schema: info && schemas.of(info.snapshot()),
      key: keyInfo && schemas.of(keyInfo.snapshot()),
    }));
  }

  /** Adds the present rates to the history. */
  record(): void {
    const { recordsInPerSecond, recordsOutPerSecond, watermark } = figuresOf(
      this.monitor.job.plan,
      this.monitor.status(),
    );
    const lag = watermark === undefined ? undefined : Math.max(0, Date.now() - watermark);
    this.history = [...this.history, { recordsInPerSecond, recordsOutPerSecond, lag }].slice(-HISTORY_SECONDS);
  }

  view(): JobView {
    const { plan } = this.monitor.job;
    const status = this.monitor.status();
    const { tasks, checkpoints, failures, ...facts } = status;
    const { watermark, lastCheckpoint: _last, backPressure: _highest, ...flow } = figuresOf(plan, status);
    return {
      ...facts,
      now: Date.now(),
      resumeCommand: this.resumeCommand(status),
      flow,
      watermark,
      history: this.history,
      chains: plan.chains.map((chain) =>
        chainView(
          chain,
          tasks.filter((task) => task.chain === chain.index),
          this.schemas,
        ),
      ),
      streams: this.streams,
      takesCheckpoints: (plan.config.checkpointInterval ?? plan.config.checkpointDirectory) !== undefined,
      checkpoints: checkpoints.map(({ operatorBytes: _sizes, ...checkpoint }) => checkpoint),
      failures: failures.map((failure) => this.failureView(failure)),
    };
  }

  private resumeCommand({ state, checkpoints }: JobStatus): string | undefined {
    const path = state === "stopped" ? checkpoints.at(-1)?.path : undefined;
    return path && this.options.resumeCommand(path);
  }

  private failureView(failure: FailureRecord): FailureView {
    const { stack, ...facts } = failure;
    const view = this.failures.get(failure) ?? { ...facts, trace: stack ? this.options.traceOf(stack) : "" };
    this.failures.set(failure, view);
    return view;
  }
}
