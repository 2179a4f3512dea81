import type * as TS from "typescript";
import { memoize } from "../../schema/memoize.js";
import type { TypeScript } from "../derive/derivation.js";
import { compareText } from "../derive/mentions.js";
import { candidatesIn } from "../model/definitions.js";
import { wireModelOf } from "../model/program-model.js";
import type { WireDefinition } from "../model/wire-model.js";
import type { AnalysisHost, RuleContext } from "../rule.js";
import { dependentsOf } from "./dependents.js";
import { type Fault, faultsOf } from "./faults.js";

/** A fault, with the wire type that suffers from it. */
export interface DefinitionFault extends Fault {
  readonly definition: WireDefinition;
}

/** What is known of one program under one set of locks. */
interface Survey {
  readonly byFile: Map<TS.SourceFile, readonly DefinitionFault[]>;
  /** How many files have been looked at in search of dependents. */
  spent: number;
  /** The files with definitions that no sweep has reached yet. */
  readonly unswept: TS.SourceFile[];
  /** The files that hold the site of a swept file's fault. */
  readonly siteFiles: Set<TS.SourceFile | undefined>;
}

const surveysOf = memoize<TS.Program, WeakMap<AnalysisHost, Survey>>(() => new WeakMap());

/** The faults of a file's own wire types, then those that its text causes in the wire types of other files. */
export function faultsInFile(context: RuleContext): readonly DefinitionFault[] {
  const { ts, program, file, host } = context;
  const survey = surveyOf(ts, program, host);
  let faults = survey.byFile.get(file);
  if (!faults) {
    const own = wireModelOf(ts, program).definitionsIn(file);
    faults = [...own.flatMap((definition) => faultsWith(context, definition)), ...causedElsewhere(context, survey)];
    survey.byFile.set(file, faults);
  }
  return faults;
}

function causedElsewhere(context: RuleContext, survey: Survey): DefinitionFault[] {
  const { ts, program, file } = context;
  const model = wireModelOf(ts, program);
  // An editor asks about a few files, and following imports is quickest. A whole run asks about all, which would take
  // quadratic time, so once the search has cost as much as one sweep, a sweep rules most files out.
  const { unswept, siteFiles } = survey;
  while (unswept.length > 0 && (context.mayLookAhead() || survey.spent > program.getSourceFiles().length)) {
    for (const definition of model.definitionsIn(unswept.at(-1)!)) {
      for (const { site } of foreignFaults(context, definition)) siteFiles.add(site?.getSourceFile());
    }
    unswept.pop();
  }
  if (unswept.length === 0 && !siteFiles.has(file)) return [];
  const { names, cost } = dependentsOf(ts, program, file);
  survey.spent += cost;
  return [...names]
    .filter(([dependent, affected]) => dependent !== file && affected.size > 0)
    .flatMap(([dependent, affected]) =>
      model
        .definitionsIn(dependent)
        .filter(({ nameNode, declaration }) => affected.has(nameNode.text) || ts.isModuleBlock(declaration.parent)),
    )
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((definition) => foreignFaults(context, definition))
    .filter(({ site }) => site?.getSourceFile() === file);
}

function foreignFaults(context: RuleContext, definition: WireDefinition): DefinitionFault[] {
  const home = definition.nameNode.getSourceFile();
  try {
    if (context.host.isIgnored(home.fileName)) return [];
    return faultsWith(context, definition).filter(({ site }) => site?.getSourceFile() !== home);
  } catch {
    // The same failure is reported when the definition's own file is checked, and must not stop this one.
    return [];
  }
}

function faultsWith({ ts, host }: RuleContext, definition: WireDefinition): DefinitionFault[] {
  const lock = host.lockOf(definition.nameNode.getSourceFile().fileName);
  return faultsOf(ts, definition, lock).map((fault) => ({ ...fault, definition }));
}

function surveyOf(ts: TypeScript, program: TS.Program, host: AnalysisHost): Survey {
  const byHost = surveysOf(program);
  let survey = byHost.get(host);
  if (!survey) {
    const unswept = program.getSourceFiles().filter((file) => candidatesIn(ts, file).length > 0);
    byHost.set(host, (survey = { byFile: new Map(), spent: 0, unswept: unswept.reverse(), siteFiles: new Set() }));
  }
  return survey;
}
