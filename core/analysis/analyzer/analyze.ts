import { UserError } from "../../support/user-error.js";
import type { Finding } from "../finding.js";
import type { Level } from "../rule.js";
import { levelsOf, RULES } from "../rules/index.js";
import { type AnalysisSubject, bySourceOrder, FileAnalysis } from "./file-analysis.js";

/** One file to check, and how. */
export interface AnalysisRequest extends AnalysisSubject {
  /** By rule id; a rule left out is off. The default is the recommended preset. */
  readonly levels?: Readonly<Record<string, Level>>;
  /** Told of a rule that crashed, after which the others still run. Without it the error is thrown. */
  readonly onRuleError?: (rule: string, error: unknown) => void;
}

/**
 * The findings that lie in one file, in source order. Work is cached per program, so check many files of one program
 * in a row. A `UserError` from the host, such as a corrupt lock, is passed on.
 */
export function analyze(request: AnalysisRequest): Finding[] {
  if (request.host.isIgnored(request.file.fileName)) return [];
  const levels = request.levels ?? levelsOf("recommended");
  const analysis = new FileAnalysis(request);
  const findings: Finding[] = [];
  for (const rule of RULES) {
    const level = levels[rule.id];
    if (level === undefined || level === "off") continue;
    try {
      for (const finding of analysis.run(rule, level === "error" ? "error" : "warning")) findings.push(finding);
    } catch (error) {
      if (!request.onRuleError || error instanceof UserError) throw error;
      request.onRuleError(rule.id, error);
    }
  }
  return findings.sort(bySourceOrder);
}
