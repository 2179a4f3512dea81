import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

/** The folders of the PATH, in order. */
export function foldersOnPath(environment: NodeJS.ProcessEnv = process.env): string[] {
  return (environment.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
}

/** The full path of a program in the first of `folders` that has it. */
export function findProgram(name: string, folders: readonly string[] = foldersOnPath()): string | undefined {
  const names = process.platform === "win32" ? [`${name}.exe`, `${name}.cmd`] : [name];
  return folders.flatMap((folder) => names.map((file) => join(folder, file))).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
