// Runs processors from source, on any Node 20: TypeScript and ES modules are compiled to CommonJS in memory.
import fs from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { messageOf } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { resolvePath, toSlashes } from "../../model/paths.js";
import { blankOf, lastUpTo, lineStartsOf, TextEdits, type Edit } from "../../model/text-edits.js";
import { importBindingsOf } from "../../read/imports.js";
import { namePartsOf, spanOf, walk } from "../../read/nodes.js";
import { isMainEntry, OWN_ENTRIES } from "../../read/packages.js";
import { separatorsFor } from "../../read/places.js";
import type { Reader } from "../../read/reader.js";

/** Compiled text by file name and source text. It outlives a build; the modules themselves do not. */
export type CompiledModules = Map<string, { source: string; code: string; map: string | undefined }>;

/** As long as `import.meta`, so that columns hold. */
const IMPORT_META = "__import$me";

interface Module {
  exports: unknown;
}

/** Loads each module once for one build, so that an edit shows in the next. */
export class ModuleLoader {
  private readonly modules = new Map<string, Module>();

  constructor(
    private readonly reader: Reader,
    private readonly compiled: CompiledModules,
    /** Told of each module when it has run. */
    private readonly onLoaded: (fileName: string, exports: unknown) => void,
  ) {}

  /** The files that were loaded, or tried. */
  get fileNames(): string[] {
    return [...this.modules.keys()];
  }

  /** Finds the file that runs for a specifier: TypeScript source where there is some, else JavaScript. */
  resolve(specifier: string, from: string, format: "import" | "require" = "require"): string | undefined {
    const { program } = this.reader;
    const exact = resolvePath(path.dirname(from), specifier);
    const isExact = /^[./]|^[a-z]:/i.test(specifier) && /\.([cm]?ts|tsx|json)$/.test(exact);
    if (isExact && program.readFile(exact) !== undefined) return exact;
    return program.resolveScript(specifier, from, format) ?? program.resolveScript(specifier, from, "import");
  }

  load(given: string): unknown {
    const fileName = toSlashes(given);
    const known = this.modules.get(fileName);
    if (known) return known.exports;
    const module: Module = { exports: {} };
    this.modules.set(fileName, module);
    const text = this.reader.program.readFile(fileName);
    if (text === undefined) throw new Error(`Cannot read '${fileName}'.`);
    if (fileName.endsWith(".json")) return (module.exports = JSON.parse(text) as unknown);
    const native = createRequire(fileName);
    const isModule = this.reader.modules.isNodeModule(fileName);
    const find = (specifier: string) => {
      const exports = this.require(specifier, fileName, native);
      return isModule && this.isCommonJs(specifier, fileName) ? asNamespace(exports) : exports;
    };
    const require = Object.assign(find, { resolve: native.resolve });
    const meta = { url: pathToFileURL(fileName).href, filename: fileName, dirname: path.dirname(fileName) };
    const scope = {
      exports: module.exports,
      require,
      module,
      __filename: fileName,
      __dirname: meta.dirname,
      [IMPORT_META]: meta,
    };
    const code = this.compile(fileName, text).replace(/^#!/, "//");
    const isStrict = /^\s*["']use strict["']/m.test(code);
    // In a block, since an ES module may declare `require` or `__dirname` itself.
    const run = vm.compileFunction(`${isStrict ? '"use strict";' : ""}{${code}\n}`, Object.keys(scope), {
      filename: fileName,
    });
    run.apply(module.exports, Object.values(scope));
    this.onLoaded(fileName, module.exports);
    return module.exports;
  }

  /** The line of the source that a line of a loaded file's compiled code comes from. */
  sourceLineOf(fileName: string, line: number, column: number): [line: number, column: number] | undefined {
    const map = this.modules.has(toSlashes(fileName)) ? this.compiled.get(toSlashes(fileName))?.map : undefined;
    if (!map) return undefined;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- needed only when a processor throws
    const { decode } = require("@jridgewell/sourcemap-codec") as typeof import("@jridgewell/sourcemap-codec");
    const segments = decode((JSON.parse(map) as { mappings: string }).mappings)[line - 1] ?? [];
    const segment = segments.findLast(([start]) => start < column) ?? segments[0];
    return segment && segment.length > 1 ? [segment[2]! + 1, segment[3]! + 1] : undefined;
  }

  private require(specifier: string, from: string, native: NodeJS.Require): unknown {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- processors must share this copy's classes
    if (OWN_ENTRIES.has(specifier)) return require(OWN_ENTRIES.get(specifier)!);
    if (isBuiltin(specifier)) return native(specifier);
    const fileName = this.resolve(specifier, from);
    const isRelative = specifier.startsWith(".");
    // Node loads installed packages, and keeps them; what the user may edit, or holds in memory, is loaded anew.
    const isInstalled = (name: string) =>
      name.includes("/node_modules/") && !/\.[cm]?tsx?$/.test(name) && fs.existsSync(name);
    if (fileName && (isRelative || !isInstalled(fileName))) return this.load(fileName);
    if (
      !fileName &&
      isRelative &&
      this.reader.program.sourceOf(from) &&
      !fs.existsSync(path.resolve(path.dirname(from), specifier))
    ) {
      // The project's code may import what is not generated yet, and a processor may still want its annotations.
      return new Proxy(
        {},
        {
          get: (_, key) => (key === "__esModule" ? true : fail(`Cannot find '${specifier}', which '${from}' imports.`)),
        },
      );
    }
    try {
      return native(specifier);
    } catch (error) {
      const isEsm = ["ERR_REQUIRE_ESM", "ERR_PACKAGE_PATH_NOT_EXPORTED"].includes(
        (error as NodeJS.ErrnoException).code ?? "",
      );
      if (isEsm && fileName) return this.load(fileName);
      throw error;
    }
  }

  private hasModuleSyntax(fileName: string, text: string): boolean {
    const { ts, modules } = this.reader;
    return (
      modules.isNodeModule(fileName) ||
      (/\b(import|export)\b/.test(text) && ts.isExternalModule(ts.parse(fileName, text)))
    );
  }

  /** Whether Node would load an import as CommonJS. ts-apt's own entries are ES modules to an ES module. */
  private isCommonJs(specifier: string, from: string): boolean {
    const fileName =
      OWN_ENTRIES.has(specifier) || isBuiltin(specifier) ? undefined : this.resolve(specifier, from, "import");
    if (!fileName || !/\.c?js$|\.cts$/.test(fileName)) return false;
    return fileName.endsWith(".cts") || !this.hasModuleSyntax(fileName, this.reader.program.readFile(fileName) ?? "");
  }

  private compile(fileName: string, text: string): string {
    const { ts, program } = this.reader;
    if (/\.c?js$/.test(fileName) && !this.hasModuleSyntax(fileName, text)) return text;
    const inProgram = program.sourceOf(fileName)?.text === text ? program.getSourceFile(fileName) : undefined;
    const annotations =
      inProgram && this.reader.uses.in(inProgram).flatMap(({ candidate }) => candidate.decorator?.pos ?? []);
    const source = `${annotations?.join() ?? ""}\n${text}`;
    const known = this.compiled.get(fileName);
    if (known?.source === source) return known.code;
    const { experimentalDecorators, jsx, jsxFactory, jsxImportSource } = program.options;
    // The extensions .mts and .mjs would keep the module syntax.
    const {
      code,
      map,
      errors: [error],
    } = ts.transpile(fileName.replace(/\.m([jt]s)$/, ".$1"), prepare(ts, fileName, text, annotations), {
      ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, esModuleInterop: true, sourceMap: true },
      ...{ allowJs: true, experimentalDecorators, jsx, jsxFactory, jsxImportSource },
    });
    if (error) {
      const starts = lineStartsOf(error.file!.text);
      const line = lastUpTo(starts, error.start!);
      throw new LoadError(`${fileName}(${line + 1},${error.start! - starts[line]! + 1}): ${messageOf(error, " ")}`);
    }
    this.compiled.set(fileName, { source, code, map });
    return code;
  }
}

/** What an ES module gets of a CommonJS one: its whole `exports` is the default. */
const asNamespace = (exports: unknown): unknown =>
  (exports as { __esModule?: boolean } | null)?.__esModule
    ? new Proxy(
        { ...(exports as object), default: exports },
        { get: (own, key) => Reflect.get(key === "default" ? own : (exports as object), key) as unknown },
      )
    : exports;

/** Blanks annotations, which must not run, and replaces what CommonJS lacks. `annotations` has the place of each. */
function prepare(ts: ts.Compiler, fileName: string, text: string, annotations: readonly number[] | undefined): string {
  if (!/@|\bimport\s*\.|\bawait\b/.test(text)) return text;
  const file = ts.parse(fileName, text);
  // Outside the program, only ts-apt's own annotations can be told; any other is an inert decorator.
  const builtIns = importBindingsOf(ts, file).filter(({ specifier }) => isMainEntry(specifier));
  const isBuiltIn = ({ expression }: ts.Decorator) => {
    const name = namePartsOf(ts, ts.isCallExpression(expression) ? expression.expression : expression)?.[0]?.text ?? "";
    return builtIns.some((binding) => binding.name === name);
  };
  const edits: Edit[] = [];
  walk(ts, file, (node) => {
    if (ts.isDecorator(node) && (annotations?.includes(node.pos) ?? isBuiltIn(node))) {
      edits.push(
        { ...spanOf(node), text: blankOf(node.getText()) },
        ...separatorsFor(ts, node.parent, file).filter(() => node.pos === node.parent.pos),
      );
      return false;
    }
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword)
      edits.push({ ...spanOf(node), text: IMPORT_META });
    if (ts.isAwaitExpression(node) && !ts.findAncestor(node, ts.isFunctionLike))
      throw new LoadError(`'${fileName}' has a top-level await, and the compiler is synchronous.`);
    return true;
  });
  return new TextEdits(text, edits).text;
}

/** A failure whose message says all; its stack is ours, not the user's. */
export class LoadError extends Error {}

function fail(message: string): never {
  throw new LoadError(message);
}
