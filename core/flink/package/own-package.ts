import { cpSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";

/** The root of the installed `wirelock` package. */
export const OWN_ROOT = resolve(import.meta.dirname, "../../../..");

/** Where a packaged job has its copy. */
export const OWN_PLACE = "node_modules/wirelock";

const KAFKA_CLIENT = "@platformatic/kafka";

/** The packages that each import path loads. */
const PACKAGES_BY_ENTRY: Readonly<Record<string, readonly string[]>> = {
  "kafka.js": [KAFKA_CLIENT],
  "events.js": [KAFKA_CLIENT, "ajv", "ajv-formats", "yaml"],
};

const NOT_FOR_WORKERS = /^(analysis|cli|dashboard|workspace|flink\/java|connectors\/pravega\/java)$|\.d\.ts$/;

/** The packages that one of our entry files needs at run time. */
export function packagesLoadedBy(entryFile: string): readonly string[] {
  return PACKAGES_BY_ENTRY[entryFile] ?? [];
}

/** Copies what workers may load of this package. The files keep their places, since some find others by path. */
export function copyOwnPackage(target: string): void {
  const core = join(OWN_ROOT, "dist/core");
  const filter = (path: string): boolean => !NOT_FOR_WORKERS.test(relative(core, path).replaceAll(sep, "/"));
  cpSync(core, join(target, "dist/core"), { recursive: true, filter });
  cpSync(join(OWN_ROOT, "package.json"), join(target, "package.json"));
}
