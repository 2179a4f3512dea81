import type { MessagePort } from "node:worker_threads";
import type { NoteRequest, NoteValues } from "../../stream/connector/noticeboard.js";
import type { WrittenState } from "../checkpoint/state-file.js";
import type { Failure } from "./failure.js";
import type { TaskStatus } from "./job-handle.js";

/** One subtask of one chain. */
export interface TaskAddress {
  readonly chain: number;
  readonly subtask: number;
}

/** A region's tasks on one thread, for one attempt. Messages of an earlier attempt die with its ports. */
export interface Deployment {
  readonly region: number;
  readonly attempt: number;
  readonly tasks: readonly TaskAddress[];
  readonly threads: number;
  /** To each other thread that runs tasks of the region. Records never pass through the coordinator. */
  readonly ports: ReadonlyMap<number, MessagePort>;
  readonly checkpointing: boolean;
  readonly restoreFrom: string | undefined;
  /** Whether tasks report `checked` and wait for `connect`, before they open their sources and sinks. */
  readonly holdsConnectors: boolean;
}

/** Marks the place in a stream that a checkpoint covers. */
export interface Barrier {
  readonly id: number;
  /** Where tasks write their state. */
  readonly folder: string;
  /** Set for a stop: nothing is processed behind this barrier, unless the stop is called off. */
  readonly pause: boolean;
}

/** What the coordinator tells every task. */
export type TaskCommand =
  | { readonly type: "trigger"; readonly barrier: Barrier }
  | { readonly type: "commit"; readonly checkpointId: number }
  | { readonly type: "resume"; readonly checkpointId: number }
  | { readonly type: "connect" }
  | { readonly type: "drain" }
  | { readonly type: "close"; readonly commit: number };

/** The noticeboard's answer to one task. */
export interface NoteAnswer extends TaskAddress {
  readonly type: "noteValues";
  readonly attempt: number;
  readonly values: NoteValues;
}

/** What the coordinator tells a thread. */
export type ThreadCommand =
  | TaskCommand
  | NoteAnswer
  | { readonly type: "deploy"; readonly deployment: Deployment }
  | { readonly type: "cancel"; readonly region: number };

/** What a task tells the coordinator. `closed` is always its last word. */
export type TaskReport =
  | { readonly type: "checked" | "running" | "finished" | "closed" }
  | { readonly type: "status"; readonly status: Omit<TaskStatus, "state"> }
  | { readonly type: "snapshot"; readonly checkpointId: number; readonly state: WrittenState }
  | { readonly type: "declined"; readonly checkpointId: number; readonly reason: string }
  | { readonly type: "noteRequests"; readonly requests: readonly NoteRequest[] }
  | { readonly type: "failed"; readonly failure: Failure };

/** A report, with its sender. */
export interface TaskMessage extends TaskAddress {
  readonly attempt: number;
  readonly report: TaskReport;
}
