import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ESLINT_CONFIG, runEslint } from "../support/eslint.js";
import { LspClient } from "../support/lsp-client.js";
import { repositoryRoot, TempProject } from "../support/project.js";

const { devDependencies: versions } = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));
// Later major versions do not run on Node 20.
const PNPM = "pnpm@10.34.10";
const model = (union: string) => `/** @wire */\nexport type Size = ${union};\n`;

// What `npm test` sets for its own scripts would point these installs back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/i.test(name)),
);
const run = (cwd: string, program: string, ...args: string[]) =>
  promisify(execFile)(program, args, { cwd, env, shell: false });

// Packing and installing from Git both build, so they get a copy, and leave dist/ alone for the other tests.
const copy = mkdtempSync(join(tmpdir(), "wirelock-source-"));
const projects = { pnpm: new TempProject(), git: new TempProject(), typescript7: new TempProject() };

async function install(project: TempProject, ...packages: string[]): Promise<void> {
  rmSync(project.path("node_modules"), { recursive: true });
  project.write({ "package.json": '{ "name": "user", "type": "module" }', "eslint.config.js": ESLINT_CONFIG });
  const command =
    project === projects.pnpm ? ["exec", "--yes", "--", PNPM, "add"] : ["install", "--no-audit", "--no-fund"];
  await run(project.root, "npm", ...command, "--prefer-offline", ...packages);
}

beforeAll(async () => {
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: repositoryRoot,
    encoding: "utf8",
  });
  for (const file of listed.split("\0").filter((name) => name && existsSync(join(repositoryRoot, name)))) {
    cpSync(join(repositoryRoot, file), join(copy, file));
  }
  await run(copy, "git", "init");
  await run(copy, "git", "add", ".");
  await run(copy, "git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-qm", "Snapshot");
  cpSync(join(repositoryRoot, "dist"), join(copy, "dist"), { recursive: true });
  const packed = await run(copy, "npm", "pack", "--ignore-scripts", "--silent");
  const tarball = join(copy, packed.stdout.trim());
  const linting = [`typescript-eslint@${versions["typescript-eslint"]}`];
  await Promise.all([
    // An older compiler than Wirelock's own, whose syntax kinds and flags have other numbers.
    install(projects.pnpm, tarball, versions.eslint9.replace("npm:", ""), "typescript@5.9", ...linting),
    install(projects.git, `git+${pathToFileURL(copy).href}`, `eslint@${versions.eslint}`, ...linting),
    install(projects.typescript7, tarball, versions.typescript7.replace("npm:", "")),
  ]);
}, 900_000);

afterAll(() => {
  for (const project of Object.values(projects)) project.remove();
  rmSync(copy, { recursive: true, force: true });
});

describe.each(Object.entries(projects))("installed: %s", (name, project) => {
  const bin = (program: string, ...args: string[]) =>
    run(project.root, project.path(`node_modules/.bin/${program}`), ...args);
  const finding = { rule: "no-union-reorder", message: expect.stringContaining('"m" moved from position 1 to 0') };

  it("generates serializers that compile and run, and locks them", async () => {
    project.write({ "model.ts": model('"s" | "m"') });
    for (const command of ["init", "generate", "lock", "check"]) await bin("wirelock", command);
    await bin("tsc", "--noEmit", "false", "--outDir", "out");
    const script =
      'import("./out/model.wire.js").then(({ SizeInfo }) => console.log(SizeInfo.decode(SizeInfo.encode("m"))))';
    expect((await run(project.root, process.execPath, "-e", script)).stdout).toBe("m\n");
    if (name === "typescript7") expect((await bin("tsc", "--version")).stdout).toMatch(/^Version 7\./);
  });

  it("catches a reordered union with check", async () => {
    project.write({ "model.ts": model('"m" | "s"') });
    await bin("wirelock", "generate");
    const failed = await bin("wirelock", "check", "--format", "json").catch((error) => error);
    expect(failed.code).toBe(1);
    expect(JSON.parse(failed.stdout)).toMatchObject([finding]);
  });

  // typescript-eslint cannot run on TypeScript 7.
  if (name !== "typescript7") {
    it("catches it with ESLint", () => {
      const [result] = runEslint(project.root, project.path("node_modules/eslint"), "model.ts");
      expect(result?.messages).toMatchObject([{ ruleId: `wirelock/${finding.rule}`, message: finding.message }]);
    });
  }

  it("catches it with the server, which links to a page that was installed", async () => {
    // pnpm's programs are shell scripts, and not links.
    const server = name === "pnpm" ? "wirelock/dist/server/main.js" : ".bin/wirelock-language-server";
    const client = await LspClient.start(project.root, { server: project.path(`node_modules/${server}`) });
    const diagnostics = await client.diagnostics("model.ts").finally(() => client.stop());
    expect(diagnostics).toMatchObject([{ code: finding.rule, message: finding.message }]);
    expect(readFileSync(fileURLToPath(diagnostics[0]!.codeDescription!.href), "utf8")).toContain("# no-union-reorder");
  });
});
