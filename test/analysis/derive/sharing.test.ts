import { afterAll, expect, test } from "vitest";
import { reachable } from "../../../core/schema/graph.js";
import { Sample, spell } from "./sample.js";

const PARTS = `
  import type { TypeMapper } from "wirelock";
  export interface Address { city: string; kind: "home" | "work"; at: [number, number] }
  export interface Box<T> { item: T }
  export interface Folder { files: File[] }
  export interface File { parent?: Folder; address: Address }
  export interface Counted { /** @default 1 */ count: number }
  export class Money { cents = 0 }
  export interface Linked { pattern: RegExp }
  export const patternMapper: TypeMapper<RegExp, string> = { map: (it) => it.source, contramap: (text) => RegExp(text) };
  export interface Faulty { data: unknown }`;

const USES = {
  a: "{ address: Address; again: Address['kind']; box: Box<'x' | 'y'>; folder: Folder; counted: Counted }",
  b: "{ again: Address['kind']; address: Address; box: Box<'y' | 'x'>; file: File; money: Money; link: Linked }",
  c: "{ counted: Counted[]; money: Money; link: Linked; boxes: Box<Box<Address>> }",
  d: "{ first: Faulty; address: Address }",
  e: "{ second: Faulty[] }",
};
const names = Object.keys(USES).map((name) => `${name}.ts`);
const sources = Object.entries(USES).map(([name, body]) => [
  `${name}.ts`,
  `import type { Address, Box, Counted, Faulty, File, Folder, Linked, Money } from "./parts.js";
   /** @wire */ export type ${name.toUpperCase()} = ${body};`,
]);
const sample = new Sample({ "parts.ts": PARTS, ...Object.fromEntries(sources) });
afterAll(() => sample.remove());

function outcomeOf(loaded: ReturnType<Sample["load"]>, name: string) {
  const { schema, origins } = loaded.definitions(name)[0].derivation;
  return {
    schema: spell(schema),
    origins: reachable(schema).map((node) => origins.get(node)?.node.getText()),
    problems: loaded.problems(name),
    generated: loaded.model.generatedFileFor(loaded.file(name))?.text,
  };
}

test("a wire type comes out the same alone, and after others that hold the same types", () => {
  const alone = names.map((name) => outcomeOf(sample.load(), name));
  expect(alone.map(({ problems }) => problems.length)).toEqual([0, 0, 0, 1, 1]);
  const [forwards, backwards] = [sample.load(), sample.load()];
  expect(names.map((name) => outcomeOf(forwards, name))).toEqual(alone);
  expect(names.toReversed().map((name) => outcomeOf(backwards, name))).toEqual(alone.toReversed());
});
