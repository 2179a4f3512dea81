import { compareKeys } from "../../schema/compatibility/compare-keys.js";
import { joinPath } from "../../schema/errors.js";
import type { Snapshot } from "../../schema/snapshot.js";
import { labelOf } from "../../stream/graph/generic-types.js";
import type { JobPlan, PlannedOperator } from "../../stream/graph/plan.js";
import { UserError } from "../../support/user-error.js";
import type { BlobHeader, StoredState } from "./blob.js";
import { compareWithBest, StateRules, UNCLAIMED_REMEDY } from "./state-rules.js";

/** How strict a restore is. */
export interface RestoreOptions {
  /** Drops state that nothing in the job claims, instead of refusing. */
  readonly allowNonRestoredState?: boolean | undefined;
}

/** Whether a job can restore a checkpoint. Each entry is a whole message. */
export interface RestoreReport {
  /** Why it cannot; empty where it can. */
  readonly problems: string[];
  /** What will be migrated or dropped, and what could not be checked yet. */
  readonly notes: string[];
}

/** Compares the headers of a checkpoint's blobs with a job. It runs none of the job's functions. */
export function checkRestore(
  plan: JobPlan,
  headers: Iterable<BlobHeader>,
  options: RestoreOptions = {},
): RestoreReport {
  const check = new RestoreCheck(plan, options);
  for (const header of new Set(headers)) check.add(header);
  return { problems: [...check.problems], notes: [...check.notes] };
}

/** Throws the problems that `checkRestore` finds, and otherwise returns its report. */
export function assertRestorable(
  plan: JobPlan,
  headers: Iterable<BlobHeader>,
  options?: RestoreOptions,
): RestoreReport {
  const report = checkRestore(plan, headers, options);
  if (report.problems.length === 0) return report;
  throw new UserError(["The job cannot restore this state, and has changed nothing.", ...report.problems].join("\n"));
}

class RestoreCheck {
  readonly problems = new Set<string>();
  readonly notes = new Set<string>();

  constructor(
    private readonly plan: JobPlan,
    private readonly options: RestoreOptions,
  ) {}

  add(header: BlobHeader): void {
    const operator = this.plan.operators.find(({ id }) => id === header.operatorId);
    const label = labelOf({ name: header.operatorName, uid: header.operatorId });
    if (header.key === undefined && header.states.length === 0) return;
    if (operator === undefined) {
      const remedy = `Give .uid(${JSON.stringify(header.operatorId)}) to the operator that should have it`;
      return this.unclaimed(`the state of operator ${label}`, remedy);
    }
    if (header.key) {
      if (!operator.keyInfo) return this.unclaimed(`the keyed state of operator ${label}`, "Put its keyBy back");
      this.checkKeys(operator, header.key, header.maxParallelism);
    }
    const rules = new StateRules(this.plan, operator);
    for (const stored of header.states) this.checkState(rules, stored);
  }

  private checkKeys(operator: PlannedOperator, key: Snapshot, maxParallelism: number): void {
    const where = `Operator ${labelOf(operator)}`;
    if (maxParallelism !== operator.maxParallelism) {
      this.problems.add(
        `${where} has max parallelism ${operator.maxParallelism}, but its state was stored with ${maxParallelism}, ` +
          `so keys would be looked for in the wrong groups. Set it back to ${maxParallelism}.`,
      );
    }
    for (const { path, reason } of compareKeys(key, operator.keyInfo!).breaking) {
      this.problems.add(
        `${where}, ${joinPath("key", path)}: ${reason} Stored state is found by its key's bytes, so a key's type ` +
          "cannot change. Change it back, or give the operator a new uid to start it with no state.",
      );
    }
  }

  private checkState(rules: StateRules, stored: StoredState): void {
    const { name } = stored;
    const where = `Operator ${rules.label}, state`;
    if (rules.expectsDescriptor(stored) && !rules.claims(name)) return this.unclaimedState(rules, stored);
    if (!stored.declared && !rules.operator.states.some((state) => state.name === name)) {
      const when = stored.madeInOpen
        ? "in open, so it is checked then, before any source or sink opens"
        : "while the job runs, so it is checked on first use";
      this.notes.add(`${where} ${name}: its descriptor is made ${when}.`);
      return;
    }
    const { problems, notes } = compareWithBest(stored, rules.candidatesFor(name));
    for (const problem of problems) this.problems.add(`${where} ${problem}`);
    for (const note of notes) this.notes.add(`${where} ${note}`);
  }

  private unclaimedState(rules: StateRules, stored: StoredState): void {
    const what = `state "${stored.name}" of operator ${rules.label}`;
    if (rules.isOrphaned(stored)) this.unclaimed(what, "Create a descriptor of that name before the job is built");
    else if (!this.options.allowNonRestoredState) {
      this.unclaimed(what, "The descriptor of that name is an earlier job's. Pass it to .withState() to share it");
    } else this.notes.add(`Keeping ${what}, since this job may share the descriptor of an earlier one.`);
  }

  private unclaimed(what: string, remedy: string): void {
    if (this.options.allowNonRestoredState) this.notes.add(`Dropping ${what}, which nothing in the job claims.`);
    else this.problems.add(`Nothing in the job claims ${what}. ${remedy}, ${UNCLAIMED_REMEDY}.`);
  }
}
