import type * as TS from "typescript";
import { contains } from "../analyzer/syntax.js";
import { replaceNode } from "../edits/text.js";
import { CAUSE_MESSAGE, type Fix, spanOf } from "../finding.js";
import { type Lock, stateNameOf } from "../lock/lock.js";
import { stateStandingOf } from "../lock/standing.js";
import type { RuleContext } from "../rule.js";
import { breaksOf, type Fault, type FaultRule } from "../wire/faults.js";
import { stateKindOf } from "./descriptors.js";
import { JobCode } from "./job-code.js";
import { lostStatesOf } from "./lost-states.js";
import { type FoundState, statesIn } from "./states.js";

/** Reports one rule's breaks of locked states: at the operator's file, and at a descriptor that is declared apart. */
export function reportStateBreaks(context: RuleContext, rule: FaultRule, fixesOf: (fault: Fault) => Fix[]): void {
  const { ts, program, file, host } = context;
  const code = JobCode.of(ts, program);
  if (!code.includes(file)) return;
  const declaresState = code.callsFrom(file).some(({ name, frame }) => !frame && stateKindOf(name));
  for (const user of declaresState ? code.usersOf(file) : [file]) {
    if (host.isIgnored(user.fileName)) continue;
    for (const state of statesIn(ts, program, user)) {
      const at = user === file ? state.node : state.declaredAt;
      if (at?.getSourceFile() !== file) continue;
      const faults = stateFaultsOf(context, state, host.lockOf(user.fileName)).filter((fault) => fault.rule === rule);
      for (const fault of faults) report(context, at, state, fault, fixesOf);
    }
  }
}

function stateFaultsOf({ ts }: RuleContext, state: FoundState, lock: Lock): Fault[] {
  return breaksOf(ts, `State ${stateNameOf(state)}`, state.derivation, stateStandingOf(lock, state));
}

function report(
  context: RuleContext,
  at: TS.Node,
  state: FoundState,
  fault: Fault,
  fixesOf: (fault: Fault) => Fix[],
): void {
  const { site } = fault;
  const others = [state.node, state.declaredAt].filter((node): node is TS.Node => node !== undefined && node !== at);
  const twins = [...new Set(others)].map(spanOf);
  const isInline = site && contains(at.parent, site);
  context.report({
    at,
    message: fault.message,
    related: [
      ...(site ? [{ ...spanOf(site), message: CAUSE_MESSAGE }] : []),
      ...twins.map((span) => ({ ...span, message: "This is the same state." })),
    ],
    twins,
    // Where a named schema is at fault, its own finding has the fixes, which also generate what follows from them.
    fixes: isInline ? fixesOf(fault) : [],
  });
}

/** Reports locked states that an operator of this file has stopped claiming. */
export function reportLostStates(context: RuleContext): void {
  const { ts, program, file, host } = context;
  for (const { at, message, former } of lostStatesOf(JobCode.of(ts, program), file, host)) {
    const text = JSON.stringify(former);
    const fixes =
      former !== undefined && ts.isStringLiteralLike(at)
        ? [{ title: `Change it back to ${text}`, edits: [replaceNode(at, text)] }]
        : [];
    context.report({ at, message, fixes });
  }
}
