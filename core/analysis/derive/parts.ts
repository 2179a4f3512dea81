import type * as TS from "typescript";
import { literalOf } from "./constants.js";
import type { Symbols } from "./symbols.js";

/** Names that mark a type for the compiler alone; no value has them. */
const BRAND_NAME = /^_{1,2}(brand|flavou?r|opaque)_{0,2}$/i;

/** The members of a union type, flat and in no meaningful order; any other type is its own one part. */
export function partsOf(type: TS.Type): readonly TS.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** The same for the same parts, in any order. */
export function keyOf(parts: readonly TS.Type[]): string {
  if (parts.length === 1) return `${idOf(parts[0]!)}`;
  return parts
    .map(idOf)
    .sort((a, b) => a - b)
    .join();
}

/** The checker numbers its types, though its declarations do not say so. */
function idOf(type: TS.Type): number {
  return (type as TS.Type & { readonly id: number }).id;
}

/** Whether a property is keyed by a symbol. */
export function isSymbolKeyed(property: TS.Symbol): boolean {
  return (property.escapedName as string).startsWith("__@");
}

/** Whether a property is a brand by its name. */
export function isBrandProperty(property: TS.Symbol): boolean {
  return isBrandName(property.name);
}

/** Whether a property of this name is a brand. */
export function isBrandName(name: string): boolean {
  return name.startsWith("_") && BRAND_NAME.test(name);
}

/** `string` for `string & { __brand: "Id" }`, and likewise for objects; a type without a brand is itself. */
export function unbranded(symbols: Symbols, type: TS.Type): TS.Type {
  if (!type.isIntersection()) return type;
  const { ts, checker } = symbols;
  const { Object, NonPrimitive, Instantiable } = ts.TypeFlags;
  const primitive = type.types.find((part) => !(part.flags & (Object | NonPrimitive | Instantiable)));
  if (primitive) return primitive;
  const isBrand = (part: TS.Type): boolean =>
    !(part.flags & Instantiable) &&
    part.getCallSignatures().length === 0 &&
    checker.getIndexInfosOfType(part).length === 0 &&
    part.getProperties().every((property) => isSymbolKeyed(property) || isBrandProperty(property));
  const [only, other] = type.types.filter((part) => !isBrand(part));
  return only && !other ? only : type;
}

/** The value of a literal type, branded or not. */
export function valueOf(symbols: Symbols, type: TS.Type): string | number | boolean | bigint | undefined {
  return literalOf(symbols, unbranded(symbols, type))?.value;
}

/** The type arguments of a class, interface, array or tuple. */
export function typeArgumentsOf({ ts, checker }: Symbols, type: TS.Type): readonly TS.Type[] {
  const isReference =
    type.flags & ts.TypeFlags.Object && (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  if (!isReference) return [];
  const reference = type as TS.TypeReference;
  // The checker appends the `this` type.
  return checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}

/** The type of the property at the end of `path`, without `undefined`. */
export function typeAt({ checker }: Symbols, type: TS.Type, ...path: string[]): TS.Type | undefined {
  let found: TS.Type | undefined = type;
  for (const name of path) {
    const property: TS.Symbol | undefined = found && checker.getNonNullableType(found).getProperty(name);
    found = property && checker.getTypeOfSymbol(property);
  }
  return found;
}
