/** The value that `map` has for `key`, computed at the first request. */
export function memo<K, V>(
  map: { get(key: K): V | undefined; has(key: K): boolean; set(key: K, value: V): unknown },
  key: K,
  compute: () => V,
): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const value = compute();
  map.set(key, value);
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** A value for each item of a list that changes little. An item that stands where it last stood costs one comparison. */
export class ListMemo<K extends object, V> {
  private readonly known = new WeakMap<K, V>();
  private items: readonly K[] = [];
  private values: readonly V[] = [];

  unknownAmong(items: readonly K[]): K[] {
    return items.filter((item, index) => item !== this.items[index] && !this.known.has(item));
  }

  /** The same array for as long as no value changes. */
  of(items: readonly K[], compute: (item: K) => V): readonly V[] {
    const { items: before, values: earlier } = this;
    const values = items.map((item, index) =>
      item === before[index] ? earlier[index]! : memo(this.known, item, () => compute(item)),
    );
    const isSame = values.length === earlier.length && values.every((value, index) => value === earlier[index]);
    this.items = items;
    return (this.values = isSame ? earlier : values);
  }
}
