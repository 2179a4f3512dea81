import { childrenOf } from "../../schema/graph.js";
import type { Schema } from "../../schema/schema.js";
import type { Origin } from "./derivation.js";

/**
 * The schemas of one program that come out the same wherever their type is met, so that a type which many wire types
 * hold is derived once. Such a schema has no loop, fault or default, and uses none of the user's values.
 */
export class SettledSchemas {
  private readonly byKey = new Map<string, SettledSchema>();
  private readonly origins = new Map<Schema, Origin>();

  get(key: string): SettledSchema | undefined {
    return this.byKey.get(key);
  }

  /** Its parts must have been added before. */
  add(key: string, settled: SettledSchema, origin: Origin | undefined): void {
    this.byKey.set(key, settled);
    if (origin) this.origins.set(settled.schema, origin);
  }

  /** Gives a derivation that takes `schema` in the origins of all its nodes. */
  copyOrigins(schema: Schema, into: Map<Schema, Origin>): void {
    if (into.has(schema)) return;
    const origin = this.origins.get(schema);
    if (origin) into.set(schema, origin);
    for (const part of childrenOf(schema)) this.copyOrigins(part, into);
  }
}

/** A schema that any derivation may use. */
export interface SettledSchema {
  readonly schema: Schema;
  /** How many types it holds, itself included, counting each use. */
  readonly size: number;
}
