import { statSync } from "node:fs";
import { dirname } from "node:path";
import { CONFIG_FILE_NAME } from "../core/workspace/config.js";
import { lockPathOf, Packages } from "../core/workspace/packages.js";
import { filesAbove } from "../core/workspace/paths.js";

let packages = new Packages();
/** The state of each lock and configuration, and which configuration each folder had, when `packages` first met it. */
const stamps = new Map<string, string>();

/** Files of one folder that follow each other this closely belong to one run, and share one look at the disk. */
const PAUSE_MS = 100;
let lastLook = { folder: "", served: new Set<string>() };
let lastServedAt = 0;

/**
 * Locks and configurations as they are on disk now. An editor keeps ESLint running for days, so they are looked at
 * again and again, and always when a file comes a second time.
 */
export function currentPackages(fileName: string): Packages {
  const folder = dirname(fileName);
  const now = Date.now();
  if (folder !== lastLook.folder || Math.abs(now - lastServedAt) > PAUSE_MS || lastLook.served.has(fileName)) {
    forgetIfChanged(folder);
    lastLook = { folder, served: new Set() };
  }
  lastServedAt = now;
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
