import type * as TS from "typescript";
import { joinPath } from "../../schema/errors.js";
import { pathsOf, resolve } from "../../schema/graph.js";
import type { Schema } from "../../schema/schema.js";
import type { Builders, Context, Fault, Place, Session } from "./context.js";
import type { Derivation, Origin, Problem } from "./derivation.js";
import type { Extensions } from "./extensions.js";
import type { Hint, Hints } from "./hints.js";
import { hasStrictNulls } from "./nulls.js";
import { schemaProblemsOf } from "./schema-problems.js";
import type { Symbols } from "./symbols.js";
import { locate, type Recipe, type ValueRef } from "./value-refs.js";

/** How often one generic type may stand inside itself with other arguments. */
const MAX_GROWTH = 50;
/** How deep distinct types may nest. */
const MAX_DEPTH = 300;
/** How many distinct types one schema may hold. */
const MAX_TYPES = 100_000;

class TooLarge extends Error {
  constructor(
    reason: string,
    readonly node: TS.Node,
  ) {
    super(reason);
  }
}

interface Pending {
  readonly kind: "ref";
  target: Schema;
}

/** The bookkeeping of a derivation: shared nodes, loops, limits and faults. */
export abstract class BaseSession implements Session {
  readonly symbols: Symbols;
  readonly hints: Hints;
  readonly extensions: Extensions;
  readonly builders: Builders;
  readonly origins = new Map<Schema, Origin>();
  readonly recipes = new Map<Schema, Recipe>();
  protected readonly hasStrictNulls: boolean;
  private readonly known = new Map<string, Schema>();
  private readonly growth = new Map<TS.Symbol | undefined, number>();
  private readonly faults: { fault: Fault; node: TS.Node; owner: Schema; field: string }[] = [];
  private readonly tasks: (() => void)[] = [];
  private readonly open = new Map<TS.Type | undefined, Pending>();
  private depth = 0;

  constructor(context: Context) {
    ({ symbols: this.symbols, hints: this.hints, extensions: this.extensions, builders: this.builders } = context);
    this.hasStrictNulls = hasStrictNulls(this.symbols);
  }

  abstract derive(type: TS.Type, hint: Hint | undefined, place: Place, optional?: boolean): Schema;

  /** Derives a root type. Its problems are those not met in this session before. */
  run(type: TS.Type, hint: Hint | undefined, place: Place): Derivation {
    try {
      const schema = this.derive(type, hint, place);
      for (const task of this.tasks.splice(0)) task();
      const problems = this.takeProblems(schema);
      const { origins } = this;
      return {
        schema,
        origins,
        problems: problems.length > 0 ? problems : schemaProblemsOf(this.symbols, schema, origins, place.node),
      };
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      const remedy = "Make the recursion repeat the same type, or export a TypeMapper for it.";
      const problem: Problem = { kind: "too-large", path: "", reason: error.message, remedy, node: error.node };
      return { schema: { kind: "generic", classes: [] }, problems: [problem], origins: new Map() };
    }
  }

  refuse(fault: Fault, node: TS.Node): Schema {
    const standIn: Schema = { kind: "generic", classes: [] };
    this.report(fault, node, standIn);
    return standIn;
  }

  report(fault: Fault, node: TS.Node, owner: Schema, field = ""): void {
    this.faults.push({ fault, node, owner, field });
  }

  later(task: () => void): void {
    this.tasks.push(task);
  }

  importOf(declaration: TS.NamedDeclaration, owner: Schema, place: Place): ValueRef | undefined {
    const { symbols } = this;
    const users = (): TS.SourceFile[] => {
      const own = symbols.program
        .getSourceFiles()
        .filter((file) => !symbols.isLibrary(file) && !file.fileName.includes(".wire."));
      return [place.node.getSourceFile(), ...own.sort((a, b) => (a.fileName < b.fileName ? -1 : 1))];
    };
    const value = locate(symbols, declaration, users);
    if (value) return value;
    const name = declaration.name?.getText() ?? "This class";
    const isForeign = symbols.isLibrary(declaration.getSourceFile());
    const reason = `${name} is needed at run time, but ${isForeign ? "no package that this project imports exports it" : "is not exported"}.`;
    const remedy = isForeign
      ? "Import it from its package, or export a TypeMapper for it."
      : "Export it by name from its module.";
    this.report({ kind: "not-exported", reason, remedy }, place.node, owner);
    return undefined;
  }

  /** The loop back to a computed type that is being built, which has no text of its own to be recognised by. */
  protected enclosing(type: TS.Type): Schema | undefined {
    return this.open.get(type);
  }

  /** The one schema for `key`. Asking again while it is being built closes a loop. */
  protected once(key: string, type: TS.Type | undefined, place: Place, build: () => Schema): Schema {
    const known = this.known.get(key);
    if (known) return known;
    const pending = { kind: "ref" } as Pending;
    this.known.set(key, pending);
    const generic = this.genericOf(type);
    const growth = (this.growth.get(generic) ?? 0) + 1;
    if (generic && growth > MAX_GROWTH) {
      throw new TooLarge(`${generic.name} grows at each level; derivation stops at ${MAX_GROWTH} levels.`, place.node);
    }
    if (++this.depth > MAX_DEPTH) throw new TooLarge(`The type nests more than ${MAX_DEPTH} levels deep.`, place.node);
    if (this.known.size > MAX_TYPES) throw new TooLarge(`The type has more than ${MAX_TYPES} parts.`, place.node);
    this.growth.set(generic, growth);
    const isComputed = type?.symbol?.declarations?.some(this.symbols.ts.isMappedTypeNode);
    if (isComputed) this.open.set(type, pending);
    const schema = build();
    if (isComputed) this.open.delete(type);
    this.growth.set(generic, growth - 1);
    this.depth--;
    pending.target = schema;
    // Each field that is refused gets a problem of its own.
    if (schema.kind === "generic") this.known.delete(key);
    else this.known.set(key, schema);
    return schema;
  }

  /** The user's generic declaration that a type is an instance of. */
  private genericOf(type: TS.Type | undefined): TS.Symbol | undefined {
    const symbol = type?.aliasTypeArguments ? type.aliasSymbol : type?.symbol;
    const [declaration] = symbol?.declarations ?? [];
    const isGeneric = declaration && "typeParameters" in declaration && declaration.typeParameters !== undefined;
    return isGeneric && !this.symbols.isLibrary(declaration.getSourceFile()) ? symbol : undefined;
  }

  private takeProblems(root: Schema): Problem[] {
    if (this.faults.length === 0) return [];
    const paths = pathsOf(root);
    return this.faults.splice(0).map(({ fault, node, owner, field }) => {
      return { ...fault, path: joinPath(paths.get(resolve(owner)) ?? "", field), node };
    });
  }
}
