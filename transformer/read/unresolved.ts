import type * as ts from "../compiler/types.js";
import type { Span } from "../model/findings.js";
import type { Reader } from "./reader.js";
import { spanOfCandidate } from "./scan.js";

/** A decorator or doc tag whose name leads nowhere. */
export interface Stranger {
  readonly name: string;
  readonly span: Span;
  /** The import that declares the name. */
  readonly statement: ts.Node | undefined;
  /** Whether that import leads to a file of the program, and not to a package without types. */
  readonly isInProgram: boolean;
}

/** A tag that names nothing in scope is only a tag. */
export function unresolvedCandidatesOf(reader: Reader, file: ts.SourceFile): Stranger[] {
  const { files, uses, graph } = reader;
  return [...files.scan(file).candidates].flatMap(([holder, candidates]) =>
    candidates.flatMap((candidate) => {
      const { names } = reader;
      const { path, at } = uses.nameOf(candidate, holder);
      const binding = path && names.importsOf(file).find(({ name }) => name === path[0]);
      if (!path || (!binding && candidate.tag)) return [];
      const symbols = names.along(path, at);
      const isModule = binding && reader.ts.isNamespaceImport(binding.node) && path.length > 1;
      if (names.target(symbols[isModule ? 1 : 0])) return [];
      const specifier = (binding?.statement as ts.ImportDeclaration | undefined)?.moduleSpecifier as
        ts.StringLiteral | undefined;
      const isInProgram = !!specifier && graph.resolve(file, specifier) !== undefined;
      return { name: path.join("."), span: spanOfCandidate(candidate), statement: binding?.statement, isInProgram };
    }),
  );
}
