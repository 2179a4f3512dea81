import type { StateDeclaration } from "./declaration.js";

// A function asks for its state only when it runs, yet a restore must check schemas before anything runs. So every
// descriptor is noted here as it is made, and a restore looks stored states up by name.

const MAX_PER_NAME = 64;
const MAX_NAMES = 4096;
const byName = new Map<string, Note[]>();
let made = 0;

/** A declaration that knows when it was made. */
interface Numbered extends StateDeclaration {
  readonly serial?: number;
}

/** The newest of the descriptors that are alike in name, kind and types. */
interface Note {
  readonly state: StateDeclaration;
  readonly serial: number;
  /** That of the oldest which it stands for. One that a job has made and used needs no stand-in. */
  readonly firstSerial: number;
  /** The source text of each function that has used it, in the job that made it. */
  users?: readonly string[];
}

/** Notes a new descriptor, and returns its serial number. Bounded, since a function may make one for each record. */
export function noteState(state: StateDeclaration): number {
  let namesakes = byName.get(state.name);
  if (namesakes === undefined) {
    if (byName.size === MAX_NAMES) byName.delete(byName.keys().next().value as string);
    byName.set(state.name, (namesakes = []));
  }
  const at = namesakes.findIndex((other) => other.state.kind === state.kind && sameTypes(other.state, state));
  const twin = at >= 0 ? namesakes[at] : undefined;
  if (twin || namesakes.length === MAX_PER_NAME) namesakes.splice(Math.max(at, 0), 1);
  namesakes.push({ state, serial: made, firstSerial: twin && !twin.users ? twin.firstSerial : made });
  return made++;
}

/** The serial number that the next descriptor will get. */
export function nextStateSerial(): number {
  return made;
}

/** Whether a descriptor was made from serial number `from` on, and before `to`. */
export function wasMadeBetween({ serial }: Numbered, from: number, to: number): boolean {
  return serial !== undefined && from <= serial && serial < to;
}

/** Whether two declarations use the very same type information. */
export function sameTypes(a: StateDeclaration, b: StateDeclaration): boolean {
  return a.info === b.info && a.mapKeyInfo === b.mapKeyInfo;
}

/** The descriptors that exist when a job is built. */
export class KnownStates {
  private readonly before = made;
  private readonly notes: readonly Note[] = [...byName.values()].flat().map((note) => ({ ...note }));

  /** Descriptors from serial number `firstOwn` on were made for this job, and from `firstBuilt` on while it was built. */
  constructor(
    private readonly firstOwn: number,
    private readonly firstBuilt: number,
  ) {}

  /** Those of one name, whichever operator uses them. Any that were made for this job hide the others. */
  named(name: string): StateDeclaration[] {
    const all = this.notes.filter(({ state }) => state.name === name);
    const free = all.filter((note) => !this.isAnothers(note));
    const own = free.filter(({ serial }) => serial >= this.firstOwn);
    return ([own, free].find(({ length }) => length > 0) ?? all).map(({ state }) => state);
  }

  /** Those of one name that have been made since the job was built. */
  madeSince(name: string): StateDeclaration[] {
    return (byName.get(name) ?? []).filter(({ serial }) => serial >= this.before).map(({ state }) => state);
  }

  /** Those that were made for this job, and not for another in the same process. */
  own(): StateDeclaration[] {
    return this.notes.filter(({ serial }) => serial >= this.firstOwn).map(({ state }) => state);
  }

  /** Whether a state was declared by then, and not by a running function. */
  includes(state: Numbered): boolean {
    return !wasMadeBetween(state, this.before, Infinity);
  }

  /** Notes that `fn` uses a descriptor. If this job made it, it no longer speaks for other jobs. */
  noteUse(state: StateDeclaration, fn: object): void {
    const note = byName.get(state.name)?.find((other) => other.state === state);
    if (note && note.firstSerial >= this.firstBuilt) note.users = [...new Set(note.users).add(sourceOf(fn))];
  }

  /**
   * Whether `fn` may have a descriptor of this name. An earlier job's counts only where this job made none at all and
   * has the same function, which must then still hold it.
   */
  claims(name: string, fn: object): boolean {
    const isRerun = ({ users }: Note): boolean => this.before === this.firstBuilt && users!.includes(sourceOf(fn));
    return this.notes.some((note) => note.state.name === name && (!this.isAnothers(note) || isRerun(note)));
  }

  private isAnothers({ serial, users }: Note): boolean {
    return users !== undefined && serial < this.firstBuilt;
  }
}

function sourceOf(fn: object): string {
  return [fn.constructor, ...(Object.values(fn) as unknown[])].filter((part) => typeof part === "function").join();
}
