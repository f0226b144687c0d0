// The annotations that a file could import: the project's, those of the packages that it uses, and ts-apt's own.
import fs from "node:fs";
import path from "node:path";
import type * as ts from "../compiler/types.js";
import { targetsOf, type TargetName } from "../model/annotations.js";
import type { Fix } from "../model/findings.js";
import { parseFileRecord } from "../model/record-text.js";
import { symbolOf } from "./nodes.js";
import { OWN_ENTRIES } from "./packages.js";
import type { Reader } from "./reader.js";
import { declarationsIn } from "./sites.js";

export interface Importable {
  readonly name: string;
  /** The specifier to import it from. */
  readonly from: string;
  readonly targets: readonly TargetName[] | undefined;
  readonly isExported: boolean;
}

let readyMade: Importable[] | undefined;

/** Read from this copy's records, since the program has only the entries that it imports. */
export function readyMadeAnnotations(): Importable[] {
  return (readyMade ??= [...OWN_ENTRIES].flatMap(([from, index]) => {
    const fileName = path.join(path.dirname(index), "annotations.d.ts");
    if (!from.startsWith("ts-apt/") || !fs.existsSync(fileName)) return [];
    const sites = parseFileRecord(fs.readFileSync(fileName, "utf8"))?.sites ?? [];
    return sites
      .filter(({ kind }) => kind === "annotation type")
      .map(({ path: [name], annotations }) => {
        const written = annotations?.find(({ annotation }) => annotation === "Target")?.values?.value;
        const targets = (written as { value: TargetName }[] | undefined)?.map(({ value }) => value);
        return { name: name!, from, targets, isExported: true };
      });
  }));
}

/** With `wanted`, only those of that name. */
export function importableIn(reader: Reader, fileName: string, wanted?: string): Importable[] {
  const { ts, program, files, types, names, modules } = reader;
  const mayDeclare = (text: string) =>
    text.includes(wanted ?? "") && /annotation\s*[(<]|annotation as|"annotation type"/.test(text);
  const others = files.usesRuntime ? program.fileNames.filter((name) => !program.isDefaultLibrary(name)) : [];
  const found = [...files.treesWith(others, mayDeclare)].flatMap((home) => {
    const declared = home.isDeclarationFile
      ? declarationsIn(ts, home).flatMap((node) => (ts.isVariableDeclaration(node) && types.of(names.of(node))) || [])
      : types.declaredIn(home).map(({ type }) => type);
    return declared.flatMap((type) => {
      const way = type.builtIn ? undefined : modules.exportPathOf(symbolOf(type)!);
      const isExported = way?.path.length === 1 && way.path[0] !== "default";
      if (!isExported && !files.isOwn(home.fileName)) return [];
      const from = modules.specifier(fileName, way?.module ?? home);
      const name = isExported ? way.path[0]! : type.name;
      return OWN_ENTRIES.has(from) ? [] : { name, from, targets: targetsOf(type), isExported };
    });
  });
  const isWanted = ({ name }: Importable) => name === (wanted ?? name);
  return [
    ...found.filter(isWanted),
    ...readyMadeAnnotations()
      .filter(isWanted)
      .map((one) => ({ ...one, from: modules.runtimeEntry(one.from, fileName) })),
  ];
}

/** A shebang, and the comments that belong to the file and not to its first declaration. */
const FILE_HEAD =
  /^(?:#!.*\r?\n|\s*\/\/.*\r?\n|\s*\/\*(?:[^*]|\*(?:[^*]|\*(?!\/))*?@(?:module|license)\b)[^]*?\*\/[ \t]*\r?\n)*/;

/** Adds a name to the file's import from that module, or else adds an import in the style of the others. */
export function importFix(ts: ts.Compiler, file: ts.SourceFile, { name, from }: Importable): Fix {
  const at = (start: number, text: string) => ({
    description: `Import '${name}' from '${from}'`,
    span: { start, end: start },
    text,
  });
  const imports = file.statements.filter((node) => ts.isImportDeclaration(node));
  for (const { moduleSpecifier, importClause } of imports) {
    const named = importClause?.namedBindings;
    const last = named && ts.isNamedImports(named) ? named.elements.at(-1) : undefined;
    const isOfValues = last && !/^type\b/.test(importClause!.getText());
    if (isOfValues && (moduleSpecifier as ts.StringLiteral).text === from) return at(last.end, `, ${name}`);
  }
  const isDirective = (node: ts.Node) => ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
  const end = file.statements.findIndex((node) => !ts.isImportDeclaration(node) && !isDirective(node));
  const before = file.statements[(end < 0 ? file.statements.length : end) - 1];
  const model = before?.getText() ?? `"";`;
  const quoted = /';?$/.test(model) && !/['\\]/.test(from) ? `'${from}'` : JSON.stringify(from);
  const line = `import { ${name} } from ${quoted}${model.endsWith(";") ? ";" : ""}`;
  const newLine = file.text.includes("\r\n") ? "\r\n" : "\n";
  if (!before) return at(FILE_HEAD.exec(file.text)![0].length, line + newLine);
  const rest = /^[ \t]*\/\/.*/.exec(file.text.slice(before.end))?.[0] ?? "";
  return at(before.end + rest.length, newLine + line);
}
