import type * as ts from "../../compiler/types.js";
import type { Reader } from "../../read/reader.js";

/**
 * The program as processors see it in the current round. Files that an earlier build generated stay hidden until they
 * are generated again, so that a clean build and a later one show processors the same.
 */
export class View {
  readonly ts: ts.Compiler;
  /** The files to which an earlier build lets a search of the project be limited. Undefined means all. */
  mayHave: (search: string) => readonly string[] | undefined = () => undefined;
  private readonly revealed = new Set<string>();

  constructor(
    public reader: Reader,
    /** The directory of the tsconfig. */
    readonly directory: string,
    private readonly hiddenNames: ReadonlySet<string>,
  ) {
    this.ts = reader.ts;
  }

  isHidden(node: ts.Node): boolean {
    if (!this.hiddenNames.size) return false;
    const { fileName } = node.getSourceFile();
    return this.hiddenNames.has(fileName) && !this.revealed.has(fileName);
  }

  /** Whether a symbol has no declaration that processors may see. */
  lacks(symbol: ts.Symbol): boolean {
    return !symbol.declarations?.some((declaration) => !this.isHidden(declaration));
  }

  reveal(fileName: string): void {
    this.revealed.add(fileName);
  }

  /** A value that is computed once for each program. */
  perProgram<T>(compute: (reader: Reader) => T): () => T {
    let known: { reader: Reader; value: T } | undefined;
    return () => {
      if (known?.reader !== this.reader) known = { reader: this.reader, value: compute(this.reader) };
      return known.value;
    };
  }
}
