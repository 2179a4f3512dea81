import { UserError } from "../../support/user-error.js";
import type { KeyedState } from "./keyed-state.js";
import type { OperatorState } from "./operator-state.js";
import { compareWithBest, type StateRules, UNCLAIMED_REMEDY } from "./state-rules.js";

const REMEDY = "Create a descriptor of that name in open, or before the job is built";

/** The state of one subtask of an operator. */
export interface SubtaskState {
  readonly operatorState: OperatorState;
  readonly keyedState: KeyedState | undefined;
}

/** Opens an operator, and then checks the restored states whose descriptors its `open` makes. */
export async function openWithState(state: SubtaskState, open: () => Promise<void>): Promise<void> {
  const { operatorState, keyedState } = state;
  const { rules } = operatorState;
  operatorState.takeShare();
  await rules.whileOpening(open);
  const problems = new Set<string>();
  for (const stored of [...operatorState.states, ...(keyedState?.states ?? [])]) {
    if (!stored.madeInOpen || rules.admitted.has(stored.name)) continue;
    const madeSince = rules.knownStates.madeSince(stored.name);
    if (madeSince.length > 0 || rules.claims(stored.name)) {
      const candidates = madeSince.length > 0 ? madeSince : rules.candidatesFor(stored.name);
      for (const problem of compareWithBest(stored, candidates).problems) problems.add(problem);
    } else if (rules.mayDropState) drop(state, rules, stored.name);
    else problems.add(`Nothing in the job claims state "${stored.name}". ${REMEDY}, ${UNCLAIMED_REMEDY}.`);
  }
  if (problems.size > 0) throw new UserError(`Stored state cannot be restored. ${[...problems].join("\n")}`);
}

/** Another job's descriptor may yet be in use here, so its state is kept. */
function drop({ operatorState, keyedState }: SubtaskState, rules: StateRules, name: string): void {
  if (rules.candidatesFor(name).length > 0) return;
  operatorState.drop(name);
  keyedState?.drop(name);
}
