// What generated members call for a field that is not of a primitive type.

interface DataObject {
  equals?(other: unknown): boolean;
  hashCode?(): number;
}

const isObject = (value: unknown): value is DataObject & Record<string, unknown> =>
  typeof value === "object" && value !== null;
const isPlain = (value: object) => Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;
const isList = (value: unknown): value is unknown[] =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** By `equals` where there is one; by content for arrays, dates, maps, sets and plain objects; else by identity. */
export function areEqual(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  if (typeof a.equals === "function") return a.equals(b);
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, index) => areEqual(item, b[index]));
  if (a instanceof Date) return b instanceof Date && Object.is(a.getTime(), b.getTime());
  if (a instanceof Set) return b instanceof Set && a.size === b.size && [...a].every((item) => b.has(item));
  if (a instanceof Map)
    return (
      b instanceof Map && a.size === b.size && [...a].every(([key, item]) => b.has(key) && areEqual(item, b.get(key)))
    );
  if (!isPlain(a) || !isPlain(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && areEqual(a[key], b[key]))
  );
}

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
  if (typeof value.equals === "function") return typeof value.hashCode === "function" ? value.hashCode() | 0 : 0;
  if (isList(value)) return [...value].reduce((hash: number, item) => (Math.imul(hash, 31) + hashOf(item)) | 0, 1);
  if (value instanceof Date) return hashOf(value.getTime());
  if (value instanceof Set || value instanceof Map) return value.size;
  return isPlain(value)
    ? Object.entries(value).reduce((hash, [key, item]) => (hash + (hashOf(key) ^ hashOf(item))) | 0, 0)
    : 0;
}

/** As Java prints it: `[a, b]` for an array or set, `{key=value}` for a map or plain object. */
export function textOf(value: unknown): string {
  if (!isObject(value)) return String(value);
  if (isList(value) || value instanceof Set) return `[${[...value].map(textOf).join(", ")}]`;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? String(value) : value.toISOString();
  const entries =
    value instanceof Map
      ? [...value]
      : isPlain(value) && !Object.hasOwn(value, "toString")
        ? Object.entries(value)
        : undefined;
  return entries
    ? `{${entries.map(([key, item]) => `${textOf(key)}=${textOf(item)}`).join(", ")}}`
    : (value as { toString(): string }).toString();
}
