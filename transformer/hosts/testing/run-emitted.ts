import { createRequire } from "node:module";
import path from "node:path";
import { relativePath } from "../../model/paths.js";
import { OWN_ENTRIES } from "../../read/packages.js";

/** A `require` over the emitted files. */
export function createLoader(
  directory: string,
  emitted: Readonly<Record<string, string>>,
  sources: Readonly<Record<string, string>>,
): (specifier: string, from: string) => unknown {
  const modules = new Map<string, { exports: unknown }>();
  const load = (specifier: string, from: string): unknown => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the copy that the sources were compiled against
    if (OWN_ENTRIES.has(specifier)) return require(OWN_ENTRIES.get(specifier)!);
    const base = specifier.startsWith(".")
      ? relativePath(directory, path.resolve(path.dirname(from), specifier))
      : `node_modules/${specifier}`;
    const candidates = [base.replace(/\.(c?)tsx?$/, ".$1js"), `${base}.js`, `${base}/index.js`];
    const name = candidates.find(
      (candidate) =>
        Object.hasOwn(emitted, candidate) || (/\.c?js$/.test(candidate) && Object.hasOwn(sources, candidate)),
    );
    if (name === undefined) return createRequire(from)(specifier);
    if (!modules.has(name)) {
      const module = { exports: {} };
      const fileName = path.join(directory, name);
      modules.set(name, module);
      // Not `vm`: a runner such as Jest has globals of its own, which the code under test must share.
      // eslint-disable-next-line @typescript-eslint/no-implied-eval
      const run = new Function(
        "exports",
        "require",
        "module",
        "__filename",
        "__dirname",
        emitted[name] ?? sources[name]!,
      ) as (...args: unknown[]) => void;
      run(module.exports, (imported: string) => load(imported, fileName), module, fileName, path.dirname(fileName));
    }
    return modules.get(name)!.exports;
  };
  return load;
}
