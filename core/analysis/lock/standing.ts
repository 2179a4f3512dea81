import { compareKeys } from "../../schema/compatibility/compare-keys.js";
import { checkCompatibility } from "../../schema/compatibility/compare.js";
import { areIdentical } from "../../schema/compatibility/identical.js";
import type { Difference } from "../../schema/difference.js";
import { fingerprintOf } from "../../schema/fingerprint.js";
import { memoize } from "../../schema/memoize.js";
import { typeText } from "../../schema/print.js";
import type { Schema } from "../../schema/schema.js";
import { fromSnapshot, type Snapshot } from "../../schema/snapshot.js";
import { type JobState, type Lock, type LockedVersion, type LockEntry, stateNameOf } from "./lock.js";

/** How the code stands to what the lock has recorded. */
export interface Standing {
  /** `changed` is a safe change that the lock lacks. */
  readonly status: "unlocked" | "locked" | "changed" | "breaking";
  /** The newest locked version. */
  readonly version?: number;
  /** What stops a released version being read. Each is given once, for the newest version that it breaks. */
  readonly breaks: readonly Break[];
  /** Every version that cannot be read, oldest first. */
  readonly brokenVersions: readonly number[];
  /** Every difference from the newest version. */
  readonly changes: readonly Difference[];
  /** Whether the newest version's code can read what the code now writes. */
  readonly rollbackSafe: boolean;
}

/** A difference that stops one released version being read. */
export interface Break {
  readonly version: number;
  readonly difference: Difference;
}

/** What one version records: a schema, and for a state also its kind and key. */
export interface Shape {
  readonly schema: Schema;
  readonly kind?: string;
  readonly key?: Schema | undefined;
}

/** The schema in a locked snapshot, read once. */
export const schemaIn: (snapshot: Snapshot) => Schema = memoize(fromSnapshot);

/** How a schema stands to its entry in the lock. */
export function standingOf(lock: Lock, name: string, schema: Schema): Standing {
  return standingIn(lock.schemas.get(name), { schema });
}

/** How a job's state stands to its entry in the lock. */
export function stateStandingOf(lock: Lock, state: JobState): Standing {
  return standingIn(lock.states.get(stateNameOf(state)), shapeOf(state));
}

/** What the lock records of a state. */
export function shapeOf({ kind, key, value }: JobState): Shape {
  return { schema: value, kind, key };
}

/** The versions whose bytes must stay readable: all but those given up in an accepted break. */
export function liveVersionsOf({ versions }: LockEntry): LockedVersion[] {
  const abandoned = new Set(versions.flatMap(({ accepted }) => accepted?.abandons ?? []));
  return versions.filter(({ version }) => !abandoned.has(version));
}

/** How a shape stands to an entry's versions. */
export function standingIn(entry: LockEntry | undefined, shape: Shape): Standing {
  const newest = entry?.versions.at(-1);
  if (!entry || !newest) return { status: "unlocked", breaks: [], brokenVersions: [], changes: [], rollbackSafe: true };
  const isUntouched = isAsLocked(newest, shape);
  const changes = isUntouched ? [] : differencesFrom(newest, shape);
  const breaks = new Map<string, Break>();
  const brokenVersions: number[] = [];
  for (const locked of liveVersionsOf(entry).reverse()) {
    const breaking = (locked === newest ? changes : differencesFrom(locked, shape)).filter(isBreaking);
    if (breaking.length > 0) brokenVersions.unshift(locked.version);
    const known = new Set(breaks.keys());
    breaking.forEach((difference, index) => {
      const key = `${difference.kind} ${difference.path}`;
      if (!known.has(key))
        breaks.set(breaks.has(key) ? `${key} ${index}` : key, { version: locked.version, difference });
    });
  }
  const isRecorded =
    changes.length === 0 &&
    (isUntouched || newest.fingerprint === fingerprintOf(shape.schema)) &&
    entry.removed === undefined &&
    (newest.key !== undefined || shape.key === undefined);
  return {
    status: breaks.size > 0 ? "breaking" : isRecorded ? "locked" : "changed",
    version: newest.version,
    breaks: [...breaks.values()],
    brokenVersions,
    changes,
    rollbackSafe: changes.every(({ rollbackSafe }) => rollbackSafe),
  };
}

/** A plain `decode` has no writer's schema, so what needs one is a break until a migration is declared. */
export function isBreaking({ verdict, declared }: Difference): boolean {
  return verdict === "incompatible" || (verdict === "migratable" && !declared);
}

function isAsLocked(locked: LockedVersion, { schema, kind, key }: Shape): boolean {
  if (locked.kind !== kind || !areIdentical(schemaIn(locked.schema), schema)) return false;
  return !locked.key || !key || areIdentical(schemaIn(locked.key), key);
}

function differencesFrom(locked: LockedVersion, { schema, kind, key }: Shape): readonly Difference[] {
  if (locked.kind !== kind) {
    const reason = `The state changed from ${locked.kind} state to ${kind} state, so a savepoint would not restore.`;
    return [stateBreak(reason, "Change it back, or give the new state another name.")];
  }
  const { differences } = checkCompatibility(schemaIn(locked.schema), schema);
  if (!locked.key || !key) return differences;
  const lockedKey = schemaIn(locked.key);
  const ofKey = compareKeys(lockedKey, key);
  if (ofKey.breaking.length === 0) {
    return [...differences, ...ofKey.safe.map(({ owner, ...found }) => ({ ...found, path: "[key]" }))];
  }
  const [before, after] = [typeText(lockedKey), typeText(key)];
  const change =
    before === after ? `The layout of the key ${before} changed` : `The key changed from ${before} to ${after}`;
  return [
    stateBreak(`${change}, so stored state would not be found under it.`, "Change the key back."),
    ...differences,
  ];
}

function stateBreak(reason: string, remedy: string): Difference {
  return {
    kind: "type-changed",
    verdict: "incompatible",
    path: "",
    reason,
    remedy,
    rollbackSafe: false,
    declared: false,
  };
}
