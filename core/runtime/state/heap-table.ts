import { ByteWriter } from "../../codec/bytes/writer.js";
import { MemoryWakeQueue } from "../time/wake-queue.js";
import type { Entry, EntryTable, FramedRows } from "./entry.js";
import type { KeyId } from "./key-codec.js";
import type { RowCodec } from "./row.js";

// Just under a power of two, so that a writer seldom doubles for its last row.
const RUN_SIZE = 250_000;
const MIN_SHORTCUTS = 32;
const MAX_SHORTCUTS = 32_768;

/** The heap backend. */
export class HeapTable implements EntryTable {
  readonly queues = {
    event: new MemoryWakeQueue<KeyId>(),
    processing: new MemoryWakeQueue<KeyId>(),
    sweep: new MemoryWakeQueue<KeyId>(),
  };
  private readonly entries = new Map<KeyId, Entry>();
  /** Entries with number keys, by the key's low bits. A hit costs a fraction of a Map's lookup. */
  private shortcuts = new Array<Entry | undefined>(MIN_SHORTCUTS).fill(undefined);

  constructor(private readonly rows: RowCodec) {}

  get size(): number {
    return this.entries.size;
  }

  get(id: KeyId): Entry | undefined {
    if (typeof id !== "number") return this.entries.get(id);
    const { shortcuts } = this;
    const place = id & (shortcuts.length - 1);
    const recent = shortcuts[place];
    if (recent !== undefined && recent.id === id) return recent;
    const entry = this.entries.get(id);
    if (entry !== undefined) shortcuts[place] = entry;
    return entry;
  }

  add(entry: Entry): void {
    const { id } = entry;
    this.entries.set(id, entry);
    if (typeof id !== "number") return;
    const { length } = this.shortcuts;
    if (length < MAX_SHORTCUTS && length < 2 * this.entries.size) {
      this.shortcuts = new Array<Entry | undefined>(4 * length).fill(undefined);
    }
    this.shortcuts[id & (this.shortcuts.length - 1)] = entry;
  }

  remove({ id }: Entry): void {
    this.entries.delete(id);
    if (typeof id === "number") this.shortcuts[id & (this.shortcuts.length - 1)] = undefined;
  }

  loaded(): Iterable<Entry> {
    return this.entries.values();
  }

  ids(): Iterable<KeyId> {
    return [...this.entries.keys()];
  }

  relieve(): void {}

  /** Entries lie in memory in the order they were made, so one pass over all is several times faster than one a group. */
  listGroups(wanted: (keyGroup: number) => boolean): (keyGroup: number) => FramedRows[] {
    const writers = new Array<ByteWriter[] | undefined>(this.rows.maxParallelism);
    for (const entry of this.entries.values()) {
      if (!wanted(entry.group) || !entry.hasContents) continue;
      const runs = (writers[entry.group] ??= [new ByteWriter()]);
      if (runs[runs.length - 1]!.position >= RUN_SIZE) runs.push(new ByteWriter());
      this.rows.writeFramed(runs[runs.length - 1]!, entry);
    }
    return (keyGroup) => {
      const runs = writers[keyGroup] ?? [];
      writers[keyGroup] = undefined;
      return runs.map(({ bytes, position }) => ({ framed: bytes.subarray(0, position) }));
    };
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
