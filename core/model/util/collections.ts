export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index + 1 <= count; index++) indices.push(index);
  return indices;
}

export function sum<T>(items: Iterable<T>, measure: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += measure(item);
  return total;
}

/** The greatest measure, or `floor` if none exceeds it. */
export function greatest<T>(items: Iterable<T>, measure: (item: T) => number, floor = 0): number {
  let most = floor;
  for (const item of items) most = Math.max(most, measure(item));
  return most;
}

/** `Math.max` of a list. Spreading it into arguments would put all of it on the stack. */
export function maxOf(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) most = Math.max(most, value);
  return most;
}

export function minOf(values: Iterable<number>): number {
  let least = Infinity;
  for (const value of values) least = Math.min(least, value);
  return least;
}

export function pushAll<T>(list: T[], items: Iterable<NoInfer<T>>): void {
  for (const item of items) list.push(item);
}

/** The first of the items that measure least. There must be one. */
export function leastBy<T>(items: readonly T[], measure: (item: T) => number): T {
  let best = items[0];
  let least = Infinity;
  for (const item of items) {
    const value = measure(item);
    if (value < least) [best, least] = [item, value];
  }
  return best;
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function indexBy<T, K>(items: readonly T[], key: (item: T) => K): Map<K, T> {
  return new Map(items.map((item) => [key(item), item]));
}

/** The items that share a key, for each key in the order of its first item. */
export function groupsOf<T>(items: Iterable<T>, key: (item: T) => unknown): T[][] {
  return [...Map.groupBy(items, key).values()];
}

export function mapValues<K, V, W>(
  map: ReadonlyMap<K, V>,
  change: (value: V, key: K) => W,
): Map<K, W> {
  return new Map([...map].map(([key, value]) => [key, change(value, key)]));
}

/** Reads an entry that has to be there. */
export function lookup<K, V>(map: ReadonlyMap<K, V>, key: K): V {
  const value = map.get(key);
  if (value === undefined) throw new Error(`nothing is named ${String(key)}`);
  return value;
}

/** Reads a record whose keys the user chose, and so may be `constructor` or the like. */
export function ownEntry<V>(record: Readonly<Record<string, V>>, key: string): V | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Reads an entry, which is made if it is not there yet. */
export function remembered<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** "1 step", "3 steps". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** The entries of a list that a user has typed, trimmed and without the empty ones. */
export function entriesIn(text: string, separator: string | RegExp = ','): string[] {
  return text
    .split(separator)
    .map((entry) => entry.trim())
    .filter(Boolean);
}

/** A list that is written as one text, with white space between its items. */
export function wordsIn(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** A table in which one key may list several words. */
export function byWord<T>(table: Readonly<Record<string, T>>): Map<string, T> {
  return new Map(
    Object.entries(table).flatMap(([key, value]) => wordsIn(key).map((word) => [word, value])),
  );
}

/** Deep equality of plain data, in which a missing field equals an undefined one. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const [left, right] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...left, ...right }).every((key) => sameData(left[key], right[key]));
}

/** Remembers what a function of immutable data gave, for as long as that data lives. */
export function memoised<K extends object, V>(work: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => {
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as V;
  };
}
