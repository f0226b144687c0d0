import type ts from "typescript";
import { findBuiltIn } from "../model/annotations.js";
import { parseDocTags, textAfter } from "../model/doc-tags.js";
import { memo, unwrap, type Compiler } from "./nodes.js";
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

/** Names that may be deprecated. Only these are worth a question to the checker. */
export interface DeprecableNames<List = readonly string[]> {
  /** Those that can stand alone in code, as a function's or a class's can. */
  readonly free: List;
  readonly members: List;
}

/** By syntax alone, since `@Deprecated` can be imported under any name. */
export function deprecableNames(
  ts: Compiler,
  file: ts.SourceFile,
  { candidates, deprecatedComments }: Scan,
): DeprecableNames {
  const [free, members]: [string[], string[]] = [[], []];
  for (const holder of [...candidates.keys(), ...deprecatedComments.keys()]) {
    const exports = ts.isExportDeclaration(holder) && holder.exportClause;
    const sites = exports ? (ts.isNamedExports(exports) ? exports.elements : [exports]) : sitesOf(ts, holder);
    const isMember =
      ts.isClassElement(holder) || ts.isTypeElement(holder) || ts.isParameter(holder) || ts.isEnumMember(holder);
    for (const site of sites) if (!ts.isSourceFile(site)) (isMember ? members : free).push(quickNameOf(ts, site));
  }
  const visit = (statement: ts.Node): void => {
    if (ts.isExportDeclaration(statement) && statement.exportClause && ts.isNamedExports(statement.exportClause)) {
      // A re-export may give something deprecated another name.
      for (const { name, propertyName } of statement.exportClause.elements) if (propertyName) free.push(name.text);
    } else if (candidates.size && ts.isVariableStatement(statement)) {
      // An annotation type is deprecated on its class, and used by the name of its constant.
      for (const variable of statement.declarationList.declarations) {
        if (variable.initializer && ts.isCallExpression(unwrap(ts, variable.initializer)))
          free.push(quickNameOf(ts, variable));
      }
    } else if (candidates.size && (ts.isModuleDeclaration(statement) || ts.isModuleBlock(statement)))
      ts.forEachChild(statement, visit);
  };
  file.statements.forEach(visit);
  return { free, members };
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
  private allNames: DeprecableNames<ReadonlySet<string>> | undefined;

  constructor(private readonly reader: Reader) {}

  /** Of the whole program. */
  get names(): DeprecableNames<ReadonlySet<string>> {
    if (!this.allNames) {
      const all = { free: new Set(["default"]), members: new Set<string>() };
      for (const file of this.reader.program.getSourceFiles()) {
        const { free, members } = this.reader.deprecableNames(file);
        for (const name of free) all.free.add(name);
        for (const name of members) all.members.add(name);
      }
      this.allNames = all;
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
