import type * as TS from "typescript";
import { entryOf } from "../../schema/memoize.js";
import type { TypeScript } from "../derive/derivation.js";
import { resolvedFileOf } from "../derive/resolved-file.js";

const graphs = new WeakMap<TS.Program, ReadonlyMap<TS.SourceFile, readonly TS.SourceFile[]>>();

/** What a file's imports led to, by name. An editor makes a program for each edit, in which most files are the same. */
const resolutions = new WeakMap<TS.SourceFile, { options: TS.CompilerOptions; fileCount: number; names: string[] }>();

/** For each file, the files that import or re-export it. */
export function importersIn(ts: TypeScript, program: TS.Program): ReadonlyMap<TS.SourceFile, readonly TS.SourceFile[]> {
  const known = graphs.get(program);
  if (known) return known;
  const options = program.getCompilerOptions();
  const files = new Map(program.getSourceFiles().map((file) => [file.fileName, file]));
  const graph = new Map<TS.SourceFile, TS.SourceFile[]>();
  for (const importer of files.values()) {
    let resolved = resolutions.get(importer);
    if (
      resolved?.options !== options ||
      resolved.fileCount !== files.size ||
      !resolved.names.every((name) => files.has(name))
    ) {
      resolutions.set(
        importer,
        (resolved = { options, fileCount: files.size, names: importsOf(ts, program, importer) }),
      );
    }
    for (const name of resolved.names) {
      const exporter = files.get(name);
      if (exporter) entryOf(graph, exporter, () => []).push(importer);
    }
  }
  graphs.set(program, graph);
  return graph;
}

/** The names of the files that a file imports. One that is not found has the empty name, so that it is sought again. */
function importsOf(ts: TypeScript, program: TS.Program, file: TS.SourceFile): string[] {
  const names = new Set<string>();
  for (const statement of file.statements) {
    const specifier = specifierOf(ts, statement);
    if (!specifier) continue;
    const exporter =
      resolvedFileOf(program, specifier, file) ??
      program.getTypeChecker().getSymbolAtLocation(specifier)?.valueDeclaration;
    if (!exporter || ts.isSourceFile(exporter)) names.add(exporter?.fileName ?? "");
  }
  return [...names];
}

/** These files, and all that import one of them, directly or not. */
export function withImporters(ts: TypeScript, program: TS.Program, files: Iterable<TS.SourceFile>): Set<TS.SourceFile> {
  const found = new Set(files);
  for (const file of found) for (const importer of importersIn(ts, program).get(file) ?? []) found.add(importer);
  return found;
}

/** The module that a statement imports or re-exports. */
export function specifierOf(ts: TypeScript, statement: TS.Statement): TS.Expression | undefined {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return statement.moduleSpecifier;
  const reference = ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : undefined;
  return reference && ts.isExternalModuleReference(reference) ? reference.expression : undefined;
}
