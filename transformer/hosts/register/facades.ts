// ES modules that stand for what `require` loads, so that a file is one instance however it is reached.
import fs from "node:fs";
import { createRequire } from "node:module";
import { codeOf, formatOf, isSource } from "./runner.js";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- few programs import CommonJS sources
const lexer = () => require("cjs-module-lexer") as typeof import("cjs-module-lexer");

function facade(fileName: string, names: Iterable<string>): string {
  const exported = [...names]
    .filter((name) => name !== "default" && !/\p{Surrogate}/u.test(name))
    .map((name) => JSON.stringify(name));
  return [
    `import { createRequire } from "node:module";`,
    `const name = ${JSON.stringify(fileName)}, all = createRequire(name)(name);`,
    "export default all;",
    ...exported.map((name, index) => `const $${index} = all[${name}]; export { $${index} as ${name} };`),
  ].join("\n");
}

/** `resolve` finds what a file requires. Node would look for the names in the text on disk, which is TypeScript. */
export function commonJsFacade(fileName: string, resolve: (specifier: string, from: string) => string): string {
  const [files, names] = [new Set([fileName]), new Set<string>()];
  for (const file of files) {
    try {
      if (isSource(file) ? formatOf(file) === "esm" : !/\.c?js$/.test(file)) continue;
      const { exports, reexports } = lexer().parse(isSource(file) ? codeOf(file) : fs.readFileSync(file, "utf8"));
      for (const name of exports) names.add(name);
      for (const specifier of reexports) files.add(resolve(specifier, file));
    } catch {
      // Loading the file will tell what is wrong with it.
    }
  }
  return facade(fileName, names);
}

/** TypeScript lets a source import JSON without an attribute, and its keys by name. */
export function jsonFacade(fileName: string): string {
  const value: unknown = createRequire(fileName)(fileName);
  return facade(fileName, value && typeof value === "object" && !Array.isArray(value) ? Object.keys(value) : []);
}

/** Makes a CommonJS file `require.main`. */
export const mainFacade = (fileName: string): string =>
  `import Module from "node:module";\nModule._load(${JSON.stringify(fileName)}, null, true);`;
