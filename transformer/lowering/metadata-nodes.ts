import path from "node:path";
import type ts from "typescript";
import { METADATA_KEY } from "../../runtime/record.js";
import { printMetadataLiteral } from "../model/record-text.js";
import { isIdentifier } from "../model/spelling.js";
import { memo, namePartsOf, type Compiler } from "../read/nodes.js";
import { identifierIn } from "../compiler/classic/internals.js";
import type { Link } from "./links.js";
import type { Metadata } from "./metadata.js";

/** Builds the syntax of one file's metadata. */
export class MetadataNodes {
  private readonly addedImports = new Map<string, ts.Identifier>();
  private readonly factory: ts.NodeFactory;

  constructor(
    private readonly ts: Compiler,
    private readonly context: ts.TransformationContext,
  ) {
    this.factory = context.factory;
  }

  /** The imports that links have asked for. */
  imports(): ts.Statement[] {
    const { factory } = this;
    return [...this.addedImports].map(([specifier, name]) =>
      factory.createImportDeclaration(
        undefined,
        factory.createImportClause(undefined, undefined, factory.createNamespaceImport(name)),
        factory.createStringLiteral(specifier),
      ),
    );
  }

  /** `() => ['{…}', () => Link]` */
  arrow(metadata: Metadata, scope: ts.Node): ts.Expression {
    return this.function([], this.array(metadata, scope));
  }

  /** A static method is not enumerable, runs nothing at load, reaches `#private` names, and lets the class be dropped. */
  method(metadata: Metadata, scope: ts.Node): ts.ClassElement {
    const { ts, factory } = this;
    const modifiers = [factory.createModifier(ts.SyntaxKind.StaticKeyword)];
    return factory.createMethodDeclaration(
      modifiers,
      undefined,
      this.key(),
      undefined,
      undefined,
      [],
      undefined,
      this.body(metadata, scope),
    );
  }

  exportedFunction(name: string, metadata: Metadata, scope: ts.Node): ts.Statement {
    const { ts, factory } = this;
    const modifiers = [factory.createModifier(ts.SyntaxKind.ExportKeyword)];
    return factory.createFunctionDeclaration(
      modifiers,
      undefined,
      name,
      undefined,
      [],
      undefined,
      this.body(metadata, scope),
    );
  }

  /** Attaches metadata to a function, enum or namespace. */
  attachment(target: ts.Expression, metadata: Metadata, scope: ts.Node): ts.Statement {
    return this.factory.createExpressionStatement(this.define(target, this.arrow(metadata, scope)));
  }

  /** Two decorators, to stand around a class's own: they carry its metadata over to whatever replaces it. */
  carriers(): [outermost: ts.Decorator, innermost: ts.Decorator] {
    const { factory, context } = this;
    const saved = factory.createTempVariable((name) => context.hoistVariableDeclaration(name), true);
    const target = factory.createIdentifier("target");
    const decorator = (action: ts.Expression) =>
      factory.createDecorator(
        factory.createParenthesizedExpression(this.function(["target"], factory.createVoidExpression(action))),
      );
    return [
      decorator(this.define(target, saved)),
      decorator(factory.createAssignment(saved, factory.createElementAccessExpression(target, this.key()))),
    ];
  }

  link(link: Link, scope: ts.Node): ts.Expression {
    const { ts, factory } = this;
    const along = (root: ts.Expression, names: readonly string[]) =>
      names.reduce(
        (owner, name) =>
          isIdentifier(name)
            ? factory.createPropertyAccessExpression(owner, name)
            : factory.createElementAccessExpression(owner, factory.createStringLiteral(name)),
        root,
      );
    switch (link.kind) {
      case "name":
        return along(identifierIn(ts, link.path[0]!, scope), link.path.slice(1));
      case "key":
        return this.link({ kind: "name", path: namePartsOf(ts, link.expression)!.map(({ text }) => text) }, scope);
      case "import": {
        const hint = path
          .basename(link.specifier)
          .replace(/\..*/, "")
          .replace(/\W|^\d/g, "_");
        return along(
          memo(this.addedImports, link.specifier, () => factory.createUniqueName(hint || "module")),
          link.path,
        );
      }
      case "private": {
        const member = () =>
          factory.createPropertyAccessExpression(
            factory.createIdentifier("object"),
            factory.createPrivateIdentifier(link.name),
          );
        const setter = this.function(
          ["object", "value"],
          factory.createAssignment(member(), factory.createIdentifier("value")),
        );
        return factory.createArrayLiteralExpression([
          this.function(["object"], member()),
          ...(link.isWritable ? [setter] : []),
        ]);
      }
      case "missing":
        return factory.createVoidZero();
    }
  }

  private key(): ts.StringLiteral {
    return this.factory.createStringLiteral(METADATA_KEY);
  }

  /** `Reflect` rather than `Object`: a decorator may have sealed the class, which then has its metadata already. */
  private define(target: ts.Expression, value: ts.Expression): ts.Expression {
    const { factory } = this;
    const define = factory.createPropertyAccessExpression(factory.createIdentifier("Reflect"), "defineProperty");
    const descriptor = factory.createObjectLiteralExpression([factory.createPropertyAssignment("value", value)]);
    return factory.createCallExpression(define, undefined, [target, this.key(), descriptor]);
  }

  private body(metadata: Metadata, scope: ts.Node): ts.Block {
    return this.factory.createBlock([this.factory.createReturnStatement(this.array(metadata, scope))]);
  }

  private array({ record, links }: Metadata, scope: ts.Node): ts.Expression {
    // The printer writes an identifier as it is, which keeps the JSON's own escapes and skips a second pass over it.
    const json = this.factory.createIdentifier(printMetadataLiteral(record));
    return this.factory.createArrayLiteralExpression([
      json,
      ...links.map((link) => this.function([], this.link(link, scope))),
    ]);
  }

  private function(parameters: string[], body: ts.Expression): ts.Expression {
    const { factory } = this;
    const declarations = parameters.map((name) => factory.createParameterDeclaration(undefined, undefined, name));
    return factory.createArrowFunction(undefined, undefined, declarations, undefined, undefined, body);
  }
}
