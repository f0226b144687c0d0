import type ts from "typescript";
import { findBuiltIn } from "../model/annotations.js";
import { parseDocTags, textAfter } from "../model/doc-tags.js";
import { memo, type Compiler } from "./compiler.js";
import type { Reader } from "./reader.js";
import type { Scan } from "./scan.js";
import { hasBody, holdersOf, implementationOf, nameOf, signaturesOf, sitesOf } from "./sites.js";

export interface Deprecation {
  readonly declaration: ts.Node;
  readonly forRemoval: boolean;
  readonly since: string;
  readonly reason: string;
}

/** The text of a JSDoc tag that says the same. */
export const describeDeprecation = ({ since, forRemoval, reason }: Deprecation): string =>
  [since && `Since ${since}.`, forRemoval && "Marked for removal.", reason].filter(Boolean).join(" ");

export type Access = "read" | "write" | "type";

/** The names in a file that may be deprecated. By syntax alone, since `@Deprecated` can be imported under any name. */
export function deprecableNames(ts: Compiler, file: ts.SourceFile, { candidates, deprecatedComments }: Scan): string[] {
  const names: string[] = [];
  for (const holder of [...candidates.keys(), ...deprecatedComments.keys()]) {
    const exports = ts.isExportDeclaration(holder) && holder.exportClause;
    const sites = exports ? (ts.isNamedExports(exports) ? exports.elements : [exports]) : sitesOf(ts, holder);
    for (const site of sites) if (!ts.isSourceFile(site)) names.push(quickNameOf(ts, site));
  }
  // `namespace.renamed` may lead to a deprecated declaration of another name.
  for (const statement of file.statements) {
    if (!ts.isExportDeclaration(statement) || !statement.exportClause || !ts.isNamedExports(statement.exportClause))
      continue;
    for (const { name, propertyName } of statement.exportClause.elements) if (propertyName) names.push(name.text);
  }
  return names;
}

function quickNameOf(ts: Compiler, node: ts.Node): string {
  const name = (node as ts.NamedDeclaration).name;
  return name && "text" in name ? name.text : nameOf(ts, node);
}

/** Tells what is deprecated, by `@Deprecated` or by the JSDoc tag. */
export class Deprecations {
  private readonly declarations = new Map<ts.Node, Deprecation | undefined>();
  private readonly symbols = { read: new Map(), write: new Map(), type: new Map() } as Record<
    Access,
    Map<ts.Symbol, Deprecation | undefined>
  >;
  private allNames: Set<string> | undefined;

  constructor(private readonly reader: Reader) {}

  /** Only a name in this set is worth a question to the checker. */
  get names(): ReadonlySet<string> {
    if (!this.allNames) {
      this.allNames = new Set(["default"]);
      for (const file of this.reader.program.getSourceFiles()) {
        for (const name of this.reader.deprecableNames(file)) this.allNames.add(name);
      }
    }
    return this.allNames;
  }

  ofDeclaration(declaration: ts.Node): Deprecation | undefined {
    return memo(this.declarations, declaration, () => {
      const implementation = implementationOf(this.reader.ts, declaration);
      const annotated = this.byAnnotation(declaration) ?? (implementation && this.byAnnotation(implementation));
      const tagged = this.byTag(declaration);
      return annotated ? { ...annotated, declaration, reason: annotated.reason || (tagged?.reason ?? "") } : tagged;
    });
  }

  /** Follows imports, since a re-export can be deprecated too. A function counts if all its overloads do. */
  ofSymbol(symbol: ts.Symbol, access: Access): Deprecation | undefined {
    return memo(this.symbols[access], symbol, () => {
      for (const link of this.reader.names.chain(symbol)) {
        const deprecation = this.ofDeclarations(link.declarations ?? [], access);
        if (deprecation) return deprecation;
      }
      return undefined;
    });
  }

  /** Whether `node` is, or stands inside, a deprecated declaration. */
  surrounds(node: ts.Node): boolean {
    const { ts } = this.reader;
    for (let outer = node; outer.parent; outer = outer.parent) {
      // An implementation is as deprecated as all of its overloads together.
      const overloads = ts.isFunctionLike(outer) && hasBody(outer) ? signaturesOf(ts, outer) : [];
      if (this.ofDeclaration(outer) || (overloads.length > 1 && this.ofDeclarations(overloads, "read"))) return true;
    }
    return false;
  }

  byAnnotation(declaration: ts.Node): Deprecation | undefined {
    const values = findBuiltIn(this.reader.uses.annotationsOf(declaration), "Deprecated")?.values;
    if (!values) return undefined;
    const text = (name: string) => (typeof values.get(name) === "string" ? (values.get(name) as string) : "");
    return { declaration, forRemoval: values.get("forRemoval") === true, since: text("since"), reason: text("reason") };
  }

  byTag(declaration: ts.Node): Deprecation | undefined {
    const { ts } = this.reader;
    const file = declaration.getSourceFile();
    const { deprecatedComments } = this.reader.scan(file);
    if (!deprecatedComments.size) return undefined;
    const statement = ts.isExportSpecifier(declaration)
      ? declaration.parent.parent
      : ts.isNamespaceExport(declaration)
        ? declaration.parent
        : undefined;
    for (const holder of statement ? [declaration, statement] : holdersOf(ts, declaration)) {
      const comment = deprecatedComments.get(holder);
      const tag = comment && parseDocTags(file.text, comment).find(({ name }) => name === "deprecated");
      if (!tag) continue;
      const reason = textAfter(file.text, comment, tag).replace(/\{@link(?:code|plain)?\s+([^}]*)\}/g, "$1");
      return { declaration, forRemoval: false, since: "", reason };
    }
    return undefined;
  }

  private ofDeclarations(all: readonly ts.Declaration[], access: Access): Deprecation | undefined {
    const { ts } = this.reader;
    const isType = (node: ts.Node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    const isValue = (node: ts.Node) => ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node);
    let declarations = all;
    if (all.length > 1) {
      // Of merged declarations, those count that give the name the meaning in which it is used.
      const meant = all.filter(
        (node) => !ts.isModuleDeclaration(node) && !(access === "type" ? isValue(node) : isType(node)),
      );
      declarations = meant.length ? meant : all;
      if (access === "read" && declarations.some(ts.isGetAccessor))
        declarations = declarations.filter((node) => !ts.isSetAccessor(node));
    }
    const isOverloadable = (node: ts.Node) =>
      ts.isModuleDeclaration(node) || (ts.isFunctionLike(node) && !ts.isAccessor(node));
    if (declarations.length > 1 && declarations.every(isOverloadable)) {
      const signatures = declarations.filter((node) => !hasBody(node));
      const found = (signatures.length ? signatures : declarations).map((node) => this.ofDeclaration(node));
      return found.includes(undefined) ? undefined : found[0];
    }
    for (const declaration of declarations) {
      const deprecation = this.ofDeclaration(declaration);
      if (deprecation) return deprecation;
    }
    return undefined;
  }
}
