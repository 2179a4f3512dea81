import { createRequire } from "node:module";
import type { Level, Preset } from "../core/analysis/rule.js";
import { levelsOf, RULES } from "../core/analysis/rules/index.js";
import { Packages } from "../core/workspace/packages.js";
import { UserError } from "../core/support/user-error.js";
import { toEslintRule } from "./rule-adapter.js";

/** A flat configuration object. Its type is kept plain, so that it fits ESLint 9, ESLint 10 and typescript-eslint. */
export interface FlatConfig {
  name: string;
  files: string[];
  plugins: Record<string, { meta: { name: string; version: string } }>;
  rules: Record<string, Level>;
}

/** An ESLint rule, with as little said of it as a configuration needs. */
export interface PlainRule {
  create(context: unknown): Record<never, never>;
}

const { version } = createRequire(import.meta.url)("wirelock/package.json") as { version: string };

// ESLint and typescript-eslint each have a type for rules that the other refuses; both take this one.
const rules = Object.fromEntries(RULES.map((rule) => [rule.id, toEslintRule(rule) as unknown as PlainRule]));

const plugin = {
  meta: { name: "wirelock", version, namespace: "wirelock" },
  rules,
  configs: {
    /** The levels of the wirelock.config.json that applies where ESLint runs; without one, the recommended levels. */
    get recommended(): FlatConfig {
      return flatConfig(process.cwd());
    },
    /** Every rule as an error, but for those that wirelock.config.json gives a level of their own. */
    get strict(): FlatConfig {
      return flatConfig(process.cwd(), "strict");
    },
  },
  /** As `configs.recommended`, with the levels that apply in `folder`: for a package with a configuration of its own. */
  configFor(folder: string): FlatConfig {
    return flatConfig(folder);
  },
};

function flatConfig(folder: string, preset?: Preset): FlatConfig {
  const levels = Object.entries(levelsIn(folder, preset)).filter(([id]) => id in plugin.rules);
  return {
    name: `wirelock/${preset ?? "recommended"}`,
    files: ["**/*.{ts,tsx,mts,cts}"],
    plugins: { wirelock: plugin },
    rules: Object.fromEntries(levels.map(([id, level]) => [`wirelock/${id}`, level])),
  };
}

function levelsIn(folder: string, preset: Preset | undefined): Readonly<Record<string, Level>> {
  try {
    const { levels, settings } = new Packages().configOfFolder(folder);
    return preset ? { ...levelsOf(preset), ...settings.rules } : levels;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // The rules report a bad configuration as a message; thrown from here it would end ESLint with a stack trace.
    return levelsOf(preset ?? "recommended");
  }
}

export default plugin;
