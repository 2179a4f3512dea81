/**
 * Each case is a file with a type `T`, which gets the `@wire` tag, and the schema that it must derive to. Where it
 * exports `values`, those must come back equal through the generated file.
 */
export const CASES: Record<string, [source: string, schema: string]> = {
  scalars: [
    `import type * as W from "wirelock";
     export type T = [boolean, string, number, bigint, Date, W.Int8, W.Int16, W.Int32, W.Int64, W.Float32, W.VarInt, W.VarLong, W.Char, W.Uuid];
     export const values: T[] = [[true, "é", 0.5, 1n << 70n, new Date(-1), 1, 2, 3, 4n, 1.5, -9, 9n, "c", "00000000-0000-4000-8000-000000000000"]];`,
    "[boolean, string, float64, bigint, date, int8, int16, int32, int64, float32, varint, varlong, char, uuid]",
  ],
  times: [
    `import type * as W from "wirelock";
     export type T = [W.BigDecimal, W.Instant, W.LocalDate, W.LocalTime, W.LocalDateTime, W.OffsetDateTime, W.ZonedDateTime, W.FiniteDuration, W.Duration];`,
    "[bigDecimal, instant, localDate, localTime, localDateTime, offsetDateTime, zonedDateTime, finiteDuration, duration]",
  ],
  recordsInCollections: [
    `type Rows = { id: string }[];
     export interface T { lines: { sku: string }[]; byDay: Map<string, [{ sum: number }]>; rows: Rows }`,
    "T{lines: array<Lines{sku: string}>, byDay: map<string, [ByDay{sum: float64}]>, rows: array<Rows{id: string}>}",
  ],
  timeAlone: [`import type { Instant } from "wirelock";\nexport type T = Instant;`, "instant"],
  typedArrays: [
    `export type T = [Uint8Array, Uint8Array<ArrayBuffer>, Uint8ClampedArray, Int8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, BigInt64Array, BigUint64Array, Float32Array, Float64Array];`,
    "[bytes, bytes, uint8ClampedArray, int8Array, int16Array, uint16Array, int32Array, uint32Array, bigInt64Array, bigUint64Array, float32Array, float64Array]",
  ],
  wrappers: [
    `import type { Either, Int8, Option, Try, Unit } from "wirelock";
     export interface T { o: Option<"z" | "y">; e: Either<"z" | "y", Int8>; m?: Either<string, string>; t: Try<Int8>; u: Unit }
     export const values: T[] = [{ o: undefined, e: { kind: "left", value: "y" }, t: { kind: "success", value: 1 }, u: undefined }];`,
    `T{o: option<("z" | "y")>, e: either<("z" | "y"), int8>, m: optional<either<string, string>>, t: Try(Success{kind: "success", value: int8} | Failure{kind: "failure", error: error}), u: undefined}`,
  ],
  json: [
    `import type { JsonValue } from "wirelock";
     type Extra = JsonValue;
     export interface T { a: JsonValue; b?: Extra; c: JsonValue[]; d: Record<string, JsonValue>; e: JsonValue | null }
     export const values: T[] = [{ a: null, b: { x: [1] }, c: [true], d: { k: "v" }, e: null }];`,
    "T{a: json, b: optional<json>, c: array<json>, d: dictionary<json>, e: json}",
  ],
  emptyValues: [
    `export interface T { a?: string; b: string | undefined; c: string | null; d?: string | null; e: null; f?: never; g: (boolean | null | undefined)[] }
     export const values: T[] = [{ b: undefined, c: null, d: null, e: null, g: [null, undefined, true] }];`,
    "T{a: optional<string>, b: option<string>, c: nullable<string>, d: nullable<optional<string>>, e: null, g: array<nullable<option<boolean>>>}",
  ],
  inheritance: [
    `interface Late { late: "z" | "y" }
     export interface T extends Early<"y" | "z">, Late { own: string }
     interface Early<X> extends First { early: X }
     interface First { first: boolean }`,
    `T{first: boolean, early: ("y" | "z"), late: ("z" | "y"), own: string}`,
  ],
  merged: [
    `export interface T { z: string }\n/** @wire merged */ export interface T { a: string }`,
    "T{z: string, a: string}",
  ],
  intersection: [
    `interface A { zeta: string; both: string } interface B { alpha: string; both: string }
     export type T = B & { mid: boolean } & A;`,
    "T{alpha: string, both: string, mid: boolean, zeta: string}",
  ],
  generics: [
    `interface Box<X = "y" | "z"> { value: X; many: X[] }
     export type T = [Box<"z" | "y">, Box<"y" | "z">, Box, Box<Box<boolean> | null>];`,
    `[Box{value: ("z" | "y"), many: array<("z" | "y")>}, Box{value: ("y" | "z"), many: array<("y" | "z")>}, Box{value: ("y" | "z"), many: array<("y" | "z")>}, Box{value: nullable<Box{value: boolean, many: array<boolean>}>, many: array<nullable<Box{value: boolean, many: array<boolean>}>>}]`,
  ],
  genericUnion: [
    `type Result<V, E> = { ok: true; value: V } | { ok: false; error: E };
     interface Page<X> { item: X | "none" | X[]; result: Result<X, "z" | "y"> }
     export type T = Page<number>;
     export const values: T[] = [{ item: [1], result: { ok: false, error: "y" } }];`,
    `Page{item: (float64 | "none" | array<float64>), result: Result(Ok{ok: true, value: float64} | NotOk{ok: false, error: ("z" | "y")})}`,
  ],
  twoInstances: [
    `interface Tagged<K, V> { kind: K; value: V }
     type Wrapped<K> = { tag: K };
     type Both<A, B> = Tagged<B, string> | Tagged<A, string> | Wrapped<B> | Wrapped<A>;
     export type T = Both<"a", "b">;`,
    `T(Tagged{kind: "b", value: string} | Tagged{kind: "a", value: string} | Wrapped{tag: "b"} | Wrapped{tag: "a"})`,
  ],
  utilities: [
    `interface User { zeta: "z" | "y"; mid: string; alpha?: boolean; drop: string }
     type Picked = Pick<User, "alpha" | "zeta">;
     export interface T { picked: Picked; omitted: Omit<User, "drop">; partial: Partial<Picked>; required: Required<Picked> }`,
    `T{picked: Picked{zeta: ("z" | "y"), alpha: optional<boolean>}, omitted: Omitted{zeta: ("z" | "y"), mid: string, alpha: optional<boolean>}, partial: Partial{zeta: optional<("z" | "y")>, alpha: optional<boolean>}, required: Required{zeta: ("z" | "y"), alpha: boolean}}`,
  ],
  utilityOfGeneric: [
    `interface Base { zeta: string } interface Box<X> extends Base { value: X; drop: string }
     export type T = Omit<Box<"z" | "y">, "drop"> & { alpha: string };`,
    `T{zeta: string, value: ("z" | "y"), alpha: string}`,
  ],
  mappedTypes: [
    `type Color = "red" | "green" | "blue";
     enum Side { Sell = "sell", Buy = "buy" }
     type Nullable<X> = { [K in keyof X]: X[K] | null };
     export interface T { byColor: Record<Color, "z" | "y">; bySide: { [S in Side]?: boolean }; loose: Nullable<{ zeta: "z" | "y"; alpha: Date }> }`,
    `T{byColor: ByColor{red: ("z" | "y"), green: ("z" | "y"), blue: ("z" | "y")}, bySide: BySide{sell: optional<boolean>, buy: optional<boolean>}, loose: Loose{zeta: nullable<("z" | "y")>, alpha: nullable<date>}}`,
  ],
  computedUnions: [
    `type Color = "red" | "green" | "blue";
     export const SIZES = ["small", "large", "huge"] as const;
     export const CODES = { ok: 200, gone: 410, moved: 301 } as const;
     interface User { zeta: Color; alpha: string }
     type Event = { kind: "stop" } | { kind: "go" };
     export type T = [Exclude<Color, "green">, (typeof SIZES)[number], keyof User, (typeof CODES)[keyof typeof CODES], keyof typeof CODES, User["zeta"], Event["kind"]];`,
    `[("red" | "blue"), ("small" | "large" | "huge"), ("zeta" | "alpha"), (200 | 410 | 301), ("ok" | "gone" | "moved"), Color("red" | "green" | "blue"), ("stop" | "go")]`,
  ],
  writtenNowhere: [
    'export type T = [`${"z" | "y"}-${2 | 1}`, Record<Uppercase<"z" | "y">, boolean>];',
    `[("y-1" | "y-2" | "z-1" | "z-2"), T{Y: boolean, Z: boolean}]`,
  ],
  distributed: [
    `interface Ant { kind: "ant"; legs: number } interface Zebra { kind: "zebra" } interface Moth { kind: "moth" }
     export type T = [{ id: string } & (Zebra | Ant), Exclude<Zebra | Moth | Ant, Moth>];`,
    `[(Zebra{id: string, kind: "zebra"} | Ant{id: string, kind: "ant", legs: float64}), (Zebra{kind: "zebra"} | Ant{kind: "ant", legs: float64})]`,
  ],
  brands: [
    `import type { Int32 } from "wirelock";
     declare const brand: unique symbol;
     type Brand<X, N> = X & { readonly [brand]: N };
     export interface T { id: string & { __brand: "Id" }; n: Brand<Int32, "n">; at: Brand<Date, "at">; list: Brand<("z" | "y")[], "l">; flag: Brand<boolean, "f">;
       point: Brand<{ y: number; x: number }, "p">; pick: Brand<"z" | "y", "k">; mail: \`\${string}@\${string}\`; byId: Record<Brand<string, "id">, boolean> }`,
    `T{id: string, n: int32, at: date, list: array<("z" | "y")>, flag: boolean, point: Point{y: float64, x: float64}, pick: ("z" | "y"), mail: string, byId: dictionary<boolean>}`,
  ],
  readonlyForms: [
    `import type { Int8 } from "wirelock";
     type Deep<X> = { readonly [K in keyof X]: Deep<X[K]> };
     export interface T { readonly a: readonly string[]; b: ReadonlySet<"z" | "y">; c: ReadonlyMap<string, Int8>; d: readonly [Int8]; e: Readonly<Date>;
       f: Readonly<Map<string, "z" | "y">>; g: Readonly<Uint8Array>; h: Deep<{ z: Int8[]; at: Date }> }`,
    `T{a: array<string>, b: set<("z" | "y")>, c: map<string, int8>, d: [int8], e: date, f: map<string, ("z" | "y")>, g: bytes, h: H{z: array<int8>, at: date}}`,
  ],
  tuples: [
    `export type T = [pair: [x: "z" | "y", y?: string], list: [string, ...string[]], none: []];
     export const values: T[] = [[["y"], ["a", "b"], []], [["z", "s"], ["a"], []]];`,
    `[[("z" | "y"), optional<string>], array<string>, []]`,
  ],
  dictionaries: [
    `interface Bag<X> { [key: string]: X }
     export type T = [{ [key: string]: "z" | "y" }, Bag<"z" | "y">, Partial<Record<string, boolean>>, Record<string, never>];`,
    `[dictionary<("z" | "y")>, dictionary<("z" | "y")>, dictionary<option<boolean>>, T{}]`,
  ],
  recursive: [
    `export type T = { next?: T; children: T[] };
     export const values: T[] = [{ children: [{ children: [], next: { children: [] } }] }];`,
    "T{next: optional<^T>, children: array<^T>}",
  ],
  mutuallyRecursive: [
    `interface Sum { kind: "sum"; left: T; right: Num | Sum } interface Num { kind: "num"; value: number }
     export type T = Sum | Num;
     export const values: T[] = [{ kind: "sum", left: { kind: "num", value: 1 }, right: { kind: "num", value: 2 } }];`,
    `T(Sum{kind: "sum", left: ^T, right: (Num{kind: "num", value: float64} | ^Sum)} | Num{kind: "num", value: float64})`,
  ],
  recursiveAlias: [
    `type Nest = string | Nest[] | { [key: string]: Nest };
     interface Tree<X> { value: X; kids: Tree<X>[] }
     export type T = [Nest, Tree<"z" | "y">];
     export const values: T[] = [[["a", { b: ["c"] }], { value: "y", kids: [{ value: "z", kids: [] }] }]];`,
    `[Nest(string | array<^Nest> | dictionary<^Nest>), Tree{value: ("z" | "y"), kids: array<^Tree>}]`,
  ],
  enums: [
    `export enum Level { High = 30, Low = 10, Least = Low, "Mid way" = 1 << 4 }
     const enum Side { Sell = "sell", Buy = "buy" }
     enum One { Only }
     export interface T { level: Level; side?: Side; one: One; fixed: Side.Buy; some: Side.Buy | Level.Low; both: "x" | Side; rest: Exclude<Level, Level.Low> }
     export const values: T[] = [{ level: Level.Least, one: One.Only, fixed: Side.Buy, some: Level.Low, both: Side.Sell, rest: 16 }];`,
    `T{level: Level(High=30 | Low=10 | Mid way=16), side: optional<Side(Sell="sell" | Buy="buy")>, one: One(Only=0), fixed: Buy="buy", some: (Buy="buy" | Low=10), both: ("x" | Side(Sell="sell" | Buy="buy")), rest: (High=30 | Mid way=16)}`,
  ],
  primitiveUnions: [
    `export type T = [string | boolean | number | bigint | Date, -1 | 2n | false | "a", ("z" | ("y" | "x")) | "w"];
     export const values: T[] = [[false, -1, "w"], [new Date(1), 2n, "x"]];`,
    `[(string | boolean | float64 | bigint | date), (-1 | 2n | false | "a"), ("z" | "y" | "x" | "w")]`,
  ],
  nestedUnions: [
    `type Inner = "z" | "y" | null; type Outer = "x" | Inner;
     export type T = Outer | "w" | "z";
     export const values: T[] = [null, "w", "y"];`,
    `nullable<T(Outer("x" | Inner("z" | "y")) | "w")>`,
  ],
  classes: [
    `class Base { id = "" }
     export class Dog extends Base { static count = 0; constructor(readonly name: string, public age = 1, _unused = 0) { super(); } bark() { return this.name; } get old() { return this.age > 9; } }
     export class Cat { name: string; lives: number; constructor(lives: number, name: string) { this.name = name; this.lives = lives; } }
     export class Nobody { greet() {} }
     export type T = Dog | Readonly<Cat> | Nobody;
     export const values: T[] = [new Dog("rex"), new Cat(9, "tom"), new Nobody()];`,
    `T(class Dog{id: string = "", name: string, age: float64 = 1} | class Cat{name: string, lives: float64} | class Nobody{})`,
  ],
  classRoot: [
    `export class T { private constructor(readonly next: T | null) {} static of() { return new T(new T(null)); } }
     export const values = [T.of()];`,
    "class T{next: nullable<^T>}",
  ],
  namespaced: [
    `export namespace shop { export class Item { id = "" } }
     export default class Cart<X> { items: X[] = [] }
     export type T = Cart<shop.Item>;
     export const values: T[] = [Object.assign(new Cart<shop.Item>(), { items: [new shop.Item()] })];`,
    `class Cart{items: array<class Item{id: string = ""}> = []}`,
  ],
  defaults: [
    `import type { Int32, Int64 } from "wirelock";
     export enum Level { High, Low }
     export const MINUTE = 60 * 1000;
     export interface T { kind: "t"; /** @default 1 */ a: Int32; /** @default "x @y" */ b: string;
       /** The level.
        * @default Level.Low
        * Said in prose after it. */
       c: Level;
       /** @default 2 * MINUTE @see elsewhere */ d: number; /** @default 5n */ e: Int64; /** @default new Date(0) */ f: Date;
       /** @default [] */ g: Set<string>; /** @default { x: -1 } */ h: { x: number }; /** @default null */ i: T | null; /** @default -Infinity */ j: number;
       k: boolean; /** @default true */
       l: boolean; /** @default 7 */ m?: bigint }`,
    `T{kind: "t", a: int32 = 1, b: string = "x @y", c: Level(High=0 | Low=1) = 1, d: float64 = 120000, e: int64 = "5", f: date = "1970-01-01T00:00:00.000Z", g: set<string> = [], h: H{x: float64} = {"x":-1}, i: nullable<^T> = null, j: float64 = "-Infinity", k: boolean, l: boolean, m: optional<bigint> = "7"}`,
  ],
  initializers: [
    `export class T { n = -1; tags = new Map<string, boolean>([["a", true]]); at = new Date(); id = Math.random(); side = "z" as "z" | "y"; /** @default 2 */ both = 3 }`,
    `class T{n: float64 = -1, tags: map<string, boolean> = {"a":true}, at: date, id: float64, side: ("z" | "y") = "z", both: float64 = 2}`,
  ],
  sorted: [
    `import { type Ordering, SortedMap, SortedSet } from "wirelock";
     export const byLength: Ordering<string> = { name: "length", compare: (a, b) => a.length - b.length };
     /** @ordering reversed */ type Ranks = SortedMap<number, SortedSet<string>>;
     export interface T { /** @ordering natural */ a?: SortedSet<string>[]; b: Ranks; /** @ordering {@link byLength} */ c: SortedSet<string> }
     export const values: T[] = [{ b: new SortedMap("reversed"), c: new SortedSet(byLength, ["bb", "c"]) }];`,
    "T{a: optional<array<set<natural, string>>>, b: map<reversed, float64, set<reversed, string>>, c: set<length, string>}",
  ],
  singletons: [
    `export const NONE = Symbol("none");
     /** @singleton */ export const EMPTY = { size: 0 };
     export class Nil { /** @singleton */ static readonly instance = new Nil(); private constructor() {} }
     export type T = typeof NONE | typeof EMPTY | Nil | string;
     export const values: T[] = [NONE, EMPTY, Nil.instance, "s"];`,
    "T(singleton<NONE> | singleton<EMPTY> | singleton<Nil.instance> | string)",
  ],
  mappers: [
    `import type { Int32, TypeMapper as Mapper } from "wirelock";
     export class Money { constructor(private readonly cents: number) {} total() { return this.cents; } }
     export class Tag { #text: string; constructor(text: string) { this.#text = text; } text() { return this.#text; } }
     export const money: Mapper<Money, { cents: Int32; unit: "z" | "y" }> = { map: (m) => ({ cents: m.total(), unit: "y" }), contramap: (s) => new Money(s.cents), is: (v) => v instanceof Money };
     export class TagMapper implements Mapper<Tag, string> { map(tag: Tag) { return tag.text(); } contramap(text: string) { return new Tag(text); } }
     export interface T { deep: Map<string, Money[]>; either?: Money | string; /** @default "none" */ tag: Tag }
     export const values: T[] = [{ deep: new Map([["a", [new Money(5)]]]), either: new Money(1), tag: new Tag("t") }];`,
    `T{deep: map<string, array<mapped<money, Money{cents: int32, unit: ("z" | "y")}>>>, either: optional<(mapped<money, Money{cents: int32, unit: ("z" | "y")}> | string)>, tag: mapped<TagMapper, string> = "none"}`,
  ],
  mapperOfAlias: [
    `import type { Int64, TypeMapper } from "wirelock";
     export type Cents = number;
     export type Mode = "mode-on" | "mode-off";
     export const cents = { map: (n) => BigInt(n), contramap: (n) => Number(n) } satisfies TypeMapper<Cents, Int64>;
     export const mode: TypeMapper<Mode, boolean> = { map: (m) => m === "mode-on", contramap: (on) => (on ? "mode-on" : "mode-off") };
     export const trimmed: TypeMapper<string, string> = { map: (s) => s.trim(), contramap: (s) => s };
     export interface T { price: Cents; weight: number; mode?: Mode; text: string }
     export const values: T[] = [{ price: 5, weight: 0.5, mode: "mode-on", text: " a " }];`,
    "T{price: mapped<cents, int64>, weight: float64, mode: optional<mapped<mode, boolean>>, text: string}",
  ],
  serializer: [
    `import type { TypeSerializer } from "wirelock";
     export class Bits { constructor(private readonly word: number) {} bits() { return this.word; } }
     const VERSION = 3;
     export const bits: TypeSerializer<Bits> = { version: VERSION, oldestVersion: 2, write: (out, b) => out.writeInt8(b.bits()), read: (input) => new Bits(input.readInt8()) };
     export type T = { all: Bits[] };
     export const values: T[] = [{ all: [new Bits(5)] }];`,
    "T{all: array<custom<bits, 2-3>>}",
  ],
  factory: [
    `import { type Int8, type TypeInfoFactory, type TypeMapper, Types } from "wirelock";
     export class Stack<X> { constructor(private readonly items: X[]) {} all() { return this.items; } }
     export const stackMapper = <X>(): TypeMapper<Stack<X>, X[]> => ({ map: (s) => s.all(), contramap: (items) => new Stack(items) });
     export const stackInfo: TypeInfoFactory<Stack<unknown>> = (item) => Types.mapped("Stack", stackMapper(), Types.array(item));
     export type T = [Stack<Int8>, Stack<Stack<"z" | "y">>];
     export const values: T[] = [[new Stack([1]), new Stack([new Stack(["y"])])]];`,
    `[mapped<Stack, array<int8>>, mapped<Stack, array<mapped<Stack, array<("z" | "y")>>>>]`,
  ],
  migrations: [
    `import { Migrations, Types } from "wirelock";
     interface PriceV1 { euros: number }
     export function fromEuros(old: PriceV1): Price { return { cents: old.euros * 100 }; }
     export const fromText = Migrations.from(Types.string, (text): Price => ({ cents: Number(text) }));
     /** @migrate fromEuros, fromText */ export interface Price { cents: number }
     /** @migrate byName old->price -gone */
     export interface T { price?: Price; next: T[] }`,
    "T{price: optional<Price{cents: float64} from PriceV1{euros: float64} from string>, next: array<^T>} byName",
  ],
  zod: [
    `import { z } from "zod";
     const Base = z.object({ zeta: z.string(), role: z.enum(["user", "admin"]) });
     const AddressSchema = z.object({ town: z.string().brand<"Town">(), code: z.number().int().optional() });
     export const User = Base.extend({ home: AddressSchema.nullable(), tags: z.array(z.enum(["z", "y"])).default([]), at: z.date(), drop: z.string() }).omit({ drop: true });
     export type T = z.infer<typeof User>;
     export const values: T[] = [User.parse({ zeta: "a", role: "admin", home: { town: "t" }, at: new Date(1) })];`,
    `T{zeta: string, role: ("user" | "admin"), home: nullable<Home{town: string, code: optional<float64>}>, tags: array<("z" | "y")>, at: date}`,
  ],
  zodUnions: [
    `import * as z from "zod";
     const Ant = z.object({ legs: z.number(), kind: z.literal("ant") });
     const Zebra = z.object({ kind: z.literal("zebra"), legs: z.number() });
     const Tree = z.object({ name: z.string(), get kids() { return z.array(Tree); } });
     export const Zoo = z.object({
       animal: z.discriminatedUnion("kind", [Zebra, Ant]), id: z.union([z.string(), z.number()]), pair: z.tuple([z.bigint(), z.boolean()]),
       notes: z.record(z.string(), z.literal([2, 1])), seen: z.map(z.string(), z.set(z.string())),
       tree: Tree,
     });
     export type T = z.output<typeof Zoo>;`,
    `T{animal: (Zebra{kind: "zebra", legs: float64} | Ant{legs: float64, kind: "ant"}), id: (string | float64), pair: [bigint, boolean], notes: dictionary<(2 | 1)>, seen: map<string, set<string>>, tree: Tree{name: string, kids: array<^Tree>}}`,
  ],
  otherPackage: [
    `import { Point, type Shape } from "geometry";
     export interface T { shape: Shape; at: Point }
     export const values: T[] = [{ shape: { unit: "y", size: 1 }, at: new Point(1, 2) }];`,
    `T{shape: Shape{unit: ("z" | "y"), size: float64}, at: class Point{y: float64, x: float64}}`,
  ],
  packageMappers: [
    `import type { Angle } from "geometry";
     export interface T { angle: Angle; at: Date }`,
    "T{angle: mapped<angleMapper, float64>, at: date}",
  ],
  awkwardText: [
    `export class Types { "quote\\"\\n*/" = "\\u2028\${x}\`"; 2 = 1; 1 = 1; constructor(public TInfo: string) {} }
     export interface T { types: Types; __proto__: boolean; constructor: "\\u202e" | "é" | "\\ud83d"; größe: { ü: string } }
     export const values: T[] = [{ types: new Types("t"), ["__proto__"]: true, constructor: "\\ud83d", größe: { ü: "" } }];`,
    `T{types: class Types{quote"\n*/: string = "\u2028\${x}\`", 2: float64 = 1, 1: float64 = 1, TInfo: string}, __proto__: boolean, constructor: ("\u202e" | "é" | "\\ud83d"), größe: Größe{ü: string}}`,
  ],
};

const letters = [..."ZYXWVUTSRQPONMLKJIHGFEDCBA"];
const countries = letters.flatMap((first) => letters.map((second) => `"${first}${second}"`)).slice(0, 250);
CASES.countries = [
  `export type T = ${countries.join(" | ")};\nexport const values: T[] = [${countries.join()}];`,
  `T(${countries.join(" | ")})`,
];

/** A package that a case takes types from. */
export const GEOMETRY = {
  "node_modules/geometry/package.json": `{ "name": "geometry", "type": "module", "exports": "./index.js" }`,
  "node_modules/geometry/index.js":
    "export class Point { constructor(y, x) { this.y = y; this.x = x; } } export const angleMapper = {};",
  "node_modules/geometry/index.d.ts": `export * from "./inner.js";`,
  "node_modules/geometry/inner.d.ts": `
    export interface Shape { unit: "z" | "y"; /** @default whatever fits */ size: number }
    export declare class Point { y: number; x: number; constructor(y: number, x: number); norm(): number }
    export declare class Angle { private radians }
    export declare const angleMapper: import("wirelock").TypeMapper<Angle, number>;
    export declare const dateMapper: import("wirelock").TypeMapper<Date, string>;`,
};
