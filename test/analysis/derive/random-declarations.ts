import fc from "fast-check";

/** How many types each generated file declares. They are called T0, T1 and so on, and each may use those before it. */
export const DECLARATIONS = 6;

/** The module that the generated files import. Some of its types only look plain. */
export const SHARED = {
  "base.ts": `
    export interface Point { x: number; y?: number | null }
    export type Shape = { kind: "circle"; radius: number } | { kind: "square"; side: number };
    export type Circle = { kind: "circle"; label: string };
    export type Color = "red" | "green";
    export type Tags = Map<string, string[]>;
    export type Id = string & { __brand: "Id" };
    export type Maybe = Point | null;
    export enum Level { Low = 1, High, Top = "top" }
    export enum Twins { A = 1, B = 1 }
    export interface Merged { a: string }
    export interface Merged { b: string }
    export interface Augmented { a: string }
    export interface Loop { next?: Loop }
    export interface Box<T = string> { item: T }
    export class Money { cents = 0 }
    export type Cents = number;
    export interface Price { amount: number }
    export default interface Fallback { note: string }`,
  "barrel.ts": `
    export * from "./base.js";
    export type { Point as Place } from "./base.js";
    declare module "./base.js" { interface Augmented { extra: number } }`,
};

/** Takes over some of the types that are otherwise plain. */
export const MAPPERS = `
  import type { TypeMapper } from "wirelock";
  import { type Cents, type Color, Level, type Price } from "./base.js";
  declare const made: never;
  export const cents: TypeMapper<Cents, string> = made;
  export const price: TypeMapper<Price, string> = made;
  export const dates: TypeMapper<Date, number> = made;
  export const colors: TypeMapper<Color | null, string> = made;
  export const flags: TypeMapper<boolean[], string> = made;
  export const letters: TypeMapper<"a" | "b", number> = made;
  export const low: TypeMapper<Level.Low, string> = made;`;

const IMPORTS = `
  import type { Instant, Int32, Int64 as Long, JsonValue, Unit } from "wirelock";
  import type * as W from "wirelock";
  import type Fallback from "./base.js";
  import type { Augmented, Box, Cents, Color, Id, Level, Loop, Maybe, Merged, Money, Point, Price, Twins } from "./base.js";
  import type { Circle, Place, Shape, Tags } from "./barrel.js";`;

const words = (text: string) => fc.constantFrom(...text.split(" "));
const mostly = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 30) =>
  fc.oneof({ arbitrary: usual, weight }, rare);

const literals = words(`"a" "b" 'opt-out' "" 0 1 1.0 0x10 1e21`);
const leaves = mostly(
  fc.oneof(
    literals,
    words("string number boolean bigint true Date Uint8Array Int32 Long Instant W.Uuid"),
    words("Point Place Shape Circle Color Tags Id Level Cents Price Fallback"),
  ),
  words(
    "unknown never null undefined void -1 2n `a` {} Missing Array JsonValue Unit Maybe Twins Merged Augmented Loop " +
      "Box Box<Point> Money Level.Low Point['x'] Partial<Point> [] [string?] [a?:1] [...string[]] [...a:1[]] Set<string,string> RegExp",
  ),
);
const keys = mostly(
  words("id kind type value length constructor __proto__ _rev é"),
  words(`__brand "a-b" 1 [x:string]`),
);
const fieldTags = mostly(
  fc.constant(""),
  words(`/**@default␣1*/ /**@default␣"a"*/ /**@default␣[]*/ /**@ordering␣natural*/`),
  12,
);

function declarationOf(index: number): fc.Arbitrary<string> {
  const earlier = index === 0 ? fc.constant("Point") : fc.nat(index - 1).map((other) => `T${other}`);
  const { type, body } = fc.letrec<{ type: string; body: string; member: string; tagged: string }>((tie) => ({
    body: fc
      .uniqueArray(fc.tuple(keys, fieldTags, words(": : ?:"), tie("type")), {
        minLength: 1,
        maxLength: 3,
        selector: ([key]) => key,
      })
      .map((fields) => `{\n${fields.map(([key, tag, colon, of]) => `${tag}\n${key}${colon} ${of};\n`).join("")}}`),
    tagged: fc
      .tuple(words("kind: kind: type: kind?:"), fc.oneof(literals, words("true false")), tie("type"))
      .map(([key, value, other]) => `{ data: ${other}; ${key} ${value} }`),
    member: fc.oneof(
      literals,
      tie("tagged"),
      words("null undefined Circle Point Shape Color Level"),
      earlier,
      tie("type"),
    ),
    type: fc.oneof(
      { maxDepth: 3, depthIdentifier: "type" },
      { arbitrary: leaves, weight: 5 },
      { arbitrary: earlier, weight: 2 },
      tie("body"),
      fc
        .tuple(words("[ readonly[ [first:"), tie("type"), tie("type"))
        .map(([open, a, b]) => `${open}${a}, ${open.endsWith(":") ? "second:" : ""}${b}]`),
      tie("type").map((only) => `(| (${only}))`),
      fc.tuple(words("␣ readonly"), tie("type")).map(([word, element]) => `(${word} (${element})[])`),
      fc
        .tuple(
          words("Array< ReadonlyArray< Set< ReadonlySet< Map<Int32, ReadonlyMap<Color, Record<string,"),
          tie("type"),
        )
        .map(([open, argument]) => `${open}${argument}>`),
      fc.array(tie("member"), { minLength: 2, maxLength: 3 }).map((members) => members.join(" | ")),
      fc.array(fc.oneof(literals, tie("tagged")), { minLength: 2, maxLength: 3 }).map((all) => all.join(" | ")),
      fc.tuple(tie("type"), words("null undefined null|undefined")).map((members) => members.join(" | ")),
    ),
  }));
  const bases = fc.array(fc.oneof(earlier, words("Point Circle Price")), { maxLength: 2, size: "xsmall" });
  const declaration = fc.oneof(
    body.map((text) => `export interface T${index} ${text}`),
    fc
      .tuple(bases, body)
      .map(([all, text]) => `export interface T${index} ${all.length ? "extends" : ""} ${all} ${text}`),
    type.map((text) => `export type T${index} = ${text};`),
  );
  return fc
    .tuple(mostly(fc.constant(""), fc.constant("/** @migrate byName */")), declaration)
    .map((parts) => parts.join("\n"));
}

/** The text of a file of types, most of which are plain or nearly so. Some do not compile. */
export const declarationFiles = fc
  .tuple(...Array.from({ length: DECLARATIONS }, (_, index) => declarationOf(index)))
  .map((declarations) => [IMPORTS, ...declarations].join("\n").replaceAll("␣", " "));
