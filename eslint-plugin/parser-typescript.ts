import { createRequire } from "node:module";
import type * as TS from "typescript";
import type { TypeScript } from "../core/analysis/derive/derivation.js";

const require = createRequire(import.meta.url);
const byConstructor = new Map<unknown, TypeScript>();

/**
 * The copy of TypeScript that parsed a file. It is often not the one that Wirelock depends on, and the two number their
 * syntax kinds and flags differently, so it is picked from the loaded modules by the class of its nodes.
 */
export function typescriptOf(file: TS.SourceFile): TypeScript {
  let ts = byConstructor.get(file.constructor);
  if (!ts) byConstructor.set(file.constructor, (ts = findLoaded(file) ?? installedBeside(file)));
  return ts;
}

function findLoaded(file: TS.SourceFile): TypeScript | undefined {
  return Object.entries(require.cache)
    .filter(([path]) => path.endsWith("typescript.js"))
    .map(([, module]) => module?.exports as TypeScript | undefined)
    .find((ts) => ts?.createSourceFile?.("a.ts", "", ts.ScriptTarget.Latest).constructor === file.constructor);
}

function installedBeside({ fileName }: TS.SourceFile): TypeScript {
  return createRequire(fileName)("typescript") as TypeScript;
}
