// What a generated `toString` calls for a field that is not of a primitive type.
import { isDate, isList, isMap, isObject, isPlain, isSet } from "./kinds.js";

/** The objects that are being printed, and those that lead back to one of them. */
const open = new Set<object>();
let repeats = 0;

/** The text of an object, or `...` where it comes up again within itself. */
export function printed(object: object, print: () => string): string {
  if (open.has(object)) return (repeats++, "...");
  const [isOutermost, before] = [!open.size, repeats];
  open.add(object);
  try {
    return print();
  } finally {
    // Objects that refer to each other are printed once each: there may be millions of ways through them.
    if (isOutermost) open.clear();
    else if (repeats === before) open.delete(object);
  }
}

/**
 * As Java prints it: `[a, b]` for an array or set, `{key=value}` for a map or plain object.
 *
 * @param names - Those of an enum's members, by value, if every number in it is one of these.
 */
export function textOf(value: unknown, names?: Readonly<Record<number, string>>): string {
  if (!isObject(value)) return (typeof value === "number" && names?.[value]) || String(value);
  const inner = (item: unknown) => textOf(item, names);
  if (isList(value) || isSet(value))
    return printed(value, () => `[${Array.from(value as Iterable<unknown>, inner).join(", ")}]`);
  if (isDate(value)) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  const entries = isMap(value)
    ? [...value]
    : isPlain(value) && !Object.hasOwn(value, "toString")
      ? Object.entries(value)
      : undefined;
  if (entries)
    return printed(value, () => `{${entries.map(([key, item]) => `${inner(key)}=${inner(item)}`).join(", ")}}`);
  return typeof value.toString === "function" ? (value as { toString(): string }).toString() : "[object Object]";
}
