import type { TSESLint } from "@typescript-eslint/utils";
import type { Finding, Fix } from "../core/analysis/finding.js";
import type { Rule } from "../core/analysis/rule.js";
import { messageOf, UserError } from "../core/support/user-error.js";
import { rulePageUrl } from "../core/workspace/rule-pages.js";
import { type FileCheck, fileCheckOf } from "./file-check.js";

type MessageId = "finding" | "fix" | "notChecked";
type Context = Readonly<TSESLint.RuleContext<MessageId, []>>;

/** What all rules share while ESLint goes over one file once. */
interface Pass {
  readonly sourceCode: object;
  check?: FileCheck;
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
      if (latest?.sourceCode !== sourceCode) latest = { sourceCode, told: [] };
      const { told } = latest;
      try {
        const check = (latest.check ??= fileCheckOf(context.filename, sourceCode));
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
