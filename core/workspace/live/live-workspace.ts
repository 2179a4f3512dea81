import { type SchemaListing, schemasIn } from "../../analysis/describe/listing.js";
import type { Scene } from "../../analysis/describe/scene.js";
import type { Finding } from "../../analysis/finding.js";
import { sourceFileNamesOf } from "../../analysis/generate/generated-file.js";
import { statesIn } from "../../analysis/jobs/states.js";
import { stateNameOf } from "../../analysis/lock/lock.js";
import { mayCopyValues } from "../../analysis/lossy/call-sites.js";
import { entryOf } from "../../schema/memoize.js";
import { messageOf, UserError } from "../../support/user-error.js";
import { analyzeFile } from "../analyze-file.js";
import { Packages } from "../packages.js";
import { isOwnSource } from "../paths.js";
import type { Sources } from "../sources.js";
import ts from "../typescript.cjs";
import { reachOf } from "./disk-change.js";
import { FileView } from "./file-view.js";
import { Layout } from "./layout.js";
import { ParseCache } from "./parse-cache.js";
import { forEachInSlices } from "./slices.js";

/** What is known of one file. It is plain data, and outlives the program that it came from. */
export interface FileReport {
  readonly findings: readonly Finding[];
  readonly schemas: readonly SchemaListing[];
  /** The lock names of its job states. */
  readonly states: readonly string[];
  /** Why the file could not be checked, where the user can mend that. */
  readonly fault?: string;
}

/** Told of what happens behind the answers. */
export interface WorkspaceObserver {
  /** A fault of ours, after which the work went on. */
  crashed(during: string, error: unknown): void;
  /** A project in this folder has come into use. */
  entered(folder: string): void;
}

const EMPTY_REPORT: FileReport = { findings: [], schemas: [], states: [] };

/** An editor's projects, kept in step with unsaved text and the disk. Paths are normalized, with links followed. */
export class LiveWorkspace {
  readonly view = new FileView();
  readonly #parsed = new ParseCache(this.view);
  #packages = new Packages(this.view.read);
  #roots: readonly string[] = [];
  #layout = this.#newLayout();

  constructor(private readonly observer: WorkspaceObserver) {}

  /** The folders whose files are checked even while they are not open. */
  get roots(): readonly string[] {
    return this.#roots;
  }

  set roots(roots: readonly string[]) {
    this.#roots = roots;
    this.#resetLayout();
  }

  get packages(): Packages {
    return this.#packages;
  }

  /** Whether no project has been read since the layout last changed, so that the next check will take a while. */
  get isCold(): boolean {
    return this.#layout.projects.size === 0;
  }

  /** Whether a check would load any project. */
  hasWork(): boolean {
    const isUsed = this.roots.some((root) => this.isUsedIn(root));
    return isUsed || this.view.openFiles.some((path) => this.isWorthChecking(path));
  }

  /** Sets a file's text in the editor; undefined closes it. */
  setText(path: string, text: string | undefined): void {
    const before = this.view.readQuietly(path);
    this.view.setUnsaved(path, text);
    const after = this.view.readQuietly(path);
    if ((before === undefined) !== (after === undefined)) this.#resetLayout();
    else if (before !== after) this.#noteChange(path);
    if (text === undefined) this.#layout.reconsider(path);
  }

  /** Takes paths that were created, changed or deleted, and tells whether any of them matters. */
  noteDiskChanges(paths: Iterable<string>): boolean {
    let matters = false;
    for (const path of paths) {
      const reach = reachOf(path, this.view, this.#layout.configFiles);
      if (reach === "layout") {
        this.#resetLayout();
        return true;
      }
      if (reach === "settings") this.#resetSettings();
      if (reach === "text") this.#layout.reconsider(path);
      if (reach === "text" && !this.view.isOpen(path)) this.#noteChange(path);
      matters ||= reach !== "nothing";
    }
    return matters;
  }

  /** Whether a folder lies in a project that uses Wirelock. */
  isUsedIn(folder: string): boolean {
    return this.#layout.isUsedIn(folder);
  }

  /** Whether a file belongs to a project that uses Wirelock, or uses it itself. It loads no program. */
  concernsWirelock(path: string): boolean {
    return this.#layout.concernsWirelock(path);
  }

  /** Whether any rule could find something in a file. It loads no program. */
  isWorthChecking(path: string): boolean {
    return isOwnSource(path) && (this.concernsWirelock(path) || mayCopyValues(this.view.readQuietly(path) ?? ""));
  }

  /** Whether a source file belongs to another project than the file `from`. */
  liesElsewhere(path: string, from: string): boolean {
    return isOwnSource(path) && this.#layout.liesElsewhere(path, from);
  }

  /** Reads a file's project ahead of the first question about it, and lets other work in meanwhile. */
  async load(path: string, signal?: AbortSignal): Promise<void> {
    if (this.isWorthChecking(path)) await this.#load(path, signal);
  }

  /** The same for every project in use. Both throw only once `signal` is aborted. */
  loadAll(signal?: AbortSignal): Promise<void> {
    return this.#load(undefined, signal);
  }

  /** A file in its up-to-date program; undefined where it is not TypeScript. A broken tsconfig is a `UserError`. */
  sceneOf(path: string): Scene | undefined {
    if (!/\.(?:[cm]?ts|tsx)$/.test(path)) return undefined;
    const program = this.#layout.ownerOf(path).program();
    const file = program.getSourceFile(path);
    return file && { ts, program, checker: program.getTypeChecker(), file, host: this.#packages };
  }

  /** A file's findings and schemas. It never throws: one file's failure must not stop the rest. */
  reportOf(path: string): FileReport {
    const attempt = (compute: () => FileReport): FileReport => {
      try {
        return compute();
      } catch (error) {
        if (error instanceof UserError) return { ...EMPTY_REPORT, fault: error.message };
        this.observer.crashed(`checking ${path}`, error);
        return EMPTY_REPORT;
      }
    };
    if (!this.isWorthChecking(path)) return EMPTY_REPORT;
    return attempt(() => entryOf(this.#layout.ownerOf(path).results, path, () => attempt(() => this.#check(path))));
  }

  /**
   * Derives a file's schemas ahead of its report. Checking one file can need every schema of its project, and that
   * would hold up the editor for seconds if it were all done at once.
   */
  prepare(path: string): void {
    try {
      const scene = this.concernsWirelock(path) && !this.#layout.ownerOf(path).results.has(path) && this.sceneOf(path);
      if (scene && !this.#packages.isIgnored(path)) schemasIn(scene);
    } catch {
      // The file's report meets the same fault, and tells of it.
    }
  }

  /** The source files, under the roots, of each project that uses Wirelock. */
  *filesByProject(onFault: (fault: string) => void = () => undefined): Generator<readonly string[], undefined> {
    const tell = (error: unknown): void => {
      if (!(error instanceof UserError)) this.observer.crashed("loading a project", error);
      onFault(messageOf(error));
    };
    for (const [, paths] of this.#layout.filesByProject(tell)) yield paths;
  }

  /** The same files in one list. */
  *sourceFiles(): Generator<string, undefined> {
    for (const paths of this.filesByProject()) yield* paths;
  }

  /** The same files with their programs, for work that needs them all: a project that fails to load is an error. */
  *sources(isWanted: (path: string) => boolean = () => true): Generator<Pick<Sources, "program" | "files">, undefined> {
    const fail = (error: unknown): never => {
      throw error;
    };
    for (const [live, all] of this.#layout.filesByProject(fail)) {
      const paths = all.filter(isWanted);
      if (paths.length === 0) continue;
      const program = live.program();
      yield { program, files: paths.flatMap((path) => program.getSourceFile(path) ?? []) };
    }
  }

  async #load(path: string | undefined, signal: AbortSignal | undefined): Promise<void> {
    // A file's report meets the same fault, and tells of it.
    await forEachInSlices(this.#layout.loadSteps(path), signal).catch(() => undefined);
    signal?.throwIfAborted();
  }

  #check(path: string): FileReport {
    const scene = this.sceneOf(path);
    if (!scene || this.#packages.isIgnored(path)) return EMPTY_REPORT;
    const onRuleError = (rule: string, error: unknown): void => this.observer.crashed(`${rule} in ${path}`, error);
    const findings = analyzeFile(scene.program, scene.file, this.#packages, { onRuleError });
    const schemas = schemasIn(scene);
    const states = statesIn(ts, scene.program, scene.file).map(stateNameOf);
    return findings.length + schemas.length + states.length === 0 ? EMPTY_REPORT : { findings, schemas, states };
  }

  #newLayout(): Layout<FileReport> {
    return new Layout({
      view: this.view,
      parsed: this.#parsed,
      roots: this.#roots,
      isIgnored: (path) => this.#packages.isIgnored(path),
      entered: (folder) => this.observer.entered(folder),
    });
  }

  #noteChange(path: string): void {
    // A generated file bears on its source's findings even where no program holds it.
    const touched = [path, ...sourceFileNamesOf(path)];
    for (const live of this.#layout.projects.values()) for (const file of touched) live.noteChange(file);
  }

  #resetSettings(): void {
    this.#packages = new Packages(this.view.read);
    this.#layout.forgetUsage();
    for (const live of this.#layout.projects.values()) live.results.clear();
  }

  #resetLayout(): void {
    this.view.forgetDisk();
    this.#parsed.age();
    this.#layout = this.#newLayout();
    this.#resetSettings();
  }
}
