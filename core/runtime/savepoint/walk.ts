import type { TypeInformation } from "../../codec/type-information.js";
import type { StoredState } from "../state/blob.js";
import type { Entry } from "../state/entry.js";
import { type OperatorBlob, readOperatorBlob } from "../state/operator-blob.js";
import { keyedHeaderOf, type SavedOperator, statesOf } from "./saved-operator.js";
import { SavedRows } from "./saved-rows.js";

/** All that an operator stored for one key, with the states unread. */
export interface SavedKey {
  /** Reads the key. */
  readonly key: () => unknown;
  readonly slots: readonly (readonly [StoredState, Uint8Array])[];
  readonly eventTimers: readonly number[];
  readonly processingTimers: readonly number[];
}

/** Each key of an operator, one blob in memory at a time. Without `keyInfo`, keys are read by their stored schema. */
export function* keysOf(operator: SavedOperator, keyInfo?: TypeInformation<unknown>): Generator<SavedKey> {
  const header = keyedHeaderOf(operator);
  if (header === undefined) return;
  const rows = new SavedRows(header, statesOf(operator), keyInfo);
  for (const blob of operator.keyedBlobs()) for (const entry of rows.read(blob)) yield savedKeyOf(rows, entry);
}

/** An entry, by the columns that it was read with. */
export function savedKeyOf({ codec }: SavedRows, entry: Entry): SavedKey {
  const { id, eventTimers, processingTimers } = entry;
  const filled: [StoredState, Uint8Array][] = [];
  for (const { stored } of codec.columns) {
    const slot = entry.slot(stored.id) as Uint8Array | undefined;
    if (slot) filled.push([stored, slot]);
  }
  return {
    key: () => codec.keys.keyOf(id),
    slots: filled,
    eventTimers: eventTimers?.toArray() ?? [],
    processingTimers: processingTimers?.toArray() ?? [],
  };
}

/** The operator state of each subtask, in their order. */
export function subtasksOf(operator: SavedOperator): OperatorBlob[] {
  return Array.from(operator.operatorBlobs(), readOperatorBlob).sort((a, b) => a.subtaskIndex - b.subtaskIndex);
}

/** One subtask's states, each with the bytes of its elements. */
export function elementsOf({ header, elements }: OperatorBlob): [StoredState, readonly Uint8Array[]][] {
  return header.states.map((stored, index) => [stored, elements[index]!]);
}
