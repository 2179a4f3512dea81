import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { repositoryRoot } from "./support/project.js";

/** What each folder may import besides itself: folders, packages, and `node` for any built-in. */
const MAY_IMPORT = {
  "core/schema": [],
  "core/codec": ["core/schema"],
  "core/codec/platform/node": ["core/schema", "core/codec", "node"],
  "core/support": ["node"],
  "core/stream": ["core/schema", "core/codec", "core/support", "node"],
  "core/runtime": ["core/schema", "core/codec", "core/support", "core/stream", "node", "esbuild", "lmdb"],
  "core/jvm": ["core/support", "node"],
  "core/connectors": [
    "core/schema",
    "core/codec",
    "core/support",
    "core/stream",
    "core/jvm",
    "node",
    "@platformatic/kafka",
  ],
  "core/environment": ["core/codec", "core/support", "core/stream", "core/runtime", "core/connectors"],
  "core/events": [
    "core/schema",
    "core/codec",
    "core/support",
    "core/stream",
    "core/connectors",
    "node",
    "ajv",
    "ajv-formats",
    "yaml",
  ],
  "core/flink": ["core/schema", "core/codec", "core/support", "core/stream", "core/runtime", "core/jvm", "node"],
  "core/dashboard": ["core/schema", "core/support", "core/stream", "core/runtime", "node", "preact", "@dagrejs/dagre"],
  "core/analysis": ["core/schema", "core/codec", "core/support", "node:path", "type typescript"],
  "core/workspace": [
    "core/schema",
    "core/codec",
    "core/support",
    "core/events",
    "core/analysis",
    "node",
    "typescript",
    "type ajv",
    "#config-validator",
    "ignore",
    "strip-json-comments",
  ],
  "core/entries": ["core"],
  "core/cli": ["core", "node", "commander"],
  server: [
    "core/support",
    "core/analysis",
    "core/workspace",
    "node",
    "vscode-languageserver",
    "vscode-languageserver-textdocument",
  ],
  "eslint-plugin": [
    "core/schema",
    "core/support",
    "core/analysis",
    "core/workspace",
    "node",
    "type @typescript-eslint/utils",
    "type typescript",
  ],
  "client/src": ["server", "core/workspace", "node", "vscode", "vscode-languageclient"],
};

interface Import {
  /** A file of the repository, a package's name, or a built-in. */
  target: string;
  kind: "static" | "type" | "dynamic";
}

function importsOf(file: string): Import[] {
  const found: Import[] = [];
  const add = (specifier: ts.Node | undefined, kind: Import["kind"]) => {
    if (!specifier || !ts.isStringLiteral(specifier)) return;
    const text = specifier.text.replace(
      "#platform",
      posix.relative(posix.dirname(file), "core/codec/platform/node").replace(/^(?!\.)/, "./"),
    );
    const path = posix.join(posix.dirname(file), text).replace(/(\.js)?$/, "");
    const target = text.startsWith(".")
      ? (files.find((known) => known.replace(/\.tsx?$/, "") === path) ?? path)
      : /^(@[^/]+\/)?[^/]+/.exec(text)![0];
    found.push({ target, kind });
  };
  const visit = (node: ts.Node) => {
    if (ts.isImportDeclaration(node)) add(node.moduleSpecifier, node.importClause?.isTypeOnly ? "type" : "static");
    else if (ts.isExportDeclaration(node)) add(node.moduleSpecifier, node.isTypeOnly ? "type" : "static");
    else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      add(node.arguments[0], "dynamic");
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(join(repositoryRoot, file), "utf8"), ts.ScriptTarget.Latest));
  return found;
}

const files = ["core", "server", "eslint-plugin", "client/src"].flatMap((folder) =>
  readdirSync(join(repositoryRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => posix.join(folder, file.replaceAll("\\", "/"))),
);
const graph = new Map(files.map((file) => [file, importsOf(file)]));

/** What is loaded the moment `file` is. */
function loadedWith(file: string) {
  const loaded = new Set([file]);
  for (const next of loaded)
    for (const { target, kind } of graph.get(next) ?? []) if (kind === "static") loaded.add(target);
  return loaded;
}

test("imports go one way", () => {
  const breaches = files.flatMap((file) => {
    const folder = Object.keys(MAY_IMPORT).findLast((known) => file.startsWith(`${known}/`));
    if (!folder) return [`${file} is in no known folder`];
    const allows = ({ target, kind }: Import) =>
      [folder, ...MAY_IMPORT[folder]].some((rule) =>
        rule === "node"
          ? isBuiltin(target)
          : [target, `${kind} ${target}`].includes(rule) || target.startsWith(`${rule}/`),
      );
    return graph
      .get(file)!
      .filter((entry) => !allows(entry))
      .map(({ target }) => `${file} imports ${target}`);
  });
  expect(breaches).toEqual([]);
});

test("no module is loaded in a cycle", () => {
  const isInCycle = (file: string) =>
    graph.get(file)!.some(({ target, kind }) => kind === "static" && loadedWith(target).has(file));
  // The stream classes return one another, as any fluent API does.
  expect(files.filter((file) => !file.startsWith("core/stream/api/")).filter(isInCycle)).toEqual([]);
});

test.each(["wirelock", "time", "envelope", "export", "stream", "kafka", "pravega"])(
  "importing the entry point %s loads no package",
  (entry) => {
    const loaded = [...loadedWith(`core/entries/${entry}.ts`)];
    expect(loaded.length).toBeGreaterThan(5);
    expect(loaded.filter((target) => !graph.has(target) && !isBuiltin(target))).toEqual([]);
  },
);

test("only its own entry point loads the Pravega connector", () => {
  const loadsIt = (file: string) =>
    [...loadedWith(file)].some((target) => target.startsWith("core/connectors/pravega/"));
  const outside = files.filter((file) => !file.startsWith("core/connectors/pravega/"));
  expect(outside.filter(loadsIt)).toEqual(["core/entries/pravega.ts"]);
});
