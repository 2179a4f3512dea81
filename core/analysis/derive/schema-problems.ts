import type * as TS from "typescript";
import { findUnionProblem } from "../../schema/discrimination.js";
import { childrenOf, isRecursive, migrationsOf, pathsOf, reachable } from "../../schema/graph.js";
import { sizeOf } from "../../schema/layout.js";
import type { Schema } from "../../schema/schema.js";
import { findProblem, findSchemaProblem } from "../../schema/traits.js";
import type { Origin, Problem, ProblemKind } from "./derivation.js";
import type { Symbols } from "./symbols.js";

const ENDLESS =
  "It always holds another of its kind, so a value never reaches an end. Make a field in the loop optional.";

/** What would stop a serializer being made for a schema whose parts all derive, such as an ambiguous union. */
export function schemaProblemsOf(
  symbols: Symbols,
  root: Schema,
  origins: ReadonlyMap<Schema, Origin>,
  at: TS.Node,
): Problem[] {
  const problem = (kind: ProblemKind, path: string, message: string, node: TS.Node): Problem => {
    const end = message.lastIndexOf(". ") + 1 || message.length;
    return { kind, path, reason: message.slice(0, end), remedy: message.slice(end + 1), node };
  };
  for (const schema of [root, ...olderSchemasOf(root)]) {
    const endless = isRecursive(schema) && findProblem(schema, (node) => sizeOf(node).least === Infinity && ENDLESS);
    if (endless) return [problem("unsupported", endless.path, endless.reason, at)];
    const first = findSchemaProblem(schema);
    if (!first) continue;
    const unions = [...pathsOf(schema)].flatMap(([node, path]) => {
      const message = node.kind === "union" && findUnionProblem(node);
      const written = origins.get(node)?.node;
      const isEditable = written && !symbols.isLibrary(written.getSourceFile());
      return message ? [problem("ambiguous-union", path, message, isEditable ? written : at)] : [];
    });
    return unions.length > 0 ? unions : [problem("unsupported", first.path, first.reason, at)];
  }
  return [];
}

/** What the migrations within a schema convert from. */
function olderSchemasOf(root: Schema): Schema[] {
  const older: Schema[] = [];
  const note = (use: Schema): void => {
    if (use.kind !== "ref") return;
    for (const migration of migrationsOf(use)) if (migration.kind === "function") older.push(migration.from);
  };
  note(root);
  for (const node of reachable(root)) childrenOf(node).forEach(note);
  return older;
}
