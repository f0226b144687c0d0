import type * as ts from "../compiler/types.js";
import { isJavaScriptName } from "../model/paths.js";
import { blankOf, insertion, type Edit } from "../model/text-edits.js";
import type { ImportBinding } from "../read/imports.js";
import { modifiersOf, walk } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";

/** How a file uses its imports once its annotations are gone. */
export class ImportUsage {
  private usage: { asValue: Set<ImportBinding>; asType: Set<ImportBinding> } | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
    private readonly bindings: readonly ImportBinding[],
  ) {}

  isUsedAsValue(binding: ImportBinding): boolean {
    return this.read().asValue.has(binding);
  }

  /** The imports that only annotations kept alive, where the compiler would not elide them itself. */
  servingOnlyAnnotations(): ImportBinding[] {
    const { names, uses, program } = this.reader;
    const { options } = program;
    if (!options.verbatimModuleSyntax && !isJavaScriptName(this.file.fileName)) return [];
    const mentioned = new Set(uses.in(this.file).flatMap((use) => use.mentions.map(({ symbol }) => symbol)));
    if (!mentioned.size) return [];
    const { asValue, asType } = this.read();
    return this.bindings.filter((binding) => {
      return (
        !binding.isTypeOnly && !asValue.has(binding) && !asType.has(binding) && mentioned.has(names.of(binding.node)!)
      );
    });
  }

  private read(): NonNullable<ImportUsage["usage"]> {
    if (this.usage) return this.usage;
    const { ts, names } = this.reader;
    const { options } = this.reader.program;
    const usage = {
      asValue: new Set<ImportBinding>(),
      asType: new Set<ImportBinding>(),
    };
    const byName = new Map(this.bindings.map((binding) => [binding.name, binding]));
    const { Identifier, ImportDeclaration } = ts.SyntaxKind;
    walk(ts, this.file, (node) => {
      if (node.kind !== Identifier) return node.kind !== ImportDeclaration;
      const binding = byName.get((node as ts.Identifier).text);
      if (!binding || node.parent === binding.node || usage.asValue.has(binding)) return;
      if (!ts.isExportSpecifier(node.parent) && names.at(node) !== names.of(binding.node)) return;
      const isType = !!ts.findAncestor(node, (outer) =>
        ts.isExpression(outer) || ts.isQualifiedName(outer)
          ? ts.isPartOfTypeNode(outer)
          : ts.isTypeQueryNode(outer) || "quit",
      );
      usage[isType ? "asType" : "asValue"].add(binding);
      // emitDecoratorMetadata turns the types of decorated members into values.
      if (isType && options.emitDecoratorMetadata && this.isDecorated(node)) usage.asValue.add(binding);
      return;
    });
    // JSX uses its factory without naming it.
    const factories = this.file.languageVariant === ts.LanguageVariant.JSX ? jsxNamesOf(this.file, options) : [];
    for (const name of factories) if (byName.has(name)) usage.asValue.add(byName.get(name)!);
    return (this.usage = usage);
  }

  private isDecorated(type: ts.Node): boolean {
    const { ts } = this.reader;
    const member = ts.findAncestor(type, ts.isClassElement);
    if (!member) return false;
    const parameters = ts.isFunctionLike(member) ? member.parameters : [];
    const partner = (ts.isAccessor(member) && this.reader.names.of(member)?.declarations) || [];
    const holders = [
      member,
      ...parameters,
      ...partner,
      ...(ts.isConstructorDeclaration(member) ? [member.parent] : []),
    ];
    return holders.flatMap(modifiersOf).some(ts.isDecorator);
  }
}

const jsxNamesOf = (file: ts.SourceFile, options: ts.CompilerOptions): string[] =>
  [
    ...[...file.text.matchAll(/@jsx(?:Frag)?\s+(\S+)/gi)].map((match) => match[1]!),
    options.jsxFactory ?? "React",
    options.jsxFragmentFactory ?? "React",
  ].map((name) => name.split(".")[0]!);

/** Takes names out of imports. A statement that is left without names goes whole. */
export function importRemovalsOf(ts: ts.Compiler, file: ts.SourceFile, dropped: readonly ImportBinding[]): Edit[] {
  const remove = (start: number, end: number): Edit => ({ start, end, text: blankOf(file.text.slice(start, end)) });
  const isDropped = (node: ts.Node) => dropped.some((binding) => binding.node === node);
  const marksModule = (node: ts.Node) =>
    ts.isImportDeclaration(node)
      ? !dropped.some(({ statement }) => statement === node)
      : ts.isExportDeclaration(node) ||
        ts.isExportAssignment(node) ||
        modifiersOf(node)[0]?.kind === ts.SyntaxKind.ExportKeyword;
  // The file must stay a module.
  const needsMark = dropped.length > 0 && ts.isExternalModule(file) && !file.statements.some(marksModule);
  return [...new Set(dropped.map(({ statement }) => statement))].flatMap((statement) => {
    const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
    const named = clause?.namedBindings;
    const all = named && ts.isNamedImports(named) ? [...named.elements] : named ? [named] : [];
    const kept = all.filter((node) => !isDropped(node));
    const keepsDefault = !!clause?.name && !isDropped(clause);
    if (!keepsDefault && kept.every((node) => ts.isTypeOnlyImportDeclaration(node))) {
      const removal = { start: statement.getStart(file), end: statement.end, text: "" };
      return needsMark && statement === dropped[0]!.statement
        ? [removal, insertion(file.end, "\nexport {};")]
        : removal;
    }
    if (!kept.length) return remove(clause!.name!.end, clause!.end);
    const head = clause!.name && !keepsDefault ? [remove(clause!.name.getStart(file), named!.pos)] : [];
    const items = all.flatMap((node, index) =>
      isDropped(node) ? remove(node.getStart(file), all[index + 1]?.pos ?? named!.end - 1) : [],
    );
    return [...head, ...items];
  });
}
