import { symlinkSync } from "node:fs";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { ContinuousCheck } from "../../core/workspace/live/continuous-check.js";
import { LiveWorkspace } from "../../core/workspace/live/live-workspace.js";
import ts from "../../core/workspace/typescript.cjs";
import { TempProject } from "../support/project.js";

function start(files: Record<string, string>) {
  const project = new TempProject(files);
  onTestFinished(() => project.remove());
  const workspace = new LiveWorkspace({ crashed: (_, error) => expect.unreachable(String(error)), entered: () => {} });
  workspace.roots = [project.root];
  return { project, workspace, programOf: (file: string) => workspace.sceneOf(project.path(file))!.program };
}

afterEach(() => vi.useRealTimers().restoreAllMocks());

test("an edit parses only its own file again, and opening or saving nothing at all", () => {
  const { project, workspace, programOf } = start({ "a.ts": "export {};", "b.ts": "export {};" });
  const first = programOf("a.ts");
  workspace.setText(project.path("a.ts"), "export {};");
  expect(programOf("a.ts") === first).toBe(true);

  workspace.setText(project.path("a.ts"), "export const a = 1;");
  workspace.noteDiskChanges([project.path("package.json")]);
  const second = programOf("a.ts");
  const parsedAgain = second.getSourceFiles().filter((file) => first.getSourceFile(file.fileName) !== file);
  expect(parsedAgain.map(({ fileName }) => fileName)).toEqual([project.path("a.ts")]);

  project.write({ "a.ts": "export const a = 1;" });
  workspace.noteDiskChanges([project.path("a.ts")]);
  expect(programOf("a.ts") === second).toBe(true);
});

test("build output and stray files reload nothing", () => {
  vi.setSystemTime(Date.now() + 60_000);
  const { project, workspace } = start({ ".out/a.d.ts": "", ".out/a.js": "", "notes.txt": "" });
  const paths = [".out/a.d.ts", ".out/a.js", "notes.txt", ".a.ts.swp"].map((file) => project.path(file));
  expect(workspace.noteDiskChanges(paths)).toBe(false);
});

test("the files that depend on an edit are checked first", () => {
  const { project, workspace, programOf } = start({ "a.ts": "", "y.ts": "export {};", "z.ts": 'import "./y.js";' });
  programOf("y.ts");
  workspace.setText(project.path("y.ts"), "export const y = 1;");
  expect([...workspace.sourceFiles()]).toEqual(["y.ts", "z.ts", "a.ts"].map((file) => project.path(file)));
});

test("an edit reaches a file that imports it in another letter case, where the system ignores case", () => {
  const { project, workspace } = start({
    "tsconfig.json": JSON.stringify({ files: ["a.ts", "Value.ts"], compilerOptions: { lib: ["ES2022"], types: [] } }),
    "a.ts": 'import { value } from "./value.js"; JSON.stringify(value);',
    "Value.ts": "export const value = 1;",
  });
  if (ts.sys.useCaseSensitiveFileNames) {
    // A link stands in for a file system that ignores case.
    symlinkSync("Value.ts", project.path("value.ts"));
    vi.spyOn(ts.sys, "useCaseSensitiveFileNames", "get").mockReturnValue(false);
  }
  expect(workspace.reportOf(project.path("a.ts")).findings).toEqual([]);
  workspace.setText(project.path("Value.ts"), "export const value = 1n;");
  expect(workspace.reportOf(project.path("a.ts")).findings).toMatchObject([{ rule: "no-lossy-json" }]);
  expect([...workspace.sourceFiles()]).toEqual([project.path("Value.ts"), project.path("a.ts")]);
});

describe("in a large project", () => {
  const COUNT = 350;
  const source = (n: number) =>
    `import { v${n + 1} } from "./${n + 1}.js"; export const v${n} = 1n; JSON.stringify(v${n + 1});`;
  const files = Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`${n}.ts`, source(n)]));

  /** Makes every step seem slow, so that the work lets others in after each. */
  function slowClock() {
    let now = performance.now();
    vi.spyOn(performance, "now").mockImplementation(() => (now += 100));
  }

  test("loading can be cancelled, and what it has done is kept", async () => {
    const { project, workspace } = start(files);
    const readCount = () => Object.keys(files).filter((file) => workspace.view.wasOnDisk(project.path(file))).length;
    slowClock();
    const stopper = new AbortController();
    const loading = workspace.loadAll(stopper.signal);
    stopper.abort();
    await expect(loading).rejects.toThrow("aborted");
    expect(readCount()).toBe(100);
    await workspace.load(project.path("0.ts"));
    expect(readCount()).toBe(300);
    expect(workspace.reportOf(project.path("0.ts")).findings).toMatchObject([{ rule: "no-lossy-json" }]);
  });

  test("a newer edit stops a check at the next file", async () => {
    const { workspace } = start(files);
    const checked: string[] = [];
    const check = new ContinuousCheck(workspace, {
      loading: () => Promise.resolve(() => {}),
      checked(path) {
        slowClock();
        if (checked.push(path) === 3) check.restart({ open: true, closed: false }, 0);
      },
      finished: () => void checked.push("end"),
    });
    check.restart({ open: true, closed: true }, 0);
    await check.settled();
    expect(checked.slice(3)).toEqual(["end"]);
  });
});
