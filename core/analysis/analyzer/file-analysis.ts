import type * as TS from "typescript";
import type { TypeScript } from "../derive/derivation.js";
import { type Finding, type Severity, type Span, spanOf } from "../finding.js";
import type { AnalysisHost, Report, Rule, RuleContext } from "../rule.js";
import { isSuppressed } from "./suppression.js";
import { callsIn } from "./syntax.js";

/** One file of a program. */
export interface AnalysisSubject {
  /** The copy of TypeScript that made the program. */
  readonly ts: TypeScript;
  readonly program: TS.Program;
  readonly file: TS.SourceFile;
  readonly host: AnalysisHost;
  /** Set by a caller that applies `eslint-disable` comments itself. */
  readonly leaveEslintComments?: boolean;
  /** True while the caller expects to check most files of the program. It changes no finding, and saves time. */
  readonly mayLookAhead?: () => boolean;
}

/** Runs rules on one file, one at a time. Most find nothing, and then cost no more than their own first test. */
export class FileAnalysis {
  readonly #context: RuleContext;
  readonly #withEslintComments: boolean;
  #reports: Report[] = [];

  constructor({ ts, program, file, host, leaveEslintComments, mayLookAhead = () => false }: AnalysisSubject) {
    this.#withEslintComments = !leaveEslintComments;
    this.#context = {
      ts,
      program,
      checker: program.getTypeChecker(),
      file,
      host,
      mayLookAhead,
      calls: () => callsIn(ts, file),
      report: (report) => void this.#reports.push(report),
    };
  }

  /** The rule's findings that lie in the file and that no comment silences, in source order. */
  run(rule: Rule, severity: Severity): Finding[] {
    if (this.#reports.length > 0) this.#reports = [];
    rule.check(this.#context);
    return this.#reports.length === 0 ? [] : this.#findingsOf(rule.id, severity);
  }

  #findingsOf(rule: string, severity: Severity): Finding[] {
    const { ts, program, file } = this.#context;
    const silenced = (span: Span, withEslintComments: boolean): boolean => {
      const source = program.getSourceFile(span.file);
      return source !== undefined && isSuppressed(ts, source, rule, span.start, withEslintComments);
    };
    const seen = new Set<string>();
    const findings: Finding[] = [];
    for (const { at, message, related = [], fixes = [], twins = [] } of this.#reports) {
      const span = "kind" in at ? spanOf(at) : at;
      const key = `${span.start} ${span.end} ${message}`;
      if (span.file !== file.fileName || seen.has(key)) continue;
      seen.add(key);
      if (silenced(span, this.#withEslintComments) || twins.some((twin) => silenced(twin, true))) continue;
      findings.push({ file: span.file, start: span.start, end: span.end, rule, severity, message, related, fixes });
    }
    return findings.sort(bySourceOrder);
  }
}

/** Orders the findings of one file. */
export function bySourceOrder(a: Span, b: Span): number {
  return a.start - b.start || a.end - b.end;
}
