import type { TypeInformation } from "../../codec/type-information.js";
import { compareKeys } from "../../schema/compatibility/compare-keys.js";
import { entryOf } from "../../schema/memoize.js";
import { typeText } from "../../schema/print.js";
import { fromSnapshot } from "../../schema/snapshot.js";
import { messageOf, UserError } from "../../support/user-error.js";
import type { BlobHeader } from "../state/blob.js";
import { Entry } from "../state/entry.js";
import type { KeyId } from "../state/key-codec.js";
import { type SavedOperator, statesOf } from "./saved-operator.js";
import { type KeyGroups, SavedRows } from "./saved-rows.js";
import type { StateContents } from "./state-contents.js";
import { savedKeyOf } from "./walk.js";

/** One keyed state of an operator, which need not exist yet. */
export interface KeyedEdit {
  readonly operator: SavedOperator;
  /** Says how the operator is keyed. */
  readonly header: BlobHeader;
  readonly keyInfo: TypeInformation<unknown> | undefined;
  readonly contents: StateContents;
}

/** Throws unless `keyInfo` gives the bytes and hashes that the stored keys have. */
export function assertSameKey({ operatorId, key }: BlobHeader, keyInfo: TypeInformation<unknown>): void {
  const [change] = compareKeys(key!, keyInfo).breaking;
  if (change === undefined) return;
  throw new UserError(
    `Operator "${operatorId}" is keyed by ${typeText(fromSnapshot(key!))}, which keyInfo does not match: ` +
      `${change.reason} Pass the type that its keyBy has, or none.`,
  );
}

/** Sets the state of the given keys. They are encoded at once, so a bad one is refused here and not on writing. */
export function putKeys(edit: KeyedEdit, entries: Iterable<readonly [unknown, unknown]>): SavedOperator {
  const { operator, contents } = edit;
  const { rows, put } = open(edit);
  // As strings, small slots take a fraction of the memory that typed arrays would.
  const groups = new Map<number, Map<KeyId, string | undefined>>();
  for (const [key, value] of entries) {
    const id = idOf(rows, key);
    const slot = contents.write(contents.slotOf(value));
    entryOf(groups, rows.codec.groupOf(id), () => new Map()).set(id, slot && Buffer.from(slot).toString("latin1"));
  }
  const update = (keyGroup: number, entry: Entry): Entry => {
    const slot = groups.get(keyGroup)!.get(entry.id);
    return put(entry, slot === undefined ? undefined : Buffer.from(slot, "latin1"));
  };
  return withGroups(operator, rows, rows.header, function* () {
    const found = new Set<KeyId>();
    for (const blob of operator.keyedBlobs()) {
      const keyGroup = blob.keyGroup!;
      const stored = [...rows.read(blob)];
      for (const entry of stored) if (groups.get(keyGroup)?.has(entry.id)) found.add(update(keyGroup, entry).id);
      yield [keyGroup, stored];
    }
    for (const [keyGroup, slots] of groups) {
      const fresh = [...slots.keys()].filter((id) => !found.has(id));
      yield [keyGroup, fresh.map((id) => update(keyGroup, new Entry(id)))];
    }
  });
}

/** Changes the state of each key that has it, as the blobs are read. `savedAt` decides what has expired. */
export function mapKeys(
  edit: KeyedEdit,
  savedAt: number,
  change: (contents: unknown, key: unknown) => unknown,
): SavedOperator {
  const { operator, contents } = edit;
  const { rows, column, put } = open(edit);
  const changed = (slot: unknown, key: unknown): Uint8Array | undefined => {
    const freshBytes = (value: unknown): Uint8Array | undefined => contents.write(contents.slotOf(value));
    if (!contents.state.ttl) return freshBytes(change(contents.contentsOf(slot), key));
    // What the function leaves as it was must not get a new lease of life.
    const [stamped, before] = [contents.write(slot), freshBytes(contents.contentsOf(slot))];
    const after = freshBytes(change(contents.contentsOf(slot), key));
    return after && Buffer.compare(before!, after) === 0 ? stamped : after;
  };
  const update = (entry: Entry): Entry => {
    const { key, slots } = savedKeyOf(rows, entry);
    const found = slots.find(([{ name }]) => name === contents.state.name);
    const slot = found && contents.live(contents.read(...found), savedAt);
    return put(entry, slot === undefined ? undefined : changed(slot, key()));
  };
  // Every key moves to the new column, so older versions of the state are read but no longer written.
  const states = rows.header.states.filter(({ id, name }) => name !== contents.state.name || id === column);
  return withGroups(operator, rows, { ...rows.header, states }, function* () {
    for (const blob of operator.keyedBlobs()) yield [blob.keyGroup!, Array.from(rows.read(blob), update)];
  });
}

/** Removes one state from every key. Timers stay. */
export function dropKeyedState(operator: SavedOperator, header: BlobHeader, name: string): SavedOperator {
  const rows = new SavedRows(header, statesOf(operator));
  for (const column of rows.codec.columns) column.retired = column.stored.name === name;
  return withGroups(operator, rows, rows.header, function* () {
    for (const blob of operator.keyedBlobs()) yield [blob.keyGroup!, rows.read(blob)];
  });
}

interface OpenColumn {
  readonly rows: SavedRows;
  readonly column: number;
  /** Gives an entry this slot, in place of what it had in any version of the state. */
  readonly put: (entry: Entry, slot: Uint8Array | undefined) => Entry;
}

function open({ operator, header, keyInfo, contents }: KeyedEdit): OpenColumn {
  const rows = new SavedRows(header, statesOf(operator), keyInfo);
  const versions = rows.header.states.filter(({ name }) => name === contents.state.name);
  const column = rows.columnOf(contents.describe(versions[0]?.declared ?? true)).stored.id;
  const put: OpenColumn["put"] = (entry, slot) => {
    for (const { id } of versions) entry.setSlot(id, undefined);
    entry.setSlot(column, slot);
    return entry;
  };
  return { rows, column, put };
}

function idOf({ codec: { keys } }: SavedRows, key: unknown): KeyId {
  try {
    const id = keys.idOf(key);
    keys.check(id);
    return id;
  } catch (cause) {
    throw new UserError(`A key does not fit the operator's key type: ${messageOf(cause)}`, { cause });
  }
}

function withGroups(
  operator: SavedOperator,
  rows: SavedRows,
  header: BlobHeader,
  groups: () => KeyGroups,
): SavedOperator {
  const headers = [header, ...operator.headers.filter(({ key }) => key === undefined)];
  return { ...operator, headers, keyedBlobs: () => rows.write(header, groups()) };
}
