import type * as ts from "../compiler/types.js";
import type { Span } from "../model/findings.js";
import { lastUpTo } from "../model/text-edits.js";
import type { DeprecableNames } from "../read/deprecable-names.js";
import { ANY_MODULE } from "../read/deprecated-declarations.js";
import { importBindingsOf } from "../read/imports.js";
import { childrenOf, nameNodeOf, plainTextOf, unwrap, walk } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { occurrencesOf, type Places } from "./deprecation-places.js";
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

/** Whether a node is a member of an object literal that is an argument, or a part of one. */
function isInArgument(ts: ts.Compiler, member: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(member.parent)) return false;
  const isPart = (node: ts.Node) =>
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node);
  const outer = ts.findAncestor(member.parent, (node) => !isPart(node))!;
  return ts.isCallExpression(outer) || ts.isNewExpression(outer);
}

/** Collects the places in a file that may use something deprecated, without the checker. */
export class DeprecationSuspects {
  readonly names: Name[] = [];
  readonly calls: Call[] = [];
  /** Expressions and types in brackets. */
  readonly keys: ts.Node[] = [];
  private readonly visitors: NonNullable<Visitor["nodes"]> = [
    [
      ["Identifier", "PrivateIdentifier", "StringLiteral", "NumericLiteral", "NoSubstitutionTemplateLiteral"],
      (name: Name) => this.name(name),
    ],
    [
      ["CallExpression", "NewExpression", "TaggedTemplateExpression", "JsxOpeningElement", "JsxSelfClosingElement"],
      (call: Call) => this.call(call),
    ],
    [
      ["ClassDeclaration", "ClassExpression", "InterfaceDeclaration"],
      (node: ts.ClassLikeDeclaration) => this.owner(node),
    ],
    [["ElementAccessExpression"], (node: ts.ElementAccessExpression) => this.key(node.argumentExpression)],
    [["IndexedAccessType"], (node: ts.IndexedAccessTypeNode) => this.key(node.indexType)],
    [["ComputedPropertyName"], (node: ts.ComputedPropertyName) => this.key(node.expression)],
  ];
  private readonly deprecable: DeprecableNames;
  /** An import can give something deprecated a name of its own. */
  private readonly imported = new Set<string>();
  /** Those among them whose every use is asked about, flagged or not. */
  private readonly suspected = new Set<string>();

  /** The starts of what the compiler has flagged, and the ends of flagged import types, in rising order. */
  private readonly hints: readonly number[];

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
    /** Undefined if every place is to be asked about. */
    private readonly places: Places | undefined,
  ) {
    const { ts } = reader;
    this.deprecable = reader.deprecableNames;

    const endsOf = ({ start, end }: Span) =>
      file.text.startsWith("import", start) || file.text.startsWith("typeof", start) ? [start, end - 1] : start;
    this.hints = this.places?.hints.flatMap(endsOf).sort((a, b) => a - b) ?? [];
    const { free, unflagged, modules } = this.deprecable;
    for (const { node, name, imported, specifier = "" } of importBindingsOf(ts, file)) {
      const isOfModule = (imported ?? "default") === "default" && (modules.has(specifier) || modules.has(ANY_MODULE));
      if (!isOfModule && (ts.isNamespaceImport(node) || !free.has(imported ?? "default"))) continue;
      this.imported.add(name);
      // The compiler flags a named import of something deprecated, though not each use of it.
      if (isOfModule || imported === undefined || unflagged.has(imported) || this.isFlagged(node))
        this.suspected.add(name);
    }
  }

  /** For the walk that all rules share, if every node has to be seen. */
  get nodes(): Visitor["nodes"] {
    return this.places && !this.deprecable.hasAnnotatedSignature ? undefined : this.visitors;
  }

  /** Else this visits the nodes that hold one of the places. */
  complete(): void {
    if (this.nodes) return;
    const { ts } = this.reader;
    const { file, suspected } = this;
    const uses = suspected.size ? occurrencesOf(file.text, suspected) : [];
    const places = [...this.hints, ...this.places!.others, ...uses].sort((a, b) => a - b);
    const visits = new Map(
      this.visitors.flatMap(([kinds, visit]) => kinds.map((kind) => [ts.SyntaxKind[kind], visit])),
    );
    walk(ts, file, (node) => {
      if (!(places[lastUpTo(places, node.end - 1)]! >= node.pos)) return false;
      visits.get(node.kind)?.(node as never);
      return true;
    });
  }

  isFree(text: string): boolean {
    return this.deprecable.free.has(text) || this.imported.has(text);
  }

  /** Runs for every name in the file. */
  private name(name: Name): void {
    const text = this.reader.ts.textOfName(name);
    if (!this.isFree(text) && !this.deprecable.members.has(text)) return;
    if (!this.places || this.isFlagged(name) || this.escapesHints(name, text)) this.names.push(name);
  }

  /** The compiler flags no override. */
  private owner({ heritageClauses, members }: ts.ClassLikeDeclaration): void {
    const { ts } = this.reader;
    const parts = (member: ts.Node) =>
      ts.isConstructorDeclaration(member)
        ? childrenOf(ts, member).filter((part) => ts.isParameterPropertyDeclaration(part, member))
        : member;
    for (const member of this.places && heritageClauses ? [...members].flatMap(parts) : []) {
      const name = nameNodeOf(member);
      if (this.deprecable.members.has(plainTextOf(ts, name)!)) this.names.push(name as Name);
    }
  }

  /** The callee may go by any name, so each call is asked for its overload. */
  private call(call: Call): void {
    const isSuspect =
      !this.places ||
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
    if (!this.places || this.places.asksKeys || this.isFlagged(key)) this.keys.push(key);
  }

  private isFlagged({ pos, end }: Pick<ts.Node, "pos" | "end">): boolean {
    return this.hints[lastUpTo(this.hints, end - 1)]! >= pos;
  }

  private escapesHints(name: Name, text: string): boolean {
    const { ts } = this.reader;
    const { unflagged, keys, properties, functions } = this.deprecable;
    const { parent } = name;
    if (unflagged.has(text) || ts.isDecorator(parent) || ts.isDecorator(parent.parent)) return true;
    const whole = ts.isPropertyAccessExpression(parent) && parent.name === name ? parent : name;
    const isInCall =
      ts.isCallExpression(whole.parent) || ts.isNewExpression(whole.parent)
        ? whole.parent.expression !== whole
        : ts.isPropertyAccessExpression(whole.parent) || ts.isElementAccessExpression(whole.parent);
    if (functions.has(text) && isInCall) return true;
    if (nameNodeOf(parent) !== name) return this.suspected.has(text);
    if (ts.isPropertyAccessExpression(parent)) return properties.has(text);
    if (ts.isShorthandPropertyAssignment(parent) && this.suspected.has(text)) return true;
    return keys.has(text) && (ts.isJsxAttribute(parent) || isInArgument(ts, parent));
  }
}
