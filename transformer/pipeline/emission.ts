import type * as ts from "../compiler/types.js";
import { groupBy } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import type { Compilation } from "./compilation.js";
import { hasDeclarations } from "./lowered-program.js";

/** Has one program emit a part of some files. Each output must pass through `finish`. */
export type EmitWith = (
  program: ts.Emitter,
  fileNames: readonly string[],
  part: ts.EmitPart,
  finish: (emitted: ts.Emitted) => ts.Emitted,
) => readonly ts.Diagnostic[];

/** The parts that the options ask for. */
export const partsOf = (options: ts.CompilerOptions): ts.EmitPart[] => [
  ...(options.emitDeclarationOnly ? [] : ["script" as const]),
  ...(hasDeclarations(options) ? ["declarations" as const] : []),
];

/** The files that have outputs: the project's own sources, and JSON that it imports. */
export const emittableOf = ({ program }: Compilation): string[] =>
  program.fileNames.filter(
    (name) => !isDeclarationName(name) && !program.isExternal(name) && !program.isOfReference(name),
  );

/** Emits each part of each file from the program that has the right text for it. Returns what went wrong. */
export function emitThrough(
  compilation: Compilation,
  fileNames: readonly string[],
  parts: readonly ts.EmitPart[],
  emit: EmitWith,
): ts.Diagnostic[] {
  const { guard } = compilation;
  const failedBefore = new Set(guard.failures.keys());
  const diagnostics = [...groupBy(fileNames, (name) => compilation.loweredFor(name))].flatMap(([lowered, names]) =>
    parts.flatMap((part) =>
      [...groupBy(names, (name) => lowered.programFor(name, part))].flatMap(([program, names]) => {
        const run = (some: readonly string[]) => emit(program, some, part, (emitted) => lowered.finish(emitted));
        if (!names.some((name) => lowered.stepsTo(name, part).length))
          return compilation.explain(names[0]!, run(names), part);
        // The compiler may give up on lowered code that is broken. That must not hide the errors which tell why.
        const found = attempt(() => run(names)) ?? names.flatMap((name) => guard.run(name, [], () => run([name])));
        return compilation.explain(names[0]!, found, part);
      }),
    ),
  );
  const failures = [...guard.failures].filter(([fileName]) => !failedBefore.has(fileName));
  return [...diagnostics, ...failures.map(([fileName, failure]) => compilation.toDiagnostic(fileName, failure))];
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Emits to memory. */
export function emitFiles(
  compilation: Compilation,
  fileNames: readonly string[] = emittableOf(compilation),
  parts: readonly ts.EmitPart[] = partsOf(compilation.program.options),
): { emitted: ts.Emitted[]; diagnostics: ts.Diagnostic[] } {
  const emitted: ts.Emitted[] = [];
  const diagnostics = emitThrough(compilation, fileNames, parts, (program, names, part, finish) => {
    const result = program.emit(names, part);
    for (const output of result.emitted) emitted.push(finish(output));
    return result.diagnostics;
  });
  return { emitted, diagnostics };
}

/** The files of one output, its map first, as tsc writes them. */
export const filesOf = (emitted: ts.Emitted): ts.OutputFile[] => (emitted.map ? [emitted.map, emitted] : [emitted]);

/** Lets the compiler start on an emit that `emitFiles` will ask for. Declarations go first, since they need no plan. */
export function expectEmit(compilation: Compilation, fileNames: readonly string[]): void {
  emitThrough(compilation, fileNames, partsOf(compilation.program.options).reverse(), (program, names, part) => {
    program.expectEmit(names, part);
    return [];
  });
}
