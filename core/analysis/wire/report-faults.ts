import type * as TS from "typescript";
import { contains } from "../analyzer/syntax.js";
import { CAUSE_MESSAGE, type Fix, type RelatedLocation, spanOf } from "../finding.js";
import type { RuleContext } from "../rule.js";
import type { Fault, FaultRule } from "./faults.js";
import { type DefinitionFault, faultsInFile } from "./faults-in-file.js";

/** A type that hundreds of wire types share would otherwise bury its finding under them. */
const MAX_RELATED = 10;

/**
 * Reports one rule's faults twice: at the text that causes each, once however many wire types it harms, and at each
 * of those wire types. A fault inside the wire type's own declaration is reported there only.
 */
export function reportFaults(context: RuleContext, rule: FaultRule, fixesOf: (fault: Fault) => Fix[]): void {
  const faults = faultsInFile(context);
  if (faults.length === 0) return;
  const bySite = new Map<string, DefinitionFault[]>();
  for (const fault of faults) {
    if (fault.rule !== rule) continue;
    const { definition } = fault;
    const site = editableSite(context, fault);
    if (site?.getSourceFile() === context.file) {
      const key = `${site.pos} ${site.end} ${fault.difference?.reason ?? fault.problem?.reason}`;
      const group = bySite.get(key) ?? [];
      bySite.set(key, group);
      if (contains(definition.declaration, site)) group.unshift(fault);
      else group.push(fault);
    }
    if (definition.nameNode.getSourceFile() !== context.file || (site && contains(definition.declaration, site)))
      continue;
    context.report({
      at: definition.nameNode,
      message: fault.message,
      related: site ? [{ ...spanOf(site), message: CAUSE_MESSAGE }] : [],
      twins: site ? [spanOf(site)] : [],
      fixes: site ? regenerating(fixesOf(fault), [fault]) : [],
    });
  }
  for (const group of bySite.values()) reportAtSite(context, group, fixesOf);
}

function reportAtSite(context: RuleContext, group: readonly DefinitionFault[], fixesOf: (fault: Fault) => Fix[]): void {
  const [first] = group;
  if (!first?.site) return;
  const { site } = first;
  const elsewhere = group.filter(({ definition }) => !contains(definition.declaration, site));
  const related = elsewhere.slice(0, MAX_RELATED).map(({ definition }): RelatedLocation => ({
    ...spanOf(definition.nameNode),
    message: `It is stored as part of ${definition.name}.`,
  }));
  const twins = group.length === 1 ? [spanOf(first.definition.nameNode)] : [];
  context.report({ at: site, message: first.message, related, twins, fixes: regenerating(fixesOf(first), group) });
}

function editableSite({ program }: RuleContext, { site }: Fault): TS.Node | undefined {
  const file = site?.getSourceFile();
  return file && !file.fileName.includes("/node_modules/") && !program.isSourceFileDefaultLibrary(file)
    ? site
    : undefined;
}

function regenerating(fixes: readonly Fix[], faults: readonly DefinitionFault[]): Fix[] {
  const derived = faults.filter(({ definition }) => definition.kind === "type");
  const sourceFiles = [...new Set(derived.map(({ definition }) => definition.nameNode.getSourceFile().fileName))];
  return fixes.map((fix) => (sourceFiles.length === 0 ? fix : { ...fix, followUp: { kind: "generate", sourceFiles } }));
}
