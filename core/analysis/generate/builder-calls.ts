import { childrenOf, resolve } from "../../schema/graph.js";
import { ANONYMOUS_UNION } from "../../schema/print.js";
import {
  type Field,
  type Json,
  type Literal,
  type MigrationSchema,
  type RecordSchema,
  type RefSchema,
  type Schema,
  type UnionSchema,
  TIME_SCALAR_TYPES,
} from "../../schema/schema.js";
import type { MigrationSource, Recipe, ValueRef } from "../derive/value-refs.js";
import type { Imports } from "./imports.js";
import { around, call, type Code, keyText, quote } from "./layout.js";

/** Scalars whose default is written the same in code as in JSON. */
const PLAIN_DEFAULTS = new Set(["boolean", "string", "int8", "int16", "int32", "varint", "float64"]);

const TIME_TYPES = new Set<string>(TIME_SCALAR_TYPES);

/** Writes the builder call for one schema node. */
export class BuilderCalls {
  private typesName: string | undefined;

  /** @param mention Gives the code for a node's part. */
  constructor(
    private readonly imports: Imports,
    private readonly recipes: ReadonlyMap<Schema, Recipe>,
    private readonly mention: (part: Schema) => Code,
  ) {}

  private get types(): string {
    return (this.typesName ??= this.wirelock("Types", "value"));
  }

  /** The local name of one of this package's exports. */
  wirelock(name: string, as: "value" | "type", module = "wirelock"): string {
    return this.imports.use({ module, exported: name, local: name, members: [] }, as);
  }

  /** Puts `code` off until first use. Whatever touches the user's modules is, since those may import this file back. */
  lazy(code: Code): Code {
    return around(`${this.types}.lazy(() => `, code, ")");
  }

  /** The nodes that `of` mentions. */
  partsOf(node: Schema): readonly Schema[] {
    if (node.kind !== "ref") return childrenOf(node);
    const recipe = this.recipes.get(node);
    if (recipe?.kind === "factory") return recipe.args;
    const sources = recipe?.kind === "migrations" ? recipe.sources : [];
    const older = (node.migrations ?? []).flatMap((migration, index) =>
      migration.kind === "function" && sources[index]?.kind === "function" ? [migration.from] : [],
    );
    return [node.target, ...older];
  }

  of(node: Schema): Code {
    const { mention } = this;
    switch (node.kind) {
      case "scalar":
        return `${TIME_TYPES.has(node.type) ? this.wirelock("TimeTypes", "value", "wirelock/time") : this.types}.${node.type}`;
      case "literal":
        if (node.value === undefined) return `${this.types}.unit`;
        return this.call("literal", literalCode(node.value), ...(node.name === undefined ? [] : [quote(node.name)]));
      case "singleton":
        return this.lazy(this.call("singleton", quote(node.name), this.valueFor(node)));
      case "record":
        return this.record(node);
      case "union":
        return this.union(node);
      case "option":
        return this.call(node.omitted ? "optional" : "option", mention(node.inner));
      case "nullable":
      case "either":
      case "array":
      case "dictionary":
        return this.call(node.kind, ...childrenOf(node).map(mention));
      case "set":
      case "map":
        return this.collection(node, node.ordering);
      case "mapped":
        return this.lazy(
          this.call("mapped", quote(node.name), this.valueFor(node), around("", mention(node.target), ".as()")),
        );
      case "custom":
        return this.lazy(this.call("custom", quote(node.name), this.valueFor(node)));
      case "ref":
        return this.reference(node);
      case "row":
      case "generic":
        throw new Error(`No type derives to a ${node.kind} schema.`);
    }
  }

  private call(builder: string, ...args: readonly Code[]): Code {
    return call(`${this.types}.${builder}`, ...args);
  }

  private value(value: ValueRef): string {
    const name = this.imports.use(value, "value");
    return value.construct ? `new ${name}()` : name;
  }

  private valueFor(node: Schema): string {
    const recipe = this.recipes.get(node);
    if (recipe?.kind !== "value") throw new Error(`A ${node.kind} schema was derived without its value.`);
    return this.value(recipe.value);
  }

  private record(node: RecordSchema): Code {
    if (node.form === "tuple") return this.call("tuple", ...node.fields.map((field) => this.mention(field.schema)));
    const fields = this.entries(node.fields);
    if (node.form === "object") return this.call("record", quote(node.name), fields);
    return this.lazy(this.call("class", quote(node.name), this.valueFor(node), fields));
  }

  /** An object would move keys that look like integers to the front, so those call for a list of pairs. */
  private entries(fields: readonly Field[]): Code {
    const asPairs = fields.some(({ name }) => /^\d+$/.test(name) || name === "__proto__");
    const items = fields.map((field) =>
      asPairs ? list([quote(field.name), this.field(field)]) : around(`${keyText(field.name)}: `, this.field(field)),
    );
    return { open: asPairs ? "[" : "{", items, close: asPairs ? "]" : "}", tall: true };
  }

  private field({ schema, default: fallback }: Field): Code {
    const code = this.mention(schema);
    if (fallback === undefined) return code;
    const node = resolve(schema);
    const isText = typeof fallback === "string";
    const isPlain =
      node.kind === "scalar" && PLAIN_DEFAULTS.has(node.type) && isText === (node.type === "string") && schema === node;
    return around("", code, `.${isPlain ? "withDefault" : "withJsonDefault"}(${jsonText(fallback)})`);
  }

  private union(node: UnionSchema): Code {
    const items = node.members.map((member) =>
      member.kind === "literal" && member.name === undefined ? literalCode(member.value) : this.mention(member),
    );
    return node.name === ANONYMOUS_UNION
      ? this.call("union", ...items)
      : this.call("union", quote(node.name), list(items));
  }

  private collection(node: Schema & { kind: "set" | "map" }, ordering: string | undefined): Code {
    const parts = childrenOf(node).map(this.mention);
    if (ordering === undefined) return this.call(node.kind, ...parts);
    const builder = node.kind === "set" ? "sortedSet" : "sortedMap";
    if (!this.recipes.has(node)) return this.call(builder, ...parts, quote(ordering));
    return this.lazy(this.call(builder, ...parts.map(retyped), this.valueFor(node)));
  }

  private reference(node: RefSchema): Code {
    const recipe = this.recipes.get(node);
    if (recipe?.kind === "factory") {
      return this.lazy(call(this.value(recipe.factory), ...recipe.args.map((arg) => this.mention(arg))));
    }
    const sources = recipe?.kind === "migrations" ? recipe.sources : [];
    const target = this.mention(node.target);
    const items = (node.migrations ?? []).map((migration, index) => this.migration(migration, sources[index]));
    const head = around("", target, ".as<unknown>().withMigrations");
    const code = typeof head === "string" ? call(head, ...items) : around("", head, `(${items.map(flat).join(", ")})`);
    return sources.some((source) => source !== undefined) ? this.lazy(code) : code;
  }

  private migration(migration: MigrationSchema, source: MigrationSource | undefined): Code {
    if (source?.kind === "migration") return this.value(source.value);
    const migrations = this.wirelock("Migrations", "value");
    if (migration.kind === "function") {
      return call(`${migrations}.from`, retyped(this.mention(migration.from)), this.value(source!.value));
    }
    const { renamed, dropped } = migration;
    const options = { ...(Object.keys(renamed).length > 0 && { renamed }), ...(dropped.length > 0 && { dropped }) };
    return `${migrations}.byName(${Object.keys(options).length > 0 ? jsonText(options) : ""})`;
  }
}

/** Brands, enums and readonly forms are not in what the builders infer, so the user's own types are taken on trust. */
function retyped(code: Code): Code {
  return around("", code, " as never");
}

function list(items: readonly Code[]): Code {
  return { open: "[", items, close: "]" };
}

function flat(code: Code): string {
  return typeof code === "string" ? code : code.open + code.items.map(flat).join(", ") + code.close;
}

function literalCode(value: Literal): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : String(value);
}

function jsonText(json: Json): string {
  if (typeof json !== "object" || json === null) return literalCode(json);
  if (Array.isArray(json)) return `[${json.map(jsonText).join(", ")}]`;
  const entries = Object.entries(json).map(([key, value]) => `${keyText(key)}: ${jsonText(value)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}
