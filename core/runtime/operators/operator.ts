import type { Noticeboard } from "../../stream/connector/noticeboard.js";
import type { SubtaskContext } from "../../stream/connector/subtask-context.js";
import type { JobConfig } from "../../stream/graph/config.js";
import type { KeyDefinition } from "../../stream/graph/job-graph.js";
import type { PlannedOperator } from "../../stream/graph/plan.js";
import type { Copier } from "../../stream/state/copy.js";
import type { Batch } from "../chain/batch.js";
import type { KeyedState } from "../state/keyed-state.js";
import type { OperatorState } from "../state/operator-state.js";
import type { Outputs } from "./outputs.js";

/** What an operator works with. */
export interface OperatorEnvironment {
  readonly planned: PlannedOperator;
  readonly config: JobConfig;
  /** Plain properties, which may be spread. */
  readonly subtask: SubtaskContext;
  readonly clock: { readonly now: number };
  readonly outputs: Outputs;
  readonly operatorState: OperatorState;
  readonly keyedState: KeyedState | undefined;
  /** By side. */
  readonly inputs: readonly InputTraits[];
  /** Asks the runner for a `poll`. */
  readonly wake: () => void;
  readonly noticeboard?: Noticeboard | undefined;
}

/** What an operator knows of one of its inputs. */
export interface InputTraits {
  readonly selectKey: KeyDefinition["select"] | undefined;
  /** Undefined where records cannot change. */
  readonly copy: Copier | undefined;
}

/**
 * One subtask of an operator. Its methods are those of `Chain`, for this operator alone, and come in the same order.
 * By default it passes time and idleness on, and has nothing to wait for.
 */
export abstract class Operator {
  constructor(protected readonly env: OperatorEnvironment) {}

  abstract push(batch: Batch, side: number, copyKept?: Copier): void;

  /** As in `Receiver`. */
  get borrows(): boolean {
    return false;
  }

  async open(): Promise<void> {}

  get ready(): boolean {
    return true;
  }

  get nextTimer(): number {
    return Infinity;
  }

  /** The watermark to store in a checkpoint. */
  get storedWatermark(): number {
    return -Infinity;
  }

  advanceWatermark(watermark: number): void {
    this.env.outputs.advanceWatermark(watermark);
  }

  setIdle(idle: boolean): void {
    this.env.outputs.setIdle(idle);
  }

  /** Called once the clock has reached `nextTimer`. */
  onClock(): void {}

  /** `mayRead` says whether the chain has room for records from a source. */
  poll(_mayRead: boolean): boolean {
    return false;
  }

  async flush(): Promise<void> {}

  /** Called after `flush`. */
  async prepareCheckpoint(_checkpointId: number): Promise<void> {}

  async checkpointComplete(_checkpointId: number): Promise<void> {}

  /** Called after the last watermark and `flush`. */
  async finish(): Promise<void> {}

  /** Called if `open` was, whatever has happened since. */
  async close(): Promise<void> {}
}
