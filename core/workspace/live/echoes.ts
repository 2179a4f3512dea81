import { CAUSE_MESSAGE, type Finding } from "../../analysis/finding.js";
import { entryOf } from "../../schema/memoize.js";
import type { LiveWorkspace } from "./live-workspace.js";

/**
 * Repeats findings at their causes in other projects. A shared package's program does not hold the wire types that
 * use it, so its own check cannot show an edit what it harms.
 */
export class Echoes {
  readonly #byFile = new Map<string, { readonly text: string | undefined; readonly findings: Finding[] }>();

  constructor(private readonly workspace: LiveWorkspace) {}

  get files(): string[] {
    return [...this.#byFile.keys()];
  }

  /** Takes one file's findings. A cause is given one echo for each rule, however many wire types it harms. */
  add(findings: readonly Finding[]): void {
    for (const { rule, severity, message, related, file, start, end } of findings) {
      const cause = related.find((place) => place.message === CAUSE_MESSAGE);
      if (!cause || !this.workspace.liesElsewhere(cause.file, file)) continue;
      const known = entryOf(this.#byFile, cause.file, () => ({
        text: this.workspace.view.readQuietly(cause.file),
        findings: [],
      }));
      const harmed = { file, start, end, message: "It is stored as part of this." };
      const echo = { ...cause, rule, severity, message, related: [harmed], fixes: [] };
      if (!known.findings.some((other) => isAlike(other, echo))) known.findings.push(echo);
    }
  }

  /** A file's own findings, and the echoes that they lack. Once it is edited, the echoes' places no longer hold. */
  addedTo(path: string, own: readonly Finding[]): readonly Finding[] {
    const known = this.#byFile.get(path);
    const { view, packages } = this.workspace;
    if (!known || known.text !== view.readQuietly(path) || packages.isIgnored(path)) return own;
    return [...own, ...known.findings.filter((echo) => !own.some((finding) => isAlike(finding, echo)))];
  }
}

function isAlike(a: Finding, b: Finding): boolean {
  return a.rule === b.rule && a.start === b.start;
}
