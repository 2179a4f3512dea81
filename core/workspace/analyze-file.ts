import ts from "./typescript.cjs";
import { type AnalysisRequest, analyze } from "../analysis/analyzer/analyze.js";
import type { Finding } from "../analysis/finding.js";
import type { Packages } from "./packages.js";

/** A file's findings under its own lock and configuration. A fault in either is a `UserError`. */
export function analyzeFile(
  program: ts.Program,
  file: ts.SourceFile,
  packages: Packages,
  options: Pick<AnalysisRequest, "onRuleError" | "mayLookAhead"> = {},
): Finding[] {
  const { levels } = packages.configOf(file.fileName);
  return analyze({ ts, program, file, host: packages, levels, ...options });
}
