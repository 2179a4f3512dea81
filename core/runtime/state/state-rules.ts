import { checkCompatibility } from "../../schema/compatibility/compare.js";
import type { Compatibility } from "../../schema/difference.js";
import { describeDifference } from "../../schema/errors.js";
import { labelOf, refuseGenericState } from "../../stream/graph/generic-types.js";
import type { JobPlan, PlannedOperator } from "../../stream/graph/plan.js";
import type { StateDeclaration } from "../../stream/state/declaration.js";
import { type KnownStates, nextStateSerial, sameTypes, wasMadeBetween } from "../../stream/state/known-states.js";
import { UserError } from "../../support/user-error.js";
import type { BlobHeader, Distribution, StoredState } from "./blob.js";

/** What stands between a stored state and a declared one, each as a sentence that starts with the state's name. */
export interface StateComparison {
  readonly problems: string[];
  /** Changes that are made on reading. */
  readonly notes: string[];
}

/** Says whether `state` can read what was stored. The check before a restore and the first use both go by it. */
export function compareState(stored: StoredState, state: StateDeclaration): StateComparison {
  if (stored.kind !== state.kind) {
    const problem = `${stored.name}: it was stored as ${stored.kind} state, but is now ${state.kind} state.`;
    return { problems: [`${problem} Change it back, or give the new state another name.`], notes: [] };
  }
  const parts: [string, Compatibility][] = [[stored.name, checkCompatibility(stored.schema, state.info)]];
  if (stored.mapKey && state.mapKeyInfo) {
    parts.push([`${stored.name}[key]`, checkCompatibility(stored.mapKey, state.mapKeyInfo)]);
  }
  const describe = (verdict: string): string[] =>
    parts.flatMap(([name, { differences }]) =>
      differences.filter((found) => found.verdict === verdict).map((found) => describeDifference(name, found)),
    );
  return { problems: describe("incompatible"), notes: describe("migratable") };
}

/** Of several descriptors with a stored state's name, the operator may use any. Its first use settles the matter. */
export function compareWithBest(stored: StoredState, candidates: readonly StateDeclaration[]): StateComparison {
  const comparisons = candidates.map((state) => compareState(stored, state));
  return (
    comparisons.findLast(({ problems }) => problems.length === 0) ?? comparisons.at(-1) ?? { problems: [], notes: [] }
  );
}

/** Ends each message about state that nothing claims. */
export const UNCLAIMED_REMEDY = "or drop it with --allow-non-restored-state";

/** Decides what becomes of the states of one operator: how they are described, and which stored ones they may read. */
export class StateRules {
  readonly label: string;
  /** The names of the states that have been used, and so checked. */
  readonly admitted = new Set<string>();
  /** The serial numbers of the descriptors that were made while the operator opened. */
  private readonly opening = { from: Infinity, to: Infinity };

  constructor(
    private readonly plan: JobPlan,
    readonly operator: PlannedOperator,
  ) {
    this.label = labelOf(operator);
  }

  get knownStates(): KnownStates {
    return this.plan.knownStates;
  }

  get mayDropState(): boolean {
    return this.plan.config.allowNonRestoredState === true;
  }

  /** Runs the operator's `open`, and notes which descriptors are made meanwhile. */
  async whileOpening(open: () => Promise<void>): Promise<void> {
    const { spec } = this.operator;
    if ("fn" in spec && spec.fn.open) this.opening.from = nextStateSerial();
    await open();
    this.opening.to = nextStateSerial();
  }

  /** Whether the job, as it was built, has a descriptor of this name for the operator. Another job's does not count. */
  claims(name: string): boolean {
    const { states, spec } = this.operator;
    return states.some((state) => state.name === name) || ("fn" in spec && this.knownStates.claims(name, spec.fn));
  }

  /** The declarations that the operator may use under a name. */
  candidatesFor(name: string): StateDeclaration[] {
    const own = this.operator.states.filter((state) => state.name === name);
    return own.length > 0 || !("fn" in this.operator.spec) ? own : this.plan.knownStates.named(name);
  }

  /** Whether a stored state must have a descriptor before anything runs. */
  expectsDescriptor(stored: StoredState): boolean {
    return stored.declared || !("fn" in this.operator.spec);
  }

  /** Whether a stored state had a descriptor from the start, and the whole process now has none. */
  isOrphaned(stored: StoredState): boolean {
    return this.expectsDescriptor(stored) && this.candidatesFor(stored.name).length === 0;
  }

  header(states: readonly StoredState[]): BlobHeader {
    const { id, name, maxParallelism } = this.operator;
    return { operatorId: id, operatorName: name, maxParallelism, states };
  }

  /** Checks a state on its first use against the job's settings and its `stored` versions, and describes it. */
  admit(state: StateDeclaration, id: number, stored: readonly StoredState[], distribution?: Distribution): StoredState {
    if (!this.plan.config.genericTypes) refuseGenericState([this.operator], state);
    const problems = stored.flatMap((version) => compareState(version, state).problems);
    if (problems.length > 0) throw new UserError(`Stored state cannot be restored. ${problems.join("\n")}`);
    const { operator, knownStates, opening } = this;
    this.admitted.add(state.name);
    if ("fn" in operator.spec) knownStates.noteUse(state, operator.spec.fn);
    const madeInOpen = wasMadeBetween(state, opening.from, opening.to);
    return {
      ...describeState(state, knownStates.includes(state), distribution),
      id,
      ...(madeInOpen && { madeInOpen }),
    };
  }
}

/** A state as a header lists it, with the id 0. */
export function describeState(state: StateDeclaration, declared: boolean, distribution?: Distribution): StoredState {
  const { name, kind, info, mapKeyInfo, ttl } = state;
  return {
    id: 0,
    name,
    kind,
    schema: info.snapshot(),
    ...(mapKeyInfo && { mapKey: mapKeyInfo.snapshot() }),
    ...(ttl && { ttl: ttl.milliseconds }),
    ...(distribution && { distribution }),
    declared,
  };
}

/** Throws unless two descriptors of one name describe the same state. */
export function assertSameState(first: StateDeclaration, second: StateDeclaration): void {
  const alike =
    sameTypes(first, second) ||
    (first.info.fingerprint === second.info.fingerprint &&
      first.mapKeyInfo?.fingerprint === second.mapKeyInfo?.fingerprint);
  if (alike && first.kind === second.kind && first.ttl?.milliseconds === second.ttl?.milliseconds) return;
  throw new UserError(`Two different states are named "${first.name}". Give each its own name.`);
}

/** Equal for stored states whose slots have the same layout. */
export function layoutOf({ name, kind, schema, mapKey, ttl }: StoredState): string {
  return JSON.stringify([name, kind, schema, mapKey, ttl !== undefined]);
}
