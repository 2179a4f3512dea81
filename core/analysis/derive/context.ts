import type * as TS from "typescript";
import type { MigrationSchema, Schema } from "../../schema/schema.js";
import type { Origin, ProblemKind } from "./derivation.js";
import type { Extensions } from "./extensions.js";
import type { Hint, Hints } from "./hints.js";
import type { Symbols } from "./symbols.js";
import type { Recipe, ValueRef } from "./value-refs.js";

/** What all derivations in one program share. */
export interface Context {
  readonly symbols: Symbols;
  readonly hints: Hints;
  readonly extensions: Extensions;
  readonly builders: Builders;
}

/** Reads the builder calls in factories and migrations. Each answer is undefined where they are not constant. */
export interface Builders {
  applyFactory(factory: TS.Expression, args: readonly Schema[]): Schema | undefined;
  /** `eagerImports` are the generated files whose infos the expression uses as soon as it runs. */
  migrationOf(expression: TS.Expression): { migration: MigrationSchema; eagerImports: Set<string> } | undefined;
}

/** Where in the source a type is met. */
export interface Place {
  /** The nearest text outside libraries. */
  readonly node: TS.Node;
  /** What to call a record that has no name of its own. */
  readonly name: string;
  /** The nearest field or alias with an `@ordering` tag. */
  readonly ordered?: TS.Node;
}

/** A problem before its path is known. */
export interface Fault {
  readonly kind: ProblemKind;
  readonly reason: string;
  readonly remedy: string;
  readonly type?: TS.Type;
}

/** One derivation in progress, as the modules for each kind of type see it. */
export interface Session extends Context {
  /** The schema of a type. `optional` is set for `x?: T`. */
  derive(type: TS.Type, hint: Hint | undefined, place: Place, optional?: boolean): Schema;
  /** Records a fault, and gives the node that stands in for what could not be derived. */
  refuse(fault: Fault, node: TS.Node): Schema;
  /** Records a fault in a node that exists, or in one of its fields. */
  report(fault: Fault, node: TS.Node, owner: Schema, field?: string): void;
  /** How to import a declaration; where that is impossible, a fault is recorded for `owner`. */
  importOf(declaration: TS.NamedDeclaration, owner: Schema, place: Place): ValueRef | undefined;
  /** Runs once every loop in the schema is closed. */
  later(task: () => void): void;
  readonly origins: Map<Schema, Origin>;
  readonly recipes: Map<Schema, Recipe>;
}

/** `node` where the user can edit it, and else the place so far. */
export function nearest({ symbols }: Context, node: TS.Node | undefined, place: Place): TS.Node {
  return node && !symbols.isLibrary(node.getSourceFile()) ? node : place.node;
}

/** A type as the compiler prints it, on one short line. */
export function textOf({ symbols }: Context, type: TS.Type): string {
  const text = symbols.checker.typeToString(type);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The fault for a type that only a mapper can mend. `reason` follows the type's name. */
export function opaque(context: Context, type: TS.Type, reason: string, remedy?: string): Fault {
  const text = textOf(context, type);
  return {
    kind: "generic-fallback",
    reason: `${text} ${reason}.`,
    remedy: remedy ?? `Export a TypeMapper<${text}, Stored> that turns it into a type that derives.`,
    type,
  };
}
