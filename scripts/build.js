// Compiles the sources into dist/ with the native compiler, and copies the files that it does not handle.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

// Set for suites that run side by side, where one must not rewrite dist/ under another.
if (process.env.WIRELOCK_IS_BUILT) process.exit(0);

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const compile = spawnSync(process.execPath, ["node_modules/typescript7/bin/tsc"], { stdio: ["ignore", 2, 2] });
if (compile.status !== 0) process.exit(compile.status ?? 1);

const isAsset = (path) =>
  statSync(path).isDirectory() ? basename(path) !== "target" : !/\.c?tsx?$|\.css$|\btsconfig\.json$/.test(path);
cpSync("core", "dist/core", { recursive: true, filter: isAsset });
await import("./build-dashboard.js");
await import("./build-plugin.js");

const programs = Object.values(JSON.parse(readFileSync("package.json", "utf8")).bin);
for (const program of programs.filter(existsSync)) chmodSync(program, 0o755);
