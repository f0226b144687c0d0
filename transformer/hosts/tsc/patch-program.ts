import type ts from "typescript";
import { asClassic } from "../../compiler/classic/compiler.js";
import { internalOptions, internalProgram, type TypeScript } from "../../compiler/classic/internals.js";
import type { ClassicProgram } from "../../compiler/classic/program.js";
import { isErrorDiagnostic } from "../../compiler/diagnostics.js";
import { memo } from "../../model/memo.js";
import type { Compilation } from "../../pipeline/compilation.js";
import type { BuilderLink } from "./builder.js";
import { patchEmit } from "./patch-emit.js";

/**
 * Makes a program report and emit as the compilation does, through whichever of its methods tsc calls. Its files stay
 * as they were written, so a tool that reads or rewrites sources, as ESLint does, never meets lowered text.
 */
export function patchProgram(ts: TypeScript, compilation: Compilation, link?: BuilderLink): ts.Program {
  const classic = compilation.program as ClassicProgram;
  const { raw, methods, fileNames } = classic;
  const program = internalProgram(raw);
  const { pretty = ts.sys.writeOutputIsTTY?.() && !process.env.NO_COLOR } = internalOptions(classic.options);
  const namesOf = (target: ts.SourceFile | undefined) => (target ? [target.fileName] : fileNames);

  // tsc fails on a diagnostic of any category, so warnings are printed here, once, and only errors are handed over.
  const reported = new Map<string | undefined, ts.Diagnostic[]>();
  const errorsOf = (fileName: string | undefined) =>
    memo(reported, fileName, () => {
      const all = fileName === undefined ? compilation.projectDiagnostics() : compilation.diagnosticsOf(fileName);
      const warnings = all.filter((diagnostic) => !isErrorDiagnostic(diagnostic));
      if (warnings.length) ts.sys.write(compilation.reader.ts.format(warnings, pretty));
      return asClassic(all.filter(isErrorDiagnostic));
    });

  program.getGlobalDiagnostics = () => [
    ...asClassic(compilation.checkedProgram.globalErrors()),
    ...errorsOf(undefined),
  ];

  program.getSemanticDiagnostics = (target) => {
    compilation.check(namesOf(target));
    return ts.sortAndDeduplicateDiagnostics(
      namesOf(target).flatMap((name) => [
        ...classic.withInclusionErrors(classic.sourceOf(name)!, asClassic(compilation.compilerErrors(name))),
        ...errorsOf(name),
      ]),
    );
  };

  program.getBindAndCheckDiagnostics = ({ fileName }) => {
    if (compilation.ledger) compilation.ledger.entryOf(fileName).findings = undefined;
    return asClassic(compilation.compilerErrors(fileName));
  };

  program.getProgramDiagnostics = (file) =>
    compilation.findingsOf(file.fileName).length
      ? [...methods.getProgramDiagnostics(file), ...errorsOf(file.fileName)]
      : methods.getProgramDiagnostics(file);

  program.getSyntacticDiagnostics = (target) =>
    asClassic(methods.getSyntacticDiagnostics(target).map((error) => compilation.withOrigin(error)));

  program.getDeclarationDiagnostics = (target) =>
    ts.sortAndDeduplicateDiagnostics(asClassic(namesOf(target).flatMap((name) => compilation.declarationErrors(name))));

  patchEmit(ts, compilation, link);
  return raw;
}
