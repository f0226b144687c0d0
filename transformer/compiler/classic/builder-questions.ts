// In each rebuild, tsc's builder makes a checker, and asks it anew where every import of the project leads. The answers
// hold for as long as the program keeps its structure and its global declarations.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { lazyChecker } from "./checker.js";
import { internalFile, internalFunctions, isGlobalFile, type TypeScript } from "./internals.js";
import { structureOf, type Structure } from "./structure.js";

/** All that the builder reads of a module's symbol. A symbol itself would keep its checker alive. */
type Answer = Pick<ts.Symbol, "declarations"> | undefined;

const answerOf = (symbol: ts.Symbol | undefined): Answer => symbol && { declarations: symbol.declarations };

export class BuilderQuestions {
  private last: { structure: Structure; files: readonly ts.SourceFile[] } | undefined;
  private modules = new WeakMap<ts.Node, Answer>();
  private ambientModules: Answer[] | undefined;

  /** Answers in the place of the program's checker, until the function that it returns is called. */
  standIn(ts: TypeScript, program: ts.Program): () => void {
    const { getTypeChecker } = program;
    if (!this.advance(ts, program)) {
      [this.modules, this.ambientModules] = [new WeakMap(), undefined];
      getTypeChecker();
    }
    const { modules } = this;
    const checker = {
      getSymbolAtLocation: (specifier: ts.Node) =>
        modules.get(specifier) ??
        memo(modules, specifier, () => answerOf(getTypeChecker().getSymbolAtLocation(specifier))),
      getAmbientModules: () => (this.ambientModules ??= getTypeChecker().getAmbientModules().map(answerOf)),
    };
    program.getTypeChecker = () => checker as ts.TypeChecker;
    // The builder gets the checker once more, for each changed file, and seldom has a question for it.
    const lazy = lazyChecker(getTypeChecker);
    return () => void (program.getTypeChecker = () => lazy);
  }

  /** Returns whether the answers still hold. */
  private advance(ts: TypeScript, program: ts.Program): boolean {
    const { last, modules } = this;
    const [structure, files] = [structureOf(program), program.getSourceFiles()];
    this.last = { structure, files };
    if (last?.structure !== structure || last.files.length !== files.length) return false;
    return files.every((file, index) => {
      const old = last.files[index]!;
      if (file === old) return true;
      if (file.fileName !== old.fileName || isGlobalFile(ts, file) || isGlobalFile(ts, old)) return false;
      internalFunctions(ts).bindSourceFile(file, program.getCompilerOptions());
      internalFile(old).imports!.forEach((specifier, at) => {
        if (modules.has(specifier)) modules.set(internalFile(file).imports![at]!, modules.get(specifier));
      });
      return true;
    });
  }
}
