import { cpSync, writeFileSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { packHelpers } from "../../jvm/helpers.js";
import { bundleJob } from "../../runtime/job/bundle.js";
import type { PreparedJob } from "../plan/prepare.js";
import { CodeFiles, type JobManifest } from "../worker/manifest.js";
import { copyOwnPackage, OWN_PLACE, OWN_ROOT, packagesLoadedBy } from "./own-package.js";
import { PackageTree } from "./package-tree.js";

const SEED_FOLDER = "savepoint";

/** Writes what workers on this machine run. Packages and the savepoint stay where they are. */
export function writeLocalCode(folder: string, { program, manifest }: PreparedJob): void {
  writeFiles(folder, program.bundle.code, manifest, new URL("../worker/main.js", import.meta.url).href);
}

/** Writes what workers on any machine with Node run: the job, Wirelock, all that they load, and the savepoint. */
export async function writePortableCode(folder: string, { program, manifest, plan }: PreparedJob): Promise<void> {
  const packages = new PackageTree("wirelock");
  const ownDependencies = new Set(plan.config.stateBackend === "disk" ? ["lmdb"] : []);
  const entryFiles = new Set<string>();
  const ownEntries = join(OWN_ROOT, "dist/core/entries") + sep;
  const { code } = await bundleJob(program.bundle.file, {
    relocate(file) {
      if (!file.startsWith(ownEntries)) return `./${packages.addFile(file)}`;
      entryFiles.add(file);
      for (const name of packagesLoadedBy(basename(file))) ownDependencies.add(name);
      return `./${OWN_PLACE}/dist/core/entries/${basename(file)}`;
    },
  });
  packages.addDependencies([...ownDependencies], OWN_ROOT, OWN_PLACE);
  packages.copyTo(folder);
  copyOwnPackage(join(folder, OWN_PLACE));
  // One that the job imports only as it runs has not declared its helpers yet.
  for (const file of entryFiles) await import(pathToFileURL(file).href);
  await packHelpers(OWN_ROOT, join(folder, OWN_PLACE));

  if (manifest.seed !== undefined) cpSync(manifest.seed, join(folder, SEED_FOLDER), { recursive: true });
  const seed = manifest.seed && SEED_FOLDER;
  writeFiles(folder, code, { ...manifest, seed }, `./${OWN_PLACE}/dist/core/flink/worker/main.js`);
}

function writeFiles(folder: string, code: string, manifest: JobManifest, workerModule: string): void {
  writeFileSync(join(folder, CodeFiles.job), code);
  writeFileSync(join(folder, CodeFiles.manifest), JSON.stringify(manifest));
  writeFileSync(
    join(folder, CodeFiles.worker),
    `import { runWorker } from ${JSON.stringify(workerModule)};\nawait runWorker(import.meta.dirname, process.argv[2]);\n`,
  );
}
