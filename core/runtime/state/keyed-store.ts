import type { TimeDomain } from "../../stream/api/context.js";
import type { KeyGroupRange } from "../../stream/graph/key-groups.js";
import { messageOf, UserError } from "../../support/user-error.js";
import { TimerList } from "../time/timer-list.js";
import type { WakeQueue } from "../time/wake-queue.js";
import { Entry, type EntryTable } from "./entry.js";
import { oldestStamp, sweepTime, withoutExpired } from "./expiry.js";
import type { Slots } from "./handles.js";
import type { KeyCodec, KeyId } from "./key-codec.js";
import type { RowCodec } from "./row.js";

const NO_KEY = Symbol("no key");

/** The state and timers of one subtask of a keyed operator, seen through a current key. */
export class KeyedStore implements Slots {
  /** By key group: whether it has changed since the last snapshot. */
  readonly changedGroups: Uint8Array;
  private readonly keys: KeyCodec;
  private id: KeyId = NO_KEY;
  /** The current key's entry, once it has been looked up. It is not `stored` until it holds something. */
  private entry: Entry | undefined = undefined;
  private changes = 0;

  constructor(
    readonly table: EntryTable,
    readonly rows: RowCodec,
    readonly groups: KeyGroupRange,
    readonly clock: { readonly now: number },
  ) {
    this.keys = rows.keys;
    this.changedGroups = new Uint8Array(rows.maxParallelism);
  }

  get key(): unknown {
    return this.keys.keyOf(this.currentId());
  }

  setKey(key: unknown): void {
    const id = this.keys.idOf(key);
    // With an entry at hand, both ids are keys. V8 compares two of one type far faster than a key with NO_KEY.
    if (this.entry === undefined || id !== this.id) this.select(id);
  }

  /** Leaves the current key, and lets the backend free memory. Call it after each batch. */
  release(): void {
    this.select(NO_KEY);
    this.table.relieve(this.changes);
    this.changes = 0;
  }

  get(column: number): unknown {
    return (this.entry ?? this.lookUp()).slot(column);
  }

  set(column: number, slot: unknown): void {
    const entry = this.entry ?? this.lookUp();
    if (slot === undefined && entry.slot(column) === undefined) return;
    entry.setSlot(column, slot);
    this.touch(entry);
    if (slot === undefined) this.removeIfSpent(entry);
  }

  /** Says that a slot which `get` returned has been changed in place. */
  markChanged(): void {
    this.touch(this.entry ?? this.lookUp());
  }

  expireIn(ttl: number): void {
    const entry = this.entry ?? this.lookUp();
    this.queueSweep(entry, sweepTime(this.clock.now + ttl, ttl));
  }

  addTimer(domain: TimeDomain, time: number): void {
    const entry = this.entry ?? this.lookUp();
    const timers =
      domain === "event" ? (entry.eventTimers ??= new TimerList()) : (entry.processingTimers ??= new TimerList());
    if (!timers.add(time)) return;
    this.touch(entry);
    this.queueWake(domain, entry, timers);
  }

  deleteTimer(domain: TimeDomain, time: number): void {
    const entry = this.entry ?? this.lookUp();
    // The key stays queued. Its next timer is often a later one, and then costs the queue nothing.
    if (timersOf(entry, domain)?.delete(time)) this.touch(entry);
  }

  /** When a processing-time timer or a sweep is next due, at the latest. */
  get nextWake(): number {
    return Math.min(this.table.queues.processing.first, this.table.queues.sweep.first);
  }

  /** Calls `fire` for each timer up to `limit`, in order of time and with its key as the current one. */
  fireTimers(domain: TimeDomain, limit: number, fire: (time: number) => void): void {
    const queue = this.queueOf(domain);
    for (let time = queue.first; time <= limit && time !== Infinity; time = queue.first) {
      for (const id of queue.take()) this.wake(domain, id, time, fire);
      this.release();
    }
  }

  /** Removes what has outlived its time to live. Reads never return it, so this only frees space. */
  sweep(): void {
    const queue = this.table.queues.sweep;
    for (let time = queue.first; time <= this.clock.now; time = queue.first) {
      for (const id of queue.take()) {
        const entry = this.table.get(id);
        if (entry?.sweep === time) this.sweepEntry(entry);
      }
      this.release();
    }
  }

  /** Makes each key the current one in turn, and then goes back to the one that was. */
  forEachKey(visit: () => void): void {
    const current = this.id;
    for (const id of this.table.ids()) {
      this.select(id);
      visit();
      this.release();
    }
    this.select(current);
  }

  /** Takes in a restored entry. */
  adopt(entry: Entry, keyGroup: number): void {
    entry.group = keyGroup;
    entry.stored = entry.dirty = true;
    this.table.add(entry);
    if (entry.eventTimers) this.queueWake("event", entry, entry.eventTimers);
    if (entry.processingTimers) this.queueWake("processing", entry, entry.processingTimers);
    const expires = this.rows.columns.some(({ stored }) => stored.ttl && entry.slot(stored.id) !== undefined);
    if (expires) this.queueSweep(entry, 0);
  }

  private select(id: KeyId): void {
    this.id = id;
    this.entry = undefined;
  }

  private currentId(): KeyId {
    if (this.id !== NO_KEY) return this.id;
    throw new UserError(
      "There is no current key here. Keyed state and timers can be used only while a keyed record, a timer or a " +
        "window is being handled, and not in open, in finish, for a broadcast record, or after an await.",
    );
  }

  private lookUp(): Entry {
    return (this.entry = this.table.get(this.id === NO_KEY ? this.currentId() : this.id) ?? new Entry(this.id));
  }

  private touch(entry: Entry): void {
    if (!entry.stored) this.insert(entry);
    entry.dirty = true;
    this.changedGroups[entry.group] = 1;
    this.changes++;
  }

  private insert(entry: Entry): void {
    try {
      this.keys.check(entry.id);
    } catch (cause) {
      throw new UserError(`A key does not fit its type: ${messageOf(cause)}`, { cause });
    }
    entry.group = this.rows.groupOf(entry.id);
    if (entry.group < this.groups.start || entry.group >= this.groups.end) {
      throw new UserError(
        "A record reached a subtask that does not own its key. The function given to keyBy must always give a " +
          "record the same key, so it cannot use the clock, random numbers or fields that the stream's type leaves out.",
      );
    }
    entry.stored = true;
    this.table.add(entry);
  }

  /** An entry that is still queued is kept, so that a key which comes and goes is queued only once. */
  private removeIfSpent(entry: Entry): void {
    if (entry.eventTimers || entry.processingTimers || entry.sweep !== undefined || entry.hasContents) return;
    entry.stored = false;
    this.table.remove(entry);
  }

  private queueOf(domain: TimeDomain): WakeQueue<KeyId> {
    return domain === "event" ? this.table.queues.event : this.table.queues.processing;
  }

  private queueWake(domain: TimeDomain, entry: Entry, timers: TimerList): void {
    if (timers.first < timers.wake) this.queueOf(domain).add((timers.wake = timers.first), entry.id);
  }

  private wake(domain: TimeDomain, id: KeyId, time: number, fire: (time: number) => void): void {
    this.select(id);
    let entry = this.lookUp();
    let timers = timersOf(entry, domain);
    if (timers?.wake !== time) return;
    while (timers !== undefined && timers.first <= time) {
      const due = timers.first;
      timers.removeFirst();
      this.touch(entry);
      fire(due);
      // The first use of a restored state may have emptied the backend's cache meanwhile.
      entry = this.entry ?? this.lookUp();
      timers = timersOf(entry, domain);
    }
    if (timers === undefined) return;
    entry.dirty = true;
    timers.wake = Infinity;
    if (timers.size > 0) return this.queueWake(domain, entry, timers);
    if (domain === "event") entry.eventTimers = undefined;
    else entry.processingTimers = undefined;
    this.removeIfSpent(entry);
  }

  private queueSweep(entry: Entry, time: number): void {
    if (time < (entry.sweep ?? Infinity)) this.table.queues.sweep.add((entry.sweep = time), entry.id);
  }

  private sweepEntry(entry: Entry): void {
    const { now } = this.clock;
    entry.sweep = undefined;
    for (const { stored, codec } of this.rows.columns) {
      const { id, kind, ttl } = stored;
      if (ttl === undefined || entry.slot(id) === undefined) continue;
      // The bytes of a state that nobody has asked for yet cannot be looked into.
      if (codec) entry.setSlot(id, withoutExpired(kind, entry.slot(id), now - ttl));
      if (entry.slot(id) === undefined) continue;
      const oldest = codec ? oldestStamp(kind, entry.slot(id)) : now;
      this.queueSweep(entry, sweepTime(oldest + ttl, ttl));
    }
    this.touch(entry);
    this.removeIfSpent(entry);
  }
}

function timersOf(entry: Entry, domain: TimeDomain): TimerList | undefined {
  return domain === "event" ? entry.eventTimers : entry.processingTimers;
}
