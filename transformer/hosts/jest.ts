// `ts-apt/jest`: a Jest `transform`.
import path from "node:path";
import { memo } from "../model/memo.js";
import { toSlashes } from "../model/paths.js";
import type { Output } from "../model/tool-output.js";
import { fileNameFor, type CachedProject, type CacheOptions, type Module } from "../pipeline/tools/cached-project.js";
import type { Workspace } from "../pipeline/tools/workspace.js";
import { cachedWorkspace, tell } from "./runners/workspaces.js";

interface Options {
  /** Relative to Jest's `rootDir`. By default each file's nearest tsconfig.json. */
  readonly tsconfig?: string;
}

/** The part of Jest's transform options that is used here. */
interface TransformOptions {
  readonly config: { readonly rootDir: string; readonly cache?: boolean };
  readonly configString?: string;
  readonly cacheFS?: object;
  readonly instrument?: boolean;
  readonly supportsStaticESM?: boolean;
}

type Compiled = Omit<Module, "stamp">;

interface Transformer {
  getCacheKey(text: string, fileName: string, options: TransformOptions): string;
  process(text: string, fileName: string, options: TransformOptions): Output;
}

// Jest makes a transformer for each test file, so the projects are kept here.
const workspaces = new Map<string, Workspace<CachedProject>>();
const outsiders = new Map<string, Compiled>();
let testFile: object | undefined;

/* eslint-disable @typescript-eslint/no-require-imports -- not loaded while the cache holds */
const alone = () => require("./runners/alone.js") as typeof import("./runners/alone.js");
const adapt: NonNullable<CacheOptions["adapt"]> = (...args) =>
  (require("./jest/adapt.js") as typeof import("./jest/adapt.js")).adaptToJest(...args);
/* eslint-enable @typescript-eslint/no-require-imports */

/** Jest calls this with the options that follow "ts-apt/jest" in its configuration. */
function createTransformer({ tsconfig }: Options = {}): Transformer {
  const moduleOf = (
    text: string,
    given: string,
    { config, cacheFS, supportsStaticESM }: TransformOptions,
  ): Compiled => {
    // Jest makes a new file cache for each test file: the moment to look for edits in watch mode.
    if (!cacheFS || cacheFS !== testFile) for (const workspace of workspaces.values()) workspace.refresh();
    testFile = cacheFS;
    const { rootDir, cache: readsCache = true } = config;
    const target = {
      format: supportsStaticESM ? "esm" : "commonjs",
      hidesFromCoverage: true,
      jsx: "compile",
      isForNode: true,
      lacksRequire: true,
    } as const;
    const workspace = memo(workspaces, JSON.stringify([rootDir, tsconfig, target]), () =>
      cachedWorkspace(rootDir, tsconfig?.replace("<rootDir>", rootDir), { key: "jest", target, readsCache, adapt }),
    );
    const found = given.includes(`${path.sep}node_modules${path.sep}`) ? undefined : workspace.find(given, text);
    if (found) return found.project.moduleOf(found.fileName);
    const compile = (): Compiled => {
      const { ts, ...output } = alone().compileAlone(workspace, toSlashes(given), text, target.format);
      return { ...adapt(ts, given, output), errors: "", warnings: [] };
    };
    return memo(outsiders, JSON.stringify([given, text, target.format]), compile);
  };

  return {
    getCacheKey(text, fileName, options) {
      const { code, errors, warnings } = moduleOf(text, fileName, options);
      const { instrument, supportsStaticESM, configString } = options;
      return fileNameFor(
        JSON.stringify([text, code, errors, warnings, fileName, instrument, supportsStaticESM, configString]),
      );
    },
    process(text, fileName, options) {
      const module = moduleOf(text, fileName, options);
      tell(module);
      return { code: module.code, map: module.map };
    },
  };
}

export = { createTransformer };
