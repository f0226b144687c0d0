import type ts from "typescript";
import type { Compilation } from "../../pipeline/compilation.js";
import { formatDiagnostics } from "../../pipeline/diagnostics.js";
import { memo } from "../../read/nodes.js";
import { internalOptions, internalProgram, type Emit } from "../../compiler/classic/internals.js";

/** Makes a program report and emit as the compilation does, through whichever of its methods tsc calls. */
export function patchProgram(compilation: Compilation): ts.Program {
  const { reader } = compilation;
  const { ts } = reader;
  const program = internalProgram(compilation.program);
  const original = { ...program };
  const { pretty = ts.sys.writeOutputIsTTY?.() && !process.env.NO_COLOR } = internalOptions(
    program.getCompilerOptions(),
  );

  // tsc fails on a diagnostic of any category, so warnings are printed here, once, and only errors are handed over.
  const reported = new Map<ts.SourceFile | undefined, ts.Diagnostic[]>();
  const errorsOf = (file: ts.SourceFile | undefined) =>
    memo(reported, file, () => {
      const all = file ? compilation.diagnosticsOf(file) : compilation.projectDiagnostics();
      const warnings = all.filter(({ category }) => category !== ts.DiagnosticCategory.Error);
      if (warnings.length) ts.sys.write(formatDiagnostics(ts, warnings, pretty));
      return all.filter(({ category }) => category === ts.DiagnosticCategory.Error);
    });

  program.getGlobalDiagnostics = (token) => [...original.getGlobalDiagnostics(token), ...errorsOf(undefined)];

  program.getSemanticDiagnostics = (target, token) => {
    const files = target ? [target] : program.getSourceFiles();
    // The compiler checks every file first: the order in which it meets types shows in what it emits.
    for (const file of files) compilation.bindAndCheck(file, token);
    return ts.sortAndDeduplicateDiagnostics(
      files.flatMap((file) => [
        ...compilation.filter(file, original.getSemanticDiagnostics(file, token)),
        ...errorsOf(file),
      ]),
    );
  };

  // A builder caches these by position in the program's text, which for an edited file is not the user's.
  program.getBindAndCheckDiagnostics = (file, token) => {
    if (compilation.ledger) compilation.ledger.entryOf(file).findings = undefined;
    const errors = compilation.compilerErrors(file, token);
    return compilation.editedOf(file) ? [] : errors;
  };

  program.getProgramDiagnostics = (file) => {
    const isUncached = compilation.editedOf(file) && !compilation.ledger?.entryOf(file).findings;
    const others = original.getProgramDiagnostics(file).map((diagnostic) => compilation.explain(diagnostic));
    return [...others, ...(isUncached ? compilation.compilerErrors(file) : []), ...errorsOf(file)];
  };

  program.getSyntacticDiagnostics = (file, token) =>
    original
      .getSyntacticDiagnostics(file, token)
      .map((error) => compilation.explain(error) as ts.DiagnosticWithLocation);

  program.getDeclarationDiagnostics = (file, token) =>
    original
      .getDeclarationDiagnostics(file, token)
      .map((error) => compilation.explain(error) as ts.DiagnosticWithLocation);

  const key = program.originalEmit ? "originalEmit" : "emit";
  program[key] = compilation.wrapEmit(original[key] as Emit);
  return program;
}
