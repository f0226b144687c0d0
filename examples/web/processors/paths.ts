import type { Element } from "ts-apt/processing";

/** The names in `{…}` of a path. */
export const variablesOf = (path: string): string[] => [...path.matchAll(/\{(.+?)\}/g)].map((match) => match[1]);

/** Each variable needs its parameter. A POST may have one more, which is the body. */
export function problemOf(method: Element, verb: string, path: string): string | undefined {
  const names = method.parameters.map(({ name }) => name);
  const missing = variablesOf(path).find((name) => !names.includes(name));
  if (missing) return `The path has '{${missing}}', and '${method.name}' has no such parameter.`;
  const spare = names.filter((name) => !variablesOf(path).includes(name))[verb === "POST" ? 1 : 0];
  return spare && `Nothing in a request supplies '${spare}'. Add '{${spare}}' to the path.`;
}
