import type * as TS from "typescript";

/** A stretch of a file. Offsets count UTF-16 code units of the text without its byte-order mark. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

/** Replaces a span with `text`. */
export interface TextEdit extends Span {
  readonly text: string;
}

/** What must be written once a fix's edits are made: generated files, or entries of the lock. */
export type FollowUp =
  | { readonly kind: "generate"; readonly sourceFiles: readonly string[] }
  | { readonly kind: "lock"; readonly sourceFile: string; readonly name: string };

/** A way to mend a finding. It may change stored bytes, so it is never applied without asking. */
export interface Fix {
  readonly title: string;
  /** They never overlap, and may be in several files. */
  readonly edits: readonly TextEdit[];
  readonly followUp?: FollowUp;
  /** Set where the edits do not compile until the follow-up is done. */
  readonly needsFollowUp?: true;
}

/** Another place that explains a finding. */
export interface RelatedLocation extends Span {
  readonly message: string;
}

/** Errors fail a check; warnings do not. */
export type Severity = "error" | "warning";

/** One thing that a rule found. */
export interface Finding extends Span {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly related: readonly RelatedLocation[];
  readonly fixes: readonly Fix[];
}

/** A node's text, without the comments and space before it. */
export function spanOf(node: TS.Node): Span {
  const file = node.getSourceFile();
  return { file: file.fileName, start: node.getStart(file), end: node.end };
}

/** `text` after the edits, which must all be for that text. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** The message of the related location that causes a finding. The server finds causes in other projects by it. */
export const CAUSE_MESSAGE = "The cause is here.";
