import type * as ts from "../compiler/types.js";
import { findBuiltIn } from "../model/annotations.js";
import { findDeprecatedTag, textAfter } from "../model/doc-tags.js";
import { memo } from "../model/memo.js";
import type { Files } from "./files.js";
import type { Names } from "./names.js";
import { hasBody, holdersOf, implementationOf, signaturesOf } from "./sites.js";
import type { Uses } from "./uses.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly files: Files;
  readonly names: Names;
  readonly uses: Uses;
}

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

/** Tells what is deprecated, by `@Deprecated` or by the JSDoc tag. */
export class Deprecations {
  private readonly declarations = new Map<ts.Node, Deprecation | undefined>();
  private readonly symbols = { read: new Map(), write: new Map(), type: new Map() } as Record<
    Access,
    Map<ts.Symbol, Deprecation | undefined>
  >;
  constructor(private readonly parts: Parts) {}

  ofDeclaration(declaration: ts.Node): Deprecation | undefined {
    return memo(this.declarations, declaration, () => {
      const { ts, files } = this.parts;
      const destructured = ts.isBindingElement(declaration) && declaration.parent.parent;
      if (destructured && !ts.isParameter(destructured) && !this.byTag(declaration))
        return this.ofDeclaration(destructured);
      const isMarked = files.scan(declaration.getSourceFile()).candidates.size > 0;
      const implementation = isMarked ? implementationOf(ts, declaration) : undefined;
      const annotated = this.byAnnotation(declaration) ?? (implementation && this.byAnnotation(implementation));
      const tagged = this.byTag(declaration);
      return annotated ? { ...annotated, declaration, reason: annotated.reason || (tagged?.reason ?? "") } : tagged;
    });
  }

  /** Follows imports, since a re-export can be deprecated too. A function counts if all its overloads do. */
  ofSymbol(symbol: ts.Symbol, access: Access): Deprecation | undefined {
    return memo(this.symbols[access], symbol, () => {
      for (const link of this.parts.names.chain(symbol)) {
        const deprecation = this.mayBeDeprecated(link)
          ? this.ofDeclarations(link.declarations ?? [], access)
          : undefined;
        if (deprecation) return deprecation;
      }
      return undefined;
    });
  }

  /** False only if no declaration of the symbol is. It takes no tree. */
  mayBeDeprecated(symbol: ts.Symbol): boolean {
    const { program, checker, files } = this.parts;
    const mayHaveOne = (fileName: string) => {
      const source = program.sourceOf(fileName);
      if (source && program.isDefaultLibrary(fileName)) return checker.hasDocTag(symbol, "deprecated");
      return !source || files.mayDeprecate(fileName);
    };
    return checker.fileNamesOf(symbol)?.some(mayHaveOne) ?? true;
  }

  /** Whether `node` is, or stands inside, a deprecated declaration. */
  surrounds(node: ts.Node): boolean {
    const { ts } = this.parts;
    for (let outer = node; outer.parent; outer = outer.parent) {
      // An implementation is as deprecated as all of its overloads together.
      const overloads = ts.isFunctionLike(outer) && hasBody(outer) ? signaturesOf(ts, outer) : [];
      if (this.ofDeclaration(outer) || (overloads.length > 1 && this.ofDeclarations(overloads, "read"))) return true;
    }
    return false;
  }

  byAnnotation(declaration: ts.Node): Deprecation | undefined {
    const values = findBuiltIn(this.parts.uses.annotationsOf(declaration), "Deprecated")?.values;
    if (!values) return undefined;
    const text = (name: string) => (typeof values.get(name) === "string" ? (values.get(name) as string) : "");
    return { declaration, forRemoval: values.get("forRemoval") === true, since: text("since"), reason: text("reason") };
  }

  byTag(declaration: ts.Node): Deprecation | undefined {
    const { ts } = this.parts;
    const file = declaration.getSourceFile();
    const { deprecatedComments } = this.parts.files.scan(file);
    if (!deprecatedComments.size) return undefined;
    // In JavaScript, and on a function, an assignment declares a property.
    const assignment = ts.isPropertyAccessExpression(declaration) ? declaration.parent : declaration;
    const holders = ts.isBinaryExpression(assignment) ? [assignment.parent] : holdersOf(ts, declaration);
    for (const holder of holders.toReversed()) {
      const comment = deprecatedComments.get(holder);
      const tag = comment && findDeprecatedTag(file.text, comment);
      if (!tag) continue;
      const reason = textAfter(file.text, comment, tag)
        .replace(/^[:.,-]\s*/, "")
        .replace(/\{@link(?:code|plain)?\s+([^}]*)\}/g, "$1");
      return { declaration, forRemoval: false, since: "", reason };
    }
    return undefined;
  }

  private ofDeclarations(all: readonly ts.Declaration[], access: Access): Deprecation | undefined {
    const { ts } = this.parts;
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
