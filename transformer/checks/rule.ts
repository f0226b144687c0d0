import type * as ts from "../compiler/types.js";
import type { CodeName, Fix, Span } from "../model/findings.js";
import type { LintKey, Options } from "../model/options.js";
import type { Reader } from "../read/reader.js";
import type { Use } from "../read/uses.js";

export interface RuleContext {
  readonly ts: ts.Compiler;
  readonly reader: Reader;
  /** Its annotations are blanks, which `reader.uses` sees through. */
  readonly file: ts.SourceFile;
  readonly options: Options;
  /** TypeScript's own errors in the file. */
  readonly compilerErrors: readonly ts.Diagnostic[];
  readonly error: (code: CodeName, at: ts.Node | Span, message: string, fix?: Fix) => void;
  /** A warning that has no key. */
  readonly warn: (code: CodeName, at: ts.Node | Span, message: string, fix?: Fix) => void;
  /** Reports at the level that the options give the key, unless `@SuppressWarnings` silences it. */
  readonly lint: (key: LintKey, at: ts.Node | Span, message: string) => void;
  /** Says that the result depends on files that this one does not import, so it cannot be kept for the next build. */
  readonly dependsOnProject: () => void;
}

type NodeKindName = keyof ts.Compiler["SyntaxKind"];

/** What a rule wants to see of one file. */
export interface Visitor {
  /** Each annotation, on each declaration that it may stand on. */
  readonly annotation?: (use: Use, site: ts.Node) => void;
  /** By kind of node. All rules share one walk. */
  readonly nodes?: readonly [kinds: readonly NodeKindName[], visit: (node: never) => void][];
  /** Once, after the walk. */
  readonly end?: () => void;
}

export interface Rule {
  /** The rule does not run while these are all off. */
  readonly keys?: readonly LintKey[];
  /**
   * Whether it can find something in a file without annotations, judged without a tree. If this is left out, a rule with
   * keys can, and any other cannot.
   */
  concerns?(reader: Reader, fileName: string): boolean;
  /** Work that can be done while the compiler checks these files. */
  prepare?(reader: Reader, fileNames: readonly string[], options: Options): void;
  visit(context: RuleContext): Visitor;
}
