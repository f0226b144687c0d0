import type ts from "typescript";
import { memo } from "./nodes.js";
import { importsOf, internalProgram } from "../compiler/classic/internals.js";

/** Which files import which, without the checker. */
export class ImportGraph {
  private readonly imported = new Map<ts.SourceFile, ts.SourceFile[]>();
  private importers: Map<ts.SourceFile, ts.SourceFile[]> | undefined;
  private cycles: Map<ts.SourceFile, ts.SourceFile> | undefined;

  constructor(private readonly program: ts.Program) {}

  resolve(file: ts.SourceFile, specifier: ts.StringLiteralLike): ts.SourceFile | undefined {
    const { program } = this;
    const mode = program.getModeForUsageLocation(file, specifier);
    const resolved = internalProgram(program).getResolvedModule(file, specifier.text, mode)?.resolvedModule;
    return resolved && program.getSourceFile(resolved.resolvedFileName);
  }

  importsOf(file: ts.SourceFile): ts.SourceFile[] {
    return memo(this.imported, file, () => importsOf(file).flatMap((specifier) => this.resolve(file, specifier) ?? []));
  }

  /** `files` and all that import one of them, directly or not. `skip` is never entered. */
  withImporters(files: Iterable<ts.SourceFile>, skip?: ReadonlyMap<ts.SourceFile, unknown>): Set<ts.SourceFile> {
    const found = new Set(files);
    if (!found.size) return found;
    if (!this.importers) {
      this.importers = new Map();
      for (const file of this.program.getSourceFiles()) {
        for (const target of this.importsOf(file)) memo(this.importers, target, () => []).push(file);
      }
    }
    for (const file of found) {
      for (const importer of this.importers.get(file) ?? []) if (!skip?.has(importer)) found.add(importer);
    }
    return found;
  }

  /** Whether each of the two files leads to the other. */
  inOneCycle(a: ts.SourceFile, b: ts.SourceFile): boolean {
    if (!this.cycles) {
      // Kosaraju's algorithm: a program lists its files in the order in which a depth-first search leaves them.
      this.cycles = new Map();
      for (const root of this.program.getSourceFiles().toReversed()) {
        if (!this.cycles.has(root))
          for (const file of this.withImporters([root], this.cycles)) this.cycles.set(file, root);
      }
    }
    return this.cycles.get(a) === this.cycles.get(b);
  }
}
