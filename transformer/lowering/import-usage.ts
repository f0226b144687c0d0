import type ts from "typescript";
import { modifiersOf, walk } from "../read/nodes.js";
import type { ImportBinding } from "../read/modules.js";
import type { Reader } from "../read/reader.js";

/** How a file uses its imports once its annotations are gone. */
export class ImportUsage {
  private usage: { asValue: Set<ImportBinding>; asType: Set<ImportBinding>; inErased: Set<ImportBinding> } | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
    private readonly bindings: readonly ImportBinding[],
    private readonly erased: ReadonlySet<ts.Node>,
  ) {}

  isUsedAsValue(binding: ImportBinding): boolean {
    return this.read().asValue.has(binding);
  }

  /** The imports that only annotations kept alive. */
  servingOnlyAnnotations(): ImportBinding[] {
    const { names, uses, options } = this.reader;
    const mentioned = new Set(uses.in(this.file).flatMap((use) => use.mentions.map(({ symbol }) => symbol)));
    if (!mentioned.size) return [];
    const { asValue, asType, inErased } = this.read();
    return this.bindings.filter((binding) => {
      if (asValue.has(binding) || (options.verbatimModuleSyntax && asType.has(binding))) return false;
      return inErased.has(binding) || mentioned.has(names.of(binding.node)!);
    });
  }

  private read(): NonNullable<ImportUsage["usage"]> {
    if (this.usage) return this.usage;
    const { ts, names, options } = this.reader;
    const usage = {
      asValue: new Set<ImportBinding>(),
      asType: new Set<ImportBinding>(),
      inErased: new Set<ImportBinding>(),
    };
    const byName = new Map(this.bindings.map((binding) => [binding.name, binding]));
    const { Identifier, ImportDeclaration } = ts.SyntaxKind;
    walk(ts, this.file, (node) => {
      if (node.kind !== Identifier) return node.kind !== ImportDeclaration && !this.erased.has(node);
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
      if (isType && options.emitDecoratorMetadata) usage[this.isDecorated(node) ? "asValue" : "inErased"].add(binding);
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
    return holders.flatMap(modifiersOf).some((modifier) => ts.isDecorator(modifier) && !this.erased.has(modifier));
  }
}

const jsxNamesOf = (file: ts.SourceFile, options: ts.CompilerOptions): string[] =>
  [
    ...[...file.text.matchAll(/@jsx(?:Frag)?\s+(\S+)/gi)].map((match) => match[1]!),
    options.jsxFactory ?? "React",
    options.jsxFragmentFactory ?? "React",
  ].map((name) => name.split(".")[0]!);
