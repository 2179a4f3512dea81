import type { JobPlan } from "../../stream/graph/plan.js";
import type { JobStatus, OperatorStatus } from "../embedded/job-handle.js";
import type { CheckpointRecord } from "../embedded/job-history.js";

/** A job as a whole. Records come in at its sources, and go out at its sinks. */
export interface JobFigures {
  readonly recordsIn: number;
  readonly recordsOut: number;
  readonly recordsInPerSecond: number;
  readonly recordsOutPerSecond: number;
  /** Of the operator that is furthest behind. Undefined where none follows event time at present. */
  readonly watermark: number | undefined;
  /** Of the task that waits most. */
  readonly backPressure: number;
  readonly lastCheckpoint: CheckpointRecord | undefined;
}

/** Adds up a job's tasks. */
export function figuresOf(plan: JobPlan, status: JobStatus): JobFigures {
  const subtasks = subtasksByOperator(status);
  const ofKind = (kind: string): OperatorStatus[] =>
    plan.operators.flatMap(({ id, spec }) => (spec.kind === kind ? (subtasks.get(id) ?? []) : []));
  const [sources, sinks] = [ofKind("source"), ofKind("sink")];
  const watermarks = [...subtasks.values()].map(watermarkOf).filter(Number.isFinite);
  return {
    recordsIn: sumOf(sources, "recordsOut"),
    recordsOut: sumOf(sinks, "recordsIn"),
    recordsInPerSecond: sumOf(sources, "recordsOutPerSecond"),
    recordsOutPerSecond: sumOf(sinks, "recordsInPerSecond"),
    watermark: watermarks.length > 0 ? Math.min(...watermarks) : undefined,
    backPressure: Math.max(0, ...status.tasks.map((task) => task.backPressure)),
    lastCheckpoint: lastCheckpointOf(status),
  };
}

/** The newest checkpoint or savepoint that completed. */
export function lastCheckpointOf({ checkpoints }: JobStatus): CheckpointRecord | undefined {
  return checkpoints.findLast(({ status }) => status === "completed");
}

/** Each operator's subtasks that have reported, by its id. */
export function subtasksByOperator({ tasks }: JobStatus): Map<string, OperatorStatus[]> {
  const byId = new Map<string, OperatorStatus[]>();
  for (const operator of tasks.flatMap((task) => task.operators)) {
    if (!byId.has(operator.operatorId)) byId.set(operator.operatorId, []);
    byId.get(operator.operatorId)!.push(operator);
  }
  return byId;
}

/** The lowest watermark. Subtasks that never had a record are left out, since they may be idle. */
export function watermarkOf(subtasks: readonly OperatorStatus[]): number {
  const active = subtasks.filter(
    ({ recordsIn, recordsOut, watermark }) => recordsIn + recordsOut > 0 || watermark > -Infinity,
  );
  return active.length === 0 ? -Infinity : Math.min(...active.map(({ watermark }) => watermark));
}

/** The sum of one figure. */
export function sumOf<Name extends string>(
  items: readonly Readonly<Record<NoInfer<Name>, number>>[],
  name: Name,
): number {
  return items.reduce((sum, item) => sum + item[name], 0);
}
