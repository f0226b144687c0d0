// `require`. Node 20 has no public hooks for it, and tools such as nyc wrap these on every version.
import Module, { createRequire } from "node:module";
import path from "node:path";
import { resolveFirst, resolveLast, sourceFor } from "./resolution.js";
import { codeOf, formatOf, isSource } from "./runner.js";

type Loaded = NodeJS.Module & { _compile(code: string, fileName: string, format?: string): void };
type Extension = (module: Loaded, fileName: string) => void;

const loader = Module as unknown as {
  _extensions: Record<string, Extension>;
  _resolveFilename: (specifier: string, parent: Partial<Loaded> | undefined, ...rest: unknown[]) => string;
};

// eslint-disable-next-line @typescript-eslint/no-require-imports -- few programs require an ES module
const required = () => require("./required-modules.js") as typeof import("./required-modules.js");

function resolveWith(ask: (specifier: string) => string, specifier: string, importer: string | undefined): string {
  try {
    const found = ask(resolveFirst(specifier, importer) ?? specifier);
    const source = path.isAbsolute(found) && sourceFor(found, importer);
    return source ? ask(source) : found;
  } catch (error) {
    const found = resolveLast(error, specifier, importer);
    if (!found) throw error;
    return ask(found);
  }
}

/** Also in a thread without these hooks. */
export const resolveRequired = (specifier: string, from: string): string =>
  resolveWith(createRequire(from).resolve, specifier, from);

/** With `hasImportHooks`, Node follows ts-apt also for the imports of an ES module that is required. */
export function installRequireHooks(hasImportHooks: boolean): void {
  const compile: Extension = (module, fileName) => {
    const isModule = formatOf(fileName) === "esm";
    const code = !isModule ? undefined : hasImportHooks ? codeOf(fileName) : required().withLoadedImports(fileName);
    if (code === undefined) module._compile(codeOf(fileName, "commonjs"), fileName, "commonjs");
    else module._compile(code, fileName, "module");
  };
  // Not enumerable, or `require("./a")` in an installed package would try them.
  for (const extension of [".ts", ".tsx", ".cts", ".mts", ".jsx"])
    Object.defineProperty(loader._extensions, extension, { value: compile, writable: true, configurable: true });
  const plain = loader._extensions[".js"]!;
  loader._extensions[".js"] = (module, fileName) => (isSource(fileName) ? compile : plain)(module, fileName);

  const resolve = loader._resolveFilename;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const ask = (name: string) => resolve.call(Module, name, parent, ...rest);
    // `require.resolve` with `paths` looks from elsewhere.
    return (rest[1] as { paths?: unknown } | undefined)?.paths
      ? ask(specifier)
      : resolveWith(ask, specifier, parent?.filename ?? undefined);
  };
}
