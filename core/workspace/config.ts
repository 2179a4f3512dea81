import { dirname } from "node:path";
import validate from "#config-validator";
import type { ErrorObject } from "ajv";
import ignore from "ignore";
import stripJsonComments from "strip-json-comments";
import type { Level, Preset } from "../analysis/rule.js";
import { levelsOf } from "../analysis/rules/index.js";
import { entryOf } from "../schema/memoize.js";
import { didYouMean } from "../support/suggest.js";
import { messageOf, UserError } from "../support/user-error.js";
import { isInside, relativePath } from "./paths.js";
import { readText } from "./source-text.js";

/** The configuration file's name. The nearest one above a file applies to it. */
export const CONFIG_FILE_NAME = "wirelock.config.json";

/** What the configuration file holds, once it has passed config.schema.json. */
export interface Settings {
  readonly preset?: Preset;
  readonly rules?: Readonly<Record<string, Level>>;
  readonly ignore?: readonly string[];
  readonly [section: string]: unknown;
}

/** A configuration file, read and checked. */
export interface Config {
  /** Undefined where there is no file, and the defaults apply. */
  readonly path: string | undefined;
  readonly settings: Settings;
  /** Every rule's level. */
  readonly levels: Readonly<Record<string, Level>>;
  isIgnored(path: string): boolean;
}

/** Reads the configuration at `path`, or gives the defaults. A fault in it is a `UserError`. */
export function loadConfig(path: string | undefined): Config {
  const settings = path === undefined ? {} : parseSettings(path, readText(path) ?? "");
  const levels = { ...levelsOf(settings.preset ?? "recommended"), ...settings.rules };
  if (path === undefined || !settings.ignore?.length) return { path, settings, levels, isIgnored: () => false };
  const folder = dirname(path);
  // An accent may be saved as one character or two, in the pattern and in the file's name.
  const patterns = ignore({ ignorecase: false }).add(
    settings.ignore.map((pattern) => pattern.replace(/^\.\//, "/").normalize()),
  );
  const known = new Map<string, boolean>();
  const isIgnored = (file: string): boolean =>
    entryOf(known, file, () => isInside(folder, file) && patterns.ignores(relativePath(folder, file).normalize()));
  return { path, settings, levels, isIgnored };
}

function parseSettings(path: string, text: string): Settings {
  if (text.includes("\ufffd"))
    throw new UserError(`${path} is not valid UTF-8, so its paths could be misread. Save it as UTF-8.`);
  const config = parseJson(path, text);
  if (validate(config)) return config as Settings;
  throw new UserError(`${path}: ${validate.errors?.slice(0, 1).map(describeFault).join("")}`);
}

function parseJson(path: string, text: string): unknown {
  try {
    return JSON.parse(stripJsonComments(text, { trailingCommas: true }).trimEnd() || "{}");
  } catch (cause) {
    const [reason = "", position] = messageOf(cause).split(/ in JSON at position (\d+)|, (?:\.\.\.)?"/);
    const line = position === undefined ? "" : `:${text.slice(0, Number(position)).split("\n").length}`;
    throw new UserError(`${path}${line}: ${reason}. Make it valid JSON; comments are allowed.`, { cause });
  }
}

function describeFault({ instancePath, keyword, params, message, parentSchema, data }: ErrorObject): string {
  const place = instancePath.slice(1).replaceAll("/", ".");
  if (keyword === "additionalProperties") {
    const known = Object.keys((parentSchema?.properties ?? {}) as object).filter((name) => name !== "$schema");
    const name = [place, params.additionalProperty].filter(Boolean).join(".");
    return `there is no setting "${name}".${didYouMean(String(params.additionalProperty), known)} Choose from: ${known.join(", ")}.`;
  }
  if (keyword === "enum") {
    const allowed = (params.allowedValues as unknown[]).map((value) => JSON.stringify(value));
    return `"${place}" is ${JSON.stringify(data)}. Make it one of ${allowed.join(", ")}.`;
  }
  return `${place ? `"${place}"` : "its content"} ${message}.`;
}
