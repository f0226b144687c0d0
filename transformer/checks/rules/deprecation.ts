import type ts from "typescript";
import type { Span } from "../../model/findings.js";
import { nameNodeOf, namePartsOf, unwrap } from "../../read/nodes.js";
import type { Access, DeprecableNames, Deprecation } from "../../read/deprecations.js";
import { boundSymbolOf } from "../../compiler/classic/internals.js";
import { importBindingsOf } from "../../read/modules.js";
import { nameOf, ownNameOf } from "../../read/sites.js";
import type { Use } from "../../read/uses.js";
import type { Rule, RuleContext } from "../rule.js";

/** `deprecation` and `removal`: something deprecated is used or overridden. */
export const deprecation: Rule = {
  keys: ["deprecation", "removal"],
  visit(context) {
    const uses = new DeprecatedUses(context);
    return {
      annotation: (use, site) => uses.annotation(use, site),
      nodes: [
        [
          ["Identifier", "PrivateIdentifier", "StringLiteral", "NumericLiteral", "NoSubstitutionTemplateLiteral"],
          (name: Name) => uses.name(name),
        ],
        [
          ["CallExpression", "NewExpression", "TaggedTemplateExpression", "JsxOpeningElement", "JsxSelfClosingElement"],
          (call: Call) => uses.call(call),
        ],
      ],
    };
  },
};

type Name = ts.MemberName | ts.StringLiteralLike | ts.NumericLiteral;
type Call = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

class DeprecatedUses {
  private readonly names: DeprecableNames<ReadonlySet<string>>;
  /** An import can give something deprecated a name of its own. */
  private readonly renamed = new Set<string>();

  constructor(private readonly context: RuleContext) {
    const { ts, reader, file } = context;
    this.names = reader.deprecations.names;
    for (const { name, imported } of importBindingsOf(ts, file)) {
      if (name !== imported && (imported === undefined || this.names.free.has(imported))) this.renamed.add(name);
    }
  }

  annotation({ mentions, type, nameSpan }: Use, site: ts.Node): void {
    const { deprecations } = this.context.reader;
    for (const { symbol, span } of mentions) {
      const deprecation = deprecations.ofSymbol(symbol, "read");
      if (!deprecation) continue;
      const isOwnName = span === nameSpan && this.context.reader.names.target(symbol) === type.handle;
      this.report(deprecation, site, isOwnName ? `'@${type.name}'` : `'${symbol.name}'`, span);
    }
  }

  /** Every call is asked for its overload, which the checker has at hand: the callee may go by any name. */
  call(call: Call): void {
    const { ts, reader } = this.context;
    const signature = reader.queries.chosenSignature(call);
    const deprecation =
      signature && ts.isFunctionLike(signature) ? reader.deprecations.ofDeclaration(signature) : undefined;
    if (!deprecation) return;
    const callee = unwrap(
      ts,
      "tagName" in call ? (call.tagName as ts.Expression) : "tag" in call ? call.tag : call.expression,
    );
    const name = ts.isPropertyAccessExpression(callee)
      ? callee.name
      : ts.isElementAccessExpression(callee)
        ? callee.argumentExpression
        : callee;
    const isConstructor = ts.isConstructorDeclaration(signature!);
    const subject = isConstructor
      ? `The constructor of '${ownNameOf(ts, signature.parent)}'`
      : `'${(name as Name).text ?? (nameOf(ts, signature!) || "this signature")}'`;
    this.report(deprecation, name, subject);
  }

  name(name: Name): void {
    // Runs for every name in the file. An identifier's `text` is a getter; its escaped text differs only after `__`.
    const { escapedText } = name as { escapedText?: string };
    const text = escapedText?.[0] === "_" ? name.text : (escapedText ?? name.text);
    const isFree = this.names.free.has(text) || this.renamed.has(text);
    if (!isFree && !this.names.members.has(text)) return;
    const { ts, reader } = this.context;
    const { deprecations, queries, hierarchy } = reader;
    const { parent } = name;
    const report = (symbol: ts.Symbol | undefined, access: Access) =>
      this.report(symbol && deprecations.ofSymbol(symbol, access), name, `'${text}'`);

    if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name) {
      if (!ts.isObjectBindingPattern(parent.parent) || parent.dotDotDotToken) return;
      return queries.propertiesForKey(parent.parent, text).forEach((property) => report(property, "read"));
    }
    if (nameNodeOf(parent) === name && !ts.isPropertyAccessExpression(parent)) {
      if (ts.isObjectLiteralExpression(parent.parent) || ts.isJsxAttribute(parent)) {
        queries.propertiesForKey(parent.parent, text).forEach((property) => report(property, "write"));
        if (isFree && ts.isShorthandPropertyAssignment(parent)) report(reader.names.at(name), "read");
      } else if (
        ts.isClassElement(parent) ||
        ts.isInterfaceDeclaration(parent.parent) ||
        ts.isParameterPropertyDeclaration(parent, parent.parent)
      ) {
        if (boundSymbolOf(parent)?.declarations?.[0] !== parent) return;
        for (const base of hierarchy.overriddenBy(parent)) {
          this.report(
            deprecations.ofSymbol(base.symbol, "read"),
            name,
            `'${text}' overrides a member of '${hierarchy.nameOf(base)}' that`,
          );
        }
      }
      return;
    }
    if (!ts.isMemberName(name)) {
      const isKey =
        ts.isElementAccessExpression(parent) ||
        (ts.isLiteralTypeNode(parent) && ts.isIndexedAccessTypeNode(parent.parent));
      if (isKey) report(reader.names.at(name), queries.isAssignedTo(parent) ? "write" : "read");
      return;
    }
    let whole: ts.Node = name;
    while (nameNodeOf(whole.parent) === whole || (ts.isQualifiedName(whole.parent) && whole.parent.right === whole))
      whole = whole.parent;
    if ((whole === name && !isFree) || this.onlyPassesOn(whole)) return;
    const isType = ts.isPartOfTypeNode(whole) || ts.isPartOfTypeNode(name);
    report(reader.names.at(name), isType ? "type" : queries.isAssignedTo(whole) ? "write" : "read");
  }

  /** Imports, re-exports and closing tags name a declaration without using it. */
  private onlyPassesOn(node: ts.Node): boolean {
    const { ts } = this.context;
    while (namePartsOf(ts, node.parent)) node = node.parent;
    const { parent } = node;
    return (
      ts.isImportOrExportSpecifier(parent) ||
      ts.isExportAssignment(parent) ||
      ts.isImportEqualsDeclaration(parent) ||
      ts.isJsxClosingElement(parent)
    );
  }

  private report(
    deprecation: Deprecation | undefined,
    node: ts.Node,
    subject: string,
    at: ts.Node | Span = node,
  ): void {
    if (!deprecation) return;
    const { declaration, forRemoval, since, reason } = deprecation;
    const { reader, lint } = this.context;
    if (this.inOneTopLevelDeclaration(node, declaration) || (!forRemoval && reader.deprecations.surrounds(node)))
      return;
    const state = `deprecated${since && ` since ${since}`}${forRemoval ? " and marked for removal" : ""}`;
    lint(forRemoval ? "removal" : "deprecation", at, `${subject} is ${state}${reason ? `: ${reason}` : "."}`);
  }

  private inOneTopLevelDeclaration(use: ts.Node, declaration: ts.Node): boolean {
    const { ts, reader, file } = this.context;
    if (declaration.getSourceFile() !== file) return false;
    const identify = (node: ts.Node) => {
      const top = ts.findAncestor(
        node,
        (outer) => outer.parent === file || (ts.isVariableDeclaration(outer) && outer.parent.parent.parent === file),
      );
      // Overloads and merged declarations are one, and so are an annotation's class and constant.
      return top && (reader.types.declarationAt(top) ?? reader.names.of(top) ?? top);
    };
    return identify(use) === identify(declaration);
  }
}
