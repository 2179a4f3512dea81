import ts from "./typescript.cjs";
import { isOwnSource } from "./paths.js";
import { readText } from "./source-text.js";
import type { Project } from "./tsconfig.js";

/** Makes programs, parsing a file again only when its text has changed. Keep one for a run, or for a whole watch. */
export class ProgramLoader {
  readonly #parsed = new Map<string, ts.SourceFile>();

  /** A project's program, as its files are now. References are read from source, so nothing has to be built first. */
  load(project: Project): ts.Program {
    const host = createHost(project.options);
    host.getSourceFile = (fileName, version) => this.#sourceFile(fileName, version, project.options);
    return ts.createProgram({
      rootNames: project.fileNames,
      options: project.options,
      projectReferences: project.references,
      host,
    });
  }

  #sourceFile(fileName: string, version: ParseOptions, options: ts.CompilerOptions): ts.SourceFile | undefined {
    const text = readText(fileName);
    if (text === undefined) return undefined;
    const format = typeof version === "object" ? version.impliedNodeFormat : undefined;
    const key = [fileName, format, parseKeyOf(options)].join();
    let file = this.#parsed.get(key);
    if (file?.text !== text) this.#parsed.set(key, (file = parseSource(fileName, text, version)));
    return file;
  }
}

/** The program that `program` would be if these files had these texts. Files that it lacks are added. */
export function programWith(program: ts.Program, texts: ReadonlyMap<string, string>): ts.Program {
  const options = program.getCompilerOptions();
  const host = createHost(options);
  host.fileExists = (fileName) =>
    texts.has(fileName) || program.getSourceFile(fileName) !== undefined || ts.sys.fileExists(fileName);
  host.getSourceFile = (fileName, version) => {
    const known = texts.has(fileName) ? undefined : program.getSourceFile(fileName);
    if (known) return known;
    const text = texts.get(fileName) ?? readText(fileName);
    return text === undefined ? undefined : parseSource(fileName, text, version);
  };
  const rootNames = [...new Set([...program.getRootFileNames(), ...texts.keys()])];
  return ts.createProgram({ rootNames, options, projectReferences: program.getProjectReferences(), host });
}

type ParseOptions = ts.ScriptTarget | ts.CreateSourceFileOptions;

/** The options that parsing and binding depend on. Projects that differ in them cannot share a parsed file. */
export function parseKeyOf(options: ts.CompilerOptions): string {
  const { target, module, moduleResolution, moduleDetection, jsx, strict, alwaysStrict } = options;
  return [target, module, moduleResolution, moduleDetection, jsx, strict, alwaysStrict].join();
}

/** Parses a file. Derivation reads doc tags from the text, and only fixes to the user's own source need them parsed. */
export function parseSource(fileName: string, text: string, version: ParseOptions): ts.SourceFile {
  const options = typeof version === "object" ? version : { languageVersion: version };
  const jsDocParsingMode = isOwnSource(fileName) ? ts.JSDocParsingMode.ParseAll : ts.JSDocParsingMode.ParseForTypeInfo;
  return ts.createSourceFile(fileName, text, { ...options, jsDocParsingMode });
}

/** A compiler host that reads any encoding, and reads referenced projects from their sources. */
export function createHost(options: ts.CompilerOptions): ts.CompilerHost {
  return Object.assign(ts.createCompilerHost(options), {
    readFile: readText,
    useSourceOfProjectReferenceRedirect: () => true,
  });
}
