import type { SubtaskContext } from "../../stream/connector/subtask-context.js";
import type { JobPlan, PlannedChain, PlannedOperator } from "../../stream/graph/plan.js";
import { type Copier, copierOf } from "../../stream/state/copy.js";
import { createOperator } from "../operators/create-operator.js";
import { blame } from "../operators/errors.js";
import { UserMetrics } from "../operators/metrics.js";
import type { InputTraits, Operator, OperatorEnvironment } from "../operators/operator.js";
import type { Outputs, Receiver } from "../operators/outputs.js";
import type { Blob } from "../state/blob.js";
import { KeyedState } from "../state/keyed-state.js";
import { openWithState } from "../state/opening.js";
import { OperatorState } from "../state/operator-state.js";
import { StateRules } from "../state/state-rules.js";
import type { Batch } from "./batch.js";
import type { ChainHost, OperatorMetrics, StatePart } from "./contract.js";

/** What the operators of one chain share. */
export interface ChainSetting {
  readonly plan: JobPlan;
  readonly chain: PlannedChain;
  readonly host: ChainHost;
  readonly clock: { now: number };
  readonly signal: AbortSignal;
}

/** An operator in its chain, with its state and metrics. Every call into the operator names it in what it throws. */
export class Link implements Receiver {
  readonly operator: Operator;
  /** Whether `open` has been called. */
  private opened = false;
  private recordsIn = 0;
  private operatorBytes = 0;

  private constructor(
    private readonly env: OperatorEnvironment & { readonly subtask: { isRestored: boolean } },
    private readonly userMetrics: UserMetrics,
  ) {
    this.operator = this.guard(() => createOperator(env));
  }

  static async create(setting: ChainSetting, planned: PlannedOperator, outputs: Outputs): Promise<Link> {
    const { plan, host, clock } = setting;
    const rules = new StateRules(plan, planned);
    const metrics = new UserMetrics();
    const env = {
      planned,
      config: plan.config,
      subtask: subtaskOf(setting, planned, metrics),
      clock,
      outputs,
      operatorState: new OperatorState(rules, host.subtaskIndex, clock),
      keyedState: planned.keyInfo && (await KeyedState.create(rules, plan.config, host.subtaskIndex, clock)),
      inputs: inputsOf(setting.chain, planned),
      wake: () => host.wake(),
      noticeboard: host.noticeboard,
    };
    return new Link(env, metrics);
  }

  get id(): string {
    return this.env.planned.id;
  }

  restore(blob: Blob): void {
    const { subtask, operatorState, keyedState } = this.env;
    subtask.isRestored = true;
    this.guard(() => (blob.keyGroup === undefined ? operatorState.restore(blob) : keyedState?.restore(blob)));
  }

  async open(): Promise<void> {
    this.opened = true;
    await this.guardAsync(() => openWithState(this.env, () => this.operator.open()));
  }

  get borrows(): boolean {
    return this.operator.borrows;
  }

  push(batch: Batch, side: number, copyKept?: Copier): void {
    this.recordsIn += batch.values.length;
    this.guard(() => this.operator.push(batch, side, copyKept));
  }

  advanceWatermark(watermark: number): void {
    this.guard(() => this.operator.advanceWatermark(watermark));
  }

  setIdle(idle: boolean): void {
    this.guard(() => this.operator.setIdle(idle));
  }

  *snapshot(checkpointId: number, finished: boolean, changedOnly: boolean): Generator<StatePart> {
    const { operatorState, keyedState, subtask, planned } = this.env;
    const { id: operatorId } = this;
    try {
      // A function that has finished says so, even with no state, or it would finish again after a restore.
      const hasFinished = finished && "fn" in planned.spec && planned.spec.fn.finish !== undefined;
      if (keyedState || hasFinished || operatorState.states.length > 0) {
        const { subtaskIndex, parallelism } = subtask;
        const watermark = this.operator.storedWatermark;
        const bytes = operatorState.snapshot({ subtaskIndex, parallelism, checkpointId, watermark, finished });
        this.operatorBytes = bytes.length;
        yield { operatorId, keyGroup: undefined, bytes };
      }
      for (const blob of keyedState?.snapshot(changedOnly) ?? []) yield { operatorId, ...blob };
    } catch (error) {
      throw blame(this.env.planned, error);
    }
  }

  metrics(): OperatorMetrics {
    const { outputs, keyedState, operatorState } = this.env;
    return {
      operatorId: this.id,
      recordsIn: this.recordsIn,
      recordsOut: outputs.count,
      watermark: outputs.watermark,
      stateKeys: keyedState?.store.table.size ?? 0,
      stateBytes: this.operatorBytes + (keyedState?.bytes ?? 0),
      states: [...(keyedState?.states ?? []), ...operatorState.states],
      ...this.userMetrics.read(),
    };
  }

  async close(): Promise<void> {
    try {
      if (this.opened) await this.guardAsync(() => this.operator.close());
    } finally {
      await this.env.keyedState?.store.table.close();
    }
  }

  guard<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw blame(this.env.planned, error);
    }
  }

  async guardAsync(call: () => Promise<void>): Promise<void> {
    try {
      await call();
    } catch (error) {
      throw blame(this.env.planned, error);
    }
  }
}

function subtaskOf(setting: ChainSetting, planned: PlannedOperator, metrics: UserMetrics): SubtaskContext {
  const { subtaskIndex, attempt, checkpointing } = setting.host;
  return {
    jobName: setting.plan.name,
    operatorName: planned.name,
    operatorId: planned.id,
    subtaskIndex,
    parallelism: planned.parallelism,
    maxParallelism: planned.maxParallelism,
    attempt,
    checkpointing,
    isRestored: false,
    signal: setting.signal,
    counter: (name) => metrics.counter(name),
    gauge: (name, read) => metrics.gauge(name, read),
  };
}

function inputsOf(chain: PlannedChain, planned: PlannedOperator): InputTraits[] {
  if (planned.chainedTo) return [{ selectKey: undefined, copy: copierOf(planned.inputInfo) }];
  const inputs: InputTraits[] = [];
  for (const { side, partitioning, info } of chain.inputs) {
    inputs[side] ??= {
      selectKey: partitioning.kind === "hash" ? partitioning.key.select : undefined,
      copy: copierOf(info),
    };
  }
  return inputs;
}
