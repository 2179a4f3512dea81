import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** An absolute path with forward slashes, which is how TypeScript names files on every system. */
export function normalizePath(path: string): string {
  return resolve(path).replaceAll(sep, "/");
}

/** The way from `folder` to `path`, with forward slashes. */
export function relativePath(folder: string, path: string): string {
  const rest = path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : "";
  // Node would resolve both paths first, which shows in a run over thousands of files.
  return rest !== "" && !/(?:^|\/)\.{0,2}(?:\/|$)|\\/.test(rest) ? rest : relative(folder, path).replaceAll(sep, "/");
}

/** Whether `path` is `folder` or lies below it. */
export function isInside(folder: string, path: string): boolean {
  const way = relativePath(folder, path);
  return way !== ".." && !way.startsWith("../") && !isAbsolute(way);
}

/** Every file called `name` in `folder` or above it, nearest first. */
export function* filesAbove(folder: string, name: string): Generator<string, undefined> {
  for (let current = resolve(folder); ; current = dirname(current)) {
    if (existsSync(join(current, name))) yield normalizePath(join(current, name));
    if (dirname(current) === current) return;
  }
}

/** Whether a file is TypeScript source of the user's own: no declaration file, and not installed. */
export function isOwnSource(path: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(path) && !/\.d\.(?:[^./]+\.)?[cm]?ts$|[\\/]node_modules[\\/]/.test(path);
}
