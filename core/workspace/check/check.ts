import type ts from "typescript";
import { compareText } from "../../analysis/derive/mentions.js";
import type { Finding } from "../../analysis/finding.js";
import { messageOf, UserError } from "../../support/user-error.js";
import { analyzeFile } from "../analyze-file.js";
import { Packages } from "../packages.js";
import { isInside } from "../paths.js";
import { ProgramLoader } from "../programs.js";
import { resolveTarget, sourcesOf, type Target } from "../sources.js";
import { blindSpotOf } from "./blind-spots.js";
import { createLocator, type LocatedFinding } from "./located.js";
import { LockAudit } from "./lock-audit.js";

/** What to check besides the code. */
export interface CheckOptions {
  /** A Git commit whose lock the present one must continue. */
  readonly against?: string | undefined;
}

/** The outcome of a check. */
export interface CheckResult {
  /** By file and position. */
  readonly findings: readonly LocatedFinding[];
  /** What could not be checked, and why. The findings are complete only where there is none. */
  readonly failures: readonly string[];
  /** What is worth knowing before a deploy, but needs no change. */
  readonly notes: readonly string[];
  readonly fileCount: number;
}

/** Checks a folder, a source file or a tsconfig's files. Throws where it finds no project that it can load. */
export function checkPath(path: string, options: CheckOptions = {}): CheckResult {
  return new Check(resolveTarget(path), options).run();
}

class Check {
  readonly #packages = new Packages();
  readonly #loader = new ProgramLoader();
  readonly #audit = new LockAudit(this.#packages);
  readonly #findings: LocatedFinding[] = [];
  readonly #failures = new Set<string>();
  readonly #notes: string[] = [];
  #fileCount = 0;

  constructor(
    private readonly target: Target,
    private readonly options: CheckOptions,
  ) {}

  run(): CheckResult {
    this.#packages.configOfFolder(this.target.folder);
    for (const { program, files } of sourcesOf(this.target, this.#loader, (fault) =>
      this.#failures.add(fault.message),
    )) {
      const found = files.flatMap((file) => this.#attempt(file.fileName, () => this.#checkFile(program, file)));
      this.#keep(found, (name) => program.getSourceFile(name)?.text);
    }
    // A package that was not read in full would seem to have lost what was not read.
    const isComplete = this.#failures.size === 0;
    for (const root of new Set([this.#packages.rootOfFolder(this.target.folder), ...this.#audit.roots])) {
      this.#keep(
        this.#attempt(root, () => this.#checkLock(root, isComplete)),
        this.#packages.readFile,
      );
    }
    const findings = this.#findings.sort(
      (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
    );
    return { findings, failures: [...this.#failures], notes: this.#notes, fileCount: this.#fileCount };
  }

  #checkFile(program: ts.Program, file: ts.SourceFile): Finding[] {
    if (this.#packages.isIgnored(file.fileName)) return [];
    this.#fileCount++;
    const blindSpot = blindSpotOf(program, file);
    if (blindSpot) throw new UserError(blindSpot);
    const findings = analyzeFile(program, file, this.#packages, {
      mayLookAhead: () => this.target.path === this.target.folder,
      onRuleError: (rule, error) => this.#fail(`${rule} on ${file.fileName}`, error),
    });
    this.#attempt(file.fileName, () => (this.#audit.add(program, file), []));
    return findings;
  }

  #checkLock(root: string, isComplete: boolean): Finding[] {
    const { against } = this.options;
    const history = against === undefined ? undefined : this.#audit.since(root, against);
    this.#notes.push(...(history?.notes ?? []));
    this.#packages.lockAt(root);
    const isOneFile = this.target.path !== this.target.folder;
    return [...(history?.findings ?? []), ...(isComplete && !isOneFile ? this.#removedFrom(root) : [])];
  }

  /** What seems gone may only lie outside the target, so the rest of the package is read before saying so. */
  #removedFrom(root: string): Finding[] {
    const removed = this.#audit.removedFrom(root);
    const sawAll = isInside(this.target.path, root) && this.target.configPath === undefined;
    if (removed.length === 0 || sawAll) return removed;
    for (const { program, files } of sourcesOf(resolveTarget(root), this.#loader)) {
      for (const file of files)
        if (this.#packages.packageRootOf(file.fileName) === root) this.#audit.add(program, file);
    }
    return this.#audit.removedFrom(root);
  }

  #keep(findings: readonly Finding[], textOf: (file: string) => string | undefined): void {
    const locate = createLocator(textOf);
    for (const finding of findings) {
      const { rule, severity, message } = finding;
      const related = finding.related.map((place) => ({ ...locate(place), message: place.message }));
      this.#findings.push({ ...locate(finding), rule, severity, message, related });
    }
  }

  #attempt(subject: string, work: () => Finding[]): Finding[] {
    try {
      return work();
    } catch (error) {
      this.#fail(subject, error);
      return [];
    }
  }

  #fail(subject: string, error: unknown): void {
    const detail = process.env.WIRELOCK_DEBUG && error instanceof Error ? error.stack : messageOf(error);
    this.#failures.add(error instanceof UserError ? error.message : `Could not check ${subject}: ${detail}`);
  }
}
