import type * as TS from "typescript";
import { childrenOf, resolve } from "../../schema/graph.js";
import { ANONYMOUS_UNION } from "../../schema/print.js";
import type { Schema } from "../../schema/schema.js";
import type { Symbols } from "../derive/symbols.js";
import type { Recipe, ValueRef } from "../derive/value-refs.js";
import { BuilderCalls } from "./builder-calls.js";
import { HEADER } from "./generated-file.js";
import { Imports } from "./imports.js";
import { around, type Code, print } from "./layout.js";

/** A wire type of the file. */
export interface Root {
  readonly infoName: string;
  readonly type: ValueRef;
  readonly schema: Schema;
}

/** Globals that generated code uses, which no import may hide. */
const GLOBALS = ["Infinity", "NaN", "undefined"];

/**
 * The text of a generated file. It imports no other generated file: each builds all that its types hold, so the order
 * in which they load never matters.
 */
export function emitFile(
  symbols: Symbols,
  source: TS.SourceFile,
  roots: readonly Root[],
  recipes: ReadonlyMap<Schema, Recipe>,
): string {
  const imports = new Imports(symbols, source, [...GLOBALS, ...roots.map(({ infoName }) => infoName)]);
  const statements = new Emitter(imports, recipes, roots).emit();
  return `${[HEADER + imports.lines().join("\n"), ...statements].join("\n\n")}\n`;
}

/** Decides which nodes become constants, and in what order. */
class Emitter {
  private readonly calls: BuilderCalls;
  private readonly statements: string[] = [];
  private readonly names = new Map<Schema, string>();
  private readonly exported = new Map<Schema, Root>();
  private readonly uses = new Map<Schema, number>();
  private readonly open = new Set<Schema>();
  private readonly looped = new Set<Schema>();
  private readonly infoType: string;

  constructor(
    private readonly imports: Imports,
    private readonly recipes: ReadonlyMap<Schema, Recipe>,
    private readonly roots: readonly Root[],
  ) {
    this.calls = new BuilderCalls(imports, recipes, (part) => this.mention(part));
    this.infoType = this.calls.wirelock("TypeInformation", "type");
  }

  emit(): string[] {
    for (const root of this.roots) {
      const node = this.through(root.schema);
      if (!this.exported.has(node) && childrenOf(node).length > 0) this.exported.set(node, root);
      this.count(node);
    }
    for (const root of this.roots) {
      const code = this.mention(root.schema);
      if (code !== root.infoName) this.export(root, code);
    }
    return this.statements;
  }

  /** Past the references that only close a loop. */
  private through(schema: Schema): Schema {
    return schema.kind === "ref" && !this.recipes.has(schema) ? this.through(schema.target) : schema;
  }

  private count(node: Schema): void {
    if (isLeaf(node)) return;
    const uses = this.uses.get(node) ?? 0;
    this.uses.set(node, uses + 1);
    if (uses === 0) for (const part of this.calls.partsOf(node)) this.count(this.through(part));
  }

  private mention(schema: Schema): Code {
    if (isLeaf(schema)) return this.calls.of(schema);
    const node = this.through(schema);
    if (this.open.has(node)) {
      this.looped.add(node);
      return this.calls.lazy(this.nameOf(node));
    }
    const known = this.names.get(node);
    if (known !== undefined) return known;
    this.open.add(node);
    const code = this.calls.of(node);
    this.open.delete(node);
    const root = this.exported.get(node);
    if (root) this.export(root, code);
    else if (this.looped.has(node))
      this.declare(`const ${this.nameOf(node)}: ${this.infoType}<unknown> = `, code, ".as()");
    else if (this.deservesName(node)) this.declare(`const ${this.nameOf(node)} = `, code, "");
    else return code;
    return this.nameOf(node);
  }

  private deservesName(node: Schema): boolean {
    const isShared = (this.uses.get(node) ?? 0) > 1 && (node.kind === "ref" || childrenOf(node).length > 1);
    return isShared || (node.kind !== "ref" && titleOf(node) !== undefined);
  }

  private nameOf(node: Schema): string {
    const title = (titleOf(node) ?? "part").replace(/[^\w$]/g, "").replace(/^(?![A-Za-z])/, "type");
    const name =
      this.names.get(node) ??
      this.exported.get(node)?.infoName ??
      this.imports.freshName(`${title.charAt(0).toLowerCase()}${title.slice(1)}Info`);
    this.names.set(node, name);
    return name;
  }

  private export({ infoName, type }: Root, code: Code): void {
    this.declare(`export const ${infoName}: ${this.infoType}<${this.imports.use(type, "type")}> = `, code, ".as()");
  }

  private declare(head: string, code: Code, tail: string): void {
    this.statements.push(print(around(head, code, `${tail};`)));
  }
}

/** Most nodes are, and those never become constants. */
function isLeaf({ kind }: Schema): boolean {
  return kind === "scalar" || kind === "literal";
}

function titleOf(schema: Schema): string | undefined {
  const node = resolve(schema);
  const isNamed =
    node.kind === "record" ? node.form !== "tuple" : node.kind === "union" && node.name !== ANONYMOUS_UNION;
  return isNamed && "name" in node ? node.name : undefined;
}
