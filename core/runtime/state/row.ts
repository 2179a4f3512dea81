import { ByteReader } from "../../codec/bytes/reader.js";
import type { ByteWriter } from "../../codec/bytes/writer.js";
import { keyGroupOf } from "../../stream/graph/key-groups.js";
import { messageOf, UserError } from "../../support/user-error.js";
import { TimerList } from "../time/timer-list.js";
import type { StoredState } from "./blob.js";
import { Entry } from "./entry.js";
import { beginFrame, endFrame, readFrame, writeFrame } from "./framing.js";
import type { KeyCodec, KeyId } from "./key-codec.js";
import type { SlotCodec, SlotReader } from "./slot-codec.js";

// A row is an entry as bytes: the key, framed; the event-time timers and then the processing-time timers, each as a
// count and that many float64; and for each state that holds something, its id and its framed slot.
// The body of a key group's blob is its rows, each framed.

/** A state's place in the entries of one operator. */
export interface Column {
  stored: StoredState;
  /** Undefined while no function has asked for the state. Until then, its slots are the bytes that were restored. */
  codec: SlotCodec | undefined;
  /** Set once its slots have moved to a column of a newer type, or where they are to be dropped. */
  retired: boolean;
}

/** Writes and reads rows. */
export class RowCodec {
  /** By id. */
  readonly columns: Column[] = [];

  constructor(
    readonly keys: KeyCodec,
    readonly maxParallelism: number,
  ) {}

  groupOf(id: KeyId): number {
    return keyGroupOf(this.keys.info.hash(this.keys.keyOf(id)), this.maxParallelism);
  }

  write(writer: ByteWriter, entry: Entry): void {
    const key = beginFrame(writer);
    this.keys.write(writer, entry.id);
    endFrame(writer, key);
    writeTimers(writer, entry.eventTimers);
    writeTimers(writer, entry.processingTimers);
    for (let id = 0; id < this.columns.length; id++) {
      const slot = entry.slot(id);
      if (slot === undefined) continue;
      writer.writeVarUint(id);
      this.writeSlot(writer, this.columns[id]!, slot);
    }
  }

  /** Writes a row after its length, as it stands in a blob. */
  writeFramed(writer: ByteWriter, entry: Entry): void {
    const start = beginFrame(writer);
    this.write(writer, entry);
    endFrame(writer, start);
  }

  /** Reads a row whose ids stand for `columns`. The entry may keep views of the bytes. */
  read(row: Uint8Array, columns: readonly (Column | undefined)[] = this.columns): Entry {
    const reader = new ByteReader(row);
    const entry = new Entry(this.keys.read(readFrame(reader)));
    entry.eventTimers = readTimers(reader);
    entry.processingTimers = readTimers(reader);
    while (reader.remaining > 0) {
      const column = columns[reader.readVarUint()];
      if (column === undefined) throw new RangeError("Stored state refers to a state that its header does not list.");
      const bytes = readFrame(reader);
      if (column.retired) continue;
      entry.setSlot(column.stored.id, column.codec ? readSlot(column.stored.name, column.codec, bytes) : bytes);
    }
    return entry;
  }

  private writeSlot(writer: ByteWriter, { stored, codec }: Column, slot: unknown): void {
    if (codec === undefined) return writeFrame(writer, slot as Uint8Array);
    const start = beginFrame(writer);
    try {
      codec.write(writer, slot);
    } catch (error) {
      throw unwritableState(stored.name, error);
    }
    endFrame(writer, start);
  }
}

/** Reads one slot, and names the state where that fails. */
export function readSlot(name: string, reader: SlotReader, bytes: Uint8Array): unknown {
  try {
    return reader.read(new ByteReader(bytes));
  } catch (error) {
    throw unreadableState(name, error);
  }
}

/** The error for stored bytes that the state's type, or a migration, fails on. */
export function unreadableState(name: string, cause: unknown): UserError {
  return new UserError(`State "${name}" cannot be read back: ${messageOf(cause)}`, { cause });
}

/** The error for a value that does not fit its state's type. */
export function unwritableState(name: string, cause: unknown): UserError {
  return new UserError(`State "${name}" holds a value that does not fit its type: ${messageOf(cause)}`, { cause });
}

function writeTimers(writer: ByteWriter, timers: TimerList | undefined): void {
  writer.writeVarUint(timers?.size ?? 0);
  if (timers !== undefined) for (const time of timers.toArray()) writer.writeFloat64(time);
}

function readTimers(reader: ByteReader): TimerList | undefined {
  let count = reader.readVarUint();
  if (count === 0) return undefined;
  const timers = new TimerList();
  for (; count > 0; count--) timers.add(reader.readFloat64());
  return timers;
}
