import os from "node:os";
import type ts from "typescript";
import { groupBy } from "../../model/memo.js";
import type { Diagnostic } from "../diagnostics.js";
import type { EmitPart, Emitted, Emitter, Program, Writing } from "../program.js";
import type { sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";

const EMIT = { script: "getJavaScriptEmit", declarations: "getDeclarationEmit" } as const;
/** In characters of source. For less, a second program costs more than it saves. */
const WORTH_A_TWIN = 300_000;

/** Each thread has a checker that starts cold, and on two cores the check needs one of them. */
const ISOLATED: ts.CompilerOptions = { isolatedModules: true, singleThreaded: os.availableParallelism() <= 2 };

interface Emitting extends Pick<Program, "options" | "sources" | "sourceOf"> {
  readonly raw: sync.Program;
  /** Further programs on the same parsed files. */
  twins(count: number, overrides: ts.CompilerOptions): readonly sync.Program[];
  /** The name by which the compiler knows a file. */
  standInFor(fileName: string): string;
  convert(diagnostics: readonly sync.Diagnostic[]): Diagnostic[];
}

export class NativeEmitter implements Emitter {
  private mayIsolate: boolean | undefined;

  private twin: sync.Program | undefined;

  constructor(
    private readonly ts: NativeCompiler,
    private readonly program: Emitting,
  ) {}

  expectEmit(fileNames: readonly string[], part: EmitPart): void {
    for (const [raw, names] of this.shares(fileNames, part))
      this.ts.sendAhead(raw[EMIT[part]].gen(names.map((name) => this.program.standInFor(name))));
  }

  emit(fileNames: readonly string[], part: EmitPart): { emitted: Emitted[]; diagnostics: readonly Diagnostic[] } {
    const results = [...this.shares(fileNames, part)].map(([raw, names]) => this.emitFrom(raw, names, part));
    return {
      emitted: results.flatMap(({ emitted }) => emitted),
      diagnostics: results.flatMap(({ diagnostics }) => diagnostics),
    };
  }

  startWriting(fileNames: readonly string[]): (() => Writing) | undefined {
    const [raw, other] = this.shares(fileNames, "script").keys();
    if (!raw || other) return undefined;
    this.ts.sendAhead(raw.emit.gen());
    return () => {
      const { diagnostics, emitSkipped, emittedFiles } = raw.emit();
      return { diagnostics: this.program.convert(diagnostics), isEmitSkipped: emitSkipped, written: emittedFiles };
    };
  }

  private emitFrom(raw: sync.Program, fileNames: readonly string[], part: EmitPart): ReturnType<Emitter["emit"]> {
    const names = new Map(fileNames.map((name) => [this.program.standInFor(name), name]));
    const { outputFiles, diagnostics } = raw[EMIT[part]]([...names.keys()]);
    // tsc writes no declarations that have errors.
    const failed = new Set<string | undefined>(part === "script" ? [] : diagnostics.map(({ fileName }) => fileName));
    const emitted = [...outputFiles].flatMap(([fileName, { text, sourceFileName }]) => {
      if (fileName.endsWith(".map") || failed.has(sourceFileName)) return [];
      const map = outputFiles.get(`${fileName}.map` as sync.RootedFilePath);
      return {
        fileName,
        text,
        part,
        sourceName: names.get(sourceFileName!)!,
        map: map && { fileName: `${fileName}.map`, text: map.text },
      };
    });
    return { emitted, diagnostics: this.program.convert(diagnostics) };
  }

  /**
   * Emit runs on cold checkers, and spends most of its time on the search for const enums, which `isolatedModules` turns
   * off. Where there are none, that option changes only enums, decorators' metadata and imported helpers.
   */
  private shares(given: readonly string[], part: EmitPart): Map<sync.Program, string[]> {
    const { program } = this;
    // Asked for the declarations of JSON, the compiler would give an empty file.
    const fileNames = given.filter((name) => part === "script" || !name.endsWith(".json"));
    const textOf = (fileName: string) => program.sourceOf(fileName)!.text;
    const { isolatedModules, verbatimModuleSyntax, emitDecoratorMetadata, importHelpers } = program.options;
    const isWorthIt = fileNames.reduce((sum, fileName) => sum + textOf(fileName).length, 0) > WORTH_A_TWIN;
    const isolates =
      isWorthIt &&
      !isolatedModules &&
      !verbatimModuleSyntax &&
      !emitDecoratorMetadata &&
      !importHelpers &&
      (this.mayIsolate ??= !program.sources.some(({ text }) => /\bconst(\s|\/\*.*?\*\/)+enum\b/.test(text)));
    return groupBy(fileNames, (fileName) =>
      isolates && !/\benum\s+[^\s{]+\s*[{/]/.test(textOf(fileName))
        ? (this.twin ??= program.twins(1, ISOLATED)[0]!)
        : program.raw,
    );
  }
}
