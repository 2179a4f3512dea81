import { childrenOf, resolve } from "../graph.js";
import type { ConcreteSchema, Field, Schema } from "../schema.js";

/**
 * Whether two schemas agree in everything that a snapshot holds, so that they have no differences and one fingerprint.
 * Most schemas are as they were locked, and this says so at a fraction of the cost of comparing them.
 */
export function areIdentical(first: Schema, second: Schema): boolean {
  const partners = new Map<ConcreteSchema, ConcreteSchema[]>();
  const pending = [first, second];
  while (pending.length > 0) {
    const b = resolve(pending.pop()!);
    const a = resolve(pending.pop()!);
    if (!haveSameLabel(a, b)) return false;
    if (a.kind === "scalar" || a.kind === "literal") continue;
    const met = partners.get(a);
    if (met?.includes(b)) continue;
    if (met) met.push(b);
    else partners.set(a, [b]);
    const ofA = childrenOf(a);
    const ofB = childrenOf(b);
    if (ofA.length !== ofB.length) return false;
    for (let index = 0; index < ofA.length; index++) pending.push(ofA[index]!, ofB[index]!);
  }
  return true;
}

/** Whether two nodes agree apart from their parts. */
function haveSameLabel(a: ConcreteSchema, b: ConcreteSchema): boolean {
  switch (a.kind) {
    case "scalar":
      return b.kind === a.kind && a.type === b.type;
    case "literal":
      return b.kind === a.kind && Object.is(a.value, b.value) && a.name === b.name;
    case "singleton":
    case "union":
      return b.kind === a.kind && a.name === b.name;
    case "record":
      return b.kind === a.kind && a.name === b.name && a.form === b.form && haveSameFields(a.fields, b.fields);
    case "row":
      return b.kind === a.kind && a.name === b.name && haveSameFields(a.fields, b.fields);
    case "option":
      return b.kind === a.kind && a.omitted === b.omitted;
    case "set":
    case "map":
      return b.kind === a.kind && a.ordering === b.ordering;
    case "mapped":
      return b.kind === a.kind && a.name === b.name && a.guarded === b.guarded;
    case "custom":
      return (
        b.kind === a.kind &&
        a.name === b.name &&
        a.version === b.version &&
        a.oldestVersion === b.oldestVersion &&
        a.guarded === b.guarded
      );
    case "generic":
      return b.kind === a.kind && JSON.stringify(a.classes) === JSON.stringify(b.classes);
    case "nullable":
    case "either":
    case "array":
    case "dictionary":
      return b.kind === a.kind;
  }
}

function haveSameFields(ofA: readonly Field[], ofB: readonly Field[]): boolean {
  return ofA.every((a, index) => {
    const b = ofB[index];
    return a.name === b?.name && (a.default === b.default || JSON.stringify(a.default) === JSON.stringify(b.default));
  });
}
