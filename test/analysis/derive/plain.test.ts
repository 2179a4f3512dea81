import fc from "fast-check";
import ts from "typescript";
import { expect, onTestFinished, test } from "vitest";
import type { Derivation } from "../../../core/analysis/derive/derivation.js";
import { Deriver } from "../../../core/analysis/derive/deriver.js";
import { Extensions } from "../../../core/analysis/derive/extensions.js";
import { Hints } from "../../../core/analysis/derive/hints.js";
import { PlainTypes } from "../../../core/analysis/derive/plain/plain-types.js";
import { Symbols } from "../../../core/analysis/derive/symbols.js";
import { emitFile } from "../../../core/analysis/generate/emit-file.js";
import { isTypeDeclaration } from "../../../core/analysis/model/definitions.js";
import { reachable } from "../../../core/schema/graph.js";
import { CASES, GEOMETRY } from "./cases.js";
import { declarationFiles, MAPPERS, SHARED } from "./random-declarations.js";
import { Sample, spell } from "./sample.js";

/** Derives every type of these files from its text and through the checker, and gives the names of the plain ones. */
function expectAgreement(files: Record<string, string>, options: object = {}): string[] {
  const sample = new Sample(files, options);
  onTestFinished(() => sample.remove());
  const { program, file } = sample.load();
  const symbols = new Symbols(ts, program);
  const hints = new Hints(symbols);
  const builders = { applyFactory: () => undefined, migrationOf: () => undefined };
  const context = { symbols, hints, extensions: new Extensions(hints), builders };
  const plainTypes = new PlainTypes(context);
  const plain: string[] = [];
  for (const source of Object.keys(files).flatMap((name) => file(name) ?? [])) {
    const deriver = new Deriver(context);
    const [fromText, fromChecker]: Derivation[][] = [[], []];
    for (const declaration of source.statements.filter((node) => isTypeDeclaration(ts, node))) {
      const node = declaration.name!;
      const derivation = plainTypes.derive(node);
      if (!derivation) continue;
      plain.push(node.text);
      fromText.push(derivation);
      const type = symbols.checker.getTypeAtLocation(node);
      fromChecker.push(deriver.run(type, hints.at(declaration), { node, name: node.text }));
    }
    expect(outcomeOf(symbols, source, fromText), source.text).toEqual(outcomeOf(symbols, source, fromChecker));
  }
  return plain;
}

/** The generated text also shows which nodes are shared. */
function outcomeOf(symbols: Symbols, source: ts.SourceFile, derivations: Derivation[]) {
  const placeOf = (node?: ts.Node) => node && `${node.getSourceFile().fileName} ${node.pos} ${node.end} ${node.kind}`;
  const type = { module: "types", exported: "T", local: "T", members: [] };
  const roots = derivations.map(({ schema }, index) => ({ infoName: `Info${index}`, type, schema }));
  return {
    schemas: derivations.map(({ schema }) => spell(schema)),
    problems: derivations.flatMap(({ problems }) => problems.map(({ reason }) => reason)),
    origins: derivations.map(({ schema, origins }) =>
      reachable(schema)
        .flatMap((node) => (origins.has(node) ? [origins.get(node)!.node, ...origins.get(node)!.parts] : []))
        .map(placeOf),
    ),
    generated: emitFile(symbols, source, roots, new Map()),
  };
}

const randomFiles = (seed: number, files = declarationFiles) =>
  Object.fromEntries(fc.sample(files, { seed, numRuns: 150 }).map((text, index) => [`f${index}.ts`, text]));

test.each([
  ["", 1, {}, {}],
  [", with mappers", 2, { "mappers.ts": MAPPERS }, {}],
  [", with loose optional fields", 3, {}, { exactOptionalPropertyTypes: false, stableTypeOrdering: true }],
])("random types that are plain come out as they do through the checker%s", (_, seed, more, options) => {
  const plain = expectAgreement({ ...SHARED, ...randomFiles(seed), ...more }, options);
  expect(plain.length).toBeGreaterThan(300);
});

test("half-typed types that are plain come out as they do through the checker", () => {
  const halfTyped = fc
    .tuple(declarationFiles, fc.nat(), fc.integer({ min: 1, max: 9 }))
    .map(([text, where, length]) => {
      const start = text.indexOf("export");
      const gap = start + (where % (text.length - start));
      return text.slice(0, gap) + text.slice(gap + length);
    });
  expect(expectAgreement({ ...SHARED, ...randomFiles(4, halfTyped) }).length).toBeGreaterThan(200);
});

test("the listed cases that are plain come out as they do through the checker", () => {
  const sources = Object.entries(CASES).map(([name, [source]]) => [`${name}.ts`, source]);
  expect(expectAgreement({ ...Object.fromEntries(sources), ...GEOMETRY })).toContain("T");
});

test("everyday types are plain, and those that only look so are not", () => {
  const everyday = ["Point", "Shape", "Circle", "Color", "Tags", "Id", "Level", "Cents", "Price", "Fallback"];
  expect(expectAgreement(SHARED)).toEqual(everyday);
  expect(expectAgreement({ ...SHARED, "mappers.ts": MAPPERS })).toEqual(
    everyday.filter((name) => !["Level", "Cents", "Price"].includes(name)),
  );
  expect(expectAgreement(SHARED, { strict: false, exactOptionalPropertyTypes: false })).toEqual([]);
});

test("a name is looked up as the compiler does", () => {
  const plain = expectAgreement({
    "own.ts": `export interface Date { day: number }\nexport interface Map<K, V> { key: K; value: V }
      export interface Dated { on: Date }\nexport interface Mapped { pair: Map<string, string> }`,
    "values.ts": `export const Date = 1;`,
    "user.ts": `import { Date } from "./values.js";\nexport interface Stamped { at: Date }`,
    "node_modules/shapes/index.d.ts": `export interface Dot { x: number }`,
    "ambient.d.ts": `declare module "shapes" { export type Dot = string }`,
    "drawing.ts": `import type { Dot } from "shapes";\nexport interface Drawing { dot: Dot }`,
  });
  expect(plain).toEqual(["Date", "Dated"]);
});

test("a type that nests too deeply is refused, whichever of its parts were derived before", () => {
  const levels = Array.from(
    { length: 320 },
    (_, level) => `/** @wire */ export interface L${level + 1} { a: L${level} }`,
  );
  const sample = new Sample({ "deep.ts": `export interface L0 { a: string }\n${levels.join("\n")}` });
  onTestFinished(() => sample.remove());
  const refused = (definitions: readonly { name: string; derivation: Derivation }[]) =>
    definitions.filter(({ derivation }) => derivation.problems.length > 0).map(({ name }) => name);
  const upwards = refused(sample.load().definitions("deep.ts"));
  expect(upwards).toEqual(Array.from({ length: 21 }, (_, index) => `L${300 + index}`));
  expect(refused(sample.load().definitions("deep.ts").toReversed())).toEqual(upwards.toReversed());
});
