// Generates the projects that the analysis and editor benchmarks run on.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

export const repositoryRoot = resolve(import.meta.dirname, "../../..");
export const cliPath = join(repositoryRoot, "dist/core/cli/main.js");

/** The path of the file with this number. Every fifth has a wire type. */
export const fileOf = (index) => `src/area${Math.floor(index / 100)}/file${index}.ts`;

const importOf = (index, suffix = "") => `../area${Math.floor(index / 100)}/file${index}${suffix}.js`;

function moduleSource(index, isMixed) {
  // Imports go to lower numbers, near and far, so that file 0 lies under everything.
  const uses = index === 0 ? [] : [...new Set([index >> 1, Math.floor(index / 7), Math.max(0, index - 10)])];
  const others = uses.filter((other) => !(isMixed && isJob(other)));
  return `import type { Int32 } from "wirelock";
${others.map((other) => `import { type Item${other}, score${other} } from "${importOf(other)}";`).join("\n")}

export interface Item${index} {
  id: string;
  quantity: Int32;
  price: number;
  status: "open" | "paid" | "sent";
  note?: string;
}
${index % 5 === 0 ? wireType(index, others, isMixed && index % 10 === 0) : ""}
export function score${index}(item: Item${index}): number {
  const weight = item.status === "paid" ? 2 : 1;
  return Math.round(item.price * item.quantity * weight);
}

export function summarize${index}(items: Item${index}[]${others.map((other) => `, other${other}: Item${other}`).join("")}): string {
  const open = items.filter((item) => item.status === "open").map(score${index});
  const byId = new Map(items.map((item) => [item.id, item.price]));
  let total = open.reduce((sum, score) => sum + score, 0);
${others.map((other) => `  total += score${other}(other${other});`).join("\n")}
  return ${isMixed && index % 10 === 3 ? "JSON.stringify({ total, count: byId.size, items })" : "`${byId.size}: ${total.toFixed(2)}`"};
}
`;
}

function wireType(index, others, isComputed) {
  return `
/** @wire */
export interface Order${index} {
  id: string;
  placed: Date;
  items: ${isComputed ? `Omit<Item${index}, "note">` : `Item${index}`}[];
  payment: { kind: "card"; last4: string } | { kind: "invoice"; days: Int32 };
  labels: Map<string, string>;
${others.map((other) => `  related${other}?: Item${other};`).join("\n")}
}
`;
}

const isJob = (index) => index % 100 === 99;

function jobSource(index) {
  const model = index - 4;
  return `import { Types } from "wirelock";
import { defineJob, ValueStateDescriptor } from "wirelock/stream";
import { Order${model}Info } from "${importOf(model, ".wire")}";

const last = new ValueStateDescriptor("last", Order${model}Info);

export default defineJob((env) => {
  env
    .fromCollection([], Order${model}Info)
    .filter((order) => order.items.length > 0)
    .keyBy("id")
    .process((order, ctx, out) => {
      const state = ctx.state(last);
      out.collect(order.items.length - (state.value()?.items.length ?? 0));
      state.update(order);
    }, Types.int32)
    .uid("growth${index}")
    .print();
});
`;
}

/**
 * A project of `fileCount` source files in a temporary folder, generated and locked, so that it checks clean. In a mixed
 * one, every second wire type holds a computed type, every tenth file writes JSON, and every hundredth is a job.
 */
export function createProject(fileCount, { isMixed = true } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "wirelock-bench-")));
  const write = (file, text) => {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  };
  const compilerOptions = { target: "ES2022", lib: ["ES2022"], module: "NodeNext", strict: true, skipLibCheck: true };
  write("package.json", JSON.stringify({ name: "bench", type: "module", dependencies: { wirelock: "*" } }));
  write(
    "tsconfig.json",
    JSON.stringify({ compilerOptions: { ...compilerOptions, types: ["node"] }, include: ["src"] }),
  );
  mkdirSync(join(root, "node_modules"));
  symlinkSync(repositoryRoot, join(root, "node_modules/wirelock"), "junction");
  for (const name of ["@types", "typescript-eslint"]) {
    symlinkSync(join(repositoryRoot, "node_modules", name), join(root, "node_modules", name), "junction");
  }
  for (let index = 0; index < fileCount; index++)
    write(fileOf(index), isMixed && isJob(index) ? jobSource(index) : moduleSource(index, isMixed));
  for (const command of ["generate", "lock"])
    execFileSync(process.execPath, [cliPath, command], { cwd: root, stdio: ["ignore", "ignore", 2] });
  return { root, write, remove: () => rmSync(root, { recursive: true, force: true }) };
}
