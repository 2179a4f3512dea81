import type * as TS from "typescript";
import { compareText } from "../derive/mentions.js";
import type { LockEntry } from "../lock/lock.js";
import { acceptCommand } from "../lock/names.js";
import type { AnalysisHost } from "../rule.js";
import type { JobCode } from "./job-code.js";
import { type StatefulOperator, statefulOperatorsFrom } from "./operators.js";
import { anchorOf } from "./states.js";
import { argumentAt } from "./stream-calls.js";
import { outermost } from "./tracer.js";

/** A locked state that the code no longer claims, and the place that most likely had it. */
export interface LostState {
  /** Its name in the lock. */
  readonly name: string;
  readonly at: TS.Node;
  readonly message: string;
  /** The locked name or uid, where `at` is what took its place. */
  readonly former?: string | undefined;
  /** The operator that seems to have had it under another uid, or to have lost its uid. */
  readonly heir?: StatefulOperator;
}

/**
 * The lost states that can be traced to a file: those of a uid that it still has, and those whose operator it seems to
 * have given another uid. An operator that is gone altogether leaves no such place, and is reported at the lock.
 */
export function lostStatesOf(code: JobCode, file: TS.SourceFile, host: AnalysisHost): LostState[] {
  if (!code.includes(file)) return [];
  const uids = uidsFrom(code, file);
  const operators = statefulOperatorsFrom(code, file);
  if (uids.size + operators.length === 0) return [];
  const locked = [...host.lockOf(file.fileName).states].filter(([, entry]) => entry.removed === undefined);
  const isLocked = (uid: string | undefined): boolean => locked.some(([, entry]) => entry.uid === uid);
  const newcomers = operators.filter(({ uid, uidSite }) => (uid !== undefined || !uidSite) && !isLocked(uid));
  const lost: LostState[] = [];
  for (const [name, entry] of locked) {
    const uidNode = uids.get(entry.uid);
    const heir = uidNode
      ? undefined
      : newcomers.find(({ states }) => states.some((state) => state.name === entry.name));
    if ((!uidNode && !heir) || operators.some((operator) => claims(operator, entry))) continue;
    const files = filesOfPackage(code, file, host);
    if (files.some((other) => statefulOperatorsFrom(code, other).some((operator) => claims(operator, entry)))) continue;
    const way = `or accept the loss with: ${acceptCommand(name)}`;
    if (uidNode) {
      const message = `State ${name}: the operator no longer has the state "${entry.name}", so its saved data would not restore. Bring that name back, ${way}`;
      const renamed = renamedAt(operators, entry, locked, file);
      lost.push({ name, at: renamed ?? uidNode, message, former: renamed && entry.name });
    } else if (heir && !files.some((other) => uidsFrom(code, other).has(entry.uid))) {
      const message = `State ${name}: no operator has the uid "${entry.uid}" any more, so its saved data would not restore. Give this one that uid back, ${way}`;
      lost.push({ name, at: anchorOf(code.tracer.ts, heir), message, former: entry.uid, heir });
    }
  }
  return lost.sort((a, b) => compareText(a.name, b.name));
}

/** Whether an operator has a locked state, or may have it among those that could not be found. */
export function claims({ uid, states, complete }: StatefulOperator, entry: LockEntry): boolean {
  return uid === entry.uid && (!complete || states.some(({ name }) => name === entry.name));
}

/** The descriptor of a state that is new to the same operator, which is what a rename looks like. */
function renamedAt(
  operators: readonly StatefulOperator[],
  { uid }: LockEntry,
  locked: readonly [string, LockEntry][],
  file: TS.SourceFile,
): TS.Node | undefined {
  const isLocked = (name: string): boolean => locked.some(([, entry]) => entry.uid === uid && entry.name === name);
  return operators
    .flatMap((operator) => (operator.uid === uid ? operator.states : []))
    .find(({ name, declaredAt }) => !isLocked(name) && declaredAt?.getSourceFile() === file)?.declaredAt;
}

/** The constant uids that a file gives, whether or not their operators keep state. */
function uidsFrom(code: JobCode, file: TS.SourceFile): Map<string | undefined, TS.Node> {
  const { tracer } = code;
  const uids = new Map<string | undefined, TS.Node>();
  for (const call of code.callsFrom(file)) {
    const site = call.name === "uid" ? argumentAt(call, 0) : undefined;
    const uid = site && tracer.text(site);
    if (!site || uid === undefined || uids.has(uid)) continue;
    // A uid that a function always gives is reported in that function's file.
    if (!site.frame || tracer.text({ node: site.node, frame: undefined }) === undefined) uids.set(uid, outermost(site));
  }
  return uids;
}

function filesOfPackage(code: JobCode, file: TS.SourceFile, host: AnalysisHost): TS.SourceFile[] {
  const root = host.packageRootOf(file.fileName);
  return code.tracer.program
    .getSourceFiles()
    .filter(
      (other) => code.includes(other) && host.packageRootOf(other.fileName) === root && !host.isIgnored(other.fileName),
    );
}
