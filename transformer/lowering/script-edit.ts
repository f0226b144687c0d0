import type ts from "typescript";
import { modifiersOf, type Compiler } from "../read/nodes.js";
import { isImportReferenced } from "../compiler/classic/internals.js";
import { MetadataNodes } from "./metadata-nodes.js";
import { scopeOfMetadata, type Plan } from "./plan.js";

/** Carries out a plan on the tree that becomes JavaScript: erases annotations, adds metadata, adjusts imports. */
export function editScript(
  ts: Compiler,
  context: ts.TransformationContext,
  file: ts.SourceFile,
  plan: Plan,
): ts.SourceFile {
  const { factory } = context;
  const nodes = new MetadataNodes(ts, context);
  const importStatements = plan.bindings
    .filter(({ node }) => plan.droppedImports.has(node) || plan.keptImports.has(node))
    .map(({ statement }) => statement);
  // Only the nodes on the way to an edit are visited.
  const touched = new Set<ts.Node>();
  for (const edited of [
    ...plan.erasedDecorators,
    ...plan.metadata.keys(),
    ...plan.lambdas.keys(),
    ...importStatements,
  ]) {
    for (let node = edited; node && !touched.has(node); node = node.parent) touched.add(node);
  }
  /** Functions are hoisted, so their metadata is attached before any other statement runs. */
  const hoisted = new Map<ts.Node, ts.Statement[]>();

  const visit = (node: ts.Node): ts.VisitResult<ts.Node | undefined> => {
    if (!touched.has(node)) return node;
    if (plan.erasedDecorators.has(node)) return undefined;
    if (ts.isImportEqualsDeclaration(node)) return undefined;
    if (ts.isImportDeclaration(node)) return editImport(node);
    let edited = withHoisted(node, withSourceRange(node, ts.visitEachChild(node, visit, context)));
    const key = plan.lambdas.get(node);
    if (key !== undefined) {
      const argument =
        key === null
          ? factory.createNull()
          : typeof key === "string"
            ? factory.createStringLiteral(key)
            : nodes.link(key, node);
      edited = withArguments(edited, [(edited as ts.CallExpression).arguments[0]!, argument]);
    }
    return plan.metadata.has(node) ? withMetadata(node, edited) : edited;
  };

  /** A source map should lead to the declaration, not to an annotation that stood before it. */
  const withSourceRange = (node: ts.Node, edited: ts.Node): ts.Node => {
    let { pos } = node;
    for (const modifier of modifiersOf(node))
      if (modifier.pos === pos && plan.erasedDecorators.has(modifier)) pos = modifier.end;
    return edited === node || pos === node.pos ? edited : ts.setSourceMapRange(edited, { pos, end: node.end });
  };

  const withArguments = (call: ts.Node, args: ts.Expression[]) => {
    const { expression, typeArguments } = call as ts.CallExpression;
    return factory.updateCallExpression(call as ts.CallExpression, expression, typeArguments, args);
  };

  const withMetadata = (node: ts.Node, edited: ts.Node): ts.VisitResult<ts.Node> => {
    const metadata = plan.metadata.get(node)!;
    const scope = scopeOfMetadata(ts, node);
    if (ts.isCallExpression(edited)) {
      const call = withArguments(edited, [
        edited.arguments[0] ?? factory.createVoidZero(),
        nodes.arrow(metadata, scope),
      ]);
      return ts.addSyntheticLeadingComment(call, ts.SyntaxKind.MultiLineCommentTrivia, " @__PURE__ ");
    }
    if (ts.isClassLike(edited)) {
      const members = ts.setTextRange(
        factory.createNodeArray([...edited.members, nodes.method(metadata, scope)]),
        edited.members,
      );
      const { name, typeParameters, heritageClauses } = edited;
      const parts = [withCarriers(modifiersOf(edited)), name, typeParameters, heritageClauses, members] as const;
      return ts.isClassDeclaration(edited)
        ? factory.updateClassDeclaration(edited, ...parts)
        : factory.updateClassExpression(edited, ...parts);
    }
    if (ts.isSourceFile(edited))
      return withStatements(edited, [...edited.statements, nodes.exportedFunction(plan.moduleExport, metadata, scope)]);
    if (ts.isFunctionDeclaration(edited)) {
      const name = edited.name ?? factory.getGeneratedNameForNode(node);
      const attachment = nodes.attachment(edited.name ? factory.createIdentifier(name.text) : name, metadata, scope);
      const named = factory.updateFunctionDeclaration(
        edited,
        edited.modifiers,
        edited.asteriskToken,
        name,
        edited.typeParameters,
        edited.parameters,
        edited.type,
        edited.body,
      );
      if (!ts.isBlock(node.parent) && !ts.isSourceFile(node.parent) && !ts.isModuleBlock(node.parent))
        return [named, attachment];
      hoisted.set(node.parent, [...(hoisted.get(node.parent) ?? []), attachment]);
      return named;
    }
    // In `namespace A.B {}`, B is no statement, so its metadata goes to the end of its body.
    const { name, body } = edited as ts.ModuleDeclaration;
    const attachment = nodes.attachment(factory.createIdentifier(name.text), metadata, scope);
    if (!ts.isModuleDeclaration(edited) || !ts.isModuleDeclaration(node.parent)) return [edited, attachment];
    return body && ts.isModuleBlock(body)
      ? factory.updateModuleDeclaration(
          edited,
          edited.modifiers,
          name,
          withStatements(body, [...body.statements, attachment]),
        )
      : edited;
  };

  const withCarriers = (modifiers: readonly ts.ModifierLike[]): readonly ts.ModifierLike[] => {
    const first = modifiers.findIndex(ts.isDecorator);
    if (first < 0) return modifiers;
    const end = modifiers.findLastIndex(ts.isDecorator) + 1;
    const [outermost, innermost] = nodes.carriers();
    return [
      ...modifiers.slice(0, first),
      outermost,
      ...modifiers.slice(first, end),
      innermost,
      ...modifiers.slice(end),
    ];
  };

  const withStatements = <T extends ts.SourceFile | ts.Block | ts.ModuleBlock>(holder: T, list: ts.Statement[]): T => {
    const statements = ts.setTextRange(factory.createNodeArray(list), holder.statements);
    if (ts.isSourceFile(holder)) return factory.updateSourceFile(holder, statements) as T;
    return (
      ts.isBlock(holder) ? factory.updateBlock(holder, statements) : factory.updateModuleBlock(holder, statements)
    ) as T;
  };

  /** Inserts after the directives and imports with which a list of statements starts. */
  const withLeading = <T extends ts.SourceFile | ts.Block | ts.ModuleBlock>(holder: T, added: ts.Statement[]): T => {
    if (!added.length) return holder;
    const isLeading = (statement: ts.Statement) =>
      ts.isImportDeclaration(statement) ||
      (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression));
    const index = holder.statements.findIndex((statement) => !isLeading(statement));
    return withStatements(
      holder,
      holder.statements.toSpliced(index < 0 ? holder.statements.length : index, 0, ...added),
    );
  };

  const withHoisted = (node: ts.Node, edited: ts.Node) =>
    hoisted.has(node) ? withLeading(edited as ts.Block, hoisted.get(node)!) : edited;

  const editImport = (node: ts.ImportDeclaration): ts.ImportDeclaration | undefined => {
    const clause = node.importClause!;
    const { verbatimModuleSyntax } = context.getCompilerOptions();
    const stays = (binding: ts.Node) => {
      if (plan.keptImports.has(binding)) return true;
      if (plan.droppedImports.has(binding) || ts.isTypeOnlyImportDeclaration(binding)) return false;
      return (
        verbatimModuleSyntax || !!(binding.flags & ts.NodeFlags.JavaScriptFile) || isImportReferenced(context, binding)
      );
    };
    const name = clause.name && stays(clause) ? clause.name : undefined;
    let named = clause.namedBindings;
    if (named && ts.isNamedImports(named)) {
      const elements = named.elements.filter(stays);
      named = elements.length ? factory.createNamedImports(elements) : undefined;
    } else if (named && !stays(named)) named = undefined;
    if (!name && !named) return undefined;
    // Always a new clause, so that the compiler does not elide what metadata needs.
    const edited = ts.setOriginalNode(factory.createImportClause(undefined, name, named), clause);
    return factory.updateImportDeclaration(node, undefined, edited, node.moduleSpecifier, node.attributes);
  };

  const edited = visit(file) as ts.SourceFile;
  return withLeading(edited, nodes.imports());
}
