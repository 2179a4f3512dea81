// Builds the .vsix: the extension, the server, the TypeScript compiler with its library files, and the rule pages.
import { execFileSync, execSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { build } from "esbuild";
import { noticesOf } from "../scripts/notices.js";

const output = resolve(process.argv[2] ?? join(import.meta.dirname, "../wirelock.vsix"));
process.chdir(import.meta.dirname);

execFileSync(process.execPath, ["../node_modules/typescript7/bin/tsc", "--project", "."], { stdio: "inherit" });
rmSync("dist", { recursive: true, force: true });

const bundling = {
  absWorkingDir: import.meta.dirname,
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  supported: { "dynamic-import": false },
  metafile: true,
  logLevel: "warning",
};
// The session is a file of its own, so that a window that never starts the server never reads it.
const extension = await build({
  ...bundling,
  entryPoints: ["src/extension.ts", "src/session.ts"],
  external: ["vscode", "./session.js"],
});
const server = await build({
  ...bundling,
  entryPoints: { server: "../server/main.ts" },
  external: ["typescript"],
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
});

const isNeeded = (path) =>
  /^(?:typescript|lib|typescript\.js|lib\..*d\.ts|package\.json|.*\.txt)$/.test(basename(path));
cpSync("../node_modules/typescript", "dist/node_modules/typescript", { recursive: true, filter: isNeeded });
cpSync("../docs", "dist/docs", { recursive: true });
cpSync("../core/workspace/config.schema.json", "dist/config.schema.json");
cpSync("../LICENSE", "dist/LICENSE");
writeFileSync("dist/NOTICES.txt", noticesOf([extension.metafile, server.metafile]));

const wanted = JSON.parse(readFileSync("package.json", "utf8")).devDependencies["@vscode/vsce"];
const manifest = "node_modules/@vscode/vsce/package.json";
if (!existsSync(manifest) || JSON.parse(readFileSync(manifest, "utf8")).version !== wanted) {
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error", { stdio: "inherit" });
}
await createRequire(import.meta.url)("@vscode/vsce").createVSIX({
  packagePath: output,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
