// Tests and conversions that are too long to write out in generated code.
import { isDateTime } from "./formats.js";
import { wrong, type Run } from "./run.js";

/** Reading a bigint takes more than linear time, so it has at most 1,000 digits. */
export const BIGINT = /^(?:0|-?[1-9]\d{0,999})$/;

/** An object that is no array, date, map or the like. */
export const isRecord = (value: unknown): boolean => Object.prototype.toString.call(value) === "[object Object]";

/** For a key that every object inherits. */
export const own = (object: object, key: string): unknown =>
  Object.hasOwn(object, key) ? (object as Record<string, unknown>)[key] : undefined;

/** An assignment that never changes a prototype. */
export function put(object: object, key: string, value: unknown): void {
  if (key in Object.prototype)
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  else (object as Record<string, unknown>)[key] = value;
}

/** In code points. */
export function sizeOf(text: string): number {
  let size = 0;
  for (let index = 0; index < text.length; index += text.codePointAt(index)! > 0xffff ? 2 : 1) size++;
  return size;
}

/** As for decimal numbers: 0.3 is a multiple of 0.1. */
export function isMultiple(value: number, step: number): boolean {
  const times = value / step;
  return Math.abs(times - Math.round(times)) <= 2 * Number.EPSILON * Math.abs(times);
}

const HOLES = {
  string: () => true,
  number: (text: string) => text !== "" && Number.isFinite(+text),
  bigint: (text: string) => /^-?(?:0|[1-9]\d*|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(text),
};

/** As the compiler does it: each hole ends where the text after it is first found, or after one character. */
export function fitsTemplate(value: string, texts: readonly string[], holes: readonly (keyof typeof HOLES)[]): boolean {
  const [first, last] = [texts[0]!, texts[holes.length]!];
  if (value.length < first.length + last.length || !value.startsWith(first) || !value.endsWith(last)) return false;
  const middle = value.slice(first.length, value.length - last.length);
  let start = 0;
  return holes.every((hole, index) => {
    const next = texts[index + 1]!;
    const end = index === holes.length - 1 ? middle.length : next ? middle.indexOf(next, start) : start + 1;
    const fits = end >= 0 && end <= middle.length && HOLES[hole](middle.slice(start, end));
    start = end + next.length;
    return fits;
  });
}

export function toDate(json: unknown, run: Run): Date | undefined {
  if (typeof json !== "string" || !isDateTime(json))
    return wrong(run, json, "Must be a date and time, as in RFC 3339.");
  // `Date` knows no leap second, and engines differ on long fractions.
  const isLeap = json[17] === "6";
  const text = json.toUpperCase().replace(/(\.\d{1,3})\d*/, (_, kept: string) => kept.padEnd(4, "0"));
  return new Date(isLeap ? Date.parse(`${text.slice(0, 17)}59${text.slice(19)}`) + 1000 : text);
}

export const toBigInt = (json: unknown, run: Run): bigint | undefined =>
  typeof json === "string" && BIGINT.test(json)
    ? BigInt(json)
    : wrong(run, json, "Must be a whole number in a string.");
