// `ts-apt/jest/resolver`: finds `./a.ts` for `./a.js`, and follows `paths`, so that Jest knows which tests a change affects.
import path from "node:path";
import { aliasTargetsOf } from "./runners/aliases.js";
import { sourceAt } from "./runners/workspaces.js";

interface Options {
  readonly basedir: string;
  defaultResolver(specifier: string, options: Options): string;
}

function resolve(specifier: string, options: Options): string {
  const { basedir } = options;
  const isInstalled = basedir.includes(`${path.sep}node_modules${path.sep}`);
  const isScript = !isInstalled && /^\.\.?\/.*\.[cm]?jsx?$/.test(specifier);
  const source = isScript && sourceAt(path.resolve(basedir, specifier));
  try {
    return options.defaultResolver(source || specifier, options);
  } catch (error) {
    for (const target of isInstalled ? [] : aliasTargetsOf(specifier, basedir)) {
      try {
        return options.defaultResolver(sourceAt(target) ?? target, options);
      } catch {
        // The next target may do.
      }
    }
    throw error;
  }
}

export = resolve;
