import { describe, expect, test } from "vitest";
import { createEnvelope } from "../../core/entries/envelope.js";
import {
  checkCompatibility,
  describeDifference,
  Migrations,
  SchemaError,
  TypeInformation,
  Types,
} from "../../core/entries/wirelock.js";
import { bytes, hex } from "../support/codec.js";

const { array, int32, literal, map, nullable, optional, record, string, union } = Types;

const click = record("Click", { kind: literal("click"), id: string });
const purchase = record("Purchase", { kind: literal("purchase"), price: Types.number });
const refund = record("Refund", { kind: literal("refund") });
const cart = (fields) => record("Cart", fields);
const messages = (before, after) =>
  checkCompatibility(before, after).differences.map((difference) => describeDifference("T", difference));
const migrated = (before, after, value) => after.readerFor(before.snapshot()).decode(before.encode(value));

test.each([
  [
    union(click, purchase),
    union(purchase, click),
    "T: Purchase moved from position 1 to 0, so stored purchases would be read as Click. Put it back, and add new members at the end.",
  ],
  [
    union(click, purchase),
    union(click, refund, purchase),
    "T: Refund was inserted at position 1, so stored purchases would be read as Refund. Move it to the end.",
  ],
  [
    union(click, purchase),
    union(click, refund),
    "T: Refund replaced Purchase at position 1, so stored purchases would be read as Refund. Put it back, and add new members at the end.",
  ],
  [
    union("a", "b"),
    union("a"),
    'T: "b" was removed from position 1, so stored "b" values could not be read. Put it back; a member that is no longer used keeps its place.',
  ],
  [
    Types.enum("E", { A: 0, B: 1 }),
    Types.enum("E", { B: 0, A: 1 }),
    "T: B moved from position 1 to 0, so stored B values would be read as A.",
  ],
  [
    Types.enum("E", { A: 0, B: 1, C: 2 }),
    Types.enum("E", { C: 5, B: 6, A: 7 }),
    "T: A moved from position 0 to 2, so stored A values would be read as C.",
  ],
  [union(click, purchase), click, "T: Purchase was removed and no union is left"],
  [Types.enum("E", { A: 0, B: 1 }), Types.enum("E", { A: 0, C: 1 }), "T: C replaced B at position 1"],
  [
    array(int32),
    array(string),
    "T[]: The type changed from int32 to string, so stored values would be misread. Change it back, or declare a migration from the old type.",
  ],
  [
    cart({ a: string, b: string }),
    cart({ b: string, a: string }),
    "T.b: The field moved from position 1 to 0, so stored values would land in the wrong fields.",
  ],
  [cart({ a: string }), cart({ a: string, b: string }), "T.b: The field is new and has no default"],
  [
    cart({ a: string }),
    cart({ b: optional(string), a: string }),
    "T.b: The field was inserted at position 0, so it would get the values stored for a. Move it to the end.",
  ],
  [cart({ a: string, b: string }), cart({ a: string }), "T.b: The field was removed"],
  [cart({ a: string }), cart({ b: string }), "T.b: b took the place of a"],
  [cart({ a: string }), cart({ a: optional(string) }), "T.a: The type changed from string to string | undefined"],
  [cart({ a: int32 }), cart({ a: nullable(int32) }), "T.a: The type changed from int32 to int32 | null"],
  [cart({ a: nullable(string) }), cart({ a: string }), "T.a: The type changed from string | null to string"],
  [cart({ a: literal("x") }), cart({ a: union("x", "y") }), "(a type with one value takes no bytes)"],
  [
    cart({ v: literal(1) }),
    cart({ v: literal(2) }),
    "T.v: The constant changed, so values stored as 1 would be read as 2.",
  ],
  [
    cart({ lines: map(string, union(click)) }),
    cart({ lines: map(string, union(record("Click", { kind: literal("click"), id: int32 }))) }),
    "T.lines[].Click.id: The type changed from string to int32",
  ],
])("a breaking change gets one message: %#", (before, after, message) => {
  expect(checkCompatibility(before, after).verdict).toBe("incompatible");
  expect(messages(before, after)).toEqual([expect.stringContaining(message)]);
  expect(() => after.readerFor(before)).toThrow(checkCompatibility(before, after).differences[0].reason);
});

test("every difference is listed", () => {
  const { differences } = checkCompatibility(
    cart({ a: int32, b: array(int32), c: int32 }),
    cart({ a: string, b: array(string), c: string }),
  );
  expect(differences.map(({ path }) => path)).toEqual(["a", "b[]", "c"]);
});

describe.each([
  ["at the top", (info) => info],
  ["in an array", array],
  ["in a map", (info) => map(string, info)],
  ["in a nested option", (info) => record("Outer", { inner: optional(info) })],
])("%s", (_, wrap) => {
  test.each([
    [cart({ a: string }), cart({ a: string, b: int32.withDefault(1) })],
    [cart({ a: string }), cart({ a: string, b: nullable(optional(int32)) })],
    [cart({ a: string }), cart({ a: nullable(string) })],
    [union("a", "b"), union("a", "b", "c")],
  ])("growth is safe to deploy, but not to roll back: %#", (before, after) => {
    expect(checkCompatibility(wrap(before), wrap(after))).toMatchObject({ verdict: "compatible", rollbackSafe: false });
  });

  test("renaming a type changes nothing", () => {
    const renamed = union("New", [record("Tap", { kind: literal("click"), id: string }), purchase]);
    expect(messages(wrap(union("Old", [click, purchase])), wrap(renamed))).toEqual([]);
  });
});

describe("changes that move bytes about unseen need the writer's schema", () => {
  const holder = (fields) => record("Holder", { pair: nullable(record("Pair", fields)), end: int32 });

  test("a field appended to a record whose null is padded", () => {
    const [before, after] = [holder({ a: int32 }), holder({ a: int32, b: int32.withDefault(0) })];
    expect(checkCompatibility(before, after).verdict).toBe("migratable");
    expect(messages(before, after)[1]).toContain("T.pair: The padding after a null changed from 4 to 8 bytes");
    expect(() => after.decode(before.encode({ pair: null, end: 7 }))).toThrow("cut short");
    expect(migrated(before, after, { pair: null, end: 7 })).toEqual({ pair: null, end: 7 });
  });

  test("a member appended to a union inside such a record", () => {
    const fixed = record("Fixed", { kind: literal("fixed"), n: int32 });
    expect(checkCompatibility(holder({ u: union(fixed) }), holder({ u: union(fixed, click) })).verdict).toBe(
      "migratable",
    );
  });

  test("the first field of a member that had none", () => {
    const after = array(union(record("Refund", { kind: literal("refund"), why: optional(string) })));
    expect(checkCompatibility(array(union(refund)), after).differences.at(-1)).toMatchObject({
      verdict: "migratable",
      declared: false,
    });
    expect(migrated(array(union(refund)), after, [{ kind: "refund" }, { kind: "refund" }])).toHaveLength(2);
  });
});

describe("a migration", () => {
  const v1 = cart({ total: Types.number });
  const v2 = cart({ cents: int32 }).withMigrations(
    Migrations.from(v1, ({ total }) => ({ cents: Math.round(total * 100) })),
  );
  const v3 = cart({ cents: Types.int64 }).withMigrations(
    Migrations.from(v2, ({ cents }) => ({ cents: BigInt(cents) })),
  );

  test("by function works at any depth, and in a chain", () => {
    expect(migrated(map(string, v1), map(string, v3), new Map([["a", { total: 1.5 }]]))).toEqual(
      new Map([["a", { cents: 150n }]]),
    );
    expect(migrated(v3, v3, { cents: 5n })).toEqual({ cents: 5n });
    expect(checkCompatibility(v1, v3)).toMatchObject({ verdict: "migratable", rollbackSafe: false });
    expect(checkCompatibility(cart({ total: string }), v3).verdict).toBe("incompatible");
  });

  test("by function wins over a default for the version that it names", () => {
    const after = cart({ total: Types.number, tax: Types.number.withDefault(0) }).withMigrations(
      Migrations.from(v1, ({ total }) => ({ total, tax: total / 10 })),
    );
    expect(migrated(v1, after, { total: 50 })).toEqual({ total: 50, tax: 5 });
  });

  test("by function covers a recursive type", () => {
    const before = record("Tree", { size: string, children: array(Types.lazy(() => before)) });
    const convert = ({ size, children }) => ({ size: Number(size), children: children.map(convert) });
    const after = record("Tree", { size: int32, children: array(Types.lazy(() => after)) }).withMigrations(
      Migrations.from(before, convert),
    );
    expect(migrated(before, after, { size: "1", children: [{ size: "2", children: [] }] })).toEqual({
      size: 1,
      children: [{ size: 2, children: [] }],
    });
  });

  test("by name renames and drops only what it is told to", () => {
    const before = cart({ name: string, old: array(int32), state: union("open", "shut") });
    const fields = { state: union("closed", "open"), title: string };
    const after = cart(fields).withMigrations(
      Migrations.byName({ renamed: { "Cart.name": "title", shut: "closed" }, dropped: ["old"] }),
    );
    expect(migrated(before, after, { name: "n", old: [1], state: "shut" })).toEqual({ state: "closed", title: "n" });
    expect(checkCompatibility(before, cart(fields).withMigrations(Migrations.byName())).verdict).toBe("incompatible");
  });

  test("by name does not rename again in a version that has the new name", () => {
    const fields = { title: string, name: string };
    const after = cart({ id: optional(int32), ...fields }).withMigrations(
      Migrations.byName({ renamed: { name: "title" } }),
    );
    expect(migrated(cart(fields), after, { title: "t", name: "n" })).toEqual({ title: "t", name: "n" });
  });

  test("is not needed for a row, which is read by name", () => {
    const [before, after] = [
      Types.row("R", { a: int32, b: string }),
      Types.row("R", { b: string, c: int32, a: int32 }),
    ];
    expect(migrated(before, after, { a: 1, b: "x" })).toEqual({ b: "x", c: null, a: 1 });
    expect(checkCompatibility(after, before).verdict).toBe("incompatible");
  });

  describe("in an envelope", () => {
    const entry = (info, index) => ({ version: index + 1, fingerprint: info.fingerprint, schema: info.snapshot() });
    const lock = JSON.parse(
      JSON.stringify({ lockVersion: 1, schemas: { Cart: { versions: [v1, v2, v3].map(entry) } } }),
    );
    const stored = createEnvelope(v1).encode({ total: 2 });

    test("finds the writer's version in the lock", () => {
      expect(hex(stored)).toBe(`f701${v1.fingerprint}${hex(v1.encode({ total: 2 }))}`);
      expect(createEnvelope(v3, { lock, name: "Cart" }).decode(stored)).toEqual({ cents: 200n });
      expect(createEnvelope(v3, { lock }).decode(createEnvelope(v3).encode({ cents: 1n }))).toEqual({ cents: 1n });
    });

    test("says what is wrong with other input", () => {
      expect(() => createEnvelope(v3).decode(stored)).toThrow(`the schema ${v1.fingerprint}, which is not in the lock`);
      expect(() => createEnvelope(v1).decode(v1.encode({ total: 2 }))).toThrow("these bytes are not an envelope");
      expect(() => createEnvelope(v1).decode(bytes(`f702${hex(stored).slice(4)}`))).toThrow("needs a newer wirelock");
      expect(() => createEnvelope(v1).decode(Uint8Array.of(...stored, 0))).toThrow("left over");
      expect(() => createEnvelope(v1, { lock: "wire.lock.json" })).toThrow("Pass the parsed content");
    });
  });
});

test.each([
  [{ snapshotVersion: 2, root: "int32", types: {} }, "has version 2, and this release reads version 1"],
  [null, "damaged"],
  [{ snapshotVersion: 1, root: "@Gone", types: {} }, 'damaged at "@Gone"'],
  [{ snapshotVersion: 1, root: "toString", types: {} }, "damaged"],
  [{ snapshotVersion: 1, root: "@A", types: { A: "@A" } }, "damaged"],
  [{ snapshotVersion: 1, root: "@A", types: { A: { record: [{ type: "int32" }] } } }, "damaged"],
  [
    {
      snapshotVersion: 1,
      root: Array.from({ length: 100_000 }).reduce((inner) => ({ array: inner }), "int32"),
      types: {},
    },
    "nested too deeply",
  ],
])("a snapshot that cannot be used is refused: %#", (snapshot, message) => {
  expect(() => TypeInformation.fromSnapshot(snapshot as never)).toThrow(SchemaError);
  expect(() => TypeInformation.fromSnapshot(snapshot as never)).toThrow(message);
});
