import type { LoadHook, ResolveHook } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { codeOf, formatOf, guessedFile, importedFile, isSource } from "./runner.js";

const pathOf = (url: string | undefined) => (url?.startsWith("file:") ? fileURLToPath(url) : undefined);
const entries = new Set<string>();

export const resolve: ResolveHook = async (written, context, next) => {
  const from = pathOf(context.parentURL);
  const [, specifier, query] = /^(.[^?]*)(.*)$/s.exec(written) ?? ["", written, ""];
  const to = (fileName: string) => next(pathToFileURL(fileName).href + query, context);
  const known = from && importedFile(specifier, from);
  try {
    const resolved = await (known ? to(known) : next(written, context));
    if (!context.parentURL) entries.add(resolved.url);
    // TypeScript lets a source import JSON without an attribute.
    const isJson = from && isSource(from) && resolved.url.endsWith(".json");
    return isJson ? { ...resolved, importAttributes: { type: "json" } } : resolved;
  } catch (error) {
    const guessed = guessedFile(pathOf(specifier) ?? specifier, from ? path.dirname(from) : process.cwd());
    if (!guessed) throw error;
    return to(guessed);
  }
};

export const load: LoadHook = (url, context, next) => {
  const fileName = pathOf(url);
  if (!fileName || !isSource(fileName)) return next(url, context);
  if (formatOf(fileName) === "esm") return { format: "module", source: codeOf(fileName, "esm"), shortCircuit: true };
  // Without a source, Node hands the file to `require`.
  if (entries.has(url)) return { format: "commonjs", shortCircuit: true };
  // Node would look for a CommonJS module's names in the text on disk, which is TypeScript.
  const names = [...exportsOf(fileName, new Set())].filter((name) => name !== "default");
  const source = [
    `import { createRequire } from "node:module";`,
    `const all = createRequire(import.meta.url)(${JSON.stringify(fileName)});`,
    "export default all;",
    ...names.map((name, index) => `const $${index} = all["${name}"]; export { $${index} as "${name}" };`),
  ];
  return { format: "module", source: source.join("\n"), shortCircuit: true };
};

/** Goes by the forms in which TypeScript writes exports. */
function exportsOf(fileName: string, seen: Set<string>): Set<string> {
  const code = seen.has(fileName) ? "" : codeOf(fileName, "commonjs");
  seen.add(fileName);
  const own = [...code.matchAll(/\bexports(?:\.([\p{ID_Continue}$]+) =|, "([\p{ID_Continue}$]+)")/gu)].map(
    (match) => match[1] ?? match[2]!,
  );
  const starred = [...code.matchAll(/__exportStar\)?\(require\("([^"]+)"\)/g)].flatMap(([, specifier]) => {
    const target = importedFile(specifier!, fileName);
    return target && isSource(target) ? [...exportsOf(target, seen)] : [];
  });
  return new Set([...own, ...starred]);
}
