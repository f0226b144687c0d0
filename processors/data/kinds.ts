// The kinds of objects that count by their content.

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

export const isPlain = (value: object): boolean =>
  Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;

export const isList = (value: unknown): value is unknown[] =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

const tagOf = (value: object) => Object.prototype.toString.call(value).slice(8, -1);

/** Also in a test runner's sandbox, whose classes are not those of Node's own objects. */
export const isDate = (value: object): value is Date => tagOf(value) === "Date";
export const isSet = (value: object): value is Set<unknown> => tagOf(value) === "Set";
export const isMap = (value: object): value is Map<unknown, unknown> => tagOf(value) === "Map";
