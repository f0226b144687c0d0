// `ts-apt/jest/resolver`: finds `./a.ts` for `./a.js`, and follows `paths`, so that Jest knows which tests a change affects.
import { isBuiltin } from "node:module";
import path from "node:path";
import { isDeclarationName } from "../model/paths.js";
import { aliasesFor } from "./runners/aliases.js";
import { sourceAt } from "./runners/workspaces.js";

interface Options {
  readonly basedir: string;
  defaultResolver(specifier: string, options: Options): string;
}

function resolve(specifier: string, options: Options): string {
  const { basedir } = options;
  const isInstalled = basedir.includes(`${path.sep}node_modules${path.sep}`);
  const isScript = !isInstalled && /^\.\.?\/.*\.[cm]?jsx?$/.test(specifier);
  // `paths` comes before an installed package, as it does for the compiler.
  for (const target of isInstalled || isBuiltin(specifier) ? [] : aliasesFor(basedir)(specifier)) {
    try {
      if (!isDeclarationName(target)) return options.defaultResolver(sourceAt(target) ?? target, options);
    } catch {
      // The next target may do.
    }
  }
  return options.defaultResolver((isScript && sourceAt(path.resolve(basedir, specifier))) || specifier, options);
}

export = resolve;
