import type * as TS from "typescript";

/** What TypeScript has had since 5.3, but leaves out of its declarations. */
interface ResolvingProgram extends TS.Program {
  getResolvedModuleFromModuleSpecifier?(
    specifier: TS.Expression,
    file: TS.SourceFile,
  ): TS.ResolvedModuleWithFailedLookupLocations | undefined;
}

/** Where the program found a module. The checker tells the same, but looks for every kind of error on the way. */
export function resolvedFileOf(
  program: ResolvingProgram,
  specifier: TS.Expression,
  file: TS.SourceFile,
): TS.SourceFile | undefined {
  if (!("text" in specifier)) return undefined;
  const name = program.getResolvedModuleFromModuleSpecifier?.(specifier, file)?.resolvedModule?.resolvedFileName;
  return name === undefined ? undefined : program.getSourceFile(name);
}
