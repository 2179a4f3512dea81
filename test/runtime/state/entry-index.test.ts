import fc from "fast-check";
import { expect, test } from "vitest";
import { Entry } from "../../../core/runtime/state/entry.js";
import { EntryIndex } from "../../../core/runtime/state/entry-index.js";

const ids = fc.oneof(
  fc.integer({ min: -40, max: 40 }),
  fc.nat(20).map((n) => n * 1024),
  fc.constantFrom(NaN, Infinity, 0.5, 1.5, 2 ** 32, 2 ** 32 + 1, "0", "1", 1n, null, undefined, true),
);

test("holds what a Map would, whatever ids share a place", () => {
  const property = fc.property(fc.array(ids, { maxLength: 300, size: "max" }), (toggled) => {
    const [index, model] = [new EntryIndex(), new Map<unknown, Entry>()];
    for (const id of toggled) {
      const known = model.get(id);
      expect(index.get(id)).toBe(known);
      if (known) {
        index.remove(known);
        model.delete(id);
      } else {
        model.set(id, new Entry(id));
        index.add(model.get(id)!);
      }
    }
    const visited: Entry[] = [];
    index.forEach((entry) => visited.push(entry));
    expect([index.size, visited.length]).toEqual([model.size, model.size]);
    expect(visited.filter((entry) => model.get(entry.id) !== entry)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
