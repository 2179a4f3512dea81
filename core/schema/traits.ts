import { findUnionProblem } from "./discrimination.js";
import { pathsOf, reachable, resolve } from "./graph.js";
import { typeText } from "./print.js";
import { SCALAR_FACTS } from "./scalar-facts.js";
import type { ConcreteSchema, Schema } from "./schema.js";

/** Something amiss in a schema, and where. */
export interface SchemaProblem {
  /** The field path; empty for the root. */
  readonly path: string;
  /** What is amiss and the way out, in sentences. */
  readonly reason: string;
}

/** The nearest node for which `reasonOf` gives a reason. */
export function findProblem(
  schema: Schema,
  reasonOf: (node: ConcreteSchema) => string | false | undefined,
): SchemaProblem | undefined {
  for (const node of reachable(schema)) {
    const reason = reasonOf(node);
    if (reason) return { path: pathsOf(schema).get(node)!, reason };
  }
  return undefined;
}

/** Whether two equal values of this node may have different bytes. */
export function isUnordered(node: ConcreteSchema): boolean {
  if (node.kind === "set" || node.kind === "map") return !node.ordering;
  return node.kind === "dictionary" || node.kind === "generic" || (node.kind === "scalar" && node.type === "json");
}

/** Why values of this schema cannot be keys; nothing where equal values always have the same bytes. */
export function findKeyProblem(schema: Schema): SchemaProblem | undefined {
  return findProblem(
    schema,
    (node) =>
      (isUnordered(node) || (node.kind === "scalar" && node.type === "error")) &&
      `${typeText(node)} cannot be part of a key, because equal values may have different bytes. ` +
        "Use a string, a number, a record or a sorted collection.",
  );
}

/** Where a schema uses the generic serializer. */
export function findGeneric(schema: Schema): SchemaProblem | undefined {
  return findProblem(
    schema,
    (node) => node.kind === "generic" && "It uses the generic serializer, whose bytes no check can protect.",
  );
}

/** Whether values are primitives or singletons, which nobody can change, so that a copy is never needed. */
export function isImmutable(schema: Schema): boolean {
  return reachable(schema).every((node) =>
    node.kind === "scalar"
      ? ["boolean", "number", "bigint", "string"].includes(SCALAR_FACTS[node.type].values as string)
      : ["literal", "singleton", "union", "option", "nullable"].includes(node.kind),
  );
}

function hasNaturalOrder(schema: Schema): boolean {
  const node = resolve(schema);
  if (node.kind === "scalar") return node.type === "date" || isImmutable(node);
  const types = reachable(node).map((part) => (part.kind === "literal" ? typeof part.value : part.kind));
  return ["string", "number"].some((type) => types.every((other) => other === type || other === "union"));
}

/** Why no serializer can be made for a schema: a union that is ambiguous, or an order that does not apply. */
export function findSchemaProblem(schema: Schema): SchemaProblem | undefined {
  return findProblem(schema, (node) => {
    if (node.kind === "union") return findUnionProblem(node);
    if (node.kind !== "set" && node.kind !== "map") return undefined;
    const sorted = node.kind === "set" ? node.element : node.key;
    return (
      (node.ordering === "natural" || node.ordering === "reversed") &&
      !hasNaturalOrder(sorted) &&
      `${typeText(sorted)} has no natural order. Give an Ordering with a name and a compare function.`
    );
  });
}
