import type * as TS from "typescript";
import { entryOf, memoize } from "../../schema/memoize.js";
import { SCALAR_TYPES, type ScalarType, type Schema } from "../../schema/schema.js";
import { literalOf } from "./constants.js";
import { partsOf, unbranded, valueOf } from "./parts.js";
import type { Symbols } from "./symbols.js";

const MARKERS = new Map<string, ScalarType>(SCALAR_TYPES.map((type) => [`~wire:${type}`, type]));

const BUILTINS = new Map<string | undefined, ScalarType>([
  ["Date", "date"],
  ["Error", "error"],
  ["Uint8Array", "bytes"],
  ["Uint8ClampedArray", "uint8ClampedArray"],
  ["Int8Array", "int8Array"],
  ["Int16Array", "int16Array"],
  ["Uint16Array", "uint16Array"],
  ["Int32Array", "int32Array"],
  ["Uint32Array", "uint32Array"],
  ["BigInt64Array", "bigInt64Array"],
  ["BigUint64Array", "bigUint64Array"],
  ["Float32Array", "float32Array"],
  ["Float64Array", "float64Array"],
]);

const scalarsOf = memoize<TS.TypeChecker, Map<TS.Type, Schema | undefined>>(() => new Map());

/** The schema of a scalar or literal type, branded or not. */
export function scalarOf(symbols: Symbols, type: TS.Type): Schema | undefined {
  const known = entryOf(scalarsOf(symbols.checker), type, () => findScalar(symbols, type));
  // Each use gets a node of its own, so that a problem can tell which field it belongs to.
  return known && { ...known };
}

function findScalar(symbols: Symbols, branded: TS.Type): Schema | undefined {
  const { TypeFlags, SymbolFlags } = symbols.ts;
  const type = unbranded(symbols, branded);
  const literal = literalOf(symbols, type);
  if (literal) {
    const isEnumMember = type.flags & TypeFlags.EnumLiteral && type.symbol.flags & SymbolFlags.EnumMember;
    return { kind: "literal", value: literal.value, ...(isEnumMember && { name: type.symbol.name }) };
  }
  const scalar = markerOf(symbols, branded) ?? plainScalarOf(symbols, type);
  return scalar && { kind: "scalar", type: scalar };
}

/** Whether the parts are `true` and `false`. */
export function isBoolean(symbols: Symbols, parts: readonly TS.Type[]): boolean {
  return parts.length === 2 && parts.every((type) => typeof valueOf(symbols, type) === "boolean");
}

/** The name of this package's alias in whose union a part is written: `Either` for its left side. */
export function wirelockUnionOf(symbols: Symbols, part: TS.Type): string | undefined {
  const alias = aliasAround(symbols, part);
  return alias && symbols.isWirelock(alias.getSourceFile()) ? alias.name.text : undefined;
}

/** The alias of the union in which an object type is written out. */
export function aliasAround({ ts }: Symbols, part: TS.Type): TS.TypeAliasDeclaration | undefined {
  const union = part.symbol?.declarations?.[0]?.parent;
  return union && ts.isUnionTypeNode(union) && ts.isTypeAliasDeclaration(union.parent) ? union.parent : undefined;
}

/** The parts among these that make up `JsonValue`; none unless its object part is there. */
export function jsonPartsOf(symbols: Symbols, parts: Iterable<TS.Type>): TS.Type[] {
  const all = [...parts];
  const object = all.find((part) => /^Json(Value)?$/.test(wirelockUnionOf(symbols, part) ?? ""));
  const alias = object && aliasAround(symbols, object);
  return alias ? partsOf(symbols.checker.getTypeFromTypeNode(alias.type)).filter((part) => all.includes(part)) : [];
}

function markerOf(symbols: Symbols, type: TS.Type): ScalarType | undefined {
  for (const part of type.isIntersection() ? type.types : [type]) {
    // Listing the properties of `Item[]` or `Map<K, V>` makes the compiler instantiate every one of them.
    if (!(part.flags & symbols.ts.TypeFlags.Object) || isBuiltinInterface(symbols, part)) continue;
    const marker = part.getProperties().find(({ name }) => MARKERS.has(name));
    if (marker) return MARKERS.get(marker.name);
  }
  return undefined;
}

function isBuiltinInterface(symbols: Symbols, { symbol }: TS.Type): boolean {
  return symbols.builtinName(symbol) !== undefined && (symbol.flags & symbols.ts.SymbolFlags.Interface) !== 0;
}

function plainScalarOf(symbols: Symbols, type: TS.Type): ScalarType | undefined {
  const { ts } = symbols;
  if (type.flags & ts.TypeFlags.StringLike) return "string";
  if (type.flags & ts.TypeFlags.Number) return "float64";
  if (type.flags & ts.TypeFlags.BigInt) return "bigint";
  return BUILTINS.get(symbols.builtinName(type.symbol)) ?? BUILTINS.get(symbols.builtinName(mirroredBy(symbols, type)));
}

/** `Date` for `Readonly<Date>`: the type that declares the methods of a mapped type. */
export function mirroredBy(symbols: Symbols, type: TS.Type): TS.Symbol | undefined {
  const { ts } = symbols;
  if (!(type.flags & ts.TypeFlags.Object && (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Mapped))
    return undefined;
  for (const { declarations: [method] = [] } of type.getProperties()) {
    if (!method || !(ts.isMethodSignature(method) || ts.isMethodDeclaration(method))) continue;
    const { name } = method.parent as TS.NamedDeclaration;
    const owner = name && symbols.of(name);
    const count = owner && symbols.checker.getDeclaredTypeOfSymbol(owner).getProperties().length;
    return count === type.getProperties().length ? owner : undefined;
  }
  return undefined;
}
