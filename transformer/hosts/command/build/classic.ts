// On TypeScript 5.9 and 6, the command is tsc itself, with each program passed through ts-apt.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type ts from "typescript";
import { classicCompiler } from "../../../compiler/classic/compiler.js";
import type { TypeScript } from "../../../compiler/classic/internals.js";
import type { ClassicProgram } from "../../../compiler/classic/program.js";
import { entryAmong, hasSyntaxError } from "../../../pipeline/config.js";
import { toDiagnostic } from "../../../pipeline/diagnostics.js";
import type { InstalledCompiler } from "../../load-compiler.js";
import { buildInfoIn, reviewed } from "../../tsc/build-info.js";
import { transformProgram } from "../../tsc/transform-program.js";
import { compileCached } from "../code-cache.js";
import { EXIT } from "./exit-codes.js";
import { otherTransformersIn } from "./other-plugins.js";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- a single build does not pay for it
const watching = () => require("./classic-watch.js") as typeof import("./classic-watch.js");

type CreateProgram = (...args: unknown[]) => ts.Program;

interface Tsc {
  executeCommandLine(system: ts.System, done: () => void, args: readonly string[]): void;
}

const DECLARATION = "\nfunction createProgram(";
/** tsc has no hook for its programs, so in this process its function gets one. No file is changed. */
const HOOKED =
  "\nfunction createProgram(...args) { return __around(createProgramItself, args); } __found(createProgramItself); function createProgramItself(";

export function buildClassic({ directory, version }: InstalledCompiler, args: string[]): void {
  const fileName = path.join(directory, "lib/typescript.js");
  const source = fs.readFileSync(fileName, "utf8");
  if (!source.includes(DECLARATION))
    throw new Error(`'${fileName}' is not TypeScript ${version} as it is published. Install it again.`);
  const warned = new Set<string>();
  /** The `.tsbuildinfo` files of the projects that were up to date. */
  const skipped = new Set<string>();
  // After `ts-patch install`, the compiler runs the other transformers itself.
  const isPatched = source.includes("tsp.createProgram");
  const around = (create: CreateProgram, given: unknown[]) => {
    const program = create(...given);
    const host = (Array.isArray(given[0]) ? given[2] : (given[0] as ts.CreateProgramOptions).host) as
      ts.CompilerHost | undefined;
    const { plugins } = program.getCompilerOptions();
    for (const { message, ...finding } of isPatched ? [] : otherTransformersIn(plugins)) {
      if (!warned.has(message))
        ts.sys.write(classicCompiler(ts).format([toDiagnostic({ ...finding, message }, undefined, false)]));
      warned.add(message);
    }
    const isBroken = hasSyntaxError(program.getConfigFileParsingDiagnostics());
    if (isBroken) program.getCompilerOptions().noEmit = true;
    const made = transformProgram(ts, program, host, entryAmong(plugins) ?? {}, ({ program, processed }) =>
      watch?.follow(program as ClassicProgram, processed.written ?? []),
    );
    skipped.delete(ts.getTsBuildInfoEmitOutputFilePath(made.getCompilerOptions())!);
    return isBroken ? Object.assign(made, { emitBuildInfo: () => ({ emitSkipped: true, diagnostics: [] }) }) : made;
  };
  let itself: CreateProgram | undefined;
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(fileName),
    __filename: fileName,
    __dirname: path.dirname(fileName),
    __around: around,
    __found: (create: CreateProgram) => (itself = create),
  };
  const run = compileCached(
    fileName,
    `(function (${Object.keys(scope).join()}) {${source.replace(DECLARATION, HOOKED)}\n})`,
    directory,
  );
  run(...Object.values(scope));
  // ts-apt's own programs must not come back to it.
  const ts = (
    isPatched ? module.exports : Object.assign(module.exports, { originalCreateProgram: itself })
  ) as TypeScript;
  (ts.sys as { setBlocking?(): void }).setBlocking?.();
  const { readFile, exit } = { ...ts.sys };
  const isBuild = /^--?(b|build)$/i.test(args[0] ?? "");
  ts.sys.readFile = (name, encoding) => {
    const text = readFile(name, encoding);
    const info = buildInfoIn(text, version);
    if (info && isBuild) skipped.add(name);
    return info ? reviewed(info, isBuild) : text;
  };
  // The outputs of such a project are there, as after a clean build.
  ts.sys.exit = (code) => exit(code === EXIT.outputsSkipped && skipped.size ? EXIT.outputsGenerated : code);
  const start = () => (ts as unknown as Tsc).executeCommandLine(ts.sys, () => {}, args);
  const watch = args.some((word) => /^--?(w|watch)$/i.test(word))
    ? new (watching().ClassicWatch)(ts.sys, isBuild, start)
    : undefined;
  start();
}
