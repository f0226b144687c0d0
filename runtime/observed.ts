// What JavaScript alone knows of a value's members.
import { METADATA_KEY, MODULE_METADATA_PREFIX, type RecordedDeclaration } from "./record.js";

export interface Observed {
  record: RecordedDeclaration;
  key: string | symbol;
  value: unknown;
}

const OF_EVERY_FUNCTION: unknown[] = ["length", "name", "prototype", "arguments", "caller", METADATA_KEY];

export const isClass = (value: unknown): boolean =>
  typeof value === "function" && !!value.prototype && !Object.getOwnPropertyDescriptor(value, "prototype")?.writable;

export const observeParameters = (value: unknown): RecordedDeclaration[] =>
  Array.from({ length: (value as () => void).length }, (_, index) => ({ kind: "parameter", name: `arg${index}` }));

function observe(key: string | symbol, value: unknown, isAccessor: boolean, isStatic: boolean): Observed {
  const isMethod = typeof value === "function" && !isClass(value);
  const record = {
    kind: isAccessor ? "accessor" : isMethod ? "method" : "field",
    name: String(key),
    modifiers: isStatic ? ["static"] : [],
    parameters: isMethod ? observeParameters(value) : undefined,
  };
  return { record, key, value };
}

export function observeClass(target: { prototype?: object }): Observed[] {
  const from = (holder: object, skipped: unknown[]) =>
    Reflect.ownKeys(holder)
      .filter((key) => !skipped.includes(key) && key !== (Symbol as { metadata?: symbol }).metadata)
      .map((key) => {
        const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
        return observe(key, descriptor.value, !("value" in descriptor), holder === target);
      });
  return [...from(target.prototype ?? {}, ["constructor"]), ...from(target, OF_EVERY_FUNCTION)];
}

/** The members of an enum, namespace or module. */
export function observeObject(target: Record<string, unknown>): Observed[] {
  const isReverseMapping = (key: string) => typeof target[key] === "string" && target[target[key]] === Number(key);
  return Object.keys(target)
    .filter((key) => key !== "__esModule" && !key.startsWith(MODULE_METADATA_PREFIX) && !isReverseMapping(key))
    .map((key) => observe(key, target[key], false, true));
}
