import type { JobConfig } from "../../stream/graph/config.js";
import { groupsOfSubtask } from "../../stream/graph/key-groups.js";
import type { StateDeclaration } from "../../stream/state/declaration.js";
import type { State } from "../../stream/state/handles.js";
import { type Blob, type BlobHeader, BlobWriter, type StoredState } from "./blob.js";
import { Database } from "./disk/database.js";
import { DiskTable } from "./disk/disk-table.js";
import type { Entry, EntryTable, FramedRows } from "./entry.js";
import { framesOf, writeFrame } from "./framing.js";
import { createHandle } from "./handles.js";
import { HeapTable } from "./heap-table.js";
import { KeyCodec } from "./key-codec.js";
import { KeyedStore } from "./keyed-store.js";
import { type Column, readSlot, RowCodec } from "./row.js";
import { SlotCodec } from "./slot-codec.js";
import { assertSameState, layoutOf, type StateRules } from "./state-rules.js";

const DEFAULT_CACHED_KEYS = 100_000;

/** A key group's blob. */
export interface GroupBlob {
  readonly keyGroup: number;
  readonly bytes: Uint8Array;
}

/** The named states of one subtask of a keyed operator: their first use, their restore and their snapshots. */
export class KeyedState {
  private readonly handles = new Map<string, { readonly state: StateDeclaration; readonly handle: State }>();
  private readonly restoredColumns = new Map<BlobHeader, Column[]>();
  /** By key group: its size at the last snapshot. */
  private readonly groupBytes = new Map<number, number>();

  private constructor(
    readonly store: KeyedStore,
    private readonly rules: StateRules,
  ) {}

  /** Makes empty state on the configured backend. */
  static async create(
    rules: StateRules,
    config: JobConfig,
    subtaskIndex: number,
    clock: KeyedStore["clock"],
  ): Promise<KeyedState> {
    const { keyInfo, parallelism, maxParallelism } = rules.operator;
    const rows = new RowCodec(new KeyCodec(keyInfo!), maxParallelism);
    const table = config.stateBackend === "disk" ? await createDiskTable(rows, config) : new HeapTable(rows);
    const groups = groupsOfSubtask(subtaskIndex, parallelism, maxParallelism);
    return new KeyedState(new KeyedStore(table, rows, groups, clock), rules);
  }

  /** Those that have been used or restored. */
  get states(): StoredState[] {
    return this.store.rows.columns.filter((column) => !column.retired).map((column) => column.stored);
  }

  /** The size of all key groups at the last snapshot. */
  get bytes(): number {
    return [...this.groupBytes.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  /** The object through which a function uses a state. */
  handle(state: StateDeclaration): State {
    const known = this.handles.get(state.name);
    if (known?.state === state) return known.handle;
    if (known) assertSameState(known.state, state);
    const handle = known?.handle ?? createHandle(state, this.store, this.column(state));
    this.handles.set(state.name, { state, handle });
    return handle;
  }

  /** The column of a state. On its first use, what was restored under its name is read, and migrated if need be. */
  column(state: StateDeclaration): number {
    const { columns } = this.store.rows;
    const namesakes = columns.filter(({ stored, retired }) => stored.name === state.name && !retired);
    const live = namesakes.find(({ codec }) => codec !== undefined);
    if (live) {
      assertSameState(live.codec!.state, state);
      return live.stored.id;
    }
    const versions = namesakes.map(({ stored }) => stored);
    const stored = this.rules.admit(state, columns.length, versions);
    const codec = new SlotCodec(state);
    const twin = namesakes.find((column) => layoutOf(column.stored) === layoutOf(stored));
    const column = twin ?? { stored, codec, retired: false };
    if (twin) this.awaken(twin, { ...stored, id: twin.stored.id }, codec);
    else columns.push(column);
    for (const old of namesakes) if (old !== twin) this.migrate(old, column.stored.id, codec);
    return column.stored.id;
  }

  /** Loads a blob, unless its key group is another subtask's. */
  restore({ header, keyGroup, body }: Blob): void {
    const { store } = this;
    if (keyGroup === undefined || keyGroup < store.groups.start || keyGroup >= store.groups.end) return;
    const columns = this.columnsOf(header);
    // Entries keep views of the bytes, which the caller may reuse.
    for (const row of framesOf(new Uint8Array(body))) {
      const entry = store.rows.read(row, columns);
      if (entry.hasContents) store.adopt(entry, keyGroup);
    }
    store.release();
    if (columns.some((column) => column.retired)) store.changedGroups[keyGroup] = 1;
    this.groupBytes.set(keyGroup, (this.groupBytes.get(keyGroup) ?? 0) + body.length);
  }

  /** Removes a restored state that nothing will use. */
  drop(name: string): void {
    const { store } = this;
    for (const column of store.rows.columns.filter(({ stored }) => stored.name === name)) {
      store.forEachKey(() => store.set(column.stored.id, undefined));
      column.retired = true;
    }
  }

  *snapshot(changedOnly: boolean): Generator<GroupBlob> {
    const { groups, changedGroups, rows, table } = this.store;
    if (changedOnly && !changedGroups.includes(1)) return;
    const writer = new BlobWriter({ ...this.rules.header(this.states), key: rows.keys.info.snapshot() });
    const wanted = (keyGroup: number): boolean => !changedOnly || changedGroups[keyGroup] === 1;
    const contentsOf = table.listGroups(wanted);
    for (let keyGroup = groups.start; keyGroup < groups.end; keyGroup++) {
      if (!wanted(keyGroup)) continue;
      let size = 0;
      for (const bytes of writeGroup(writer, rows, keyGroup, contentsOf(keyGroup))) {
        size += bytes.length;
        yield { keyGroup, bytes };
      }
      if (size === 0 && changedOnly) yield { keyGroup, bytes: new Uint8Array(0) };
      this.groupBytes.set(keyGroup, size);
      changedGroups[keyGroup] = 0;
    }
  }

  /** The columns that a header's ids stand for. */
  private columnsOf(header: BlobHeader): Column[] {
    let mapped = this.restoredColumns.get(header);
    if (mapped) return mapped;
    const { columns } = this.store.rows;
    mapped = [];
    for (const stored of header.states) {
      const twin = columns.find((column) => layoutOf(column.stored) === layoutOf(stored));
      const retired = this.rules.isOrphaned(stored);
      mapped[stored.id] = twin ?? { stored: { ...stored, id: columns.length }, codec: undefined, retired };
      if (!twin) columns.push(mapped[stored.id]!);
    }
    this.restoredColumns.set(header, mapped);
    return mapped;
  }

  /** Starts to use a restored column whose layout has not changed. Rows on disk can stay as they are. */
  private awaken(column: Column, stored: StoredState, codec: SlotCodec): void {
    Object.assign(column, { stored, codec });
    for (const entry of this.store.table.loaded()) {
      const bytes = entry.slot(stored.id) as Uint8Array | undefined;
      if (bytes !== undefined) entry.setSlot(stored.id, readSlot(stored.name, codec, bytes));
    }
  }

  private migrate(old: Column, to: number, codec: SlotCodec): void {
    const { store } = this;
    const reader = codec.readerFor(old.stored, store.clock.now);
    store.forEachKey(() => {
      const bytes = store.get(old.stored.id) as Uint8Array | undefined;
      if (bytes === undefined) return;
      if (codec.state.ttl) store.expireIn(codec.state.ttl.milliseconds);
      store.set(to, readSlot(old.stored.name, reader, bytes));
      store.set(old.stored.id, undefined);
    });
    old.retired = true;
  }
}

/** Writes the blobs of one key group: none where it is empty. */
export function* writeGroup(
  writer: BlobWriter,
  rows: RowCodec,
  keyGroup: number,
  contents: Iterable<Entry | Uint8Array | FramedRows>,
): Generator<Uint8Array> {
  writer.begin(keyGroup);
  for (const item of contents) {
    if (item instanceof Uint8Array) writeFrame(writer.body, item);
    else if ("framed" in item) writer.body.writeBytes(item.framed);
    else if (item.hasContents) rows.writeFramed(writer.body, item);
    if (!writer.full) continue;
    yield writer.end();
    writer.begin(keyGroup);
  }
  if (!writer.empty) yield writer.end();
}

async function createDiskTable(rows: RowCodec, config: JobConfig): Promise<EntryTable> {
  const database = await Database.create(config.stateDirectory);
  return new DiskTable(database, rows, config.stateCacheKeys ?? DEFAULT_CACHED_KEYS);
}
