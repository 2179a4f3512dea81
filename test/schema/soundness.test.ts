import fc from "fast-check";
import { expect, test } from "vitest";
import {
  checkCompatibility,
  IncompatibleSchemaError,
  Migrations,
  SortedMap,
  type TypeInformation,
  Types,
} from "../../core/entries/wirelock.js";
import { compareKeys } from "../../core/schema/compatibility/compare-keys.js";
import { areIdentical } from "../../core/schema/compatibility/identical.js";
import { fromSnapshot } from "../../core/schema/snapshot.js";
import { comparable, infoOf, type Model, type ModelField, models, typedValues } from "../support/random-types.js";

const INT: Model = { kind: "scalar", type: "int32" };
const NEW_FIELDS: Omit<ModelField, "name">[] = [
  { type: INT },
  { type: INT, default: { value: 7 } },
  { type: { kind: "scalar", type: "string" }, default: { value: "x" } },
  { type: { kind: "option", of: INT } },
  { type: { kind: "nullable", of: INT }, default: { value: null } },
];

function nodesOf(model: Model): Model[] {
  const fields =
    model.kind === "record"
      ? model.fields
      : model.kind === "union"
        ? model.members.flatMap((member) => member.fields)
        : [];
  const parts = "of" in model ? [model.of] : "parts" in model ? model.parts : fields.map(({ type }) => type);
  return [model, ...parts.flatMap(nodesOf)];
}

/** Makes one edit of the sort that people make, steered by `dice`. */
function edit(root: Model, dice: number[], name: string) {
  const pick = <T>(list: T[]) => list[dice.pop()! % list.length];
  const editList = <T>(list: T[], fresh: T) => {
    const at = dice.pop()! % (list.length || 1);
    pick([
      () => list.push(fresh),
      () => list.push(fresh),
      () => list.push(fresh),
      () => list.splice(at, 0, fresh),
      () => list.splice(at, 1, fresh),
      () => list.length > 1 && list.splice(at, 1),
      () => list.push(...list.splice(at, 1)),
    ])();
  };
  const become = (node: Model, other: Model) => {
    for (const key of Object.keys(node)) delete node[key];
    Object.assign(node, other);
  };
  const node = pick(nodesOf(root));
  const field = { name, ...structuredClone(pick(NEW_FIELDS)) };
  const hasDefaults = JSON.stringify(root).includes('"default"');
  if (dice.pop()! % 8 === 0 && !hasDefaults)
    become(node, { kind: pick(["nullable", "option", "array"] as const), of: { ...node } });
  else if (node.kind === "record") editList(node.fields, field);
  else if (node.kind === "enum") editList(node.values, name);
  else if (node.kind === "union" && dice.pop()! % 2) editList(pick(node.members).fields, field);
  else if (node.kind === "union") editList(node.members, { tag: name, fields: pick([[], [field]]) });
  else if (node.kind === "scalar" && !hasDefaults)
    node.type = pick(["int32", "float32", "int64", "float64", "string", "date"]);
  else if (node.kind === "tuple" || node.kind === "either") node.parts.reverse();
}

/** What an old value means under the new type, going by names alone. It throws where the value has no such meaning. */
function meaning(value, old: Model, now: Model): unknown {
  if (old.kind === "nullable" && value === null) return (expect(now.kind).toMatch(/nullable|option/), null);
  if (old.kind === "option" && value === undefined) return (expect(now.kind).toMatch(/nullable|option/), undefined);
  if (old.kind === "nullable" || old.kind === "option") return meaning(value, old.of, now);
  if (now.kind === "nullable" || now.kind === "option") return meaning(value, old, now.of);
  expect(now.kind).toBe(old.kind);
  const part = (item) => meaning(item, old["of"], now["of"]);
  const entries = (pairs) => Array.from(pairs, ([key, item]) => [key, part(item)] as const);
  const fields = (before: ModelField[], after: ModelField[]) => {
    expect(after.map(({ name }) => name)).toEqual(expect.arrayContaining(before.map(({ name }) => name)));
    return Object.fromEntries(
      after.map(({ name, type, default: fallback }) => {
        const source = before.find((field) => field.name === name);
        if (!source && !fallback)
          expect(JSON.stringify(type)).toMatch(/^(\{"kind":"nullable","of":)*\{"kind":"option"/);
        return [name, source ? meaning(value[name], source.type, type) : fallback?.value];
      }),
    );
  };
  switch (old.kind) {
    case "scalar":
    case "sortedSet":
      return (expect(now).toEqual(old), value);
    case "enum":
      return (expect(now["values"]).toContain(value), value);
    case "record":
      return fields(old.fields, now["fields"]);
    case "union": {
      const [before, after] = [old, now].map((union) => union["members"].find(({ tag }) => tag === value.kind));
      return { kind: value.kind, ...fields(before.fields, after.fields) };
    }
    case "tuple":
      return value.map((item, index) => meaning(item, old.parts[index], now["parts"][index]));
    case "either": {
      const side = value.kind === "left" ? 0 : 1;
      return { kind: value.kind, value: meaning(value.value, old.parts[side], now["parts"][side]) };
    }
    case "array":
      return value.map(part);
    case "set":
      return new Set(Array.from(value, part));
    case "map":
      return new Map(entries(value));
    case "sortedMap":
      return new SortedMap("natural", entries(value));
    case "dictionary":
      return Object.fromEntries(entries(Object.entries(value)));
  }
}

const edits = fc.array(fc.array(fc.nat(), { minLength: 9, maxLength: 9 }), { minLength: 1, maxLength: 2 });
const scalars = ["string", "bigint", "uuid", "float32", "localDate", "bytes"];

test.each([
  ["with no migration", (info: TypeInformation<unknown>) => info],
  ["with a by-name migration", (info: TypeInformation<unknown>) => info.withMigrations(Migrations.byName())],
])("whatever is called readable decodes to the right values, %s", (_, declare) => {
  const seen = { compatible: 0, migratable: 0, incompatible: 0 };
  const property = fc.property(typedValues(models(3, scalars)), edits, ({ model, values }, rolls) => {
    // Through JSON, so that no two places share a node.
    const edited: Model = JSON.parse(JSON.stringify(model));
    rolls.forEach((dice, index) => edit(edited, [...dice], `n${index}`));
    const [before, after] = [infoOf(model), declare(infoOf(edited))];
    const { verdict, differences, rollbackSafe } = checkCompatibility(before.snapshot(), after);
    if (differences.length > 0) seen[verdict]++;
    if (verdict === "incompatible") return void expect(() => after.readerFor(before)).toThrow(IncompatibleSchemaError);

    for (const value of values) {
      const [bytes, expected] = [before.encode(value), meaning(value, model, edited)];
      expect(comparable(after.readerFor(before.snapshot()).decode(bytes))).toStrictEqual(comparable(expected));
      if (verdict === "compatible") expect(comparable(after.decode(bytes))).toStrictEqual(comparable(expected));
      if (rollbackSafe) expect(comparable(before.decode(after.encode(expected)))).toStrictEqual(comparable(value));
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});

test("a change of key that is called safe leaves every key's bytes and hash alone", () => {
  let safeChanges = 0;
  const property = fc.property(typedValues(models(3, scalars)), edits, ({ model, values }, rolls) => {
    const edited: Model = JSON.parse(JSON.stringify(model));
    rolls.forEach((dice, index) => edit(edited, [...dice], `n${index}`));
    const [before, after] = [infoOf(model), infoOf(edited)];
    fc.pre(!/"kind":"(set|map|dictionary)"/.test(JSON.stringify(edited)));
    const { breaking, safe } = compareKeys(before.snapshot(), after);
    if (breaking.length > 0) return;
    safeChanges += safe.length;
    for (const key of values) {
      expect([after.encode(key), after.hash(key)]).toEqual([before.encode(key), before.hash(key)]);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
  expect(safeChanges).toBeGreaterThan(10);
});

test("two schemas are identical exactly where their snapshots are, and then nothing differs", () => {
  const outcomes = new Set<boolean>();
  const property = fc.property(models(3, scalars), edits, fc.boolean(), (model, rolls, isEdited) => {
    const edited: Model = JSON.parse(JSON.stringify(model));
    if (isEdited) rolls.forEach((dice, index) => edit(edited, [...dice], `n${index}`));
    const [before, after] = [infoOf(JSON.parse(JSON.stringify(model))), infoOf(edited)];
    const identical = areIdentical(fromSnapshot(before.snapshot()), after.schema);
    outcomes.add(identical);
    expect(identical).toBe(JSON.stringify(before.snapshot()) === JSON.stringify(after.snapshot()));
    if (identical)
      expect([checkCompatibility(before, after).differences, after.fingerprint]).toEqual([[], before.fingerprint]);
  });
  fc.assert(property, { seed: 5, numRuns: 400 });
  expect(outcomes.size).toBe(2);
});

test("a constant is part of a key only in a record that has no data", () => {
  const keyWith = (fields: object) => {
    const member = Types.record("Guest", { kind: Types.literal("guest"), ...fields });
    return Types.record("Key", { who: Types.union(member, Types.record("User", { kind: Types.literal("user") })) });
  };
  const label = Types.literal("Guest");
  const key = { who: { kind: "guest", label: "Guest", id: 1 } } as never;
  expect(keyWith({ label }).hash(key)).not.toBe(keyWith({}).hash(key));
  expect(compareKeys(keyWith({}), keyWith({ label })).breaking).toMatchObject([{ kind: "constant-changed" }]);

  const id = Types.int32;
  expect(keyWith({ label, id }).hash(key)).toBe(keyWith({ id }).hash(key));
  expect(compareKeys(keyWith({ id }), keyWith({ label, id })).breaking).toEqual([]);
});
