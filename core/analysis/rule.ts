import type * as TS from "typescript";
import type { TypeScript } from "./derive/derivation.js";
import type { Fix, RelatedLocation, Span } from "./finding.js";
import type { Lock } from "./lock/lock.js";

/** How a rule's findings count. */
export type Level = "off" | "warn" | "error";

/** A named set of levels. */
export type Preset = "recommended" | "strict";

/** What the analyzer needs from outside the program. It reads no file itself. */
export interface AnalysisHost {
  /** The folder of the package that a file belongs to. Files with the same answer share a lock. */
  packageRootOf(fileName: string): string;
  /** The lock of that package; an empty one where it has none. */
  lockOf(fileName: string): Lock;
  /** Whether the configuration leaves a file unchecked. */
  isIgnored(fileName: string): boolean;
  /** The text of a file that the program may lack, such as a generated one; undefined where there is no such file. */
  readFile(fileName: string): string | undefined;
}

/** What a rule hands over; the analyzer adds the rule's id and severity. */
export interface Report {
  /** A place in the file being checked. */
  readonly at: TS.Node | Span;
  readonly message: string;
  readonly related?: readonly RelatedLocation[];
  readonly fixes?: readonly Fix[];
  /** Other places where the same fault is reported. A suppression comment at any of them silences this one too. */
  readonly twins?: readonly Span[];
}

/** What a rule sees while it checks one file. */
export interface RuleContext {
  readonly ts: TypeScript;
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  readonly file: TS.SourceFile;
  readonly host: AnalysisHost;
  /** Whether it pays, for now, to work on files that have not been asked about. */
  mayLookAhead(): boolean;
  /** The file's calls and `new` expressions in source order, from one walk that all rules share. */
  calls(): readonly (TS.CallExpression | TS.NewExpression)[];
  report(report: Report): void;
}

/** One check. Its page is docs/rules/<id>.md. */
export interface Rule {
  readonly id: string;
  /** What it guards against, in one line. */
  readonly summary: string;
  /** Its level in the recommended preset. In the strict one every rule is an error. */
  readonly recommended: Level;
  /** Set where the rule also applies to code that does not use Wirelock. */
  readonly anyProject?: true;
  check(context: RuleContext): void;
}
