import type * as TS from "typescript";
import type { Schema } from "../../../schema/schema.js";
import type { Origin } from "../derivation.js";
import type { Symbols } from "../symbols.js";

/** The reading of one declaration, as the modules for each kind of type see it. Undefined means "not plain". */
export interface Reader {
  readonly symbols: Symbols;
  readonly origins: Map<Schema, Origin>;
  /** Whether the declaration's text has a `@default` anywhere. */
  readonly hasDefaults: boolean;
  /** `name` is for a record or union that has none of its own. `optional` is set for `x?: T`. */
  type(node: TS.TypeNode, name: string, optional?: boolean): Schema | undefined;
  /** The declared type that a name stands for. */
  named(name: TS.Node): Schema | undefined;
}
