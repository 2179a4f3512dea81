import { resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

const OWN_FOLDER = resolve(import.meta.dirname, "../..") + sep;
const OWN_URL = pathToFileURL(OWN_FOLDER).href;
const MAX_CAUSES = 10;

/** Something thrown, for a person to read. */
export interface ThrownDescription {
  readonly message: string;
  /** The frames in the user's code, one a line. Absent where there are none. */
  readonly stack?: string;
}

/** Describes an error by its message and the user's part of its stack, or of the stack of what caused it. */
export function describeThrown(thrown: unknown): ThrownDescription {
  if (!(thrown instanceof Error)) return { message: typeof thrown === "string" ? thrown : inspect(thrown) };
  let error: unknown = thrown;
  for (let depth = 0; error instanceof Error && depth < MAX_CAUSES; depth++, error = error.cause) {
    const frames = (error.stack ?? "").split("\n").filter(isUserFrame);
    if (frames.length > 0) return { message: thrown.message, stack: frames.join("\n") };
  }
  return { message: thrown.message };
}

function isUserFrame(line: string): boolean {
  return (
    /^\s+at .*:\d+:\d+\)?$/.test(line) &&
    !/[( ]node:|wirelock-job-|node_modules[\\/]lmdb[\\/]/.test(line) &&
    !isOwn(line)
  );
}

function isOwn(line: string): boolean {
  return line.includes(OWN_FOLDER) || line.includes(OWN_URL);
}
