// How a record names a site. docs/records.md has the steps.
import type * as ts from "../compiler/types.js";
import { childrenOf, isStatic } from "./nodes.js";
import { hasBody, nameOf, signaturesOf, syntacticKindOf } from "./sites.js";

/**
 * Leads from the file to a site, and is the same in a source file and in its `.d.ts`. Older records have a `coarse` path,
 * which does not tell `extends` from `implements`, nor two object types in one type apart.
 */
export function pathOf(ts: ts.Compiler, site: ts.Node, coarse = false): string[] {
  const path: string[] = [];
  for (let node = site; !ts.isSourceFile(node); node = node.parent) {
    const isInType = () => syntacticKindOf(ts, node.parent) === "type" || ts.isTypeParameterDeclaration(node.parent);
    if (ts.isParameter(node)) path.unshift(`(${node.parent.parameters.indexOf(node)})`);
    else if (ts.isTypeParameterDeclaration(node)) path.unshift(`<${node.name.text}>`);
    else if (ts.isTypeLiteralNode(node) && !coarse && (node === site || isInType()))
      path.unshift(`{${childIndexOf(ts, node)}}`);
    else if (ts.isTypeLiteralNode(node) || ts.isClassExpression(node)) continue;
    else if (ts.isHeritageClause(node.parent) && !coarse) path.unshift(heritageStepOf(ts, node));
    else if (syntacticKindOf(ts, node) === "type") path.unshift(`:${childIndexOf(ts, node)}`);
    else if (ts.isBlock(node)) path.unshift("{}");
    else if (syntacticKindOf(ts, node)) {
      const overloads = ts.isFunctionLike(node) && !hasBody(node) ? signaturesOf(ts, node) : [];
      if (overloads.length > 1) path.unshift(`#${overloads.indexOf(node as ts.SignatureDeclaration) + 1}`);
      const prefix = (isStatic(ts, node) ? "static " : "") + (ts.isSetAccessor(node) ? "set " : "");
      path.unshift(prefix + (nameOf(ts, node) || "()"));
    }
  }
  return path;
}

/** The blocks of an interface make one list of supertypes. */
function heritageStepOf(ts: ts.Compiler, entry: ts.Node): string {
  const { token, parent: owner } = entry.parent as ts.HeritageClause;
  const isPart = (other: ts.Node) => other.kind === owner.kind && nameOf(ts, other) === nameOf(ts, owner);
  const owners = ts.isInterfaceDeclaration(owner) ? childrenOf(ts, owner.parent).filter(isPart) : [owner];
  const entries = owners
    .flatMap((part) => [...((part as ts.ClassLikeDeclaration).heritageClauses ?? [])])
    .flatMap((clause): ts.Node[] => (clause.token === token ? [...clause.types] : []));
  return `:${ts.tokenToString(token)} ${entries.indexOf(entry)}`;
}

/**
 * A second path to a site within the type of a parameter or field. A `.d.ts` may add `| undefined` to a parameter's type,
 * and declares a parameter property's twice; this path starts within the former, and at the side that is given.
 */
export function corePathOf(ts: ts.Compiler, site: ts.Node, side?: "parameter" | "field"): string[] | undefined {
  const isOwner = (node: ts.Node) => ts.isParameter(node) || ts.isPropertyDeclaration(node);
  const chain: ts.Node[] = [];
  for (let node = site; node.parent; node = node.parent) if (isOwner(node) && node !== site) chain.push(node);
  const owner = chain.at(-1) as ts.ParameterDeclaration | undefined;
  let core: ts.Node | undefined = owner?.type;
  const isWidened = (node: ts.Node): node is ts.UnionTypeNode =>
    ts.isUnionTypeNode(node) && node.types.length === 2 && node.types[1]!.kind === ts.SyntaxKind.UndefinedKeyword;
  const wrappers: ts.Node[] = [];
  while (core && (ts.isParenthesizedTypeNode(core) || isWidened(core))) {
    wrappers.push(core);
    core = ts.isParenthesizedTypeNode(core) ? core.type : core.types[0];
  }
  if (!core || !((side && wrappers.includes(site)) || ts.findAncestor(site, (node) => node === core))) return undefined;
  const isProperty = side === "field" && syntacticKindOf(ts, owner!) === "parameter property";
  const start = isProperty ? [...pathOf(ts, owner!.parent.parent), nameOf(ts, owner!)] : pathOf(ts, owner!);
  // The steps to a literal's member leave the literal out at the top, and name it further in.
  const depth = pathOf(ts, core).length - Number(ts.isTypeLiteralNode(core) && core !== site && core.parent === owner);
  return [...start, "?", ...(wrappers.includes(site) ? [] : pathOf(ts, site).slice(depth))];
}

function childIndexOf(ts: ts.Compiler, type: ts.Node): number {
  let index = 0;
  ts.forEachChild(type.parent, (child) => child === type || void (syntacticKindOf(ts, child) === "type" && index++));
  return index;
}
