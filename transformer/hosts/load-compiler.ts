import { classicCompiler } from "../compiler/classic/compiler.js";
import type { TypeScript } from "../compiler/classic/internals.js";
import type * as ts from "../compiler/types.js";
import { unsupportedCompiler } from "../compiler/versions.js";
import { findInstalled } from "../read/packages.js";

/** The TypeScript that is installed for a directory. Throws if ts-apt cannot use it. */
export function loadTypeScript(directory: string): TypeScript {
  const installed = findInstalled("typescript", directory) ?? findInstalled("typescript", __dirname);
  if (!installed) throw new Error(`ts-apt finds no TypeScript from '${directory}'. Install 'typescript@6'.`);
  const objection = unsupportedCompiler(String(installed.manifest.version));
  if (objection) throw new Error(objection);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the project's compiler, not one of ours
  return require(installed.directory) as TypeScript;
}

export const loadCompiler = (directory: string): ts.Compiler => classicCompiler(loadTypeScript(directory));
