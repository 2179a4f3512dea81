import { basename, dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { realPath } from "../core/support/real-path.js";

const ON_WINDOWS = process.platform === "win32";

/** The path of a `file:` URI as TypeScript spells it; undefined for any other URI. */
export function pathOfUri(uri: string, windows = ON_WINDOWS): string | undefined {
  try {
    const path = fileURLToPath(uri, { windows });
    return (windows ? withWindowsSpelling(path) : path).replace(/(?<=[^:])\/$/, "");
  } catch {
    return undefined;
  }
}

/** The `file:` URI of a path. */
export function uriOfPath(path: string, windows = ON_WINDOWS): string {
  return pathToFileURL(windows ? path.replaceAll("/", "\\") : path, { windows }).href;
}

/** Editors disagree on the case of the drive letter; the file system gives it in upper case. */
function withWindowsSpelling(path: string): string {
  return path.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** `path` with links followed and in the disk's letter case, as far as it exists: the compiler's name for the file. */
export function realPathOf(path: string): string {
  try {
    const real = realPath(path);
    return ON_WINDOWS ? withWindowsSpelling(real) : real;
  } catch {
    const folder = dirname(path);
    return folder === path ? path : `${realPathOf(folder).replace(/\/$/, "")}/${basename(path)}`;
  }
}
