import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";

/** Which files import which, without the checker. */
export class ImportGraph {
  private readonly imported = new Map<string, string[]>();
  /** By file: one member of its cycle. */
  private readonly cycles = new Map<string, string>();

  constructor(
    private readonly ts: ts.Compiler,
    private readonly program: ts.Program,
  ) {}

  resolve(file: ts.SourceFile, specifier: ts.StringLiteralLike): string | undefined {
    return this.program.resolveImports(file, [specifier])[0];
  }

  importsOf(fileName: string): string[] {
    return memo(this.imported, fileName, () => {
      const file = this.program.getSourceFile(fileName)!;
      return [...new Set(this.program.resolveImports(file, this.ts.importsOf(file)))].filter(
        (name) => name !== undefined,
      );
    });
  }

  /** A file, and the sources that it leads to. */
  sourcesReachedFrom(start: string): Set<string> {
    const reached = new Set([start]);
    for (const fileName of reached)
      for (const next of this.importsOf(fileName)) if (!isDeclarationName(next)) reached.add(next);
    return reached;
  }

  /** Whether each of two source files leads to the other. */
  inOneCycle(a: string, b: string): boolean {
    if (!this.cycles.has(a)) this.findCyclesFrom(a);
    return this.cycles.get(a) === this.cycles.get(b);
  }

  /** Kosaraju's algorithm, on the sources that `root` leads to. */
  private findCyclesFrom(root: string): void {
    const importers = new Map<string, string[]>([[root, []]]);
    const finished: string[] = [];
    const stack = [{ fileName: root, index: 0 }];
    for (let frame; (frame = stack.at(-1));) {
      const next = this.importsOf(frame.fileName)[frame.index++];
      if (next === undefined) finished.push(stack.pop()!.fileName);
      else if (!this.cycles.has(next) && !isDeclarationName(next)) {
        if (!importers.has(next)) stack.push({ fileName: next, index: 0 });
        memo(importers, next, () => []).push(frame.fileName);
      }
    }
    for (const first of finished.reverse()) {
      const members = new Set(this.cycles.has(first) ? [] : [first]);
      for (const member of members) {
        this.cycles.set(member, first);
        for (const importer of importers.get(member)!) if (!this.cycles.has(importer)) members.add(importer);
      }
    }
  }
}
