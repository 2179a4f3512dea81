import type { TSESLint } from "@typescript-eslint/utils";
import { FileAnalysis } from "../core/analysis/analyzer/file-analysis.js";
import type { Finding, Fix } from "../core/analysis/finding.js";
import type { Rule } from "../core/analysis/rule.js";
import { messageOf, UserError } from "../core/support/user-error.js";
import type { Config } from "../core/workspace/config.js";
import type { Packages } from "../core/workspace/packages.js";
import { isOwnSource } from "../core/workspace/paths.js";
import { rulePageUrl } from "../core/workspace/rule-pages.js";
import { currentPackages } from "./current-packages.js";
import { lookAheadFrom } from "./look-ahead.js";
import { typescriptOf } from "./parser-typescript.js";

type MessageId = "finding" | "fix" | "notChecked";
type Context = Readonly<TSESLint.RuleContext<MessageId, []>>;

const NO_TYPES =
  "Wirelock's rules need type information. In your ESLint configuration, use typescript-eslint's parser and set " +
  "languageOptions: { parserOptions: { projectService: true } }.";

/** What all rules share while ESLint goes over one file once. */
interface Pass {
  readonly sourceCode: object;
  /** The findings of one rule. It throws what keeps the file from being checked. */
  readonly check: (rule: Rule) => readonly Finding[];
  /** Faults in the set-up, which are told once and not by every rule. */
  readonly told: string[];
}

/** ESLint creates all rules for one file before it goes on to the next. */
let latest: Pass | undefined;

/** The ESLint rule that reports one rule's findings. */
export function toEslintRule(rule: Rule): TSESLint.RuleModule<MessageId> {
  return {
    meta: {
      type: "problem",
      docs: { description: rule.summary, url: rulePageUrl(rule.id) },
      messages: { finding: "{{message}}", fix: "{{title}}", notChecked: "{{message}}" },
      hasSuggestions: true,
      schema: [],
    },
    create(context) {
      const { sourceCode } = context;
      if (latest?.sourceCode !== sourceCode) latest = { sourceCode, check: checkerFor(context), told: [] };
      const { check, told } = latest;
      try {
        for (const finding of check(rule)) report(context, finding);
      } catch (error) {
        const message = error instanceof UserError ? error.message : `${rule.id} failed here: ${messageOf(error)}`;
        if (!told.includes(message)) {
          context.report({ loc: { line: 1, column: 0 }, messageId: "notChecked", data: { message } });
          told.push(message);
        }
      }
      return {};
    },
  };
}

function checkerFor({ sourceCode, filename }: Context): Pass["check"] {
  if (!isOwnSource(filename)) return () => [];
  let host: Packages | undefined;
  let config: Config | undefined;
  let analysis: FileAnalysis | undefined;
  return (rule) => {
    host ??= currentPackages(filename);
    config ??= host.configOf(filename);
    if (config.settings.rules?.[rule.id] === "off") return [];
    if (analysis === undefined) {
      if (config.isIgnored(filename)) return [];
      const program = sourceCode.parserServices?.program;
      const file = sourceCode.parserServices?.esTreeNodeToTSNodeMap?.get(sourceCode.ast);
      if (!program || !file) throw new UserError(NO_TYPES);
      const mayLookAhead = lookAheadFrom(program, file);
      analysis = new FileAnalysis({ ts: typescriptOf(file), program, file, host, mayLookAhead, leaveEslintComments: true });
    }
    return analysis.run(rule, "error");
  };
}

function report(context: Context, finding: Finding): void {
  const { sourceCode } = context;
  const fixes = finding.fixes.filter(
    ({ edits, needsFollowUp }) =>
      !needsFollowUp && edits.length > 0 && edits.every(({ file }) => file === finding.file),
  );
  context.report({
    loc: { start: sourceCode.getLocFromIndex(finding.start), end: sourceCode.getLocFromIndex(finding.end) },
    messageId: "finding",
    data: { message: finding.message },
    suggest: fixes.map((fix) => ({ messageId: "fix", data: { title: fix.title }, fix: toEslintFix(fix) })),
  });
}

function toEslintFix({ edits }: Fix): TSESLint.ReportFixFunction {
  return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text));
}
