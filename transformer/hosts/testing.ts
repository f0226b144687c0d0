// `ts-apt/testing`: compiles sources in memory, for tests of processors and annotations under any test runner.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type ts from "typescript";
import type { Level, LintKey } from "../model/options.js";
import { formatDiagnostics } from "../pipeline/diagnostics.js";
import { Session } from "../pipeline/session.js";
import { readSettings, toSlashes } from "../pipeline/settings.js";
import { loadCompiler } from "../pipeline/workspace.js";
import type { AbstractProcessor } from "../processing/api/processor.js";
import { memo, type Compiler } from "../read/nodes.js";
import { unpatchedCreateProgram } from "../compiler/classic/internals.js";
import { relativePath } from "../read/modules.js";
import { OWN_ENTRIES } from "../read/packages.js";

export interface CompileOptions {
  /** Texts by file name. They lie over `directory`, and may import its real files and packages. */
  readonly sources: Readonly<Record<string, string>>;
  /** Paths or packages as in tsconfig, or classes. A class's annotations must have been compiled with ts-apt. */
  readonly processors?: readonly (string | (new () => AbstractProcessor))[];
  readonly processorOptions?: Readonly<Record<string, unknown>>;
  readonly lint?: Readonly<Partial<Record<LintKey, Level>>>;
  readonly warningsAsErrors?: boolean;
  /** As in tsconfig. The defaults are strict ES2022 as CommonJS, with declarations and no `@types`. */
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
  /** The working directory, unless given. Nothing is written there. */
  readonly directory?: string;
  /** The module `typescript`, if not the one installed for `directory`. */
  readonly typescript?: object;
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
}

// Parsing the standard library takes most of a small build, so files from disk are shared among calls.
const parsedFromDisk = new WeakMap<Compiler, Map<string, ts.SourceFile | undefined>>();

const BESIDE_THE_SOURCES = { outDir: undefined, declarationDir: undefined, rootDir: undefined, noEmit: false };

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
  const { sources, processors = [], compilerOptions, directory: given = ".", typescript, ...entry } = request;
  const directory = toSlashes(path.resolve(given));
  const ts = (typescript as Compiler | undefined) ?? loadCompiler(directory);
  const texts = new Map(
    Object.entries(sources).map(([name, text]) => [toSlashes(path.resolve(directory, name)), text]),
  );
  const converted = ts.convertCompilerOptionsFromJson({ ...DEFAULTS, ...compilerOptions }, directory);
  const paths = Object.fromEntries([...OWN_ENTRIES].map(([name, file]) => [name, [`${toSlashes(file)}.d.ts`]]));
  const options: ts.CompilerOptions = {
    ...converted.options,
    ...BESIDE_THE_SOURCES,
    paths: { ...paths, ...converted.options.paths },
  };
  const host = createHost(ts, options, directory, texts);
  const create = unpatchedCreateProgram(ts);
  const rootNames = [...texts.keys()].filter(
    (name) => /\.[cm]?tsx?$/.test(name) && !name.includes("/node_modules/", directory.length),
  );
  const named = processors.filter((processor) => typeof processor === "string");
  const compilation = new Session(ts).compile({
    program: create({ rootNames, options, host }),
    factory: { host, create },
    settings: {
      ...readSettings(ts, options, { ...entry, processors: named, generatedDir: "generated" }),
      projectDirectory: directory,
      entryDirectory: directory,
    },
    mode: "memory",
    compilerOptions: { ...options, rootDir: directory },
    processors: processors.flatMap((exported) =>
      typeof exported === "string" ? [] : { label: exported.name, exported },
    ),
  });

  const found = [...converted.errors, ...compilation.allDiagnostics()];
  const emitted: Record<string, string> = {};
  const { diagnostics: ofEmit } = compilation.wrapEmit(compilation.program.emit)(
    undefined,
    (name, text) => (emitted[relativePath(directory, name)] = text),
  );
  const all = ts.sortAndDeduplicateDiagnostics([...found, ...ofEmit]);
  const diagnostics = all.map((diagnostic) => describe(ts, diagnostic, directory));
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const generated = [...compilation.processed.generated].map(([name, content]) => [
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
    run<Exports>(fileName: string) {
      if (errors.length) throw new Error(`The sources have errors:\n${formatDiagnostics(ts, all, false, directory)}`);
      return load(`./${fileName}`, path.join(directory, "test.js")) as Exports;
    },
  };
}

function createHost(
  ts: Compiler,
  options: ts.CompilerOptions,
  directory: string,
  texts: ReadonlyMap<string, string>,
): ts.CompilerHost {
  const disk = ts.createCompilerHost(options);
  const parsed = memo(parsedFromDisk, ts, () => new Map<string, ts.SourceFile | undefined>());
  // Binding depends on the options, and a file is bound once.
  const { target, strict, alwaysStrict, allowUnreachableCode, noFallthroughCasesInSwitch, moduleDetection } = options;
  const binding = [
    target,
    strict,
    alwaysStrict,
    allowUnreachableCode,
    noFallthroughCasesInSwitch,
    moduleDetection,
  ].join();
  return {
    ...disk,
    getCurrentDirectory: () => directory,
    fileExists: (name) => texts.has(name) || disk.fileExists(name),
    readFile: (name) => texts.get(name) ?? disk.readFile(name),
    directoryExists: (name) =>
      disk.directoryExists!(name) || [...texts.keys()].some((file) => file.startsWith(name.replace(/\/?$/, "/"))),
    getSourceFile(name, language) {
      if (texts.has(name)) return ts.createSourceFile(name, texts.get(name)!, language);
      const format = typeof language === "object" ? language.impliedNodeFormat : undefined;
      const key = `${name} ${fs.statSync(name, { throwIfNoEntry: false })?.mtimeMs} ${binding} ${format}`;
      return memo(parsed, key, () => disk.getSourceFile(name, language));
    },
  };
}

function describe(
  ts: Compiler,
  { category, code, messageText, file, start, length }: ts.Diagnostic,
  directory: string,
): Diagnostic {
  const place = file && start !== undefined ? file.getLineAndCharacterOfPosition(start) : undefined;
  return {
    severity:
      category === ts.DiagnosticCategory.Error
        ? "error"
        : category === ts.DiagnosticCategory.Warning
          ? "warning"
          : "note",
    code,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    file: file && relativePath(directory, file.fileName),
    line: place && place.line + 1,
    column: place && place.character + 1,
    text: place && file!.text.slice(start, start! + length!),
  };
}

/** A `require` over the emitted files. */
function createLoader(
  directory: string,
  emitted: Readonly<Record<string, string>>,
  sources: CompileOptions["sources"],
) {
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
