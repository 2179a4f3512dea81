import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../server/protocol.js";
import { pathOfUri, uriOfPath } from "../../server/uris.js";
import { TempProject } from "../support/project.js";
import { marksIn, serve } from "./session.js";

const tsconfig = (options: object, rest: object = {}) =>
  JSON.stringify({
    compilerOptions: { lib: ["ES2022"], types: [], strict: true, module: "NodeNext", ...options },
    ...rest,
  });
const stringifying = (from: string) => `import { value } from "${from}";\nJSON.stringify(value);\n`;
const FOUND = ["no-lossy-json: value"];

describe("the server", () => {
  test("follows an edit through references, path aliases and linked packages", async () => {
    const project = new TempProject({
      "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }, { path: "lib" }] }),
      "lib/package.json": JSON.stringify({ name: "lib", type: "module", exports: "./out/index.js" }),
      "lib/tsconfig.json": tsconfig({ composite: true, rootDir: "src", outDir: "out" }),
      "lib/src/index.ts": "export const value = 1;",
      "app/tsconfig.json": tsconfig(
        { jsx: "preserve", paths: { "@lib": ["../lib/src/index.ts"] } },
        { references: [{ path: "../lib" }] },
      ),
      "app/linked.mts": stringifying("lib"),
      "app/aliased.cts": stringifying("@lib"),
      "app/view.tsx": `${stringifying("lib")}export const view = <p>{value}</p>;`,
    });
    project.link("lib", project.path("lib"));
    const client = await serve(project);
    const all = () => Promise.all(["linked.mts", "aliased.cts", "view.tsx"].map((f) => marksIn(client, `app/${f}`)));
    expect(await all()).toEqual([[], [], []]);
    await client.type("lib/src/index.ts", "export const value = 1n;");
    expect(await all()).toEqual([FOUND, FOUND, FOUND]);
    await client.close("lib/src/index.ts");
    expect(await all()).toEqual([[], [], []]);
  });

  test("shows an edit in a shared package what it breaks in another", async () => {
    const size = (union: string) => `export type Size = ${union};`;
    const project = new TempProject({
      "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }, { path: "lib" }] }),
      "lib/package.json": JSON.stringify({ name: "lib", type: "module", exports: "./index.ts" }),
      "lib/tsconfig.json": tsconfig({}),
      "lib/index.ts": size('"s" | "m"'),
      "app/tsconfig.json": tsconfig({}),
      "app/order.ts": 'import type { Size } from "lib";\n/** @wire */\nexport interface Order { size: Size }',
    });
    project.link("lib", project.path("lib"));
    const client = await serve(project);
    await client.request("workspace/executeCommand", { command: COMMANDS.lock });
    await client.type("lib/index.ts", size('"m" | "s"'));
    expect(await marksIn(client, "app/order.ts")).toContain("no-union-reorder: Order");
    expect(await marksIn(client, "lib/index.ts")).toEqual(['no-union-reorder: "m"']);
    expect(await client.diagnostics("lib/index.ts")).toMatchObject([
      { relatedInformation: [{ location: { uri: client.uri("app/order.ts") } }] },
    ]);

    await client.type("lib/index.ts", `// wirelock-disable-next-line no-union-reorder\n${size('"m" | "s"')}`);
    expect(await marksIn(client, "lib/index.ts")).toEqual([]);
    await client.type("lib/index.ts", size('"m" | "s"'));
    await client.settled();
    await client.type("app/order.ts", "");
    expect(await marksIn(client, "lib/index.ts")).toEqual([]);
  });

  test("checks each root, as roots come and go, under the name that the editor knows it by", async () => {
    const source = "declare const value: bigint;\nexport default JSON.stringify(value);";
    const project = new TempProject({
      "one/tsconfig.json": tsconfig({}),
      "one/a.ts": source,
      "two/tsconfig.json": tsconfig({}),
      "two/a.ts": source,
    });
    symlinkSync(project.path("two"), project.path(".link"), "junction");
    const client = await serve(project, { folders: ["one"] });
    expect(await marksIn(client, "one/a.ts")).toEqual(FOUND);
    expect(client.published.size).toBe(1);

    const [added, removed] = [".link", "one"].map((name) => [{ name, uri: client.uri(name) }]);
    await client.notify("workspace/didChangeWorkspaceFolders", { event: { added, removed } });
    expect([await marksIn(client, "one/a.ts"), await marksIn(client, ".link/a.ts")]).toEqual([[], FOUND]);
    await client.type(".link/a.ts", "");
    expect(await marksIn(client, ".link/a.ts")).toEqual([]);
  });

  test("checks open files that no tsconfig lists, or that were never saved", async () => {
    const project = new TempProject({
      "tsconfig.json": tsconfig({}, { include: ["src"] }),
      "src/value.ts": "export const value = 1n;",
      "scripts/tool.ts": stringifying("../src/value.js"),
    });
    const client = await serve(project);
    await client.type("scripts/tool.ts");
    await client.type("src/unsaved.ts", stringifying("./value.js"));
    expect([await marksIn(client, "scripts/tool.ts"), await marksIn(client, "src/unsaved.ts")]).toEqual([FOUND, FOUND]);
    await client.close("scripts/tool.ts");
    expect(await marksIn(client, "scripts/tool.ts")).toEqual([]);

    // One that uses Wirelock counts while it is closed too, as it does on the command line.
    await client.type("scripts/tool.ts", "/** @wire */\nexport type Id = string;");
    await client.save("scripts/tool.ts");
    await client.request("workspace/executeCommand", { command: COMMANDS.lock });
    await client.close("scripts/tool.ts");
    expect(await marksIn(client, "scripts/tool.ts")).toEqual(["no-stale-generated: Id"]);
    expect(await marksIn(client, "wire.lock.json")).toEqual([]);
  });

  test("places findings rightly whatever the encoding, line endings and characters", async () => {
    const line = `const value = 1n; export const s = ["😀\u2028𝒳", JSON.stringify(value)];`;
    const files = {
      "crlf.ts": `// one\r\n// two\r\n${line}\r\n`,
      "cr.ts": `// one\r${line}`,
      "marked.ts": `\ufeff${line}`,
      "little.ts": Buffer.from(`\ufeff// é\r\n${line}`, "utf16le"),
      "big.ts": Buffer.from(`\ufeff${line}`, "utf16le").swap16(),
    };
    const client = await serve(new TempProject(files));
    for (const file of Object.keys(files)) expect(await marksIn(client, file), file).toEqual(FOUND);
    await client.type("marked.ts", files["marked.ts"]);
    expect(await marksIn(client, "marked.ts")).toEqual(FOUND);
  });
});

describe("Windows URIs", () => {
  test.each([
    ["file:///c%3A/My%20Shop/mod%C3%A8le.ts", "C:/My Shop/modèle.ts"],
    ["file:///C:/shop/", "C:/shop"],
    ["file:///d:/", "D:/"],
    ["file://server/share/a%23b.ts", "//server/share/a#b.ts"],
  ])("%s is %s, and back", (uri, path) => {
    expect(pathOfUri(uri, true)).toBe(path);
    expect(pathOfUri(uriOfPath(path, true), true)).toBe(path);
  });

  test("other schemes are no paths", () => {
    expect(pathOfUri("untitled:Untitled-1", true)).toBeUndefined();
  });
});
