import type { TimerList } from "../time/timer-list.js";
import type { WakeQueue } from "../time/wake-queue.js";
import type { KeyId } from "./key-codec.js";

/** All that an operator keeps for one key, so that a record costs one lookup however many states it uses. */
export class Entry {
  /** -1 until the entry is first stored. */
  group = -1;
  /** Whether the table holds it. */
  stored = false;
  /** Whether it has changed since the table last wrote it out. */
  dirty = false;
  eventTimers: TimerList | undefined = undefined;
  processingTimers: TimerList | undefined = undefined;
  /** When its expired items are next swept up. */
  sweep: number | undefined = undefined;
  // Most operators have few states. Fields spare each key an array: two objects to allocate, fetch and collect.
  private slot0: unknown = undefined;
  private slot1: unknown = undefined;
  private slot2: unknown = undefined;
  private laterSlots: unknown[] | undefined = undefined;

  constructor(readonly id: KeyId) {}

  /** What it holds for the state in `column`. */
  slot(column: number): unknown {
    if (column === 0) return this.slot0;
    if (column === 1) return this.slot1;
    return column === 2 ? this.slot2 : this.laterSlots?.[column - 3];
  }

  setSlot(column: number, slot: unknown): void {
    if (column === 0) this.slot0 = slot;
    else if (column === 1) this.slot1 = slot;
    else if (column === 2) this.slot2 = slot;
    else (this.laterSlots ??= new Array<unknown>(column - 2))[column - 3] = slot;
  }

  /** Whether a checkpoint would hold anything of it. */
  get hasContents(): boolean {
    if (this.slot0 !== undefined || this.slot1 !== undefined || this.slot2 !== undefined) return true;
    if (this.laterSlots?.some((slot) => slot !== undefined)) return true;
    return (this.eventTimers?.size ?? 0) > 0 || (this.processingTimers?.size ?? 0) > 0;
  }
}

/** Several rows, each after its length, as they stand in a blob. */
export interface FramedRows {
  readonly framed: Uint8Array;
}

/** What wakes a key: its two kinds of timer, and the sweep of expired state. */
export type Alarm = "event" | "processing" | "sweep";

/** Where entries live: a state backend. */
export interface EntryTable {
  /** The number of entries. */
  readonly size: number;
  readonly queues: Readonly<Record<Alarm, WakeQueue<KeyId>>>;
  get(id: KeyId): Entry | undefined;
  add(entry: Entry): void;
  remove(entry: Entry): void;
  /** The entries that are held as objects. */
  loaded(): Iterable<Entry>;
  /** Every id. The entries may be changed, and `relieve` called, along the way. */
  ids(): Iterable<KeyId>;
  /** Frees memory where it must, given the number of changes since the last call. Entries got before are then void. */
  relieve(changes: number): void;
  /** Readies a snapshot of the `wanted` key groups, and returns what lists the rows of one. */
  listGroups(wanted: (keyGroup: number) => boolean): (keyGroup: number) => Iterable<Uint8Array | FramedRows>;
  close(): Promise<void>;
}
