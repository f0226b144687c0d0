// `ts-apt/jest`: a Jest `transform`.
import type ts from "typescript";
import { formatDiagnostics } from "../pipeline/diagnostics.js";
import { hash } from "../pipeline/ledger.js";
import type { ModuleFormat, Output } from "../pipeline/project.js";
import { Workspace } from "../pipeline/workspace.js";
import { memo } from "../read/nodes.js";
import { adaptToJest } from "./jest/adapt.js";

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
      () => new Workspace(config.rootDir, tsconfig?.replace("<rootDir>", config.rootDir), format),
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
      const { project, file } = locate(text, fileName, options);
      const { ts } = project;
      const isError = ({ category }: ts.Diagnostic) => category === ts.DiagnosticCategory.Error;
      // A file of interfaces is never required, so its diagnostics go with the files that import it.
      const files = [file, ...project.typeOnlyImportsOf(file)];
      const errors = [
        ...project.projectDiagnostics(),
        ...files.flatMap((other) => project.diagnosticsOf(other)),
      ].filter(isError);
      if (errors.length) throw Object.assign(new Error(formatDiagnostics(ts, errors)), { stack: "" });
      for (const other of [undefined, ...files]) {
        const revision = other ? project.revisionOf(other) : project.compilation;
        if (!warned.has(revision))
          process.stderr.write(
            formatDiagnostics(ts, other ? project.diagnosticsOf(other) : project.projectDiagnostics()),
          );
        warned.add(revision);
      }
      const edits = project.compilation.editedOf(file)?.edits;
      return project.emit(file, { after: [(context) => (emitted) => adaptToJest(ts, context, emitted, edits)] });
    },
  };
}

export = { createTransformer };
