import type * as TS from "typescript";
import { ANONYMOUS_UNION } from "../../schema/print.js";
import type { Schema } from "../../schema/schema.js";
import { nearest, type Place } from "./context.js";
import { deriveCollection } from "./derive-collection.js";
import { deriveExtension } from "./derive-extension.js";
import { deriveObject } from "./derive-record.js";
import { tagsOf } from "./doc-tags.js";
import type { Extension } from "./extensions.js";
import { propertiesOf } from "./fields.js";
import type { Followed, Hint } from "./hints.js";
import { Members } from "./members.js";
import { withMigrations } from "./migrations.js";
import { declaredName, memberNames } from "./names.js";
import { type Nulls, withNulls, writtenNulls } from "./nulls.js";
import { keyOf, partsOf, unbranded, valueOf } from "./parts.js";
import { aliasAround, isBoolean, jsonPartsOf, scalarOf, wirelockUnionOf } from "./scalars.js";
import { BaseSession } from "./session.js";
import { faultOfLoose, faultOfVague } from "./vague-types.js";
import { behindReadonly, hintWithinBrand } from "./wrappers.js";

const UNIT: Schema = { kind: "literal", value: undefined };

/** Turns types into schemas. Types that it meets twice share one node. */
export class Deriver extends BaseSession {
  private readonly members = new Members(this.hints, (type, among) => this.groupOf(type, among));
  /** Mappers whose stored type is being derived. */
  private readonly applying: Extension[] = [];

  derive(type: TS.Type, written: Hint | undefined, place: Place, optional = false): Schema {
    const bare = optional ? undefined : this.bareScalar(type, written);
    if (bare) return bare;
    const { TypeFlags } = this.symbols.ts;
    const all = partsOf(type);
    const hint = this.usefulHint(type, written);
    const parts = all.filter((part) => !(part.flags & (TypeFlags.Null | TypeFlags.VoidLike)));
    const nulls = this.nullsOf(all, parts, hint);
    if (!nulls) return this.refuse(faultOfLoose(this, type), place.node);
    const isTakenWhole = parts.length < all.length && !optional && this.extensions.for(all, []).length > 0;
    if (isTakenWhole) return this.choice(all, hint, place);

    const withoutNull = { ...nulls, null: false };
    if (parts.length === 0)
      return nulls.null ? withNulls({ kind: "literal", value: null }, withoutNull, optional) : UNIT;
    const holdsNull = nulls.null && jsonPartsOf(this.symbols, parts).length > 0;
    return withNulls(this.choice(parts, hint, place), holdsNull ? withoutNull : nulls, optional);
  }

  /** Most fields are a plain `string`, `number` or literal, which has no alias or `null` to look for. */
  private bareScalar(type: TS.Type, hint: Hint | undefined): Schema | undefined {
    const { SyntaxKind } = this.symbols.ts;
    const kind = hint?.node.kind;
    const isBare =
      kind === SyntaxKind.StringKeyword || kind === SyntaxKind.NumberKeyword || kind === SyntaxKind.LiteralType;
    return isBare && this.extensions.for([type], []).length === 0 ? scalarOf(this.symbols, type) : undefined;
  }

  private nullsOf(all: readonly TS.Type[], parts: readonly TS.Type[], hint: Hint | undefined): Nulls | undefined {
    const { TypeFlags } = this.symbols.ts;
    if (!this.hasStrictNulls && parts.length > 0) return writtenNulls(this.hints, hint);
    const has = (flags: TS.TypeFlags): boolean => all.some((part) => part.flags & flags);
    return { null: has(TypeFlags.Null), undefined: has(TypeFlags.VoidLike) };
  }

  /** Where nothing was written, as for an inferred type, the type's own declaration serves. */
  private usefulHint(type: TS.Type, hint: Hint | undefined): Hint | undefined {
    const { hints, symbols } = this;
    const { ts } = symbols;
    const reference = hint && hints.referenceOf(hints.follow(hint).hint);
    if (hint && !(reference && reference.symbol.flags & ts.SymbolFlags.TypeParameter)) return hint;
    const parts = partsOf(symbols.checker.getNonNullableType(type));
    const [first] = parts;
    const declaration =
      type.aliasSymbol?.declarations?.find(
        (node) => !symbols.program.isSourceFileDefaultLibrary(node.getSourceFile()),
      ) ??
      type.symbol?.declarations?.find(ts.isEnumDeclaration) ??
      (first && parts.length > 1 ? aliasAround(symbols, first) : undefined);
    return declaration ? hints.at(declaration) : hint;
  }

  /** The schema of a type without its `null` and `undefined`. */
  private choice(parts: readonly TS.Type[], hint: Hint | undefined, outer: Place): Schema {
    const bare = parts.length === 1 ? this.bareScalar(parts[0]!, hint) : undefined;
    if (bare) return bare;
    const followed = hint && this.members.narrow(parts, hint);
    const aliases = followed?.aliases ?? [];
    const enumeration = this.members.enumOf(followed?.hint);
    const only = parts.length === 1 && !enumeration ? parts[0] : undefined;
    const extensions = this.extensionsFor(parts, aliases);
    const scalar = only && extensions.length === 0 ? scalarOf(this.symbols, only) : undefined;
    const declarations = enumeration ? [enumeration] : scalar ? [] : (only?.symbol?.declarations ?? []);
    const tagged = [...aliases, ...declarations].filter((declaration) => tagsOf(declaration, "migrate").length > 0);
    const known = only && tagged.length + extensions.length === 0 ? (scalar ?? this.enclosing(only)) : undefined;
    if (known) return known;

    const name = enumeration?.name.text ?? declaredName(this.hints, only, followed);
    const place = this.placeWithin(outer, name, followed);
    const build = (): Schema => {
      const first = extensions[0];
      if (first) return this.extended([first, ...extensions.slice(1)], only, followed?.hint, place);
      return scalar ?? (only ? this.single(only, followed?.hint, place) : this.union(parts, followed, name, place));
    };
    let key = `${keyOf(parts)}|${enumeration ? "enum" : this.keyOfHint(only, followed?.hint)}|${place.name}`;
    for (const source of tagged) key += `|${this.hints.at(source).id}`;
    if (place.ordered) key += `|by ${this.hints.at(place.ordered).id}`;
    for (const extension of extensions) key += `|${extension.name}`;
    if (tagged.length === 0) return this.once(key, only, place, build);
    return this.once(key, only, place, () => withMigrations(this, build(), parts, tagged, place));
  }

  /** A problem points at a type written in place, but at the use of one that has an alias. */
  private placeWithin(outer: Place, name: string | undefined, followed: Followed | undefined): Place {
    const aliases = followed?.aliases ?? [];
    const ordered = aliases.find((alias) => tagsOf(alias, "ordering").length > 0) ?? outer.ordered;
    const written = aliases.length === 0 ? followed?.hint.node : undefined;
    const node = nearest(this, written && this.symbols.ts.isTypeNode(written) ? written : undefined, outer);
    return { node, name: name ?? outer.name, ...(ordered && { ordered }) };
  }

  /** The part of a hint that can change a type's schema: for an interface or class, only its arguments. */
  private keyOfHint(only: TS.Type | undefined, hint: Hint | undefined): string {
    if (!hint || only?.symbol?.declarations?.some((node) => node === hint.node && "name" in node)) return "<>";
    const reference = this.hints.referenceOf(hint);
    return reference && reference.symbol === only?.symbol
      ? `<${reference.args.map(({ id }) => id).join()}>`
      : `${hint.id}`;
  }

  /** A mapper from a type to itself, such as one that rounds dates, does not apply to its own result. */
  private extensionsFor(parts: readonly TS.Type[], aliases: readonly TS.TypeAliasDeclaration[]): readonly Extension[] {
    const found = this.extensions.for(parts, aliases);
    if (found.length === 0) return found;
    const innermost = this.applying.at(-1);
    return found.filter((extension) => extension !== innermost || extension.stores !== extension.handles);
  }

  private extended(
    found: readonly [Extension, ...Extension[]],
    only: TS.Type | undefined,
    hint: Hint | undefined,
    place: Place,
  ): Schema {
    this.applying.push(found[0]);
    const schema = deriveExtension(this, found, only, hint, place);
    this.applying.pop();
    return schema;
  }

  private single(branded: TS.Type, hint: Hint | undefined, place: Place): Schema {
    const { symbols } = this;
    const { TypeFlags } = symbols.ts;
    const type = unbranded(symbols, branded);
    if (type.flags & TypeFlags.UniqueESSymbol) return this.uniqueSymbol(type, place);
    const isOpen = type.isIntersection() && type.types.some((part) => part.flags & TypeFlags.Instantiable);
    if (isOpen || !(type.flags & (TypeFlags.Object | TypeFlags.Intersection)))
      return this.refuse(faultOfVague(this, type, hint), place.node);
    if (type !== branded) return this.choice([type], hintWithinBrand(this, hint, type), place);
    const mirrored = behindReadonly(this, type, hint);
    if (mirrored) return this.choice([mirrored.type], mirrored.hint, place);
    return deriveCollection(this, type, hint, place) ?? deriveObject(this, type, hint, place);
  }

  private uniqueSymbol(type: TS.Type, place: Place): Schema {
    const schema: Schema = { kind: "singleton", name: type.symbol.name };
    const value = this.importOf(type.symbol.valueDeclaration as TS.NamedDeclaration, schema, place);
    if (value) this.recipes.set(schema, { kind: "value", value });
    return schema;
  }

  private union(
    parts: readonly TS.Type[],
    followed: Followed | undefined,
    name: string | undefined,
    place: Place,
  ): Schema {
    const { symbols } = this;
    const hint = followed?.hint;
    if (isBoolean(symbols, parts)) return { kind: "scalar", type: "boolean" };
    if (jsonPartsOf(symbols, parts).length === parts.length) return { kind: "scalar", type: "json" };
    if (parts.length === 2 && parts.every((part) => wirelockUnionOf(symbols, part) === "Either")) {
      const [left, right] = ["left", "right"].map((side) => this.sideOf(parts, side, hint, place));
      if (left && right) return { kind: "either", left, right };
    }
    const members = this.members.of(parts, hint);
    const names = memberNames(this.hints, members, place.name);
    const enumeration = this.members.enumOf(hint);
    const schema: Schema = {
      kind: "union",
      name: name ?? ANONYMOUS_UNION,
      members: members.map((member, index) => {
        const at = { ...place, node: nearest(this, member.node, place), name: names[index] ?? place.name };
        const isWhole = member.parts.length === parts.length;
        return this.choice(
          member.parts,
          isWhole || (enumeration && member.hint === hint) ? undefined : member.hint,
          at,
        );
      }),
    };
    this.origins.set(schema, { node: enumeration ?? hint?.node ?? place.node, parts: members.map(({ node }) => node) });
    return schema;
  }

  private sideOf(parts: readonly TS.Type[], side: string, hint: Hint | undefined, place: Place): Schema | undefined {
    const { checker } = this.symbols;
    for (const part of parts) {
      const [kind, value] = propertiesOf(this.hints, part, hint);
      if (!kind || !value || valueOf(this.symbols, checker.getTypeOfSymbol(kind.symbol)) !== side) continue;
      return this.derive(checker.getTypeOfSymbol(value.symbol), value.hint, place);
    }
    return undefined;
  }

  private groupOf(type: TS.Type, among: ReadonlySet<TS.Type>): readonly TS.Type[] {
    const { symbols } = this;
    const alike = (test: (part: TS.Type) => boolean): TS.Type[] => (test(type) ? [...among].filter(test) : []);
    const booleans = alike((part) => typeof valueOf(symbols, part) === "boolean");
    const sides = alike((part) => wirelockUnionOf(symbols, part) === "Either");
    return [booleans, sides].find((group) => group.length === 2) ?? [type];
  }
}
