import { ByteWriter } from "../../codec/bytes/writer.js";
import { MemoryWakeQueue } from "../time/wake-queue.js";
import type { Entry, EntryTable, FramedRows } from "./entry.js";
import { EntryIndex } from "./entry-index.js";
import type { KeyId } from "./key-codec.js";
import type { RowCodec } from "./row.js";

// Just under a power of two, so that a writer seldom doubles for its last row.
const RUN_SIZE = 250_000;

/** The heap backend. */
export class HeapTable implements EntryTable {
  readonly queues = {
    event: new MemoryWakeQueue<KeyId>(),
    processing: new MemoryWakeQueue<KeyId>(),
    sweep: new MemoryWakeQueue<KeyId>(),
  };
  private readonly entries = new EntryIndex();

  constructor(private readonly rows: RowCodec) {}

  get size(): number {
    return this.entries.size;
  }

  get(id: KeyId): Entry | undefined {
    return this.entries.get(id);
  }

  add(entry: Entry): void {
    this.entries.add(entry);
  }

  remove(entry: Entry): void {
    this.entries.remove(entry);
  }

  loaded(): Entry[] {
    const entries: Entry[] = [];
    this.entries.forEach((entry) => entries.push(entry));
    return entries;
  }

  ids(): Iterable<KeyId> {
    return this.loaded().map(({ id }) => id);
  }

  relieve(): void {}

  /** The index lists entries much as they lie in memory, so one pass over all is several times faster than one a group. */
  listGroups(wanted: (keyGroup: number) => boolean): (keyGroup: number) => FramedRows[] {
    const writers = new Array<ByteWriter[] | undefined>(this.rows.maxParallelism);
    this.entries.forEach((entry) => {
      if (!wanted(entry.group) || !entry.hasContents) return;
      const runs = (writers[entry.group] ??= [new ByteWriter()]);
      if (runs[runs.length - 1]!.position >= RUN_SIZE) runs.push(new ByteWriter());
      this.rows.writeFramed(runs[runs.length - 1]!, entry);
    });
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
