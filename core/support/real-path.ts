import { realpathSync } from "node:fs";

/** A path with links followed, in the letter case that it has on the disk. It throws where there is no such file. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    // The system's own call fails on some virtual drives. Node's keeps the case as it was given.
    return realpathSync(path);
  }
}
