/** A Map or a WeakMap. */
type Entries<K, V> = Pick<Map<K, V>, "get" | "has"> & { set(key: K, value: V): unknown };

/** Remembers `compute`'s result for as long as its argument lives. Schemas never change, so it stays right. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => entryOf(results, key, compute);
}

/** The entry for `key`, made on first use. */
export function entryOf<K, V>(map: Entries<K, V>, key: K, create: (key: K) => V): V {
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = create(key)));
  return value as V;
}
