import path from "node:path";
import { isAnnotationType } from "../../../runtime/definition.js";
import { ignoringDecoratorCalls } from "../../../runtime/missing-plugin.js";
import { metadataOf } from "../../../runtime/record.js";
import { resolvePath } from "../../model/paths.js";
import type { AbstractProcessor } from "../api/processor.js";
import type { ElementTable } from "../elements/element.js";
import { ownPackage } from "../../read/packages.js";
import type { ProcessorSource } from "./discovery.js";
import { LoadError, ModuleLoader, type CompiledModules } from "./module-loader.js";

export interface LoadedProcessor {
  readonly name: string;
  readonly instance: AbstractProcessor;
  /** It runs whatever annotations there are. */
  readonly isUniversal: boolean;
}

/** Makes processors from their sources. */
export class ProcessorLoader {
  readonly modules: ModuleLoader;
  /** Files that would have been processors, had they been there. */
  readonly missing: string[] = [];
  private readonly classes = new Set<unknown>();

  constructor(
    private readonly table: ElementTable,
    compiled: CompiledModules,
  ) {
    this.modules = new ModuleLoader(table.view.reader, compiled, (fileName, exports) =>
      this.adoptAnnotations(fileName, exports, []),
    );
  }

  /** Undefined for a processor that was loaded before under another name. Throws if it cannot be loaded. */
  load(source: ProcessorSource): LoadedProcessor | undefined {
    const exports = ignoringDecoratorCalls(() => this.exportsOf(source));
    const exported = typeof exports === "function" ? exports : (exports as { default?: unknown } | null)?.default;
    const Processor = exported as (new () => AbstractProcessor) | undefined;
    if (typeof Processor !== "function" || !Processor.prototype) {
      const found =
        exported === undefined
          ? "it has none"
          : `it is ${typeof exported === "object" ? "an object" : `a ${typeof exported}`}`;
      throw new LoadError(`Its default export must be a class that extends AbstractProcessor, but ${found}.`);
    }
    if (this.classes.has(Processor)) return undefined;
    this.classes.add(Processor);
    const instance = new Processor();
    if (typeof instance.process !== "function")
      throw new LoadError("Its class must extend AbstractProcessor, and have a method 'process'.");
    const { supportedDecorators: decorators, incremental } = instance as {
      supportedDecorators?: unknown;
      incremental?: unknown;
    };
    if (
      decorators !== undefined &&
      !(Array.isArray(decorators) && decorators.every((item) => typeof item === "string"))
    )
      throw new LoadError(`Its 'supportedDecorators' must be a list of names such as "@nestjs/common#Get".`);
    if (incremental !== undefined && incremental !== "isolating" && incremental !== "aggregating")
      throw new LoadError(`Its 'incremental' must be "isolating" or "aggregating", or be left out.`);
    const supported: unknown = instance.supportedAnnotations ?? (decorators && []);
    const list: unknown[] | undefined =
      supported === "*" ? [supported] : Array.isArray(supported) ? supported : undefined;
    if (!list?.every((item) => item === "*" || isAnnotationType(item))) {
      throw new LoadError(`Its 'supportedAnnotations' must be a list of annotation types, or "*".`);
    }
    const isAnonymous = /^(default(_\d+)?|_a|exports|)$/.test(Processor.name);
    return {
      name: isAnonymous ? path.basename(source.label) : Processor.name,
      instance,
      isUniversal: list.includes("*"),
    };
  }

  /** An exception as a message: the user's part of its stack, with the lines of the source. */
  describe(error: unknown): string {
    if (error instanceof LoadError) return error.message;
    const stack = (error as Error | undefined)?.stack;
    if (typeof stack !== "string") return String(error);
    const own = path.join(ownPackage().directory, "dist/transformer");
    const lines = stack.split("\n");
    const caller = lines.findIndex((line) => line.includes(own) && /running-processor|processor-loader/.test(line));
    const isUsers = (line: string, index: number) =>
      (caller < 0 || index < caller) &&
      !(/^\s+at /.test(line) && (line.includes(own) || /node:|<anonymous>\)$/.test(line)));
    return lines
      .filter(isUsers)
      .join("\n")
      .replace(/([^\s(][^(\n]*?):(\d+):(\d+)(?=\)?$)/gm, (place, start: string, line: string, column: string) => {
        const source = this.modules.sourceLineOf(start.replace(/^at /, ""), Number(line), Number(column));
        return source ? [start, ...source].join(":") : place;
      });
  }

  private exportsOf(source: ProcessorSource): unknown {
    if ("exported" in source) return source.exported;
    if ("problem" in source) throw new LoadError(`${source.problem[0]!.toUpperCase()}${source.problem.slice(1)}.`);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only when its annotations are used
    if ("builtIn" in source) return require(source.builtIn);
    const from = path.join(source.directory, "tsconfig.json");
    const fileName =
      this.modules.resolve(source.specifier, from) ?? this.modules.resolve(`./${source.specifier}`, from);
    if (fileName) return this.modules.load(fileName);
    const wanted = resolvePath(source.directory, source.specifier);
    this.missing.push(wanted, ...(/\.[cm]?ts$/.test(wanted) ? [] : [wanted.replace(/(\.js)?$/, ".ts")]));
    throw new LoadError(`There is no file '${wanted}'. A path is relative to the tsconfig that names it.`);
  }

  /** A module runs before those that import it, so the first to export an annotation is the one that declares it. */
  private adoptAnnotations(fileName: string, holder: unknown, path: string[]): void {
    if (typeof holder !== "object" || !holder || path.length > 4 || !/\.[cm]?tsx?$/.test(fileName)) return;
    const { program, names, types } = this.table.view.reader;
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder)) as [
      string,
      { value: unknown },
    ][]) {
      if (!isAnnotationType(value)) {
        if (!Array.isArray(value)) this.adoptAnnotations(fileName, value, [...path, name]);
      } else if (!metadataOf(value)) {
        const file = program.getSourceFile(fileName);
        const symbol = file && names.target(names.exportAt(names.module(file), [...path, name]));
        this.table.annotations.adopt(value, types.of(symbol), name);
      }
    }
  }
}

/** Runs processors' code. One that ended the process would end the build without a word, and perhaps with success. */
export function withoutExit<T>(action: () => T): T {
  const { exit } = process;
  let refusal: Error | undefined;
  process.exit = (code) => {
    throw (refusal = new LoadError(
      `It called process.exit(${code ?? ""}), which would end the build. Report an error, or return.`,
    ));
  };
  try {
    const result = action();
    if (refusal) throw refusal;
    return result;
  } finally {
    process.exit = exit;
  }
}
