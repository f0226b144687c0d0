// What Jest and `ts-apt/register` share: cached projects, whose JavaScript Node runs as it is.
import fs from "node:fs";
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { CachedProject, type CacheOptions, type Module } from "../../pipeline/tools/cached-project.js";
import { Workspace } from "../../pipeline/tools/workspace.js";
import { findInstalled } from "../../read/packages.js";
import { failure } from "../bundlers/options.js";
import { compilerOf, findCompiler } from "../load-compiler.js";

const compilers = new Map<string, ts.Compiler>();

/** The one that is installed for a directory. A process loads it once, and only when it must. */
export function sharedCompilerFor(directory: string): ts.Compiler {
  const installed = findCompiler(directory);
  return memo(compilers, installed.directory, () => compilerOf(installed));
}

export function cachedWorkspace(
  directory: string,
  tsconfig: string | undefined,
  options: Omit<CacheOptions, "compiler">,
): Workspace<CachedProject> {
  return new Workspace(directory, tsconfig, (configPath) => {
    const home = findInstalled("typescript", directory) ? directory : path.dirname(configPath);
    const key = JSON.stringify([options.key, findCompiler(home)]);
    return new CachedProject(configPath, { ...options, key, compiler: () => sharedCompilerFor(home) });
  });
}

const told = new Set<string>();

/** Throws a module's errors, and prints each warning once. Also a thread's must be out before the process ends. */
export function tell({ errors, warnings }: Pick<Module, "errors" | "warnings">): void {
  if (errors) throw failure([errors]);
  for (const warning of warnings) {
    if (!told.has(warning)) fs.writeSync(2, warning);
    told.add(warning);
  }
}

/** The TypeScript file that a path stands for: `./a.js`, `./a` and a folder may each mean one. */
export function sourceAt(target: string): string | undefined {
  const names = /\.[cm]?jsx?$/.test(target)
    ? [target.replace(/js(x?)$/, "ts$1"), target.replace(/jsx?$/, "tsx")]
    : [".ts", ".tsx", "/index.ts", "/index.tsx"].map((ending) => target + ending);
  return names.find((name) => fs.existsSync(name));
}
