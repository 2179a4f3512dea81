import type * as TS from "typescript";
import { findUnionProblem } from "../../../schema/discrimination.js";
import { MAX_UNION_MEMBERS } from "../../../schema/layout.js";
import { ANONYMOUS_UNION } from "../../../schema/print.js";
import type { Literal, Schema, UnionSchema } from "../../../schema/schema.js";
import { namesByDiscriminant } from "../names.js";
import { withNulls } from "../nulls.js";
import type { Reader } from "./reader.js";

/** A union, with any `null` and `undefined` in it. */
export function readUnion(reader: Reader, node: TS.UnionTypeNode, name: string, optional: boolean): Schema | undefined {
  const { UndefinedKeyword, LiteralType, NullKeyword } = reader.symbols.kinds;
  const nulls = { null: false, undefined: false };
  const parts: TS.TypeNode[] = [];
  for (const part of node.types) {
    if (part.kind === UndefinedKeyword) nulls.undefined = true;
    else if (part.kind === LiteralType && (part as TS.LiteralTypeNode).literal.kind === NullKeyword) nulls.null = true;
    else parts.push(part);
  }
  const inner = parts.length > 1 ? readMembers(reader, node, parts, name) : parts[0] && reader.type(parts[0], name);
  return inner && inner.kind !== "option" && inner.kind !== "nullable" ? withNulls(inner, nulls, optional) : undefined;
}

/** An enum whose members have values of their own. */
export function readEnum({ symbols, origins }: Reader, node: TS.EnumDeclaration): Schema | undefined {
  const members: Schema[] = [];
  for (const member of node.members) {
    const value = symbols.checker.getConstantValue(member);
    if (!symbols.ts.isIdentifier(member.name) || !(typeof value === "string" || Number.isFinite(value)))
      return undefined;
    members.push({ kind: "literal", value, name: member.name.text });
  }
  if (members.length < 2 || !areDistinct(members)) return undefined;
  const schema: Schema = { kind: "union", name: node.name.text, members };
  origins.set(schema, { node, parts: node.members });
  return schema;
}

function readMembers(reader: Reader, node: TS.UnionTypeNode, parts: TS.TypeNode[], name: string): Schema | undefined {
  const { ParenthesizedType, UnionType, TypeAliasDeclaration } = reader.symbols.kinds;
  const members: Schema[] = [];
  for (const part of parts) {
    const member = part.kind === ParenthesizedType ? undefined : reader.type(part, name);
    if (!member || !canBeMember(member)) return undefined;
    members.push(member);
  }
  const hasOnlyLiterals = members.every(({ kind }) => kind === "literal");
  if (!areDistinct(hasOnlyLiterals ? members : members.flatMap(leavesOf))) return undefined;
  let holder = node.parent;
  while (holder.kind === ParenthesizedType || holder.kind === UnionType) holder = holder.parent;
  const union: UnionSchema = {
    kind: "union",
    name: holder.kind === TypeAliasDeclaration ? name : ANONYMOUS_UNION,
    members,
  };
  if (!hasOnlyLiterals) {
    nameMembers(reader, members, parts, name);
    if (findUnionProblem(union) !== undefined) return undefined;
  }
  reader.origins.set(union, { node, parts });
  return union;
}

/** Any other could be absorbed by its neighbours, as `"a"` is by `string`, and `true` by `false`. */
function canBeMember(schema: Schema): boolean {
  if (schema.kind === "literal") return typeof schema.value !== "boolean";
  return schema.kind === "record" ? schema.form === "object" : schema.kind === "union";
}

function leavesOf(schema: Schema): Schema[] {
  return schema.kind === "union" ? schema.members.flatMap(leavesOf) : [schema];
}

/** The compiler would merge members that are the same. */
function areDistinct(members: readonly Schema[]): boolean {
  const distinct = new Set(members.map((member) => (member.kind === "literal" ? member.value : member)));
  return distinct.size === members.length && members.length <= MAX_UNION_MEMBERS;
}

/** Renames the records that are written in place, which nothing else holds yet. */
function nameMembers({ symbols, origins }: Reader, members: Schema[], parts: TS.TypeNode[], fallback: string): void {
  const { TypeLiteral } = symbols.kinds;
  const objects = members.map((member) =>
    member.kind === "record" && origins.get(member)?.node.kind === TypeLiteral ? member.fields : undefined,
  );
  const first = objects.findIndex((fields) => fields !== undefined);
  const valuesOf = (key: string): Literal[] =>
    objects.map((fields) => {
      const schema = fields?.find(({ name }) => name === key)?.schema;
      return schema?.kind === "literal" ? schema.value : undefined;
    });
  const names = namesByDiscriminant(objects[first]?.map(({ name }) => name) ?? [], first, valuesOf);
  parts.forEach((part, index) => {
    if (part.kind === TypeLiteral) (members[index] as { name: string }).name = names?.[index] ?? fallback;
  });
}
