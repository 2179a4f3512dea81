import type * as TS from "typescript";
import { calleeOf } from "../analyzer/syntax.js";
import { indentAt, insertAt } from "../edits/text.js";
import { JobCode } from "../jobs/job-code.js";
import { lostStatesOf } from "../jobs/lost-states.js";
import { type StatefulOperator, statefulOperatorsFrom } from "../jobs/operators.js";
import type { Rule, RuleContext } from "../rule.js";

/** Without a uid, an operator's state is found by the operator's place in the graph, which any edit can change. */
export const requireOperatorUid: Rule = {
  id: "require-operator-uid",
  summary: "An operator that keeps state needs a uid.",
  recommended: "error",
  check(context) {
    const { ts, program, file, host } = context;
    const code = JobCode.of(ts, program);
    if (!code.includes(file)) return;
    const operators = statefulOperatorsFrom(code, file);
    const lacking = operators.filter(
      ({ uidSite, settings }) => !uidSite && !settings.escapes && !settings.lastCall.frame,
    );
    if (lacking.length === 0) return;
    const locked = [...host.lockOf(file.fileName).states.values()];
    const taken = new Set([...operators, ...locked].map(({ uid }) => uid));
    const lost = lostStatesOf(code, file, host);
    for (const operator of lacking) {
      report(context, operator, lost.find(({ heir }) => heir === operator)?.former ?? freeUid(operator, taken));
    }
  },
};

function report(context: RuleContext, { call, settings, states }: StatefulOperator, uid: string): void {
  const { ts, file } = context;
  const last = settings.lastCall.node as TS.CallExpression;
  const callee = calleeOf(ts, last);
  const indent = callee === last.expression ? undefined : indentAt(file, callee.getStart() - ".".length);
  const text = `${indent === undefined ? "" : `\n${indent}`}.uid(${JSON.stringify(uid)})`;
  const kept = states.length > 0 ? `state (${states.map(({ name }) => name).join(", ")})` : "state or timers";
  context.report({
    at: callee,
    message:
      `This ${call.name} keeps ${kept} but has no uid, so a change to the job's shape would orphan what it has saved, ` +
      `and the lock cannot protect it. Add .uid("…").`,
    fixes: [{ title: `Add .uid(${JSON.stringify(uid)})`, edits: [insertAt(file, last.end, text)] }],
  });
}

/** A uid made from the name of the operator's first state, which is then taken. */
function freeUid({ call, states }: StatefulOperator, taken: Set<string | undefined>): string {
  const [first] = states;
  const wanted = first?.declaredAt ? first.name : call.name;
  let uid = wanted;
  for (let suffix = 2; taken.has(uid); suffix++) uid = `${wanted}-${suffix}`;
  taken.add(uid);
  return uid;
}
