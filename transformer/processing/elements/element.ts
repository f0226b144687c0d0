import type * as ts from "../../compiler/types.js";
import { commentText, withoutTags } from "../../model/doc-tags.js";
import { memo } from "../../model/memo.js";
import { relativePath, withoutExtension } from "../../model/paths.js";
import { isApplicable } from "../../model/targets.js";
import type { DeclaredElement } from "../../read/annotation-elements.js";
import { walk } from "../../read/nodes.js";
import { docCommentOf } from "../../read/scan.js";
import {
  declarationsIn,
  hasBody,
  holdersOf,
  membersOf,
  modifierWordsOf,
  ownNameOf,
  syntacticKindOf,
} from "../../read/sites.js";
import type { Decorator } from "../api/decorators.js";
import type { Element, ElementKind } from "../api/elements.js";
import type { TypeMirror } from "../api/types.js";
import { AnnotationObjects } from "./annotation-objects.js";
import { Annotated, Queries } from "./annotation-queries.js";
import { decoratorsOf, SourceDecorator, withParts } from "./decorators.js";
import { Inferences } from "./inferences.js";
import { lostAt, NO_SCOPE, once, type Form } from "./trails/form.js";
import { Trails } from "./trails/trails.js";
import { TypeKeys } from "./type-keys.js";
import { SourceType } from "./type-mirror.js";
import type { View } from "./view.js";

/** What an edit must bring about to change the answer: a use of an annotation, by its id, or a word in a text. */
export type Search = `id ${string}` | `word ${string}`;

/** Makes each element once, and keeps the compiler's nodes out of processors' sight. */
export class ElementTable {
  readonly annotations = new AnnotationObjects((node, name) => (node ? this.of(node) : { name }));
  /** Told of each element that a processor looks at. */
  onRead: (element: Element) => void = () => {};
  /** Told of each question to the whole project, and of its answer. */
  onSearch: (search: Search | undefined, found: readonly Element[]) => void = () => {};
  /** Set by `createElements`. */
  decoratorNamed: (name: string) => ts.Node | undefined = () => undefined;
  readonly inferences: Inferences;
  readonly trails: () => Trails;
  readonly keys: () => TypeKeys;
  private readonly expected = new Set<ts.Node>();
  private readonly elements = new Map<ts.Node, SourceElement>();
  private readonly fields = new Map<ts.Node, SourceElement>();
  private readonly nodes = new Map<Element, ts.Node>();

  constructor(readonly view: View) {
    this.inferences = new Inferences(view);
    this.trails = view.perProgram((reader) => new Trails(reader));
    this.keys = view.perProgram((reader) => new TypeKeys(reader));
  }

  /** The files of all elements so far. */
  get fileNames(): Set<string> {
    return new Set([...this.nodes.keys()].map((element) => this.fileOf(element)));
  }

  /** A parameter property is two elements; `asField` picks the field. */
  of(site: ts.Node, asField = false): Element {
    const { ts, reader } = this.view;
    reader.bind();
    const node = (ts.isClassLike(site) && reader.types.declarationAt(site)?.variable) || site;
    const isField = asField && ts.isParameter(node);
    return memo(isField ? this.fields : this.elements, node, () => {
      const element = new SourceElement(this, node, isField);
      this.nodes.set(element as Element, node);
      return element;
    }) as Element;
  }

  has(value: unknown): value is Element {
    return this.nodes.has(value as Element);
  }

  /** Without counting as a look at it. */
  fileOf(element: Element): string {
    return this.nodes.get(element)!.getSourceFile().fileName;
  }

  nodeOf(element: Element): ts.Node {
    const node = this.nodes.get(element);
    if (!node) throw new TypeError(`Expected an element, but got ${typeof element}.`);
    this.onRead(element);
    return node;
  }

  /** A type that is worked out anew in each round's program. `source` is the node whose type it follows from. */
  type(derive: (checker: ts.TypeChecker) => ts.Type, source?: ts.Node, written?: (trails: Trails) => Form): TypeMirror {
    return new SourceType(this, (checker) => {
      if (source) this.inferences.noteTypeOf(source);
      const [type, trails] = [derive(checker), this.trails()];
      const form = () => written?.(trails) ?? lostAt({ node: source, scope: NO_SCOPE });
      return { type, form: once(() => trails.alignment.align(form(), type)) };
    });
  }

  /** Notes elements whose types a processor may go on to read. */
  expect(nodes: readonly ts.Node[]): void {
    const { ts } = this.view;
    const isTyped = (node: ts.Node) =>
      ts.isInterfaceDeclaration(node) ||
      ts.isClassDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isPropertySignature(node);
    for (const node of nodes) if (isTyped(node)) this.expected.add(node);
  }

  /** A processor that has asked for the properties of one will ask for those of the others. */
  readAhead(): void {
    const { ts, reader } = this.view;
    const declarations = [...this.expected];
    this.expected.clear();
    const names: ts.Node[] = [];
    for (const declaration of declarations) {
      walk(ts, declaration, (node) => {
        if (ts.isTypeReferenceNode(node)) names.push(node.typeName);
        else if (node.parent === declaration && ts.isIdentifier(node)) names.push(node);
        return !ts.isBlock(node);
      });
    }
    if (declarations.length > 1) reader.checker.expect({ declarations, names });
  }

  /** The type that a node spells. */
  typeAt(node: ts.Node): TypeMirror {
    const { ts } = this.view;
    const derive = (checker: ts.TypeChecker) =>
      ts.isHeritageClause(node.parent)
        ? checker.getTypeAtLocation(node)
        : checker.getTypeFromTypeNode(node as ts.TypeNode);
    return this.type(derive, undefined, (trails) => trails.of(node));
  }

  /** A parameter property as its field. */
  memberOf(node: ts.Node): Element {
    return this.of(node, syntacticKindOf(this.view.ts, node) === "parameter property");
  }
}

class SourceElement extends Annotated {
  readonly #table: ElementTable;
  readonly #node: ts.Node;
  readonly #isField: boolean;
  readonly #queries: () => Queries;
  readonly kind: ElementKind;

  constructor(table: ElementTable, node: ts.Node, isField: boolean) {
    super(() => this.#read());
    [this.#table, this.#node, this.#isField] = [table, node, isField];
    const written = table.view.reader.uses.kindOf(node);
    const siteKind = written === undefined || written === "export" ? "variable" : written;
    const kind = (this.kind = siteKind === "parameter property" ? (isField ? "field" : "parameter") : siteKind);
    this.#queries = table.view.perProgram(({ uses }) => {
      const written = () =>
        uses
          .annotationsOf(node)
          .filter(({ type }) => isApplicable(type, kind))
          .map((annotation) => table.annotations.instanceOf(annotation));
      return new Queries(written, () => this.#baseQueries());
    });
  }

  get name(): string {
    const { ts } = this.#table.view;
    this.#table.onRead(this as Element);
    return ts.isSourceFile(this.#node)
      ? withoutExtension(this.fileName)
      : this.kind === "type"
        ? this.#node.getText()
        : ownNameOf(ts, this.#node);
  }

  get qualifiedName(): string {
    const outer = this.enclosingElement;
    return outer && outer.kind !== "module" ? `${outer.qualifiedName}.${this.name}` : this.name;
  }

  get modifiers(): string[] {
    const { ts } = this.#table.view;
    const words = modifierWordsOf(ts, this.#node).filter(
      (word) => !this.#isField || word !== "optional" || ts.hasQuestionToken(this.#node),
    );
    return ts.isAccessor(this.#node) ? [...words, ts.isGetAccessor(this.#node) ? "get" : "set"] : words;
  }

  get docComment(): string | undefined {
    const { ts, reader } = this.#table.view;
    const file = this.#node.getSourceFile();
    const comment = holdersOf(ts, this.#node)
      .map((holder) => docCommentOf(ts, holder))
      .find(Boolean);
    if (!comment) return undefined;
    const tags = reader.uses
      .on(this.#node)
      .flatMap(({ candidate }) => (candidate.tag && candidate.comment.start === comment.start ? candidate.tag : []));
    return commentText(withoutTags(file.text, comment, tags).trim()) || undefined;
  }

  get fileName(): string {
    return relativePath(this.#table.view.directory, this.#node.getSourceFile().fileName);
  }

  get isFromDependency(): boolean {
    return !this.#table.view.reader.files.isOwn(this.#node.getSourceFile().fileName);
  }

  get isBuiltIn(): boolean {
    return this.#table.view.reader.program.isDefaultLibrary(this.#node.getSourceFile().fileName);
  }

  get isImplemented(): boolean {
    return hasBody(this.#node) || !!(this.#node as ts.HasExpressionInitializer).initializer;
  }

  get enclosingElement(): Element | undefined {
    const { ts } = this.#table.view;
    const start = this.#isField ? this.#node.parent.parent : this.#node.parent;
    const outer = ts.findAncestor(start, (node) => (syntacticKindOf(ts, node) ?? "type") !== "type");
    return outer && this.#table.of(outer);
  }

  get enclosedElements(): Element[] {
    const { ts, reader } = this.#table.view;
    const node = this.#node;
    if (ts.isSourceFile(node) || ts.isModuleDeclaration(node))
      return [...new Set(declarationsIn(ts, node).map((inner) => this.#table.of(inner)))];
    if (this.kind === "annotation type") {
      return (reader.types.of(reader.names.of(node))?.elements ?? []).map((element) =>
        this.#table.of((element as DeclaredElement).node),
      );
    }
    return this.#parts()
      .flatMap((part) => membersOf(ts, part))
      .map((member) => this.#table.of(member, true));
  }

  get parameters(): Element[] {
    const { ts } = this.#table.view;
    const parameters = ts.isFunctionLike(this.#node) ? this.#node.parameters : [];
    return parameters
      .filter((parameter) => ownNameOf(ts, parameter) !== "this")
      .map((parameter) => this.#table.of(parameter));
  }

  get typeParameters(): Element[] {
    return ((this.#node as ts.ClassLikeDeclaration).typeParameters ?? []).map((parameter) => this.#table.of(parameter));
  }

  get type(): TypeMirror {
    const { ts } = this.#table.view;
    const node = this.#node;
    if (this.kind === "type") return this.#table.typeAt(node);
    // A class expression has the type of its constructor, and in a mixin that is an intersection.
    const derive = (checker: ts.TypeChecker) =>
      ts.isClassExpression(node)
        ? checker.getDeclaredTypeOfSymbol(checker.getSymbolOfDeclaration(node)!)
        : checker.getTypeAtLocation(node);
    return this.#table.type(derive, node, (trails) => trails.ofDeclaration(node));
  }

  get returnType(): TypeMirror | undefined {
    const { ts } = this.#table.view;
    const node = this.#node;
    if (!ts.isFunctionLike(node) || ts.isConstructorDeclaration(node) || ts.isSetAccessor(node)) return undefined;
    return this.#table.type(
      (checker) => checker.getSignatureFromDeclaration(node)!.getReturnType(),
      node,
      (trails) => trails.valueOf(node, NO_SCOPE),
    );
  }

  get superclass(): TypeMirror | undefined {
    return this.kind === "class"
      ? this.#heritage(this.#table.view.ts.SyntaxKind.ExtendsKeyword, [this.#node])[0]
      : undefined;
  }

  get interfaces(): TypeMirror[] {
    const { ExtendsKeyword, ImplementsKeyword } = this.#table.view.ts.SyntaxKind;
    return this.#heritage(this.kind === "class" ? ImplementsKeyword : ExtendsKeyword, this.#parts());
  }

  get decorators(): Decorator[] {
    this.#table.onRead(this as Element);
    return decoratorsOf(this.#table, this.#node);
  }

  getDecorator(name: string): Decorator | undefined {
    this.#table.onRead(this as Element);
    const all = withParts(decoratorsOf(this.#table, this.#node));
    const wanted = all.length ? this.#table.decoratorNamed(name) : undefined;
    return wanted && all.find((one) => SourceDecorator.declarationOf(one) === wanted);
  }

  override toString(): string {
    return this.qualifiedName;
  }

  #read(): Queries {
    this.#table.onRead(this as Element);
    return this.#queries();
  }

  #baseQueries(): Queries | undefined {
    const base = this.kind === "class" ? this.#table.view.reader.hierarchy.baseClassOf(this.#node) : undefined;
    return base && !this.#table.view.isHidden(base) ? (this.#table.of(base) as SourceElement).#queries() : undefined;
  }

  /** The declarations of the same kind that merge with this one. */
  #parts(): ts.Node[] {
    const { view } = this.#table;
    const declarations = view.reader.names.of(this.#node)?.declarations ?? [this.#node];
    return declarations.filter((part) => part.kind === this.#node.kind && !view.isHidden(part));
  }

  #heritage(token: ts.SyntaxKind, parts: ts.Node[]): TypeMirror[] {
    const clauses = parts.flatMap((part) => [...((part as ts.ClassLikeDeclaration).heritageClauses ?? [])]);
    return clauses
      .filter((clause) => clause.token === token)
      .flatMap(({ types }) => types.map((node) => this.#table.typeAt(node)));
  }
}
