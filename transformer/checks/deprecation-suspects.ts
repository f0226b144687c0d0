import type * as ts from "../compiler/types.js";
import { lastUpTo } from "../model/text-edits.js";
import { ANY_MODULE, type DeprecableNames } from "../read/deprecable-names.js";
import { importBindingsOf } from "../read/imports.js";
import { boundNamesOf, nameNodeOf, unwrap } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { sitesOf } from "../read/sites.js";
import type { Visitor } from "./rule.js";

export type Name = ts.MemberName | ts.StringLiteralLike | ts.NumericLiteral;
export type Call = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

/** The name by which a call goes, or else its callee. */
export function calleeNameOf(ts: ts.Compiler, call: Call): ts.Node {
  const { tagName, tag, expression } = call as {
    tagName?: ts.Expression;
    tag?: ts.Expression;
    expression?: ts.Expression;
  };
  const callee = unwrap(ts, (tagName ?? tag ?? expression)!);
  if (ts.isPropertyAccessExpression(callee)) return callee.name;
  return ts.isElementAccessExpression(callee) ? callee.argumentExpression : callee;
}

/** Collects the places in a file that may use something deprecated, without the checker. */
export class DeprecationSuspects {
  readonly names: Name[] = [];
  readonly calls: Call[] = [];
  /** Expressions and types in brackets. */
  readonly keys: ts.Node[] = [];
  readonly visitors: NonNullable<Visitor["nodes"]> = [
    [
      ["Identifier", "PrivateIdentifier", "StringLiteral", "NumericLiteral", "NoSubstitutionTemplateLiteral"],
      (name: Name) => this.name(name),
    ],
    [
      ["CallExpression", "NewExpression", "TaggedTemplateExpression", "JsxOpeningElement", "JsxSelfClosingElement"],
      (call: Call) => this.call(call),
    ],
    [["ElementAccessExpression"], (node: ts.ElementAccessExpression) => this.key(node.argumentExpression)],
    [["IndexedAccessType"], (node: ts.IndexedAccessTypeNode) => this.key(node.indexType)],
    [["ComputedPropertyName"], (node: ts.ComputedPropertyName) => this.key(node.expression)],
  ];
  private readonly deprecable: DeprecableNames;
  /** An import can give something deprecated a name of its own. */
  private readonly imported = new Set<string>();
  /** Imports and declarations of this file whose every use is asked about, flagged or not. */
  private readonly suspected = new Set<string>();
  /** Where the compiler has flagged a use, in rising order. Undefined if every place is to be asked about. */
  private readonly hints: readonly number[] | undefined;

  constructor(
    private readonly reader: Reader,
    file: ts.SourceFile,
  ) {
    this.deprecable = reader.deprecableNames;
    const hints = reader.program.deprecationHints(file.fileName);
    this.hints = hints && [...hints].sort((a, b) => a - b);
    const { free, annotated } = this.deprecable;
    for (const { node, name, imported } of importBindingsOf(reader.ts, file)) {
      const mayBeDeprecated = reader.ts.isNamespaceImport(node)
        ? free.has(ANY_MODULE)
        : imported === undefined || free.has(imported);
      if (!mayBeDeprecated) continue;
      this.imported.add(name);
      // The compiler flags a named import of something deprecated, though not each use of it.
      if (this.hints && (!reader.ts.isImportOrExportSpecifier(node) || annotated.size || this.isFlagged(node)))
        this.suspected.add(name);
    }
    const tagged = this.hints
      ? [...reader.files.scan(file).deprecatedComments.keys()].flatMap((holder) => sitesOf(reader.ts, holder))
      : [];
    for (const site of tagged)
      for (const { text } of boundNamesOf(reader.ts, nameNodeOf(site))) this.suspected.add(text);
  }

  isFree(text: string): boolean {
    return this.deprecable.free.has(text) || this.imported.has(text);
  }

  /** Runs for every name in the file. */
  private name(name: Name): void {
    const text = this.reader.ts.textOfName(name);
    if (!this.isFree(text) && !this.deprecable.members.has(text)) return;
    if (!this.hints || this.isFlagged(name) || this.escapesHints(name, text)) this.names.push(name);
  }

  /** The callee may go by any name, so each call is asked for its overload. */
  private call(call: Call): void {
    const isSuspect =
      !this.hints ||
      this.deprecable.hasAnnotatedSignature ||
      // The compiler flags the callee, or for `new` and JSX the whole.
      (this.hints.length > 0 && this.isFlagged({ pos: call.pos, end: calleeNameOf(this.reader.ts, call).end }));
    if (isSuspect) this.calls.push(call);
  }

  private key(key: ts.Node): void {
    const { ts } = this.reader;
    const { parent } = key;
    const isComputed = ts.isComputedPropertyName(parent);
    if (
      isComputed
        ? !ts.isBindingElement(parent.parent) && !ts.isObjectLiteralExpression(parent.parent.parent)
        : ts.isLiteralExpression(key) || ts.isLiteralTypeNode(key)
    )
      return;
    if (isComputed || !this.hints || this.deprecable.annotated.size || this.isFlagged(key)) this.keys.push(key);
  }

  private isFlagged({ pos, end }: Pick<ts.Node, "pos" | "end">): boolean {
    return this.hints![lastUpTo(this.hints!, end - 1)]! >= pos;
  }

  /** The compiler flags what is read by its name. It passes over keys, overrides and most of what qualifies a name. */
  private escapesHints(name: Name, text: string): boolean {
    const { ts, queries } = this.reader;
    const { annotated, free, ownMembers } = this.deprecable;
    if (annotated.has(text)) return true;
    const { parent } = name;
    if (ts.isPropertyAccessExpression(parent) && parent.name === name) {
      const isInHeritage = parent.parent.kind === ts.SyntaxKind.ExpressionWithTypeArguments;
      return (
        ownMembers.has(text) || (annotated.size > 0 && free.has(text)) || isInHeritage || queries.isAssignedTo(parent)
      );
    }
    if (ts.isQualifiedName(parent) && parent.right === name) return free.has(text);
    if (!ts.isIdentifier(name) || ts.isBindingElement(parent)) return true;
    if (nameNodeOf(parent) !== name) return this.suspected.has(text);
    const isMember = ts.isClassElement(parent) || ts.isTypeElement(parent) || ts.isObjectLiteralElement(parent);
    return isMember || ts.isJsxAttribute(parent) || ts.isParameterPropertyDeclaration(parent, parent.parent);
  }
}
