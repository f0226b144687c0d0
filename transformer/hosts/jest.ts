// `ts-apt/jest`: a Jest `transform`.
import { isErrorDiagnostic } from "../compiler/diagnostics.js";
import type { ModuleFormat } from "../compiler/program.js";
import { hash } from "../model/hash.js";
import { memo } from "../model/memo.js";
import type { Output } from "../pipeline/tool-script.js";
import { Workspace } from "../pipeline/workspace.js";
import { adaptToJest } from "./jest/adapt.js";
import { loadCompiler } from "./load-compiler.js";

interface Options {
  /** Relative to Jest's `rootDir`. By default each file's nearest tsconfig.json. */
  readonly tsconfig?: string;
}

/** The part of Jest's transform options that is used here. */
interface TransformOptions {
  readonly config: { readonly rootDir: string };
  readonly configString?: string;
  readonly cacheFS?: object;
  readonly instrument?: boolean;
  readonly supportsStaticESM?: boolean;
}

interface Transformer {
  getCacheKey(text: string, fileName: string, options: TransformOptions): string;
  process(text: string, fileName: string, options: TransformOptions): Output;
}

/** Jest calls this with the options that follow "ts-apt/jest" in its configuration. */
function createTransformer({ tsconfig }: Options = {}): Transformer {
  const workspaces = new Map<ModuleFormat, Workspace>();
  const fingerprints = new WeakMap<object, string>();
  const warned = new WeakSet<object>();
  let testFile: object | undefined;

  const locate = (text: string, fileName: string, { config, cacheFS, supportsStaticESM }: TransformOptions) => {
    // Jest makes a new file cache for each test file: the moment to look for edits in watch mode.
    if (!cacheFS || cacheFS !== testFile) for (const workspace of workspaces.values()) workspace.refresh();
    testFile = cacheFS;
    const format = supportsStaticESM ? "esm" : "commonjs";
    return memo(
      workspaces,
      format,
      () =>
        new Workspace(loadCompiler(config.rootDir), config.rootDir, tsconfig?.replace("<rootDir>", config.rootDir), {
          format,
          hidesFromCoverage: true,
        }),
    ).locate(fileName, text);
  };

  return {
    getCacheKey(text, fileName, options) {
      const { project } = locate(text, fileName, options);
      const fingerprint = memo(fingerprints, project.compilation, () => project.fingerprint());
      const key = JSON.stringify([
        fingerprint,
        fileName,
        options.instrument,
        options.supportsStaticESM,
        options.configString,
      ]);
      // Jest puts the key into a file name.
      return Buffer.from(hash(key), "base64url").toString("hex");
    },
    process(text, fileName, options) {
      const { project, fileName: file } = locate(text, fileName, options);
      const { ts } = project;
      // A file of interfaces is never required, so its diagnostics go with the files that import it.
      const files = [file, ...project.typeOnlyImportsOf(file)];
      const errors = [
        ...project.projectDiagnostics(),
        ...files.flatMap((other) => project.diagnosticsOf(other)),
      ].filter(isErrorDiagnostic);
      if (errors.length) throw Object.assign(new Error(ts.format(errors)), { stack: "" });
      for (const other of [undefined, ...files]) {
        const revision = other ? project.revisionOf(other) : project.compilation;
        if (!warned.has(revision))
          process.stderr.write(ts.format(other ? project.diagnosticsOf(other) : project.projectDiagnostics()));
        warned.add(revision);
      }
      return adaptToJest(ts, file, project.emit(file));
    },
  };
}

export = { createTransformer };
