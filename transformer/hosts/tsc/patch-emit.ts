import type ts from "typescript";
import { asClassic } from "../../compiler/classic/compiler.js";
import {
  EMIT_ONLY,
  internalFunctions,
  internalProgram,
  sourceMapCommentOf,
  type Emit,
  type TypeScript,
} from "../../compiler/classic/internals.js";
import type { ClassicProgram } from "../../compiler/classic/program.js";
import type { EmitPart, Emitted } from "../../compiler/program.js";
import { mapCommentStart } from "../../model/map-comment.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { emittableOf, emitThrough, partsOf } from "../../pipeline/emission.js";
import type { BuilderLink } from "./builder.js";

/** What a source transformer asks the program for, which must fit the trees that it is given. */
const VIEW = ["getTypeChecker", "getSourceFile", "getSourceFileByPath", "getSourceFiles"] as const;

/** Makes `emit` take each output from the lowered program that has the text for it. */
export function patchEmit(ts: TypeScript, compilation: Compilation, link?: BuilderLink): void {
  const { raw, methods } = compilation.program as ClassicProgram;
  const program = internalProgram(raw);
  // ts-patch puts a function in the place of `emit`, before or after this, which adds other plugins' transformers and
  // calls `originalEmit`. It is called once for each lowered program, and leads back to `next`.
  let withPlugins = program.originalEmit && program.emit;
  let next: Emit | undefined;
  const through = (step: Emit, ...args: Parameters<Emit>) => {
    next = step;
    try {
      return (withPlugins ?? step)(...args);
    } finally {
      next = undefined;
    }
  };

  const emit: Emit = (...args) => {
    if (next) return next(...args);
    const [target, given = methods.writeFile, token, only, transformers, isForced] = args;
    if (link && !isForced) args[1] = link.noting(given);
    const write = args[1] ?? given;
    const stopped = isForced ? undefined : internalFunctions(ts).handleNoEmitOptions(raw, target, args[1], token);
    if (stopped) return through(() => stopped, ...args);
    // A builder asks for the declarations of a JSON module too, and tsc would exit as if outputs were held back.
    if (only === EMIT_ONLY.declarations && !isForced && target?.fileName.endsWith(".json"))
      return through(() => ({ emitSkipped: false, diagnostics: [] }), ...args);
    const fileNames = target ? [target.fileName] : emittableOf(compilation);
    const parts: EmitPart[] =
      only === EMIT_ONLY.script ? ["script"] : only ? ["declarations"] : partsOf(raw.getCompilerOptions());
    if (fileNames.every((fileName) => compilation.isUntouched(fileName))) return through(methods.emit, ...args);

    const results: ts.EmitResult[] = [];
    const seen = new Set<ts.Diagnostic>();
    // ts-patch repeats in each result what tsc has collected so far, which is at the user's positions already.
    const earlier: ts.Diagnostic[] = [];
    const diagnostics = emitThrough(compilation, fileNames, parts, (lowered, names, part, finish) => {
      const { methods: own } = lowered as ClassicProgram;
      const kind = only || EMIT_ONLY[part];
      const emitEach: Emit = (_file, _write, _token, _only, all) => {
        const wanted = names.filter((name) => part === "script" || !name.endsWith(".json"));
        const each = wanted.map((name) =>
          own.emit(
            own.getSourceFile(name),
            finishing(write, methods.getSourceFile(name)!, part, finish),
            token,
            kind,
            all,
            isForced,
            true,
          ),
        );
        results.push(...each);
        return {
          emitSkipped: each.some(({ emitSkipped }) => emitSkipped),
          diagnostics: each.flatMap((result) => result.diagnostics),
        };
      };
      const before = Object.fromEntries(VIEW.map((key) => [key, program[key]]));
      for (const key of VIEW) Object.assign(program, { [key]: own[key] });
      try {
        const found = through(emitEach, target && own.getSourceFile(target.fileName), write, token, kind, transformers);
        const fresh = found.diagnostics.filter((diagnostic) => !seen.has(diagnostic) && seen.add(diagnostic));
        const isOfEmit = (diagnostic: ts.Diagnostic) =>
          (diagnostic.file && diagnostic.file !== methods.getSourceFile(diagnostic.file.fileName)) ||
          results.some((result) => result.diagnostics.includes(diagnostic));
        earlier.push(...fresh.filter((diagnostic) => !isOfEmit(diagnostic)));
        return fresh.filter(isOfEmit);
      } finally {
        Object.assign(program, before);
      }
    });
    return {
      emitSkipped: results.some(({ emitSkipped }) => emitSkipped),
      emittedFiles: results[0]?.emittedFiles && results.flatMap(({ emittedFiles = [] }) => emittedFiles),
      diagnostics: [...earlier, ...asClassic(diagnostics)],
    };
  };
  if (program.originalEmit) program.originalEmit = emit;
  Object.defineProperty(program, "emit", { get: () => emit, set: (wrapper: Emit) => (withPlugins = wrapper) });
}

/** Holds a map back until its file comes, since the two are finished together. */
function finishing(
  write: ts.WriteFileCallback,
  source: ts.SourceFile,
  part: EmitPart,
  finish: (emitted: Emitted) => Emitted,
): ts.WriteFileCallback {
  let held: Parameters<ts.WriteFileCallback> | undefined;
  return (...args) => {
    const [fileName, text, hasMark, onError, , data] = args;
    if (fileName.endsWith(".map")) return void (held = args);
    const done = finish({
      sourceName: source.fileName,
      part,
      fileName,
      text,
      map: held && { fileName: held[0], text: held[1] },
    });
    if (held) write(held[0], done.map!.text, held[2], held[3], [source], held[5]);
    const comment = sourceMapCommentOf(data);
    if (comment?.sourceMapUrlPos !== undefined) comment.sourceMapUrlPos = mapCommentStart(done.text);
    write(fileName, done.text, hasMark, onError, [source], data);
  };
}
