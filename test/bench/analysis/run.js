// What the rules add to a typed ESLint run, and how `wirelock check` compares. The method is in docs/benchmarks/analysis.md.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { median, printTable, reportTarget } from "../report.js";
import { cliPath, createProject, fileOf, repositoryRoot } from "./project.js";
import { timeInTurns } from "./turns.js";

/** Rounds by the number of files. */
const ROUNDS = process.argv.includes("--quick")
  ? { wireTypes: { 1000: 1 }, mixed: { 1000: 1 } }
  : { wireTypes: { 1000: 9, 10_000: 5 }, mixed: { 1000: 3, 10_000: 1 } };

const eslintConfig = (imports, rules) => `import tseslint from "typescript-eslint";
${imports}
export default [
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } } },
  ${rules},
];`;

// The parser builds the type checker for each file whether or not a rule asks, so an empty rule's run is a typed one.
const EMPTY_RULE = `{ plugins: { peer: { rules: { empty: { create: () => ({}) } } } }, rules: { "peer/empty": "error" } }`;

const eslint = (config) => [
  join(repositoryRoot, "node_modules/eslint/bin/eslint.js"),
  "-c",
  config,
  "-f",
  "json",
  "src",
];
const countInEslint = (report) => report.flatMap(({ messages }) => messages).length;

const CONTENDERS = {
  empty: { args: eslint("empty.config.js"), count: countInEslint, expected: 0 },
  rules: { args: eslint("rules.config.js"), count: countInEslint, expected: 1 },
  check: { args: [cliPath, "check", "--format", "json"], count: (report) => report.length, expected: 1 },
};

/** Each contender's seconds in one round. A run that misses the planted fault, or finds another, is no result. */
async function timeRound(root, names) {
  const commands = names.map((name) => ["--max-old-space-size=8192", ...CONTENDERS[name].args]);
  const runs = await timeInTurns(root, commands, process.argv.includes("--whole"));
  const entries = runs.map(({ seconds, stdout, stderr }, index) => {
    const { count, expected } = CONTENDERS[names[index]];
    if (stderr || count(JSON.parse(stdout)) !== expected)
      throw new Error(`Wrong findings: ${stderr}${stdout.slice(0, 2000)}`);
    return [names[index], seconds];
  });
  return Object.fromEntries(entries);
}

async function measure(files, isMixed, rounds) {
  const { root, write, remove } = createProject(files, { isMixed });
  try {
    write("empty.config.js", eslintConfig("", EMPTY_RULE));
    write("rules.config.js", eslintConfig('import wirelock from "wirelock/eslint-plugin";', "wirelock.configs.strict"));
    write("wirelock.config.json", JSON.stringify({ preset: "strict", ignore: ["dist"] }));
    const planted = fileOf(files - 5);
    write(planted, readFileSync(join(root, planted), "utf8").replace("placed: Date", "placed: unknown"));
    const times = [];
    for (let round = 0; round < rounds; round++)
      times.push(await timeRound(root, round % 2 === 0 ? ["rules", "empty", "check"] : ["check", "empty", "rules"]));
    const ratios = (name) => times.map((round) => round[name] / round.empty).sort((a, b) => a - b);
    const seconds = (name) => median(times.map((round) => round[name]));
    const project = `${files.toLocaleString("en")} files, ${isMixed ? "mixed" : "wire types"}`;
    return { project, seconds, ratios };
  } finally {
    remove();
  }
}

/** The median, and the middle half of the rounds, which of three is all. */
function spread(sorted) {
  const quarter = Math.floor(sorted.length / 4);
  const [middle, low, high] = [median(sorted), sorted[quarter], sorted.at(-1 - quarter)].map((it) => it.toFixed(2));
  return sorted.length === 1 ? middle : `${middle} (${low} to ${high})`;
}

const byKind = [];
for (const [kind, sizes] of Object.entries(ROUNDS)) {
  const results = [];
  for (const [files, rounds] of Object.entries(sizes))
    results.push(await measure(Number(files), kind === "mixed", rounds));
  byKind.push(results);
}
printTable(
  ["Project", "Empty rule", "All rules", "check", "All rules / empty rule", "check / empty rule"],
  byKind
    .flat()
    .map(({ project, seconds, ratios }) => [
      project,
      ...["empty", "rules", "check"].map((name) => `${seconds(name).toFixed(1)} s`),
      ...["rules", "check"].map((name) => spread(ratios(name))),
    ]),
);
const [wireTypes] = byKind;
for (const { project, ratios } of wireTypes) {
  reportTarget(`All rules / empty rule, ${project}`, median(ratios("rules")), { atMost: 1.1 });
  reportTarget(`check / empty rule, ${project}`, median(ratios("check")), { atMost: 0.5 });
}
for (const [small, large] of byKind.filter((sizes) => sizes.length > 1)) {
  reportTarget(`check, ${large.project} / 1,000`, large.seconds("check") / small.seconds("check"), { atMost: 12 });
}
