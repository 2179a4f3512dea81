import type { JobPlan } from "../../stream/graph/plan.js";
import type { JobStatus, OperatorStatus } from "../embedded/job-handle.js";
import type { JobState } from "../embedded/job-history.js";
import { Exposition, type Labels, metricWord } from "./exposition.js";
import { lastCheckpointOf } from "./figures.js";

const LIVE_STATES: readonly JobState[] = ["starting", "running", "restarting", "stopping"];

/** A job's metrics in Prometheus's text format. */
export function prometheusText(plan: JobPlan, status: JobStatus): string {
  const out = new Exposition();
  // Prometheus keeps the label "job" for itself.
  const job = { job_name: status.name };
  addJob(out, job, status);
  for (const { chain, subtask, busy, backPressure, operators } of status.tasks) {
    const { head, operators: planned } = plan.chains[chain]!;
    const task = { ...job, operator_id: head.id, operator: head.name, subtask };
    out.gauge("wirelock_busy_ratio", "The share of time that a chain spends processing.", task, busy);
    out.gauge("wirelock_back_pressure_ratio", "The share of time that a chain waits for room.", task, backPressure);
    operators.forEach((operator, index) => {
      addOperator(out, { ...task, operator_id: operator.operatorId, operator: planned[index]!.name }, operator);
    });
  }
  const { user, system } = process.cpuUsage();
  out.counter("process_cpu_seconds", "Processor time of all threads.", {}, (user + system) / 1e6);
  out.gauge("process_resident_memory_bytes", "Memory of all threads.", {}, process.memoryUsage.rss());
  return out.toString();
}

function addJob(out: Exposition, job: Labels, status: JobStatus): void {
  for (const state of LIVE_STATES) {
    out.gauge(
      "wirelock_job_state",
      "1 for the state that the job is in.",
      { ...job, state },
      Number(state === status.state),
    );
  }
  out.gauge("wirelock_start_time_seconds", "When this run started.", job, status.startedAt / 1000);
  out.counter("wirelock_restarts", "Restarts after failures.", job, status.restarts);
  for (const [outcome, count] of Object.entries(status.checkpointCounts)) {
    out.counter("wirelock_checkpoints", "Checkpoints and savepoints attempted.", { ...job, outcome }, count);
  }
  const last = lastCheckpointOf(status);
  if (last === undefined) return;
  const { startedAt, durationMs = 0, bytes = 0 } = last;
  out.gauge(
    "wirelock_last_checkpoint_time_seconds",
    "When the last checkpoint completed.",
    job,
    (startedAt + durationMs) / 1000,
  );
  out.gauge("wirelock_last_checkpoint_duration_seconds", "How long the last checkpoint took.", job, durationMs / 1000);
  out.gauge("wirelock_last_checkpoint_bytes", "The size of the last checkpoint.", job, bytes);
}

function addOperator(out: Exposition, labels: Labels, operator: OperatorStatus): void {
  out.counter("wirelock_records_in", "Records that an operator received.", labels, operator.recordsIn);
  out.counter("wirelock_records_out", "Records that an operator emitted.", labels, operator.recordsOut);
  if (operator.watermark > -Infinity) {
    out.gauge("wirelock_watermark_seconds", "An operator's event time.", labels, operator.watermark / 1000);
  }
  out.gauge("wirelock_state_keys", "Keys that have state or timers.", labels, operator.stateKeys);
  out.gauge("wirelock_state_bytes", "An operator's state at the last checkpoint.", labels, operator.stateBytes);
  // The label keeps apart two names that give the same word, and only a counter may end in _total.
  for (const [name, value] of Object.entries(operator.counters)) {
    out.counter(`wirelock_operator_${metricWord(name)}`, "An operator's own counter.", { ...labels, name }, value);
  }
  for (const [name, value] of Object.entries(operator.gauges)) {
    const word = metricWord(name).replace(/(?<=_total)$/, "_value");
    out.gauge(`wirelock_operator_${word}`, "An operator's own gauge.", { ...labels, name }, value);
  }
}
