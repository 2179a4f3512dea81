import { statSync } from "node:fs";
import { dirname } from "node:path";
import { CONFIG_FILE_NAME } from "../core/workspace/config.js";
import { lockPathOf, Packages } from "../core/workspace/packages.js";
import { filesAbove } from "../core/workspace/paths.js";

let packages = new Packages();
/** The state of each lock and configuration, and which configuration each folder had, when `packages` first met it. */
const stamps = new Map<string, string>();

/** How long one look at the disk serves the files of a folder, in a run over many. */
const LOOK_LASTS_MS = 100;
let lastLook = { folder: "", at: 0, served: new Set<string>() };

/**
 * Locks and configurations as they are on disk now. An editor keeps ESLint running for days, so they are looked at
 * again and again, and always when a file comes a second time.
 */
export function currentPackages(fileName: string): Packages {
  const [folder, now] = [dirname(fileName), performance.now()];
  if (folder !== lastLook.folder || now - lastLook.at > LOOK_LASTS_MS || lastLook.served.has(fileName)) {
    forgetIfChanged(folder);
    lastLook = { folder, at: now, served: new Set() };
  }
  lastLook.served.add(fileName);
  return packages;
}

function forgetIfChanged(folder: string): void {
  const root = packages.rootOfFolder(folder);
  const configPath = filesAbove(folder, CONFIG_FILE_NAME).next().value;
  const current = new Map([
    [folder, configPath ?? ""],
    [lockPathOf(root), stampOf(lockPathOf(root))],
  ]);
  if (configPath !== undefined) current.set(configPath, stampOf(configPath));
  if ([...current].some(([path, stamp]) => (stamps.get(path) ?? stamp) !== stamp)) {
    packages = new Packages();
    stamps.clear();
  }
  for (const [path, stamp] of current) stamps.set(path, stamp);
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
}
