// What a ledger knows of one file.
import type * as ts from "../../compiler/types.js";
import type { Finding } from "../../model/findings.js";
import { declaresMembers } from "../../model/generated-header.js";
import { hash } from "../../model/hash.js";
import { isJavaScriptName } from "../../model/paths.js";
import type { Edited } from "../../model/processed.js";
import { closedBodiesOf } from "../../read/bodies.js";
import type { Reader } from "../../read/reader.js";

export interface Entry {
  readonly version: string;
  /** The files that it imports or augments. */
  readonly imports: readonly string[];
  /** The part of it that other files can depend on. */
  readonly surface: string;

  /** Whether a file can depend on it without importing it. */
  readonly isGlobal?: boolean;
  /** Stands for all that ts-apt changes in the file's output. */
  stamp?: string;
  /** Which of its candidates become blanks. This holds while its surface does, and is not saved. */
  erasures?: readonly boolean[];
  /** The characters that its annotations add to the output. */
  weight?: number;
  findings?: readonly Finding[];
  /** For a builder of ts-apt's own: the steps that have left no error, as bits. */
  done?: number;
}

const isInstalled = (program: ts.Program, fileName: string) =>
  fileName.includes("/node_modules/") || program.isDefaultLibrary(fileName);

/** The compiler imports these into a file by itself. */
const IMPLIED = /\/(jsx(-dev)?-runtime|tslib)\b/;

/** An installed file counts as global instead, unless `paths` can lead from it into the project. */
export function dependenciesOf({ ts, program, graph }: Reader, fileName: string): readonly string[] {
  const { text } = program.sourceOf(fileName)!;
  const isUsed = (alias: string) =>
    alias !== "*" && [`"`, `'`].some((quote) => text.includes(quote + alias.split("*")[0]));
  if (isInstalled(program, fileName) && !Object.keys(program.options.paths ?? {}).some(isUsed)) return [];
  const file = program.getSourceFile(fileName)!;
  const augmented = program.resolveImports(file, ts.augmentedBy(file)).filter((name) => name !== undefined);
  return [...new Set([...graph.importsOf(fileName), ...augmented])];
}

/** Function bodies are no part of the surface. With `countsInferred`, those are from which a type is inferred. */
export function readEntry(
  { ts, program }: Reader,
  fileName: string,
  { version, imports }: Pick<Entry, "version" | "imports">,
  countsInferred: boolean,
  added: Edited | undefined,
): Entry {
  if (isInstalled(program, fileName)) return { version, imports, surface: version, isGlobal: true };
  if (fileName.endsWith(".json") || declaresMembers(fileName)) return { version, imports, surface: version };
  const file = program.getSourceFile(fileName)!;
  const augments = (node: ts.Node) =>
    node.kind === ts.SyntaxKind.NamespaceExportDeclaration ||
    (ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global"));
  const isGlobal =
    !ts.isExternalModule(file) ||
    IMPLIED.test(fileName) ||
    (/\b(declare|as\s+namespace)\b/.test(file.text) && file.statements.some(augments)) ||
    undefined;
  // In JavaScript, any body can declare a property.
  const isWhole = file.isDeclarationFile || (countsInferred && isJavaScriptName(fileName));
  const surface = isWhole ? version : hash(surfaceOf(ts, file, countsInferred) + membersIn(added));
  return { version, imports, surface, isGlobal };
}

const membersIn = (added: Edited | undefined) =>
  added?.insertions.map((edit) => (edit.added?.isMember ? edit.text : "")).join("") ?? "";

function surfaceOf(ts: ts.Compiler, file: ts.SourceFile, needsType: boolean): string {
  let [surface, copied] = ["", 0];
  for (const { pos, end } of closedBodiesOf(ts, file, needsType)) {
    surface += file.text.slice(copied, pos);
    copied = end;
  }
  return surface + file.text.slice(copied);
}
