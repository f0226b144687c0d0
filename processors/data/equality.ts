// What generated `equals` and `hashCode` call for a field that is not of a primitive type.
import { isDate, isList, isMap, isObject, isPlain, isSet } from "./kinds.js";

interface Comparable {
  equals(other: unknown): boolean;
  hashCode?(): number;
}

/** Node's Buffer has an `equals` too, and is a list of bytes like any other. */
const isComparable = (value: object): value is Comparable =>
  typeof (value as Comparable).equals === "function" && !(ArrayBuffer.isView(value) && "readUInt8" in value);

/** The pairs that count as equal for now: those being compared, and those found equal on that assumption. */
const assumed = new Map<object, Set<object>>();
const trail: [object, object][] = [];

/**
 * By `equals` where there is one; by content for arrays, dates, maps, sets and plain objects; else by identity. Objects
 * that refer to each other are equal if no way through them leads to a difference.
 */
export function areEqual(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  if (assumed.get(a)?.has(b)) return true;
  const start = trail.push([a, b]) - 1;
  assumed.set(a, (assumed.get(a) ?? new Set<object>()).add(b));
  let isEqual = false;
  try {
    return (isEqual = compare(a, b));
  } finally {
    if (!start) assumed.clear();
    if (!start || !isEqual) for (const [left, right] of trail.splice(start)) assumed.get(left)?.delete(right);
  }
}

function compare(a: Record<string, unknown>, b: Record<string, unknown>): boolean {
  if (isComparable(a) || isComparable(b))
    return isComparable(a) && isComparable(b) && a.equals(b) && (a.equals === b.equals || b.equals(a));
  if (isList(a)) {
    if (!isList(b) || a.length !== b.length) return false;
    // A hole counts as undefined.
    for (let index = 0; index < a.length; index++) if (!areEqual(a[index], b[index])) return false;
    return true;
  }
  if (isDate(a)) return isDate(b) && Object.is(a.getTime(), b.getTime());
  if (isSet(a)) return isSet(b) && haveSameItems([...a], [...b]);
  if (isMap(a)) return isMap(b) && haveSameItems([...a], [...b]);
  if (!isPlain(a) || !isPlain(b) || isList(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && areEqual(a[key], b[key]))
  );
}

/** In any order, and each as often. */
function haveSameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
  if (left.length !== right.length) return false;
  const byHash = new Map<number, unknown[]>();
  for (const item of right) {
    const hash = hashOf(item);
    if (!byHash.get(hash)?.push(item)) byHash.set(hash, [item]);
  }
  return left.every((item) => {
    const others = byHash.get(hashOf(item)) ?? [];
    const same = others.indexOf(item);
    const index = same >= 0 ? same : others.findIndex((other) => areEqual(item, other));
    return index >= 0 && others.splice(index, 1);
  });
}

/** Objects further in add nothing to a hash code. That ends a cycle, at the same place in any two equal objects. */
const HASHED_LEVELS = 4;
let level = 0;

/** A 32-bit integer that is the same for any two values that `areEqual`. */
export function hashOf(value: unknown): number {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  if (typeof value === "boolean") return value ? 1231 : 1237;
  if (!isObject(value)) {
    const text = typeof value === "function" ? "" : String(value);
    let hash = 0;
    for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
    return hash;
  }
  if (level === HASHED_LEVELS) return 0;
  level++;
  try {
    return hashOfObject(value);
  } finally {
    level--;
  }
}

function hashOfObject(value: Record<string, unknown>): number {
  if (isComparable(value)) return typeof value.hashCode === "function" ? value.hashCode() | 0 : 0;
  if (isList(value))
    return Array.from(value).reduce((hash: number, item) => (Math.imul(hash, 31) + hashOf(item)) | 0, 1);
  if (isDate(value)) return hashOf(value.getTime());
  if (isSet(value)) return [...value].reduce((hash: number, item) => (hash + hashOf(item)) | 0, 0);
  const entries = isMap(value) ? [...value] : isPlain(value) ? Object.entries(value) : [];
  return entries.reduce((hash, [key, item]) => (hash + (hashOf(key) ^ hashOf(item))) | 0, 0);
}

/** The state that an object of a subclass of a built-in class holds outside any field, as a value of its own. */
export function contentOf(object: object): unknown {
  if (isList(object)) return Array.from(object);
  if (object instanceof Date) return new Date(object.getTime());
  if (object instanceof Set) return new Set(object);
  if (object instanceof Map) return new Map(object);
  return object instanceof RegExp ? RegExp.prototype.toString.call(object) : undefined;
}
