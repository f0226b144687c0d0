// What happens while a cycle of imports loads.
import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import { importBindingsOf } from "./imports.js";
import { isStatic, nameNodeOf, walk } from "./nodes.js";
import type { Reader } from "./reader.js";
import { nameOf, sitesOf } from "./sites.js";

interface Loading {
  /** The files that it imports for their values or effects. */
  readonly imports: Set<string>;
  /** Those whose exports it may use before it has finished loading. */
  readonly needed: Set<string>;
}

const known = new WeakMap<Reader, Map<string, Loading>>();

/** The way from `target` back to `importer`, if an import in the other direction would make a cycle that can fail. */
export function harmfulCycleOf(reader: Reader, importer: string, target: string): string[] | undefined {
  const files = memo(known, reader, () => new Map<string, Loading>());
  const loadingOf = (fileName: string) => memo(files, fileName, () => read(reader, fileName));
  const reachedFrom = (start: string) => {
    const cameFrom = new Map<string, string | undefined>([[start, undefined]]);
    for (const [fileName] of cameFrom)
      for (const next of loadingOf(fileName).imports) if (!cameFrom.has(next)) cameFrom.set(next, fileName);
    return cameFrom;
  };
  if (importer === target || !reader.files.isOwn(target)) return undefined;
  const cameFrom = reachedFrom(target);
  // A cycle that the sources have already is the author's own.
  if (!cameFrom.has(importer) || reachedFrom(importer).has(target)) return undefined;
  const cycle = new Set([importer]);
  for (const member of cycle)
    for (const [other] of cameFrom) if (loadingOf(other).imports.has(member)) cycle.add(other);
  if (![...cycle].some((fileName) => [...loadingOf(fileName).needed].some((other) => cycle.has(other))))
    return undefined;
  const way: string[] = [];
  for (let step: string | undefined = importer; step; step = cameFrom.get(step)) way.unshift(step);
  return way;
}

function read(reader: Reader, fileName: string): Loading {
  const { ts, program, graph, files } = reader;
  const file = program.getSourceFile(fileName)!;
  const loading: Loading = { imports: new Set(), needed: new Set() };
  const sourceOf = (node: ts.Node) => {
    const { moduleSpecifier } = node as { moduleSpecifier?: ts.StringLiteral };
    const target = moduleSpecifier && graph.resolve(file, moduleSpecifier);
    return target !== undefined && files.isOwn(target) && !isDeclarationName(target) ? target : undefined;
  };
  const bindings = new Map(
    importBindingsOf(ts, file).flatMap((binding) => (binding.isTypeOnly ? [] : [[binding.name, binding] as const])),
  );
  const local = new Set(file.statements.flatMap((node) => sitesOf(ts, node).map((site) => nameOf(ts, site))));
  for (const node of file.statements) {
    const { importClause, isTypeOnly } = node as { importClause?: ts.Node; isTypeOnly?: boolean };
    const isKept = importClause
      ? program.options.verbatimModuleSyntax && !/^type\s/.test(importClause.getText())
      : !isTypeOnly;
    if (isKept && sourceOf(node)) loading.imports.add(sourceOf(node)!);
  }
  const isLater = (node: ts.Node) => ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !isStatic(ts, node));
  let runsOwnCode = false;
  walk(ts, file, (node) => {
    const { parent } = node;
    const isBase =
      parent &&
      ts.isClassLike(parent.parent ?? file) &&
      (parent as ts.HeritageClause).token === ts.SyntaxKind.ExtendsKeyword;
    if (ts.isImportDeclaration(node) || (ts.isTypeNode(node) && !isBase)) return false;
    if (ts.isDecorator(node)) return !reader.uses.on(parent).some(({ candidate }) => candidate.decorator === node);
    if (
      !ts.isIdentifier(node) ||
      (nameNodeOf(parent) === node && !ts.isShorthandPropertyAssignment(parent) && !ts.isExportSpecifier(parent))
    )
      return true;
    const isAtLoad = () => !ts.findAncestor(node, isLater);
    runsOwnCode ||=
      local.has(node.text) &&
      (ts.isCallExpression(parent) || ts.isNewExpression(parent) || ts.isCallExpression(parent.parent)) &&
      isAtLoad();
    const source = bindings.has(node.text) && sourceOf(bindings.get(node.text)!.statement);
    if (source) loading.imports.add(source);
    if (source && isAtLoad()) loading.needed.add(source);
    return true;
  });
  // Code of its own that it runs while loading may reach any import, and the added one.
  return runsOwnCode ? { ...loading, needed: new Set([fileName]) } : loading;
}
