import type * as TS from "typescript";
import type { Difference, DifferenceKind } from "../../schema/difference.js";
import { type Derivation, describeProblem, type Problem, type TypeScript } from "../derive/derivation.js";
import { describeBreak } from "../lock/describe-standing.js";
import type { Lock } from "../lock/lock.js";
import { type Standing, standingOf } from "../lock/standing.js";
import type { WireDefinition } from "../model/wire-model.js";

/** The rules that report faults of a schema. */
export type FaultRule = "no-generic-fallback" | "no-underivable-type" | "no-union-reorder" | "no-breaking-change";

/** Something wrong with a schema: a part that cannot be derived, or an unsafe difference from the lock. */
export interface Fault {
  readonly rule: FaultRule;
  readonly message: string;
  /** The source text at fault, which may be in another file; undefined where it is written nowhere. */
  readonly site: TS.Node | undefined;
  readonly derivation: Derivation;
  readonly problem?: Problem;
  readonly difference?: Difference;
}

const UNION_ORDER: ReadonlySet<DifferenceKind> = new Set([
  "member-moved",
  "member-inserted",
  "member-removed",
  "member-replaced",
]);

const verdicts = new WeakMap<WireDefinition, { lock: Lock; standing: Standing }>();

/** How a definition stands to the lock; undefined while it cannot be derived. */
export function standingOfDefinition(definition: WireDefinition, lock: Lock): Standing | undefined {
  if (definition.derivation.problems.length > 0) return undefined;
  let known = verdicts.get(definition);
  if (known?.lock !== lock) {
    known = { lock, standing: standingOf(lock, definition.name, definition.derivation.schema) };
    verdicts.set(definition, known);
  }
  return known.standing;
}

/** Everything wrong with a definition. */
export function faultsOf(ts: TypeScript, definition: WireDefinition, lock: Lock): Fault[] {
  const { name, derivation } = definition;
  const standing = standingOfDefinition(definition, lock);
  if (standing) return breaksOf(ts, name, derivation, standing);
  return derivation.problems.map((problem) => ({
    rule: problem.kind === "generic-fallback" ? "no-generic-fallback" : "no-underivable-type",
    message: describeProblem(name, problem),
    site: headOf(ts, problem.node),
    derivation,
    problem,
  }));
}

/** The unsafe differences in a standing. */
export function breaksOf(ts: TypeScript, name: string, derivation: Derivation, standing: Standing): Fault[] {
  return standing.breaks.map((found) => {
    const { difference } = found;
    const origin = difference.owner && derivation.origins.get(difference.owner.current);
    const site = origin?.parts[difference.owner?.index ?? -1] ?? origin?.node;
    return {
      rule: UNION_ORDER.has(difference.kind) ? "no-union-reorder" : "no-breaking-change",
      message: describeBreak(name, standing, found),
      site: site && headOf(ts, site),
      derivation,
      difference,
    };
  });
}

/** The short part of a node that is worth underlining: a declaration's name, or a builder's. */
function headOf(ts: TypeScript, node: TS.Node): TS.Node {
  const { parent } = node;
  if (ts.isTypeAliasDeclaration(parent) && (ts.isUnionTypeNode(node) || ts.isTypeLiteralNode(node))) return parent.name;
  if (ts.isCallExpression(node)) return node.expression;
  const isNamed =
    ts.isTypeElement(node) ||
    ts.isClassElement(node) ||
    ts.isObjectLiteralElement(node) ||
    ts.isParameter(node) ||
    ts.isEnumMember(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isDeclarationStatement(node);
  return (isNamed && node.name) || node;
}
