import { entryOf } from "../../schema/memoize.js";
import ts from "../typescript.cjs";
import { withImporters } from "../../analysis/analyzer/importers.js";
import { createHost } from "../programs.js";
import type { Project } from "../tsconfig.js";
import type { FileView } from "./file-view.js";
import type { ParseCache } from "./parse-cache.js";

/** How many files one step of loading takes on. */
const FILES_PER_STEP = 100;

/** One project's program, updated after an edit when it is next needed, and whatever was worked out from it. */
export class LiveProject<Result> {
  /** By file name; emptied whenever the program goes out of date. */
  readonly results = new Map<string, Result>();
  readonly #references = new Map<string, ts.ParsedCommandLine | undefined>();
  #program: ts.Program | undefined;
  #listed: ReadonlySet<string> | undefined;
  #isStale = true;
  /** How many of the project's files have been parsed and bound. */
  #loaded = 0;
  #lastChanged: string | undefined;
  /** The files of a program that has been released. */
  #formerFiles: ReadonlySet<string> | undefined;

  constructor(
    readonly project: Project,
    private readonly view: FileView,
    private readonly parsed: ParseCache,
  ) {}

  /** The program as the files are now. It reuses all it can of the one before. */
  program(): ts.Program {
    if (this.#program && !this.#isStale) return this.#program;
    const { fileNames: rootNames, options, references: projectReferences } = this.project;
    const host = this.#createHost();
    this.#program = ts.createProgram({ rootNames, options, projectReferences, host, oldProgram: this.#program });
    // The compiler names a file as the first import of it does.
    for (const file of this.#program.getSourceFiles()) file.fileName = this.#spellingOf(file.fileName);
    this.#isStale = false;
    this.#loaded = rootNames.length;
    this.#formerFiles = undefined;
    return this.#program;
  }

  /**
   * Does most of the first `program` call's work in short steps, since the compiler cannot be interrupted. Each step
   * parses and binds a few files in a program of their own, and the parse cache keeps them for the real one.
   */
  *loadSteps(): Generator<undefined, undefined> {
    const { fileNames, options: own } = this.project;
    const options = { ...own, noResolve: true, noLib: true, types: [] };
    while (fileNames.length - this.#loaded > FILES_PER_STEP) {
      const rootNames = fileNames.slice(this.#loaded, (this.#loaded += FILES_PER_STEP));
      const host: ts.CompilerHost = {
        ...this.#createHost(),
        resolveModuleNameLiterals: (names) => names.map(() => ({ resolvedModule: undefined })),
      };
      ts.createProgram({ rootNames, options, host }).getTypeChecker();
      yield;
    }
  }

  /** Every file of the program, libraries included. The last one to change and those that import it come first. */
  fileNames(): Iterable<string> {
    if (this.#formerFiles && !this.#isStale) return this.#formerFiles;
    const program = this.program();
    const changed = this.#lastChanged === undefined ? undefined : program.getSourceFile(this.#lastChanged);
    const files = new Set([...withImporters(ts, program, changed ? [changed] : []), ...program.getSourceFiles()]);
    return [...files].map(({ fileName }) => fileName);
  }

  /** Notes that a file's text has changed, if the program holds it. */
  noteChange(fileName: string): void {
    if (!this.#program?.getSourceFile(fileName) && !this.#formerFiles?.has(fileName)) return;
    this.#isStale = true;
    this.#lastChanged = fileName;
    this.results.clear();
  }

  /** Frees the program and its checker, and keeps the results. */
  release(): void {
    if (!this.#program) return;
    this.#formerFiles = new Set(this.#program.getSourceFiles().map(({ fileName }) => fileName));
    this.#program = undefined;
  }

  #createHost(): ts.CompilerHost {
    const { options } = this.project;
    const sourceOf = this.parsed.sourcesFor(options);
    const getSourceFile: typeof sourceOf = (fileName, version) => sourceOf(this.#spellingOf(fileName), version);
    return Object.assign(createHost(options), {
      readFile: this.view.read,
      fileExists: this.view.fileExists,
      directoryExists: this.view.directoryExists,
      getSourceFile,
      // Without this, each edit would list the folders of every referenced project again.
      getParsedCommandLine: (path: string) => entryOf(this.#references, path, () => this.#parseReference(path)),
    });
  }

  /** Where case is ignored, an import may spell a file otherwise than the editor and the watcher, which tell of edits. */
  #spellingOf(fileName: string): string {
    if (ts.sys.useCaseSensitiveFileNames || fileName.includes("/node_modules/")) return fileName;
    this.#listed ??= new Set(this.project.fileNames);
    return this.#listed.has(fileName) ? fileName : this.view.spellingOf(fileName);
  }

  #parseReference(path: string): ts.ParsedCommandLine | undefined {
    const host = { ...ts.sys, readFile: this.view.read, onUnRecoverableConfigFileDiagnostic: () => undefined };
    return ts.getParsedCommandLineOfConfigFile(path, undefined, host);
  }
}
