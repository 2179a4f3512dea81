import type * as TS from "typescript";
import { JobCode } from "../jobs/job-code.js";
import { statefulOperatorsFrom } from "../jobs/operators.js";
import { type FoundState, statesIn } from "../jobs/states.js";
import { typingsOf } from "../jobs/stream-types.js";
import { LOCK_FILE_NAME, stateNameOf } from "../lock/lock.js";
import { type Standing, stateStandingOf } from "../lock/standing.js";
import { wireModelOf } from "../model/program-model.js";
import type { Rule, RuleContext } from "../rule.js";
import { standingOfDefinition } from "../wire/faults.js";

/** What the lock lacks, it cannot protect. */
export const noUnlockedSchema: Rule = {
  id: "no-unlocked-schema",
  summary: "New schemas, new job states and safe changes should be recorded in the lock.",
  recommended: "warn",
  check(context) {
    const { ts, program, file, host } = context;
    for (const definition of wireModelOf(ts, program).definitionsIn(file)) {
      const standing = standingOfDefinition(definition, host.lockOf(file.fileName));
      if (standing) reportUnlocked(context, definition.nameNode, definition.name, definition.name, standing);
    }
    if (!JobCode.of(ts, program).includes(file)) return;
    for (const state of statesIn(ts, program, file)) {
      const name = stateNameOf(state);
      reportUnlocked(context, state.node, name, `State ${name}`, stateStandingOf(host.lockOf(file.fileName), state));
    }
    reportUnrecordable(context);
  },
};

/** States that `wirelock lock` cannot see would otherwise go unprotected without a word. */
function reportUnrecordable(context: RuleContext): void {
  const { ts, program, file } = context;
  const code = JobCode.of(ts, program);
  for (const operator of statefulOperatorsFrom(code, file)) {
    const { uid, uidSite, states } = operator;
    if (uid === undefined || !uidSite || uidSite.frame) continue;
    // An untyped stream is another rule's finding.
    if (typingsOf(code.tracer, operator.call.receiver).some(({ kind }) => kind === "missing")) continue;
    for (const { name } of states.filter(({ value, declaredAt }) => !value && !isFaulty(context, declaredAt))) {
      const isThis = (state: FoundState): boolean => state.uid === uid && state.name === name;
      if (code.usersOf(file).some((user) => statesIn(ts, program, user).some(isThis))) continue;
      context.report({
        at: uidSite.node,
        message:
          `State ${stateNameOf({ uid, name })} cannot be locked, because its type information is not known before the job runs, ` +
          "so only a restore will notice a change to it. Give it a generated info or a constant builder.",
      });
    }
  }
}

/** Whether a descriptor is given a class, or an info that is yet to be generated. Other rules report those. */
function isFaulty({ ts, checker }: RuleContext, descriptorName: TS.Node | undefined): boolean {
  const descriptor = descriptorName?.parent;
  const types =
    descriptor && ts.isNewExpression(descriptor)
      ? descriptor.arguments?.map((node) => checker.getTypeAtLocation(node))
      : [];
  return types?.some((type) => type.flags & ts.TypeFlags.Any || type.getConstructSignatures().length > 0) ?? false;
}

function reportUnlocked(context: RuleContext, at: TS.Node, name: string, subject: string, standing: Standing): void {
  if (standing.status !== "unlocked" && standing.status !== "changed") return;
  const message =
    standing.status === "unlocked"
      ? `${subject} is not in the lock, so nothing protects the data it stores. Run "wirelock lock" before you release it.`
      : `${subject} has changed since version ${standing.version} in the lock. ${safetyOf(standing)} Run "wirelock lock" to record it.`;
  const followUp = { kind: "lock", sourceFile: context.file.fileName, name } as const;
  context.report({ at, message, fixes: [{ title: `Record ${name} in ${LOCK_FILE_NAME}`, edits: [], followUp }] });
}

function safetyOf({ changes, rollbackSafe }: Standing): string {
  if (rollbackSafe) return "The change is safe to deploy and to roll back.";
  const blocker = changes.find((change) => !change.rollbackSafe);
  const cause = blocker ? ` (${blocker.path ? `${blocker.path}: ` : ""}${blocker.reason.replace(/\.$/, "")})` : "";
  return `The change is safe to deploy, but not to roll back once new data is written${cause}.`;
}
