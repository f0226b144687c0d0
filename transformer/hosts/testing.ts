// `ts-apt/testing`: compiles sources in memory, for tests of processors and annotations under any test runner.
import { AssertionError } from "node:assert";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { CATEGORY, isErrorDiagnostic, messageOf, sortDiagnostics } from "../compiler/diagnostics.js";
import type * as ts from "../compiler/types.js";
import { CODES } from "../model/findings.js";
import { memo } from "../model/memo.js";
import type { Level, LintKey } from "../model/options.js";
import { isJavaScriptName, relativePath, resolvePath, toSlashes } from "../model/paths.js";
import { lastUpTo, lineStartsOf } from "../model/text-edits.js";
import { emitFiles, filesOf } from "../pipeline/emission.js";
import { Session } from "../pipeline/session.js";
import { settingsOf } from "../pipeline/settings.js";
import type { AbstractProcessor } from "../processing/api/processor.js";
import { OWN_ENTRIES } from "../read/packages.js";
import { compilerFrom, compilerOf, findCompiler } from "./load-compiler.js";
import { createLoader } from "./testing/run-emitted.js";

export interface CompileOptions {
  /** Texts by file name. They lie over `directory`, and may import its real files and packages. */
  readonly sources: Readonly<Record<string, string>>;
  /** Paths or packages as in tsconfig, or classes. A class's annotations must have been compiled with ts-apt. */
  readonly processors?: readonly (string | (new () => AbstractProcessor))[];
  readonly processorOptions?: Readonly<Record<string, unknown>>;
  readonly lint?: Readonly<Partial<Record<LintKey, Level>>>;
  readonly warningsAsErrors?: boolean;
  readonly allowDeprecated?: readonly string[];
  /** As in tsconfig. The defaults are strict ES2022 as CommonJS, with declarations and no `@types`. */
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
  /** The working directory, unless given. Nothing is written there. */
  readonly directory?: string;
  /** Another compiler than the one installed as `typescript` for `directory`: the name of its package, or its module. */
  readonly typescript?: string | object;
}

export interface Diagnostic {
  readonly severity: "error" | "warning" | "note";
  readonly code: number;
  readonly message: string;
  /** Undefined for a diagnostic of the whole build. Lines and columns count from 1. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** The source text that it points at. */
  readonly text: string | undefined;
}

export interface CompileResult {
  /** TypeScript's, ts-apt's and the processors'. */
  readonly diagnostics: readonly Diagnostic[];
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** Sources and resources, by their names in `generated/`. */
  readonly generated: Readonly<Record<string, string>>;
  /** JavaScript, declarations and maps, each beside its source: `emitted["main.js"]`. */
  readonly emitted: Readonly<Record<string, string>>;
  /** Runs a source file and returns its exports. Each module runs once. Throws if the build has errors. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test should not need a cast
  run<Exports = any>(fileName: string): Exports;
  /**
   * Changes some sources (null removes one), and builds again as a watch would. Throws unless the diagnostics, generated
   * files and output are those of a clean build, which is what a processor promises by `incremental`.
   */
  edit(sources: Readonly<Record<string, string | null>>): CompileResult;
  /** By processor: the number of elements that it was offered in this build. */
  readonly offered: Readonly<Record<string, number>>;
}

// Parsing the standard library takes most of a small build, so a compiler is kept, with the files that it has read.
const compilers = new Map<object | string, ts.Compiler>();

function compilerFor(directory: string, given: object | string | undefined): ts.Compiler {
  // The module of TypeScript 7 holds only its version.
  if (typeof given === "object" && "createProgram" in given) return memo(compilers, given, () => compilerFrom(given));
  const installed = findCompiler(directory, typeof given === "string" ? given : undefined);
  const { version = installed.version } = (given as { version?: string }) ?? {};
  if (version !== installed.version)
    throw new Error(
      `TypeScript ${version} is not the one that is installed as 'typescript'. Give its package's name instead of its module.`,
    );
  return memo(compilers, installed.directory, () => compilerOf(installed));
}

const BESIDE_THE_SOURCES = {
  outDir: undefined,
  suppressOutputPathCheck: true,
  declarationDir: undefined,
  noEmit: false,
};

const DEFAULTS = {
  target: "es2022",
  lib: ["es2022"],
  module: "commonjs",
  strict: true,
  declaration: true,
  skipLibCheck: true,
  esModuleInterop: true,
  types: [],
};

/**
 * ```ts
 * const result = compile({ sources: { "main.ts": source }, processors: ["./processors/routes.ts"] });
 * assert.deepEqual(result.errors, []);
 * assert.equal(result.run("generated/routes.ts").routes.length, 2);
 * ```
 */
export function compile(request: CompileOptions): CompileResult {
  return build(request, undefined);
}

/** Only an edit has a session, and pays for what that must remember. */
function build(request: CompileOptions, session: Session | undefined): CompileResult {
  const { sources, processors = [], compilerOptions, directory: given = ".", typescript, ...entry } = request;
  const directory = toSlashes(path.resolve(given));
  const ts = compilerFor(directory, typescript);
  const memory = new Map(Object.entries(sources).map(([name, text]) => [resolvePath(directory, name), text]));
  const converted = ts.convertOptions({ ...DEFAULTS, ...compilerOptions }, directory);
  const paths = Object.fromEntries([...OWN_ENTRIES].map(([name, file]) => [name, [`${toSlashes(file)}.d.ts`]]));
  const options = {
    ...converted.options,
    ...BESIDE_THE_SOURCES,
    rootDir: directory,
    paths: { ...paths, ...converted.options.paths },
  };
  const fileNames = [...memory.keys()]
    .filter((name) => /\.[cm]?tsx?$/.test(name) || (options.allowJs && isJavaScriptName(name)))
    .filter((name) => !name.includes("/node_modules/", directory.length));
  const program = ts.open({
    config: { path: undefined, options, fileNames, references: [], errors: [] },
    directory,
    memory,
  });
  const named = processors.filter((processor) => typeof processor === "string");
  const compilation = (session ?? new Session(ts)).compile({
    program,
    settings: settingsOf({ ...entry, processors: named, generatedDir: "generated" }, directory),
    mode: "memory",
    isKept: !!session,
    processors: processors.flatMap((exported) =>
      typeof exported === "string" ? [] : { label: exported.name, exported },
    ),
  });

  const found = [...converted.errors, ...compilation.allDiagnostics()];
  const isBlocked = options.noEmitOnError && found.some(isErrorDiagnostic);
  const result = emitFiles(compilation, isBlocked ? [] : undefined);
  const emitted = Object.fromEntries(
    result.emitted.flatMap(filesOf).map(({ fileName, text }) => [relativePath(directory, fileName), text]),
  );
  const all = sortDiagnostics([...found, ...result.diagnostics]);
  program.dispose();
  const diagnostics = all.map((diagnostic) => describe(diagnostic, directory));
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const generated = [...compilation.processed.generated].map(([name, { content }]) => [
    relativePath(`${directory}/generated`, name),
    Buffer.from(content).toString(),
  ]);
  const load = createLoader(directory, emitted, sources);
  return {
    diagnostics,
    errors,
    warnings: diagnostics.filter(({ severity }) => severity === "warning"),
    generated: Object.fromEntries(generated) as Record<string, string>,
    emitted,
    offered: Object.fromEntries(compilation.processed.runs?.map(({ name, elements }) => [name, elements]) ?? []),
    edit(changes) {
      const kept = session ?? new Session(ts);
      if (!session) build(request, kept);
      const entries = Object.entries({ ...sources, ...changes }).filter(
        (entry): entry is [string, string] => entry[1] !== null,
      );
      const edited = { ...request, sources: Object.fromEntries(entries) };
      const [incremental, clean] = [build(edited, kept), compile(edited)];
      // What a processor has created before it fails goes nowhere.
      const hasFailed = clean.errors.some(({ code }) => code === CODES.processorFailed);
      for (const part of ["diagnostics", "generated", "emitted"] as const) {
        if ((hasFailed && part === "generated") || isDeepStrictEqual(incremental[part], clean[part])) continue;
        const message = `After the edit, '${part}' is not as in a clean build. A processor depends on more than its 'incremental' says.`;
        throw new AssertionError({
          message,
          actual: incremental[part],
          expected: clean[part],
          operator: "deepStrictEqual",
        });
      }
      return incremental;
    },
    run<Exports>(fileName: string) {
      if (errors.length) throw new Error(`The sources have errors:\n${ts.format(all, false, directory)}`);
      return load(`./${fileName}`, path.join(directory, "test.js")) as Exports;
    },
  };
}

function describe(diagnostic: ts.Diagnostic, directory: string): Diagnostic {
  const { category, code, file, start, length } = diagnostic;
  const starts = file && start !== undefined ? lineStartsOf(file.text) : undefined;
  const line = starts && lastUpTo(starts, start!);
  return {
    severity: category === CATEGORY.error ? "error" : category === CATEGORY.warning ? "warning" : "note",
    code,
    message: messageOf(diagnostic),
    file: file && relativePath(directory, file.fileName),
    line: starts && line! + 1,
    column: starts && start! - starts[line!]! + 1,
    text: starts && file!.text.slice(start, start! + length!),
  };
}
