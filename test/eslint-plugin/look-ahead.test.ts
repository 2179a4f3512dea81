import { ESLint, type Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";
import wirelock from "wirelock/eslint-plugin";
import { tempProject } from "../support/scratch.js";

const nameOf = (index: number) => `f${String(index).padStart(3, "0")}.ts`;
const LOSSY = "export const text = JSON.stringify(new Set());\n";

it("finds in a long run what it would in each file alone, and sees the lock change after it", async () => {
  const project = tempProject({
    ...Object.fromEntries(Array.from({ length: 140 }, (_, index) => [nameOf(index), "export {};\n"])),
    "f020.ts": "export interface Part { data: unknown }\n",
    "f030.ts": LOSSY,
    "f040.ts": LOSSY,
    "f050.ts": '/// <reference lib="dom" />\nexport const copy = structuredClone(() => 1);\n',
    "f060.ts": '/** @wire */\nexport type Size = "s" | "m";\n',
    "f135.ts": 'import type { Part } from "./f020.js";\n/** @wire */\nexport interface Whole { part: Part }\n',
    "wirelock.config.json": '{ "ignore": ["f040.ts"], "rules": { "no-stale-generated": "off" } }',
  });
  const parserOptions = { projectService: true, tsconfigRootDir: project.root };
  const eslint = new ESLint({
    cwd: project.root,
    overrideConfigFile: true,
    overrideConfig: [
      { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions } },
      wirelock.configs.recommended,
      { rules: { "wirelock/no-unlocked-schema": "off", "wirelock/no-lossy-clone": "off" } },
      { files: ["f050.ts"], rules: { "wirelock/no-lossy-clone": "error" } },
    ] as Linter.Config[],
  });
  const lint = async (indexes: number[]) => {
    const found = [];
    for (const name of indexes.map(nameOf)) {
      const [{ messages }] = await eslint.lintFiles(name);
      found.push(...messages.map(({ ruleId, message }) => `${name} ${/newer/.test(message) ? "lock" : ruleId}`));
    }
    return found;
  };

  expect(await lint([...Array(140).keys()].filter((index) => index !== 60))).toEqual([
    "f020.ts wirelock/no-generic-fallback",
    "f030.ts wirelock/no-lossy-json",
    "f050.ts wirelock/no-lossy-clone",
    "f135.ts wirelock/no-generic-fallback",
  ]);
  project.write({ "wire.lock.json": '{ "lockVersion": 99 }' });
  await new Promise((resolve) => setTimeout(resolve, 150));
  expect(await lint([60])).toEqual(["f060.ts lock"]);
});
