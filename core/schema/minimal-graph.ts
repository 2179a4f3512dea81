import { childrenOf, reachable, resolve } from "./graph.js";
import { entryOf } from "./memoize.js";
import type { ConcreteSchema, Schema } from "./schema.js";

/** A node of a schema in which all nodes that nothing tells apart have become one. */
export interface MinimalNode {
  readonly schema: ConcreteSchema;
  readonly label: string;
  /** Positions in the list of nodes. */
  readonly children: readonly number[];
}

/**
 * The smallest graph that means the same as `schema`, with the root first. It does not depend on which nodes were
 * shared or where a loop was closed, so builders and derivation arrive at the same one.
 */
export function minimalGraph(schema: Schema, labelOf: (node: ConcreteSchema) => string): MinimalNode[] {
  const nodes = reachable(schema);
  const positions = new Map(nodes.map((node, position) => [node, position]));
  const children = nodes.map((node) => childrenOf(node).map((child) => positions.get(resolve(child))!));
  const labels = nodes.map(labelOf);

  // Split the nodes by label, then by their children's groups, until no group splits any more.
  let groups = numberDistinct(labels);
  for (;;) {
    const known = groups;
    groups = numberDistinct(
      known.map((group, node) => children[node]!.reduce((key, child) => `${key},${known[child]}`, `${group}`)),
    );
    if (groups.every((group, node) => group === known[node])) break;
  }

  const minimal: MinimalNode[] = [];
  nodes.forEach((node, position) => {
    minimal[groups[position]!] ??= {
      schema: node,
      label: labels[position]!,
      children: children[position]!.map((child) => groups[child]!),
    };
  });
  return minimal;
}

function numberDistinct(keys: readonly string[]): number[] {
  const numbers = new Map<string, number>();
  return keys.map((key) => entryOf(numbers, key, () => numbers.size));
}
