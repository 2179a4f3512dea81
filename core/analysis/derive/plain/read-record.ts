import type * as TS from "typescript";
import type { Field, Json, Schema } from "../../../schema/schema.js";
import { addDefault } from "../defaults.js";
import { pascalCase } from "../names.js";
import { isBrandName } from "../parts.js";
import type { Reader } from "./reader.js";

/** An interface or object type that has fields only, each with a plain name that no other has. */
export function readRecord(
  reader: Reader,
  node: TS.InterfaceDeclaration | TS.TypeLiteralNode,
  name: string,
): Schema | undefined {
  const fields: Field[] = [];
  const parts: (TS.Node | undefined)[] = [];
  const schema: Schema = { kind: "record", name, form: "object", fields };
  for (const clause of (node as TS.InterfaceDeclaration).heritageClauses ?? []) {
    if (clause.token !== reader.symbols.kinds.ExtendsKeyword) return undefined;
    for (const { expression, typeArguments } of clause.types) {
      const base = typeArguments ? undefined : reader.named(expression);
      if (base?.kind !== "record" || base.form !== "object") return undefined;
      for (const field of base.fields) fields.push({ ...field, schema: rewrapped(field.schema) });
      for (const part of reader.origins.get(base)!.parts) parts.push(part);
    }
  }
  for (const member of node.members) {
    const field = readField(reader, member, schema);
    if (!field) return undefined;
    fields.push(field);
    parts.push(member);
  }
  if (fields.length === 0 || new Set(fields.map((field) => field.name)).size < fields.length) return undefined;
  reader.origins.set(schema, { node, parts });
  return schema;
}

/** A tuple whose elements are all required. */
export function readTuple(reader: Reader, node: TS.TupleTypeNode, name: string): Schema | undefined {
  const fields: Field[] = [];
  for (const element of node.elements) {
    const isNamed = reader.symbols.ts.isNamedTupleMember(element) && !element.questionToken && !element.dotDotDotToken;
    const schema = reader.type(isNamed ? element.type : element, name);
    if (!schema) return undefined;
    fields.push({ name: `${fields.length}`, schema });
  }
  const schema: Schema = { kind: "record", name: "Tuple", form: "tuple", fields };
  reader.origins.set(schema, { node, parts: node.elements });
  return schema;
}

/** Only what is inside a field's `option` or `nullable` is shared between its uses. */
function rewrapped(schema: Schema): Schema {
  return schema.kind === "option" || schema.kind === "nullable"
    ? { ...schema, inner: rewrapped(schema.inner) }
    : schema;
}

function readField(reader: Reader, member: TS.TypeElement, owner: Schema): Field | undefined {
  const { symbols } = reader;
  const { PropertySignature, Identifier } = symbols.kinds;
  if (member.kind !== PropertySignature || member.name?.kind !== Identifier) return undefined;
  const name = member.name.text;
  const { type, questionToken } = member as TS.PropertySignature;
  const schema = type && !isBrandName(name) && reader.type(type, pascalCase(name), questionToken !== undefined);
  if (!schema) return undefined;
  const field: { name: string; schema: Schema; default?: Json } = { name, schema };
  if (!reader.hasDefaults) return field;
  let isSound = true;
  addDefault({ symbols, later: (task) => task(), report: () => void (isSound = false) }, field, member, owner);
  return isSound ? field : undefined;
}
