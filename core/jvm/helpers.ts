import { copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { buildModule, type BuiltModule } from "./build.js";
import type { JavaModule } from "./libraries.js";

const PACKED = "packed";

/** Those whose connectors have been imported, by the job or by any package that it uses. */
const declared: JavaModule[] = [];

/**
 * Declares Java code that a connector runs beside the job, and gives the function that loads it. Call it when the
 * connector is imported, so that a packaged job carries the helper exactly where it may need it.
 */
export function declareHelper(module: JavaModule): () => Promise<BuiltModule> {
  declared.push(module);
  return async () => packedModule(module) ?? (await buildModule(module));
}

/** Puts the declared helpers' jars into a copy of the package at `root`, which then needs neither a JDK nor Maven. */
export async function packHelpers(root: string, copy: string): Promise<void> {
  for (const module of declared) {
    const folder = join(copy, relative(root, module.directory), PACKED);
    mkdirSync(folder, { recursive: true });
    for (const jar of (await buildModule(module)).classpath) copyFileSync(jar, join(folder, basename(jar)));
  }
}

function packedModule({ name, directory, neededBy }: JavaModule): BuiltModule | undefined {
  const folder = join(directory, PACKED);
  if (!existsSync(folder)) return undefined;
  const jar = join(folder, `${name}.jar`);
  const jars = readdirSync(folder).map((file) => join(folder, file));
  const libraries = jars.filter((path) => path !== jar).sort();
  return { jar, libraries, classpath: [jar, ...libraries], neededBy };
}
