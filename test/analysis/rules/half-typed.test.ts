import fc from "fast-check";
import { expect, it } from "vitest";
import { analyzeFile } from "../../../core/workspace/analyze-file.js";
import { Packages } from "../../../core/workspace/packages.js";
import { ProgramLoader, programWith } from "../../../core/workspace/programs.js";
import { loadProject } from "../../../core/workspace/tsconfig.js";
import { tempProject } from "../../support/scratch.js";
import { layOut } from "./case.js";
import { CASES } from "./cases/index.js";

/** A cut as typing leaves it: where it starts, as a share of the text, and how many characters are missing. */
const cut = fc.tuple(fc.integer({ min: 0, max: 999 }), fc.constantFrom(1, 2, 5, 12, 40, Infinity));

it("no rule crashes on half-typed code, and every span and fix stays within its file", () => {
  const project = tempProject({});
  layOut(project, new Map(CASES.map((one, index) => [`case${index}`, one])));
  const { fileNames, ...rest } = loadProject(project.path("tsconfig.json"));
  const whole = new ProgramLoader().load({ fileNames, ...rest });
  const cuts = fc.noBias(fc.array(cut, { minLength: fileNames.length, maxLength: fileNames.length }));
  let found = 0;

  for (const round of fc.sample(cuts, { seed: 5, numRuns: 5 })) {
    const texts = fileNames.map((name, index): [string, string] => {
      const { text } = whole.getSourceFile(name)!;
      const [share, length] = round[index]!;
      const start = Math.floor((text.length * share) / 1000);
      return [name, text.slice(0, start) + text.slice(start + length)];
    });
    const program = programWith(whole, new Map(texts));
    const packages = new Packages();
    for (const [name, text] of texts) {
      const onRuleError = (rule: string, error: unknown) => {
        throw new Error(`${rule} crashed on:\n${text}`, { cause: error });
      };
      const findings = analyzeFile(program, program.getSourceFile(name)!, packages, { onRuleError });
      found += findings.length;
      for (const { start, end, file } of findings.flatMap((one) => [
        one,
        ...one.related,
        ...one.fixes.flatMap(({ edits }) => edits),
      ])) {
        expect(0 <= start && start <= end && end <= program.getSourceFile(file)!.text.length, text).toBe(true);
      }
      for (const { edits } of findings.flatMap(({ fixes }) => fixes)) {
        const overlap = edits.some((a) =>
          edits.some((b) => a !== b && a.file === b.file && a.start < b.end && b.start < a.end),
        );
        expect(overlap, text).toBe(false);
      }
    }
  }
  expect(found).toBeGreaterThan(100);
});
