// Runs processors from source, on any Node 20: TypeScript and ES modules are compiled to CommonJS in memory.
import fs from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import type ts from "typescript";
import { namePartsOf } from "../../read/nodes.js";
import { RESOLVE_JAVASCRIPT, standaloneOptions } from "../../compiler/classic/internals.js";
import { importBindingsOf } from "../../read/modules.js";
import { OWN_ENTRIES } from "../../read/packages.js";
import type { Reader } from "../../read/reader.js";

/** Compiled text by file name and source text. It outlives a build; the modules themselves do not. */
export type CompiledModules = Map<string, { source: string; code: string; map: string | undefined }>;

interface Module {
  exports: unknown;
}

/** Loads each module once for one build, so that an edit shows in the next. */
export class ModuleLoader {
  private readonly modules = new Map<string, Module>();

  constructor(
    private readonly reader: Reader,
    private readonly host: ts.ModuleResolutionHost,
    private readonly compiled: CompiledModules,
    /** Told of each module when it has run. */
    private readonly onLoaded: (fileName: string, exports: unknown) => void,
  ) {}

  /** The files that were loaded, or tried. */
  get fileNames(): string[] {
    return [...this.modules.keys()];
  }

  /** Finds the file that runs for a specifier: TypeScript source where there is some, else JavaScript. */
  resolve(specifier: string, from: string): string | undefined {
    const { ts, options } = this.reader;
    const exact = path.resolve(path.dirname(from), specifier);
    if (/^[./]|^[a-z]:/i.test(specifier) && this.host.fileExists(exact) && !/\.[cm]?js$/.test(exact)) return exact;
    const settings = {
      ...options,
      ...RESOLVE_JAVASCRIPT,
      allowJs: true,
      resolveJsonModule: true,
      traceResolution: false,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      customConditions: ["node"],
    };
    for (const mode of [ts.ModuleKind.CommonJS, ts.ModuleKind.ESNext] as const) {
      const found = ts.resolveModuleName(
        specifier,
        from,
        settings,
        this.host,
        undefined,
        undefined,
        mode,
      ).resolvedModule;
      if (found) return found.resolvedFileName;
    }
    return undefined;
  }

  load(fileName: string): unknown {
    const known = this.modules.get(fileName);
    if (known) return known.exports;
    const module: Module = { exports: {} };
    this.modules.set(fileName, module);
    const text = this.host.readFile(fileName);
    if (text === undefined) throw new Error(`Cannot read '${fileName}'.`);
    if (fileName.endsWith(".json")) return (module.exports = JSON.parse(text) as unknown);
    const native = createRequire(fileName);
    const require = Object.assign((specifier: string) => this.require(specifier, fileName, native), {
      resolve: native.resolve,
    });
    const meta = { url: pathToFileURL(fileName).href, filename: fileName, dirname: path.dirname(fileName) };
    const scope = {
      exports: module.exports,
      require,
      module,
      __filename: fileName,
      __dirname: meta.dirname,
      __importMeta: meta,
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
    const map = this.modules.has(fileName) ? this.compiled.get(fileName)?.map : undefined;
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
      this.reader.program.getSourceFile(from) &&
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

  private compile(fileName: string, text: string): string {
    const { ts, program, options } = this.reader;
    if (/\.c?js$/.test(fileName) && !/^\s*(import|export)\b/m.test(text)) return text;
    const erased = this.annotationStarts(program.getSourceFile(fileName), text);
    const source = `${erased?.join() ?? ""}\n${text}`;
    const known = this.compiled.get(fileName);
    if (known?.source === source) return known.code;
    const { experimentalDecorators, jsx, jsxFactory, jsxImportSource } = options;
    const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
      // The extensions .mts and .mjs would keep the module syntax.
      fileName: fileName.replace(/\.m([jt]s)$/, ".$1"),
      compilerOptions: standaloneOptions({
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.CommonJS,
        esModuleInterop: true,
        sourceMap: true,
        allowJs: true,
        experimentalDecorators,
        jsx,
        jsxFactory,
        jsxImportSource,
      }),
      reportDiagnostics: true,
      transformers: { before: [(context) => (file) => this.prepare(file, context, fileName, erased)] },
    });
    const error = diagnostics?.find(({ file }) => file);
    if (error) {
      const { line, character } = error.file!.getLineAndCharacterOfPosition(error.start!);
      throw new LoadError(
        `${fileName}(${line + 1},${character + 1}): ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`,
      );
    }
    this.compiled.set(fileName, { source, code: outputText, map: sourceMapText });
    return outputText;
  }

  private annotationStarts(file: ts.SourceFile | undefined, text: string): number[] | undefined {
    if (file?.text !== text) return undefined;
    return this.reader.uses.in(file).flatMap(({ candidate }) => candidate.decorator?.pos ?? []);
  }

  /** Erases annotations, which must not run, and replaces what CommonJS lacks. */
  private prepare(
    file: ts.SourceFile,
    context: ts.TransformationContext,
    fileName: string,
    erased: number[] | undefined,
  ): ts.SourceFile {
    const { ts } = this.reader;
    // Outside the program, only ts-apt's own annotations can be told; any other is an inert decorator.
    const builtIns = importBindingsOf(ts, file).filter(({ specifier }) => specifier === "ts-apt");
    const isBuiltIn = ({ expression }: ts.Decorator) => {
      const name =
        namePartsOf(ts, ts.isCallExpression(expression) ? expression.expression : expression)?.[0]?.text ?? "";
      return builtIns.some((binding) => binding.name === name);
    };
    const visit = (node: ts.Node): ts.Node | undefined => {
      if (ts.isDecorator(node) && (erased?.includes(node.pos) ?? isBuiltIn(node))) return undefined;
      if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword)
        return context.factory.createIdentifier("__importMeta");
      if (ts.isAwaitExpression(node) && !ts.findAncestor(node, ts.isFunctionLike)) {
        throw new LoadError(`'${fileName}' has a top-level await, and the compiler is synchronous.`);
      }
      return ts.visitEachChild(node, visit, context);
    };
    return visit(file) as ts.SourceFile;
  }
}

/** A failure whose message says all; its stack is ours, not the user's. */
export class LoadError extends Error {}

function fail(message: string): never {
  throw new LoadError(message);
}
