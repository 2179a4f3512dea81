import type { Difference, DifferenceKind } from "../difference.js";
import { joinPath } from "../errors.js";
import { childrenOf, resolve, stepInto } from "../graph.js";
import { isDataless, writtenFields } from "../layout.js";
import { typeText } from "../print.js";
import type { RecordSchema, Schema } from "../schema.js";
import { checkCompatibility, PairMap, schemaOf, type SchemaSource } from "./compare.js";
import { BREAKS } from "./context.js";

/** Differences that a value would survive, but that change a key's bytes or hash. */
const CHANGES_KEY: ReadonlySet<DifferenceKind> = new Set([
  "field-added",
  "layout-changed",
  "version-changed",
  "type-changed",
]);

/** The differences between two types of key. */
export interface KeyComparison {
  /** Those after which stored state would not be found under its key. */
  readonly breaking: readonly Difference[];
  readonly safe: readonly Difference[];
}

/** Compares two types of key. State is found by its key's bytes and hash, so only what leaves those alone is safe. */
export function compareKeys(written: SchemaSource, current: SchemaSource): KeyComparison {
  const [before, after] = [schemaOf(written), schemaOf(current)];
  const { differences } = checkCompatibility(before, after);
  const isSafe = ({ kind, verdict }: Difference): boolean => verdict === "compatible" && !CHANGES_KEY.has(kind);
  const unsafe = differences.filter((found) => !isSafe(found));
  const breaking = unsafe.length > 0 ? unsafe : [...changedConstants(before, after, "", new PairMap())];
  return { breaking, safe: differences.filter(isSafe) };
}

/** A record with no data is hashed by its constants, which take no bytes. The two schemas must be alike otherwise. */
function* changedConstants(written: Schema, current: Schema, path: string, seen: PairMap<true>): Generator<Difference> {
  const [before, after] = [resolve(written), resolve(current)];
  const visits = seen.of(before, after);
  if (visits.size > 0) return;
  visits.set(undefined, true);
  if (before.kind !== "record" || after.kind !== "record") {
    const parts = childrenOf(after);
    for (const [index, part] of childrenOf(before).entries()) {
      yield* changedConstants(part, parts[index]!, joinPath(path, stepInto(after, index)), seen);
    }
  } else if (!isDataless(before)) {
    const fields = writtenFields(after);
    for (const [index, { name, schema }] of writtenFields(before).entries()) {
      yield* changedConstants(schema, fields[index]!.schema, joinPath(path, name), seen);
    }
  } else if (constantsOf(before) !== constantsOf(after)) {
    const reason = `The constants of ${typeText(after)} changed, and with them its hash.`;
    yield { kind: "constant-changed", path, reason, remedy: "Change them back.", ...BREAKS };
  }
}

function constantsOf({ fields }: RecordSchema): string {
  return JSON.stringify(fields.map(({ schema }) => typeText(schema)));
}
