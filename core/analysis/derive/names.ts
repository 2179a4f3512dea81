import type * as TS from "typescript";
import type { Literal } from "../../schema/schema.js";
import { propertiesOf } from "./fields.js";
import type { Followed, Hints } from "./hints.js";
import type { Member } from "./members.js";
import { typeAt, unbranded, valueOf } from "./parts.js";
import type { Symbols } from "./symbols.js";

const COLLECTION = /^(Readonly|Sorted)?(Array|Set|Map)$/;

/** `OptOut` for `opt-out`. */
export function pascalCase(text: string): string {
  if (/^[a-z][a-z\d]*$/i.test(text)) return text.charAt(0).toUpperCase() + text.slice(1);
  const words = text.split(/[^\p{L}\p{N}]+/u).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return words.join("").replace(/^(?!\p{L})/u, "Value");
}

/** The name that a type is declared with; undefined where it is written in place. */
export function declaredName(
  hints: Hints,
  type: TS.Type | undefined,
  followed: Followed | undefined,
): string | undefined {
  const { symbols } = hints;
  const { SymbolFlags } = symbols.ts;
  const symbol = type && unbranded(symbols, type).symbol;
  if (symbol && symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class) && !isCollection(symbols, symbol)) {
    // A default export's symbol is called "default".
    const name = symbols.ts.getNameOfDeclaration(symbol.declarations?.[0]);
    return name && symbols.ts.isIdentifier(name) ? name.text : (name?.getText() ?? symbol.name);
  }
  const aliases = followed?.aliases ?? [];
  // The innermost, so that a type has one name whichever alias of it a field uses.
  const alias =
    aliases.findLast((node) => !node.typeParameters) ??
    aliases.findLast((node) => node.type === followed?.hint.node && isLiteralBody(hints, node));
  if (alias) return alias.name.text;
  const node = followed?.hint.node;
  const isConstant = node && symbols.ts.isIdentifier(node) && symbols.constantOf(symbols.of(node));
  return isConstant ? pascalCase(node.text.replace(/(?<=.)Schema$/, "")) : undefined;
}

/** Names for the object members of a union, after the first field whose value tells them all apart. */
export function memberNames(hints: Hints, members: readonly Member[], fallback: string): string[] {
  const { symbols } = hints;
  const { Object, Intersection } = symbols.ts.TypeFlags;
  const objects = members.map(({ parts: [type, other] }) =>
    type && !other && unbranded(symbols, type).flags & (Object | Intersection) && !type.isClassOrInterface()
      ? type
      : undefined,
  );
  const first = objects.findIndex((type) => type !== undefined && !isList(symbols, type));
  const fields = objects[first] ? propertiesOf(hints, objects[first], members[first]?.hint) : [];
  const valuesOf = (key: string): Literal[] =>
    objects.map((type) => {
      const field = type && typeAt(symbols, type, key);
      return field && valueOf(symbols, field);
    });
  const keys = fields.map(({ symbol }) => symbol.name);
  const names = namesByDiscriminant(keys, first, valuesOf);
  return members.map((_, index) => names?.[index] ?? fallback);
}

/** Each member's name, after the first key whose value tells them apart and is known for the member at `first`. */
export function namesByDiscriminant(
  keys: readonly string[],
  first: number,
  valuesOf: (key: string) => readonly Literal[],
): (string | undefined)[] | undefined {
  for (const key of keys) {
    const values = valuesOf(key);
    const known = values.filter((value) => value !== undefined);
    if (values[first] === undefined || new Set(known).size < known.length) continue;
    return values.map((value) => {
      if (typeof value === "boolean") return (value ? "" : "Not") + pascalCase(key);
      return value === undefined ? undefined : pascalCase(typeof value === "string" ? value : `${key} ${value}`);
    });
  }
  return undefined;
}

/** A record inside one is named after the field or alias that holds both. */
function isCollection(symbols: Symbols, symbol: TS.Symbol): boolean {
  return COLLECTION.test(symbol.name) && (symbols.builtinName(symbol) ?? symbols.wirelockName(symbol)) !== undefined;
}

/** The compiler would compare an object type, member by member, with an array. */
function isList({ checker }: Symbols, type: TS.Type): boolean {
  return type.getProperty("length") !== undefined && checker.isArrayLikeType(type);
}

/** A helper such as `z.infer` or `Simplify` says nothing of what it gives, unlike `Result<T> = ... | ...`. */
function isLiteralBody({ symbols: { ts } }: Hints, { type }: TS.TypeAliasDeclaration): boolean {
  return ts.isTypeLiteralNode(type) || ts.isUnionTypeNode(type);
}
