import type * as TS from "typescript";
import { EncodeError } from "../../codec/errors.js";
import { TypeInformation } from "../../codec/type-information.js";
import { SchemaError } from "../../schema/errors.js";
import { reachable, resolve } from "../../schema/graph.js";
import { isConstant } from "../../schema/layout.js";
import { typeText } from "../../schema/print.js";
import type { Json, Schema } from "../../schema/schema.js";
import { findSchemaProblem } from "../../schema/traits.js";
import { constantInComment, constantValue, NOT_CONSTANT } from "./constants.js";
import type { Session } from "./context.js";
import { tagsOf } from "./doc-tags.js";

/** Gives a field the default of its `@default` tag, or else of its constant initializer in a class. */
export function addDefault(
  session: Pick<Session, "symbols" | "later" | "report">,
  field: { name: string; schema: Schema; default?: Json },
  declaration: TS.Node,
  owner: Schema,
): void {
  const { symbols } = session;
  const { ts } = symbols;
  const [tag] = tagsOf(declaration, "default");
  const initializer =
    ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration) ? declaration.initializer : undefined;
  if (tag === undefined && !initializer) return;
  session.later(() => {
    // A part that does not derive has a problem of its own.
    if (isConstant(field.schema) || reachable(field.schema).some(({ kind }) => kind === "generic")) return;
    const value =
      tag === undefined ? constantValue(symbols, initializer!) : constantInComment(symbols, tag, declaration);
    const json =
      value === NOT_CONSTANT
        ? undefined
        : tag === undefined
          ? jsonOfValue(field.schema, value)
          : jsonOfTag(field.schema, value);
    if (json !== undefined) field.default = json;
    // In a package's declarations the tag is often just prose.
    else if (tag !== undefined && !symbols.isLibrary(declaration.getSourceFile()) && !findSchemaProblem(field.schema)) {
      const text = `@default ${tag.trim().split("\n")[0] ?? ""}`.trim();
      const reason =
        value === NOT_CONSTANT
          ? `${text} is not a constant.`
          : `${text} does not fit the type ${typeText(field.schema)}.`;
      const remedy = `Write a value of the field's type, such as 1, "text", [], Level.Low or new Date(0).`;
      session.report({ kind: "bad-tag", reason, remedy }, declaration, owner, field.name);
    }
  });
}

/** The JSON form of a value; undefined where it does not fit, or where only the user's mapper could tell. */
export function jsonOfValue(schema: Schema, value: unknown): Json | undefined {
  const isAbsent = (value === null || value === undefined) && resolve(schema).kind !== "mapped";
  const nodes = isAbsent ? [] : sizeOf(value) === 0 ? outermost(schema) : reachable(schema);
  if (nodes.some(({ kind }) => kind === "mapped" || kind === "custom")) return undefined;
  return attempt(() => TypeInformation.fromSchema(schema).toJson(value));
}

/** A tag may also give the JSON form, as for a mapped type, whose default is written as it is stored. */
function jsonOfTag(schema: Schema, value: unknown): Json | undefined {
  const info = TypeInformation.fromSchema(schema);
  const direct = attempt(() => info.toJson(value));
  return direct !== undefined ? direct : attempt(() => info.toJson(info.fromJson(value)));
}

function sizeOf(value: unknown): number | undefined {
  if (value instanceof Map || value instanceof Set) return value.size;
  return typeof value === "object" && value !== null && !(value instanceof Date)
    ? Object.keys(value).length
    : undefined;
}

function outermost(schema: Schema): Schema[] {
  const node = resolve(schema);
  if (node.kind === "option" || node.kind === "nullable") return outermost(node.inner);
  return node.kind === "union" ? node.members.map(resolve) : [node];
}

function attempt(convert: () => Json): Json | undefined {
  try {
    return convert();
  } catch (error) {
    if (error instanceof EncodeError || error instanceof SchemaError) return undefined;
    throw error;
  }
}
