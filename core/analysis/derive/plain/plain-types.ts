import type * as TS from "typescript";
import { reachable } from "../../../schema/graph.js";
import type { Schema } from "../../../schema/schema.js";
import type { Context } from "../context.js";
import type { Derivation, Origin } from "../derivation.js";
import { hasStrictNulls } from "../nulls.js";
import { DeclarationReader, type Plain, type PlainProgram } from "./declaration-reader.js";
import { TypeNames } from "./type-names.js";

/**
 * Derives, from their text, the types that mean just what they say: interfaces, aliases and enums made of scalars,
 * collections, literals and each other. That is several times quicker than asking the checker, and each is read once
 * for all the wire types that hold it. Anything else, and anything with a problem, is left to `Deriver`, which gives
 * the same result for a plain type.
 */
export class PlainTypes implements PlainProgram {
  readonly origins = new Map<Schema, Origin>();
  readonly names: TypeNames;
  private readonly known = new Map<TS.Symbol, Plain | undefined>();

  constructor(readonly context: Context) {
    this.names = new TypeNames(context.symbols);
  }

  /** The derivation of the type that is declared with this name; undefined unless it is plain. */
  derive(name: TS.Identifier): Derivation | undefined {
    const { symbols } = this.context;
    const symbol = hasStrictNulls(symbols) ? symbols.of(name) : undefined;
    const plain = symbol && this.declared(symbol, 0);
    return plain && derivationOf(plain.schema, this.origins);
  }

  declared(symbol: TS.Symbol, depth: number): Plain | undefined {
    if (this.known.has(symbol)) return this.known.get(symbol);
    // A type that leads back to itself is not plain.
    this.known.set(symbol, undefined);
    const declaration = symbol.declarations?.[0];
    const plain = declaration && new DeclarationReader(this, declaration, depth).read(symbol);
    this.known.set(symbol, plain);
    return plain;
  }
}

function derivationOf(schema: Schema, all: ReadonlyMap<Schema, Origin>): Derivation {
  let own: Map<Schema, Origin> | undefined;
  return {
    schema,
    problems: [],
    get origins(): ReadonlyMap<Schema, Origin> {
      return (own ??= new Map(reachable(schema).flatMap((node) => (all.has(node) ? [[node, all.get(node)!]] : []))));
    },
  };
}
