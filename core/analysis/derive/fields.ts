import type * as TS from "typescript";
import type { Hint, Hints } from "./hints.js";
import { compareText, declaredNameOf, mentionsOf, orderedDeclarations } from "./mentions.js";

/** A property of an object type, with the text it comes from. */
export interface Property {
  readonly symbol: TS.Symbol;
  /** Absent where the property is computed, as in `Record<Color, number>`. */
  readonly declaration: TS.Declaration | undefined;
  /** For the property's type. */
  readonly hint: Hint | undefined;
}

/** An object type's properties in wire order: as written, a base type's first, and sorted where nothing is written. */
export function propertiesOf(hints: Hints, type: TS.Type, hint: Hint | undefined): Property[] {
  return plainProperties(hints, type, hint) ?? rankedProperties(hints, type, hint);
}

/** The common case: one body, with no base and no type parameters around it, in which each field stands once. */
function plainProperties(hints: Hints, type: TS.Type, hint: Hint | undefined): Property[] | undefined {
  const { ts, checker } = hints.symbols;
  const bodies = type.symbol?.declarations;
  const body = bodies?.length === 1 ? bodies[0]! : undefined;
  if (!body) return undefined;
  const isPlain = ts.isInterfaceDeclaration(body)
    ? !body.typeParameters && !body.heritageClauses
    : ts.isTypeLiteralNode(body) && hint !== undefined && hints.follow(hint).hint === hints.at(body);
  if (!isPlain) return undefined;
  const properties: Property[] = [];
  let position = -1;
  for (const symbol of checker.getPropertiesOfType(type)) {
    const declaration = symbol.declarations?.length === 1 ? symbol.declarations[0]! : undefined;
    if (!declaration || declaration.pos <= position) return undefined;
    position = declaration.pos;
    properties.push({ symbol, declaration, hint: hints.contentOf(hints.at(declaration)) });
  }
  return properties;
}

function rankedProperties(hints: Hints, type: TS.Type, hint: Hint | undefined): Property[] {
  const given = hint ? mentionsOf(hints, hint) : [];
  const own = ownMentions(hints, type, new Set());
  const ordered = isDeclared(hints, type) ? own : [...given, ...own];
  const ranks = new Map<TS.Node | string, number>();
  ordered.forEach(({ node }, index) => {
    for (const key of [node, nameIn(hints, node)]) if (key !== undefined && !ranks.has(key)) ranks.set(key, index);
  });
  // What the hint mentions knows the type arguments as they were written.
  const scoped = new Map([...own, ...given.toReversed()].map((mention) => [mention.node, mention]));
  const rankOf = (key: TS.Node | string): number => ranks.get(key) ?? ordered.length;
  return hints.symbols.checker
    .getPropertiesOfType(type)
    .map((symbol) => {
      const [declaration] = (symbol.declarations ?? []).toSorted((a, b) => rankOf(a) - rankOf(b));
      const written = declaration && hints.contentOf(scoped.get(declaration) ?? hints.at(declaration));
      return {
        symbol,
        declaration,
        hint: declaration ? written : hints.valuesOf(hint),
        rank: rankOf(declaration ?? symbol.name),
      };
    })
    .sort((a, b) => a.rank - b.rank || compareUnmentioned(a, b));
}

/** Whether the type has a body of its own, rather than being computed from others. */
function isDeclared({ symbols: { ts } }: Hints, type: TS.Type): boolean {
  const [declaration] = type.symbol?.declarations ?? [];
  return declaration !== undefined && !ts.isMappedTypeNode(declaration);
}

function ownMentions(hints: Hints, type: TS.Type, seen: Set<TS.Type>): readonly Hint[] {
  const { ts } = hints.symbols;
  if (seen.has(type)) return [];
  seen.add(type);
  if (isDeclared(hints, type)) {
    const bodies = orderedDeclarations(type.symbol).filter((node) => !ts.isVariableDeclaration(node));
    return bodies.flatMap((node) => mentionsOf(hints, hints.at(node)));
  }
  const sources = type.isIntersection() ? type.types : (type.aliasTypeArguments ?? []);
  return sources.flatMap((source) => ownMentions(hints, source, seen));
}

/** The name of the property that a mentioned field or key gives rise to. */
function nameIn(hints: Hints, node: TS.Node): string | undefined {
  const { ts, checker } = hints.symbols;
  if (ts.isEnumMember(node)) return String(checker.getConstantValue(node));
  const literal = ts.isLiteralTypeNode(node) ? node.literal : node;
  return ts.isLiteralExpression(literal) ? literal.text : declaredNameOf(hints, node);
}

/** Keeps the fields of one body together and in order. Bodies go by their first field's name, never by a path. */
function compareUnmentioned(a: Property, b: Property): number {
  return (
    compareText(bodyKeyOf(a), bodyKeyOf(b)) ||
    (a.declaration?.pos ?? 0) - (b.declaration?.pos ?? 0) ||
    compareText(a.symbol.name, b.symbol.name)
  );
}

function bodyKeyOf({ declaration }: Property): string {
  const body = declaration?.parent as Partial<Record<"members" | "properties", TS.NamedDeclaration[]>> | undefined;
  const first = (body?.members ?? body?.properties)?.[0]?.name;
  return declaration ? `0${first && "text" in first ? first.text : ""}` : "1";
}
