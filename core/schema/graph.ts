import { joinPath, SchemaError } from "./errors.js";
import { memoize } from "./memoize.js";
import type { ConcreteSchema, MigrationSchema, Schema } from "./schema.js";

const MAX_REFERENCE_CHAIN = 1000;

/** The schema that a node stands for, past any references. */
export function resolve(schema: Schema): ConcreteSchema {
  for (let hops = 0; schema.kind === "ref"; hops++) {
    if (hops > MAX_REFERENCE_CHAIN) throw new SchemaError("A type refers only to itself. Give it a field or a member.");
    schema = schema.target;
  }
  return schema;
}

/** The migrations declared on the references that lead to a node. */
export function migrationsOf(schema: Schema): MigrationSchema[] {
  return schema.kind === "ref" ? [...(schema.migrations ?? []), ...migrationsOf(schema.target)] : [];
}

/** A node's direct parts, in wire order. */
export function childrenOf(schema: Schema): readonly Schema[] {
  const node = resolve(schema);
  switch (node.kind) {
    case "scalar":
    case "literal":
    case "singleton":
    case "custom":
    case "generic":
      return [];
    case "record":
    case "row":
      return node.fields.map((field) => field.schema);
    case "union":
      return node.members;
    case "option":
    case "nullable":
      return [node.inner];
    case "either":
      return [node.left, node.right];
    case "array":
    case "set":
      return [node.element];
    case "map":
      return [node.key, node.value];
    case "dictionary":
      return [node.value];
    case "mapped":
      return [node.target];
  }
}

/** The step that a field path takes into a node's part at `index`; empty where the part has no place of its own. */
export function stepInto(node: ConcreteSchema, index: number): string {
  switch (node.kind) {
    case "record":
    case "row":
      return node.kind === "record" && node.form === "tuple" ? `[${index}]` : node.fields[index]!.name;
    case "union": {
      const member = resolve(node.members[index]!);
      return member.kind === "record" || member.kind === "union" ? member.name : "";
    }
    case "either":
      return index === 0 ? "left" : "right";
    case "map":
      return index === 0 ? "[key]" : "[]";
    case "array":
    case "set":
    case "dictionary":
      return "[]";
    default:
      return "";
  }
}

/** Every node of a schema, once each and nearest first, with the shortest field path to it. */
export function pathsOf(schema: Schema): ReadonlyMap<ConcreteSchema, string> {
  const paths = new Map([[resolve(schema), ""]]);
  for (const [node, path] of paths) {
    childrenOf(node).forEach((child, index) => {
      if (!paths.has(resolve(child))) paths.set(resolve(child), joinPath(path, stepInto(node, index)));
    });
  }
  return paths;
}

/** Every node of a schema, once each and nearest first. */
export function reachable(schema: Schema): ConcreteSchema[] {
  const nodes = new Set([resolve(schema)]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(resolve(child));
  return [...nodes];
}

/** Whether a value of this schema can nest without end. */
export const isRecursive: (schema: Schema) => boolean = /* @__PURE__ */ memoize((schema) => {
  const finished = new Map<ConcreteSchema, boolean>();
  const loops = (child: Schema): boolean => {
    const node = resolve(child);
    if (finished.has(node)) return !finished.get(node);
    finished.set(node, false);
    if (childrenOf(node).some(loops)) return true;
    finished.set(node, true);
    return false;
  };
  return loops(schema);
});
