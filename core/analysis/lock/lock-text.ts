import { fingerprintOf } from "../../schema/fingerprint.js";
import { type Snapshot, toSnapshot } from "../../schema/snapshot.js";
import { messageOf, UserError } from "../../support/user-error.js";
import { LOCK_VERSION, SECTIONS, type Lock, type LockedVersion, type LockEntry, type Section } from "./lock.js";
import { schemaIn } from "./standing.js";

const LINE_WIDTH = 100;

/** The lock as text: sorted by name, with about one field a line, so that a change is a small diff. */
export function printLock(lock: Lock): string {
  const document = new Map<string, unknown>([["lockVersion", LOCK_VERSION]]);
  for (const section of SECTIONS) {
    const entries = [...lock[section]].sort(([a], [b]) => (a < b ? -1 : 1));
    if (section === "states" && entries.length === 0) continue;
    document.set(section, new Map(entries.map(([name, entry]) => [name, orderedEntry(entry)])));
  }
  // Escaped, so that a bare one always means a wrong encoding.
  return `${printValue(document, "", 0).replaceAll("\ufffd", "\\ufffd")}\n`;
}

/** Reads a lock, or throws a `UserError` that says what is wrong with it. */
export function parseLock(text: string, fileName: string): Lock {
  try {
    expect(!text.includes("\ufffd"), "it was saved in an encoding other than UTF-8");
    const document = objectAt(JSON.parse(text.replace(/^\ufeff/, "")), "the file");
    checkVersion(document.lockVersion, fileName);
    return { schemas: sectionOf(document.schemas, "schemas"), states: sectionOf(document.states ?? {}, "states") };
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    const fault = text.trim() === "" ? "it is empty" : messageOf(cause).replace(/\s+/g, " ").replace(/\.$/, "");
    const corrupt = `is corrupt: ${fault}. Restore it from version control; "wirelock lock" is the only tool that should write it.`;
    throw new UserError(`${fileName} ${deeperFaultOf(text) ?? corrupt}`, { cause });
  }
}

/** What lies behind a lock that cannot be read, where it is not plain damage. */
function deeperFaultOf(text: string): string | undefined {
  const conflict = /^(<{7}|={7}|>{7})/m.exec(text);
  if (conflict) {
    return (
      `has an unresolved merge conflict at line ${text.slice(0, conflict.index).split("\n").length}. ` +
      `Take the released branch's copy whole, then run "wirelock lock" to record your own changes again.`
    );
  }
  const newest = toSnapshot({ kind: "scalar", type: "boolean" }).snapshotVersion;
  const isNewer = [...text.matchAll(/"snapshotVersion":\s*(\d+)/g)].some(([, found]) => Number(found) > newest);
  return isNewer ? "holds a schema from a newer Wirelock. Upgrade the wirelock package." : undefined;
}

function checkVersion(version: unknown, fileName: string): void {
  if (typeof version === "number" && version > LOCK_VERSION) {
    throw new UserError(
      `${fileName} has lockVersion ${version}, from a newer Wirelock; this one reads up to ${LOCK_VERSION}. Upgrade the wirelock package.`,
    );
  }
  expect(version === LOCK_VERSION, "lockVersion is missing or unknown");
}

function sectionOf(value: unknown, section: Section): Map<string, LockEntry> {
  const entries = Object.entries(objectAt(value, section));
  return new Map(entries.map(([name, entry]) => [name, entryOf(entry, name, section)]));
}

function entryOf(value: unknown, name: string, section: Section): LockEntry {
  const entry = objectAt(value, name);
  const { versions } = entry;
  expect(Array.isArray(versions) && versions.length > 0, `${name} has no versions`);
  expect(isListOf(entry.formerNames ?? [], "string"), `the formerNames of ${name} are not a list of names`);
  expect(typeof (entry.removed ?? "") === "string", `the reason for removing ${name} is not text`);
  if (section === "states") expect(isListOf([entry.uid, entry.name], "string"), `${name} lacks its uid or name`);
  versions.forEach((version, index) => checkLockedVersion(version, `version ${index + 1} of ${name}`, index + 1));
  return entry as unknown as LockEntry;
}

function checkLockedVersion(value: unknown, place: string, number: number): void {
  const version = objectAt(value, place);
  expect(version.version === number, `${place} is missing or out of order`);
  expect(isListOf(version.blocksRollback ?? [], "string"), `the rollback notes in ${place} are not text`);
  if (version.accepted !== undefined) {
    const { reason, abandons } = objectAt(version.accepted, `"accepted" in ${place}`);
    expect(typeof reason === "string" && isListOf(abandons, "number"), `the accepted break in ${place} is incomplete`);
  }
  const [fingerprint] = [version.schema, ...(version.key === undefined ? [] : [version.key])].map((snapshot) => {
    try {
      return fingerprintOf(schemaIn(objectAt(snapshot, "its schema") as unknown as Snapshot));
    } catch (cause) {
      throw new Error(
        `in ${place}, ${messageOf(cause)
          .replace(/\. [^.]*\.$/, "")
          .replace(/^The/, "the")}`,
        { cause },
      );
    }
  });
  expect(
    fingerprint === version.fingerprint,
    `${place} does not match its fingerprint, as happens after an edit by hand`,
  );
}

function expect(condition: boolean, fault: string): asserts condition {
  if (!condition) throw new Error(fault);
}

function objectAt(value: unknown, place: string): Record<string, unknown> {
  expect(typeof value === "object" && value !== null && !Array.isArray(value), `${place} is not a JSON object`);
  return value as Record<string, unknown>;
}

function isListOf(value: unknown, type: "string" | "number"): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === type);
}

function orderedEntry({ uid, name, formerNames, removed, versions }: LockEntry): Map<string, unknown> {
  return new Map(Object.entries({ uid, name, formerNames, removed, versions: versions.map(orderedVersion) }));
}

function orderedVersion(locked: LockedVersion): Map<string, unknown> {
  const { version, fingerprint, accepted, blocksRollback, kind, key, schema } = locked;
  return new Map(Object.entries({ version, fingerprint, accepted, blocksRollback, kind, key, schema }));
}

/** Maps always take a line for each entry; other values stay on one line where they fit. */
function printValue(value: unknown, indent: string, column: number): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const short = oneLine(value, LINE_WIDTH - column);
  if (short !== undefined) return short;
  const inner = `${indent}  `;
  const lines = partsOf(value).map(
    ([label, part]) => inner + label + printValue(part, inner, inner.length + label.length),
  );
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return lines.length === 0 ? `${open}${close}` : `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

function oneLine(value: unknown, room: number): string | undefined {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (value instanceof Map || room < 0) return undefined;
  const texts: string[] = [];
  let left = room - 2;
  for (const [label, part] of partsOf(value)) {
    const text = oneLine(part, left - label.length);
    if (text === undefined || (left -= label.length + text.length + 2) < 0) return undefined;
    texts.push(label + text);
  }
  return Array.isArray(value) ? `[${texts.join(", ")}]` : texts.length === 0 ? "{}" : `{ ${texts.join(", ")} }`;
}

function partsOf(value: object): [label: string, part: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ["", item]);
  const entries: [string, unknown][] =
    value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  return entries.filter(([, part]) => part !== undefined).map(([key, part]) => [`${JSON.stringify(key)}: `, part]);
}
