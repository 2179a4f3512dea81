import { memoize } from "../../schema/memoize.js";
import type { Schema } from "../../schema/schema.js";
import type { Hint, Hints } from "./hints.js";
import type { Symbols } from "./symbols.js";

/** Helpers that keep each field's `null` and `undefined` as written. */
const FAITHFUL_HELPERS = new Set(["Partial", "Pick", "Omit", "Readonly", "Record"]);

/** Which of the two empty values a type allows. */
export interface Nulls {
  readonly null: boolean;
  readonly undefined: boolean;
}

/** Asked of the checker, because the option's default depends on the compiler's version. */
export const hasStrictNulls: (symbols: Symbols) => boolean = memoize(({ checker, ts }) =>
  checker.getNullableType(checker.getStringType(), ts.TypeFlags.Null).isUnion(),
);

/** The schema of a type that allows these empty values beside `inner`. `optional` is set for `x?: T`. */
export function withNulls(inner: Schema, nulls: Nulls, optional: boolean): Schema {
  let schema = inner;
  if (optional) schema = { kind: "option", inner, omitted: true };
  else if (nulls.undefined) schema = { kind: "option", inner };
  return nulls.null ? { kind: "nullable", inner: schema } : schema;
}

/**
 * Without `strictNullChecks` the checker forgets `| null` and `| undefined`, so they are read from the text. Undefined
 * where the type is computed, and the text does not tell.
 */
export function writtenNulls(hints: Hints, start: Hint | undefined, seen = new Set<Hint>()): Nulls | undefined {
  if (!start) return undefined;
  const { symbols } = hints;
  const { ts, checker } = symbols;
  const { hint } = hints.follow(start);
  const { node, scope } = hint;
  const none = { null: false, undefined: false };
  if (seen.has(hint)) return none;
  seen.add(hint);
  if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
    const all = node.types.map((part) => writtenNulls(hints, hints.at(part, scope), seen));
    if (all.includes(undefined)) return undefined;
    return { null: all.some((part) => part?.null), undefined: all.some((part) => part?.undefined) };
  }
  if (ts.isLiteralTypeNode(node)) return { ...none, null: node.literal.kind === ts.SyntaxKind.NullKeyword };
  if (node.kind === ts.SyntaxKind.UndefinedKeyword) return { ...none, undefined: true };
  const reference = hints.referenceOf(hint);
  if (reference && reference.symbol.flags & ts.SymbolFlags.TypeAlias) {
    const { name } = reference.symbol;
    const [first, second] = reference.args.map((arg) => writtenNulls(hints, arg, seen));
    // What `Exclude` and `Extract` do to a union is known as long as neither side has an empty value.
    const isPlain = [first, second].every((nulls) => nulls && !nulls.null && !nulls.undefined);
    return (FAITHFUL_HELPERS.has(name) && first) || (/^(Exclude|Extract)$/.test(name) && isPlain) ? none : undefined;
  }
  if (reference) return reference.symbol.flags & ts.SymbolFlags.TypeParameter ? undefined : none;
  if (ts.isMappedTypeNode(node)) return symbols.isWirelock(node.getSourceFile()) ? none : undefined;
  if (ts.isConditionalTypeNode(node) || ts.isIndexedAccessTypeNode(node)) return undefined;
  if (ts.isTypeQueryNode(node)) return checker.getTypeFromTypeNode(node).isUnion() ? undefined : none;
  const isComputedValue =
    ts.isExpression(node) && !ts.isTypeNode(node) && (ts.isCallExpression(node) || ts.isIdentifier(node));
  return isComputedValue ? undefined : none;
}
