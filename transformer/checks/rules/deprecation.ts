import type * as ts from "../../compiler/types.js";
import type { Span } from "../../model/findings.js";
import type { Access, Deprecation } from "../../read/deprecations.js";
import { nameNodeOf, namePartsOf, plainTextOf } from "../../read/nodes.js";
import { nameOf, ownNameOf } from "../../read/sites.js";
import type { Use } from "../../read/uses.js";
import { isAllowed } from "../allowed-deprecations.js";
import { placesOf } from "../deprecation-places.js";
import { calleeNameOf, DeprecationSuspects, type Call, type Name } from "../deprecation-suspects.js";
import type { Rule, RuleContext } from "../rule.js";

/** `deprecation` and `removal`: something deprecated is used or overridden. */
export const deprecation: Rule = {
  keys: ["deprecation", "removal"],
  /** The compiler remembers its answers, so all that needs no hint is asked ahead. */
  prepare(reader, fileNames, options) {
    const { ts, program } = reader;
    const places = placesOf(reader);
    const worthIt = places
      ? fileNames.filter((name) => !program.isUnchecked(name) && places.before(name).others.length)
      : [];
    program.expectTrees(worthIt);
    for (const fileName of worthIt) {
      const file = program.getSourceFile(fileName)!;
      new DeprecatedUses({ ts, reader, file, options, lint() {} }).among(
        new DeprecationSuspects(reader, file, places!.before(fileName)),
      );
    }
  },
  concerns(reader, fileName) {
    const places = placesOf(reader)?.in(fileName);
    return !places || places.hints.length + places.others.length > 0 || reader.deprecableNames.hasAnnotatedSignature;
  },
  visit(context) {
    const uses = new DeprecatedUses(context);
    const suspects = new DeprecationSuspects(
      context.reader,
      context.file,
      placesOf(context.reader)?.in(context.file.fileName),
    );
    return {
      annotation: (use, site) => uses.annotation(use, site),
      nodes: suspects.nodes,
      end: () => uses.among(suspects),
    };
  },
};

class DeprecatedUses {
  constructor(private readonly context: Pick<RuleContext, "ts" | "reader" | "file" | "options" | "lint">) {}

  among(suspects: DeprecationSuspects): void {
    suspects.complete();
    const { names, calls, keys } = suspects;
    const { ts, checker } = this.context.reader;
    const isUse = (name: Name) =>
      ts.isPropertyAccessExpression(name.parent) ||
      (nameNodeOf(name.parent) !== name && !ts.isImportOrExportSpecifier(name.parent));
    checker.expect({ names: names.filter(isUse), calls });
    for (const call of calls) this.call(call);
    for (const name of names) this.name(name, suspects.isFree(name.text));
    for (const key of keys) this.key(key);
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

  call(call: Call): void {
    const { ts, reader } = this.context;
    const signature = reader.queries.chosenSignature(call);
    const deprecation =
      signature && ts.isFunctionLike(signature) ? reader.deprecations.ofDeclaration(signature) : undefined;
    if (!deprecation) return;
    const name = calleeNameOf(ts, call);
    const isConstructor = ts.isConstructorDeclaration(signature!);
    const subject = isConstructor
      ? `The constructor of '${ownNameOf(ts, signature.parent)}'`
      : `'${plainTextOf(ts, name) ?? (nameOf(ts, signature!) || "this signature")}'`;
    this.report(deprecation, name, subject);
  }

  /** An expression or type in brackets, whose type tells which members it names. */
  key(key: ts.Node): void {
    const { ts, reader } = this.context;
    const { queries, deprecations } = reader;
    const { parent } = key;
    const keyType = queries.typeOf(key);
    const keys = queries
      .keysOf(keyType)
      .filter((name) => reader.deprecableNames.members.has(name) || reader.deprecableNames.free.has(name));
    const holder = ts.isElementAccessExpression(parent)
      ? parent.expression
      : (parent as ts.IndexedAccessTypeNode).objectType;
    if (
      keyType.flags & ts.TypeFlags.UniqueESSymbol &&
      [...reader.deprecableNames.members].some((name) => name[0] === "[")
    ) {
      const owner = ts.isComputedPropertyName(parent)
        ? queries.typeForKeys(parent.parent.parent)
        : queries.typeOf(holder);
      const property = owner && queries.propertyBySymbol(owner, keyType);
      const access = ts.isComputedPropertyName(parent) || !queries.isAssignedTo(parent) ? "read" : "write";
      return this.report(property && deprecations.ofSymbol(property, access), key, `'[${key.getText()}]'`);
    }
    for (const name of keys) {
      const properties = ts.isComputedPropertyName(parent)
        ? queries.propertiesForKey(parent.parent.parent, name)
        : [queries.typeOf(holder).getNonNullableType().getProperty(name)];
      const isWritten = ts.isComputedPropertyName(parent)
        ? !ts.isBindingElement(parent.parent)
        : queries.isAssignedTo(parent);
      for (const property of properties)
        this.report(property && deprecations.ofSymbol(property, isWritten ? "write" : "read"), key, `'${name}'`);
    }
  }

  name(name: Name, isFree: boolean): void {
    const { text } = name;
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
        const bases = hierarchy.overriddenBy(parent, (symbol) => deprecations.mayBeDeprecated(symbol));
        if (!bases.length || reader.checker.getSymbolOfDeclaration(parent)?.declarations?.[0] !== parent) return;
        for (const base of bases) {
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
    const { reader, lint, options } = this.context;
    if (isAllowed(reader, options.allowDeprecated, declaration)) return;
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
