import type { TSESLint } from "@typescript-eslint/utils";
import type * as TS from "typescript";
import { FileAnalysis } from "../core/analysis/analyzer/file-analysis.js";
import type { Finding } from "../core/analysis/finding.js";
import type { Rule } from "../core/analysis/rule.js";
import { UserError } from "../core/support/user-error.js";
import type { Packages } from "../core/workspace/packages.js";
import { isOwnSource } from "../core/workspace/paths.js";
import { currentPackages } from "./current-packages.js";
import { LookAhead } from "./look-ahead.js";
import { typescriptOf } from "./parser-typescript.js";

/** Gives the findings of one rule in one file. It throws what keeps the file from being checked. */
export type FileCheck = (rule: Rule) => readonly Finding[];

const NO_TYPES =
  "Wirelock's rules need type information. In your ESLint configuration, use typescript-eslint's parser and set " +
  "languageOptions: { parserOptions: { projectService: true } }.";

const NONE: readonly Finding[] = [];

const runs = new WeakMap<TS.Program, { readonly host: Packages; readonly ahead: LookAhead }>();

/** The check of a file that ESLint has parsed. */
export function fileCheckOf(fileName: string, { parserServices, ast }: Readonly<TSESLint.SourceCode>): FileCheck {
  if (!isOwnSource(fileName)) return () => NONE;
  const host = currentPackages(fileName);
  const program = parserServices?.program;
  const file = parserServices?.esTreeNodeToTSNodeMap?.get(ast);
  if (!program || !file) {
    return configured(host, fileName, () => {
      throw new UserError(NO_TYPES);
    });
  }
  let run = runs.get(program);
  if (run?.host !== host) runs.set(program, (run = { host, ahead: new LookAhead(program) }));
  const { ahead } = run;
  const checkOf = (name: string, source: TS.SourceFile): FileCheck =>
    configured(host, name, () => {
      const subject = { ts: typescriptOf(source), program, file: source, host };
      return new FileAnalysis({ ...subject, mayLookAhead: ahead.pays, leaveEslintComments: true });
    });
  const passed = ahead.passedBy(
    file,
    (other, rules) => isOwnSource(other.fileName) && passes(checkOf(other.fileName, other), rules),
  );
  let check: FileCheck | undefined;
  return (rule) => {
    if (passed?.has(rule)) return NONE;
    ahead.rules.add(rule);
    return (check ??= checkOf(fileName, file))(rule);
  };
}

/** A check that leaves out what the configuration does, and only then starts the analysis. */
function configured(host: Packages, fileName: string, start: () => FileAnalysis): FileCheck {
  let levels: Readonly<Record<string, string>> | undefined;
  let analysis: FileAnalysis | undefined;
  return (rule) => {
    levels ??= host.configOf(fileName).settings.rules ?? {};
    if (levels[rule.id] === "off" || (!analysis && host.isIgnored(fileName))) return NONE;
    return (analysis ??= start()).run(rule, "error");
  };
}

function passes(check: FileCheck, rules: ReadonlySet<Rule>): boolean {
  try {
    for (const rule of rules) if (check(rule).length > 0) return false;
    return true;
  } catch {
    // It is thrown again, and reported, when ESLint comes to the file.
    return false;
  }
}
