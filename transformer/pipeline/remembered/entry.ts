// What a ledger knows of one file.
import type * as ts from "../../compiler/types.js";
import type { Finding } from "../../model/findings.js";
import { declaresMembers } from "../../model/generated-header.js";
import { hash } from "../../model/hash.js";
import type { Edited } from "../../model/processed.js";
import { closedBodiesOf } from "../../read/bodies.js";
import type { Reader } from "../../read/reader.js";

export interface Entry {
  readonly version: string;
  /** The files that it imports. None for an installed file, which counts as global instead. */
  readonly imports: readonly string[];
  /** The part of it that other files can depend on. */
  readonly surface: string;
  /** The same with the bodies from which a type is inferred. While this holds, its declarations do. */
  readonly shape?: string;
  /** Whether a file can depend on it without importing it. */
  readonly isGlobal?: boolean;
  /** Stands for all that ts-apt changes in the file's output. */
  stamp?: string;
  /** Which of its candidates become blanks. This holds while its shape does, and is not saved. */
  erasures?: readonly boolean[];
  /** The characters that its annotations add to the output. */
  weight?: number;
  findings?: readonly Finding[];
  /** For a builder of ts-apt's own: the steps that have left no error, as bits. */
  done?: number;
}

export interface Versions {
  versionOf(source: ts.SourceText): string;
  /** True where something else tells of changes to inferred types. Else a body counts, unless its type is written. */
  readonly ignoresBodies: boolean | "typed";
}

export const isInstalled = (program: ts.Program, fileName: string) =>
  fileName.includes("/node_modules/") || program.isDefaultLibrary(fileName);

export function readEntry(
  { ts, program }: Reader,
  fileName: string,
  version: string,
  imports: readonly string[],
  ignoresBodies: Versions["ignoresBodies"],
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
    (/\b(declare|as\s+namespace)\b/.test(file.text) && file.statements.some(augments)) ||
    undefined;
  if (!ignoresBodies || file.isDeclarationFile) return { version, imports, surface: version, isGlobal };
  const [whole, typed] = [surfaceOf(ts, file, ignoresBodies === "typed"), surfaceOf(ts, file, true)];
  const surface = hash(whole + membersIn(added));
  return { version, imports, surface, shape: typed === whole ? surface : hash(typed), isGlobal };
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
