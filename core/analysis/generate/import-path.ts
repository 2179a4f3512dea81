import { posix } from "node:path";
import type * as TS from "typescript";
import type { TypeScript } from "../derive/derivation.js";
import { generatedFileNameOf } from "./generated-file.js";

/** How a relative import names `model.ts`. */
type Ending = "" | ".js" | ".ts";

/** The specifier with which `from`, or its generated file, imports another file of the project. */
export function importPathOf(ts: TypeScript, program: TS.Program, from: TS.SourceFile, toFileName: string): string {
  const isSameFile = toFileName === from.fileName;
  const relative = isSameFile
    ? posix.basename(toFileName)
    : posix.relative(posix.dirname(`/${from.fileName}`), `/${toFileName}`);
  const path = relative.startsWith("../") ? relative : `./${relative}`;
  const [, base = path, declaration, kind = "", suffix] = /^(.*?)(\.d)?\.([cm]?)([jt]sx?)$/s.exec(path) ?? [];
  const ending = endingFor(ts, program, from);
  if (ending === ".ts" && !declaration) return path;
  if (ending === "" && kind === "") return base;
  return `${base}.${kind}js${suffix === "tsx" && program.getCompilerOptions().jsx === ts.JsxEmit.Preserve ? "x" : ""}`;
}

/**
 * Where the compiler allows several endings, only the project's own habit tells which its run time understands. The
 * generated file's comes first, so that no other file can make it stale.
 */
function endingFor(ts: TypeScript, program: TS.Program, from: TS.SourceFile): Ending {
  const allowed = allowedEndings(ts, program.getCompilerOptions());
  if (allowed.length === 1) return allowed[0];
  for (const names of [[generatedFileNameOf(from.fileName), from.fileName], program.getRootFileNames()]) {
    for (const name of names) {
      const ending = endingsIn(ts, program.getSourceFile(name)).find((used) => allowed.includes(used));
      if (ending !== undefined) return ending;
    }
  }
  return allowed[0];
}

/** The likeliest first. */
function allowedEndings(ts: TypeScript, options: TS.CompilerOptions): [Ending, ...Ending[]] {
  const { module, noEmit, allowImportingTsExtensions, rewriteRelativeImportExtensions } = options;
  const isNode = module !== undefined && module >= ts.ModuleKind.Node16 && module !== ts.ModuleKind.Preserve;
  const allowsTs = allowImportingTsExtensions === true || rewriteRelativeImportExtensions === true;
  if (isNode) return allowsTs ? [".ts", ".js"] : [".js"];
  if (allowsTs) return rewriteRelativeImportExtensions ? [".ts", ".js", ""] : ["", ".js", ".ts"];
  return noEmit || module === ts.ModuleKind.CommonJS || module === ts.ModuleKind.Preserve ? ["", ".js"] : [".js", ""];
}

function endingsIn(ts: TypeScript, file: TS.SourceFile | undefined): Ending[] {
  return (file?.statements ?? []).flatMap((statement): Ending[] => {
    const specifier = ts.isImportDeclaration(statement) ? statement.moduleSpecifier : undefined;
    if (!specifier || !ts.isStringLiteral(specifier) || !specifier.text.startsWith(".")) return [];
    const extension = posix.extname(specifier.text);
    if (/^\.[jt]sx?$/.test(extension)) return [extension.startsWith(".js") ? ".js" : ".ts"];
    return extension === "" || extension === ".wire" ? [""] : [];
  });
}
