import Module from "node:module";
import path from "node:path";
import { codeOf, guessedFile, importedFile } from "./runner.js";

type Loaded = NodeJS.Module & { _compile(code: string, fileName: string): void };

/** Node 20 has no public hooks for `require`. These are the ones that every such tool uses. */
const loader = Module as unknown as {
  _extensions: Record<string, (module: Loaded, fileName: string) => void>;
  _resolveFilename: (specifier: string, parent: Partial<Loaded> | undefined, ...rest: unknown[]) => string;
};

export function installRequireHooks(): void {
  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    // Not enumerable, or `require("./a")` in an installed package would try them.
    Object.defineProperty(loader._extensions, extension, {
      value: (module: Loaded, fileName: string) => module._compile(codeOf(fileName, "commonjs"), fileName),
      writable: true,
      configurable: true,
    });
  }
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const from = parent?.filename;
    try {
      return resolve.call(Module, (from && importedFile(specifier, from)) || specifier, parent, ...rest);
    } catch (error) {
      const isOwn = !from?.includes(`${path.sep}node_modules${path.sep}`);
      const guessed = isOwn && guessedFile(specifier, from ? path.dirname(from) : process.cwd());
      if (!guessed) throw error;
      return resolve.call(Module, guessed, parent, ...rest);
    }
  };
}
