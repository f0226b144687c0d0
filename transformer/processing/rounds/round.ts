import type { AnyAnnotationType } from "../../../runtime/annotation-types.js";
import { definitions } from "../../../runtime/annotation.js";
import type * as ts from "../../compiler/types.js";
import { containerOf, hasMeta, type Annotation } from "../../model/annotations.js";
import { memo } from "../../model/memo.js";
import { isApplicable } from "../../model/targets.js";
import { walk } from "../../read/nodes.js";
import { syntacticKindOf } from "../../read/sites.js";
import type { Element } from "../api/elements.js";
import type { RoundEnvironment } from "../api/processor.js";
import { decoratorsOf, SourceDecorator, withParts } from "../elements/decorators.js";
import type { ElementTable } from "../elements/element.js";

/** What one round offers, whichever processor asks. */
export class RoundContents {
  /** Declarations whose annotations name something that is not generated yet. They wait for a later round. */
  readonly held: ts.Node[] = [];
  private readonly sitesById = new Map<string, Set<ts.Node>>();
  private readonly sites: ts.Node[] = [];
  private heirs: ts.Node[] | undefined;
  private decorated: Map<ts.Node | undefined, ts.Node[]> | undefined;

  constructor(
    private readonly table: ElementTable,
    readonly fileNames: readonly string[],
    heldBefore: readonly ts.Node[],
    isLast: boolean,
  ) {
    const { view } = table;
    const { files } = view.reader;
    const marked = fileNames.filter((fileName) => files.mayHaveAnnotations(fileName));
    view.reader.program.expectTrees(marked);
    if (marked.length > 1 && files.usesRuntime)
      view.reader.names.expectImportsOf(() => files.treesWith(marked, () => true));
    const annotated = [...files.treesWith(fileNames, (text) => text.includes("@"))]
      .flatMap((file) => view.reader.uses.in(file).flatMap((use) => use.sites))
      .filter((site) => syntacticKindOf(view.ts, site) !== "export");
    for (const site of new Set([...heldBefore, ...annotated])) {
      const uses = view.reader.uses.on(site);
      if (!isLast && uses.some((use) => use.isUnresolved || use.sources.some((file) => view.isHidden(file)))) {
        this.held.push(site);
        continue;
      }
      this.sites.push(site);
      for (const id of idsOf(view.reader.uses.annotationsOf(site)))
        memo(this.sitesById, id, () => new Set<ts.Node>()).add(site);
    }
  }

  /** Whether a question that a processor has asked of some round would get an answer from this one. */
  answers(question: string): boolean {
    const [, kind, subject] = /^(\S+) ?(.*)$/s.exec(question)!;
    if (kind === "id") return this.has(subject!, true);
    if (kind === "decorator") return this.decoratedWith(subject!).length > 0;
    const { program } = this.table.view.reader;
    return this.fileNames.some((fileName) => kind === "*" || program.sourceOf(fileName)!.text.includes(subject!));
  }

  has(id: string, isInherited: boolean): boolean {
    return this.sitesById.has(id) || (isInherited && this.inheriting(id).length > 0);
  }

  annotatedWith(type: AnyAnnotationType): Element[] {
    const { table } = this;
    const id = table.annotations.idOf(type);
    const sites = [...(this.sitesById.get(id) ?? []), ...(definitions.of(type).isInherited ? this.inheriting(id) : [])];
    return sites.flatMap((site) => this.elementsOf(site, (annotation) => idsOf([annotation]).includes(id)));
  }

  /** A parameter property is offered as the parameter, which is what a decorator stands on. */
  decoratedWith(name: string): Element[] {
    const { table } = this;
    const { reader } = table.view;
    if (!this.decorated) {
      const files = [...reader.files.treesWith(this.fileNames, (text) => text.includes("@"))];
      if (files.length) reader.bind();
      const holders = files.flatMap((file) => [...reader.files.scan(file).candidates.keys()]);
      this.decorated = new Map();
      for (const holder of holders)
        for (const one of withParts(decoratorsOf(table, holder)))
          memo(this.decorated, SourceDecorator.declarationOf(one), () => []).push(holder);
    }
    // Any of the project's decorators may come to stand for this one.
    const isOwn = (node: ts.Node | undefined) =>
      !!node && !!syntacticKindOf(table.view.ts, node) && !node.getSourceFile().isDeclarationFile;
    table.onSearch(
      undefined,
      [...this.decorated.keys()].flatMap((node) => (isOwn(node) ? table.of(node!) : [])),
    );
    const declaration = table.decoratorNamed(name);
    return ((declaration && this.decorated.get(declaration)) ?? []).map((site) => table.of(site));
  }

  derivedClasses(): ts.Node[] {
    const { ts, reader } = this.table.view;
    if (this.heirs) return this.heirs;
    const heirs: ts.Node[] = (this.heirs = []);
    for (const file of reader.files.treesWith(this.fileNames, (text) => /\b(extends|implements)\b/.test(text)))
      walk(ts, file, (node) => void (ts.isClassLike(node) && node.heritageClauses && heirs.push(node)));
    return heirs;
  }

  annotated(): Element[] {
    return this.sites.flatMap((site) => this.elementsOf(site, () => true));
  }

  /** A parameter property is offered as a field if the annotation may stand on one. A misplaced one offers nothing. */
  private elementsOf(site: ts.Node, isWanted: (annotation: Annotation) => boolean): Element[] {
    const { uses } = this.table.view.reader;
    const kind = uses.kindOf(site)!;
    const own = uses.annotationsOf(site).filter(isWanted);
    if (own.length && !own.some(({ type }) => isApplicable(type, kind))) return [];
    return [
      this.table.of(
        site,
        own.some(({ type }) => isApplicable(type, "field")),
      ),
    ];
  }

  private inheriting(id: string): ts.Node[] {
    const { view } = this.table;
    const { reader } = view;
    const inherits = new Map<ts.Node, boolean>();
    const passesOn = (node: ts.Node | undefined): boolean =>
      !!node &&
      !view.isHidden(node) &&
      memo(
        inherits,
        node,
        () =>
          idsOf(reader.uses.annotationsOf(node).filter(({ type }) => hasMeta(type, "Inherited"))).includes(id) ||
          passesOn(reader.hierarchy.baseClassOf(node)),
      );
    return this.derivedClasses().filter(
      (node) => !this.held.includes(node) && passesOn(reader.hierarchy.baseClassOf(node)),
    );
  }
}

/** The types of some annotations, of their containers, and of what those that are containers hold. */
function idsOf(annotations: readonly Annotation[]): string[] {
  return annotations.flatMap(({ type, values }, index) => {
    const [first] = [values.get("value")].flat() as (Annotation | undefined)[];
    const isContainer = typeof first === "object" && first.kind === "annotation" && containerOf(first.type) === type;
    const isRepeated = annotations.findIndex((other) => other.type === type) < index;
    return [
      type.id,
      ...(isContainer ? [first.type.id] : []),
      ...(isRepeated ? [containerOf(type)?.id ?? type.id] : []),
    ];
  });
}

export interface RoundState {
  readonly number: number;
  readonly processingOver: boolean;
  errorRaised(): boolean;
  /** What this processor deferred in the round before. */
  readonly deferred: readonly Element[];
  /** `question` is `*`, `id` and that of an annotation, or `decorator` and the name of one. */
  offer(elements: Element[], question: string): void;
  defer(element: Element): void;
}

/** The round as one processor sees it. */
export function createRound(table: ElementTable, contents: RoundContents, state: RoundState): RoundEnvironment {
  const offer = (question: string, elements: Element[]) => {
    const placed = [...new Set(elements)].map((element) => {
      const node = table.nodeOf(element);
      return { element, node, fileName: node.getSourceFile().fileName };
    });
    placed.sort((a, b) =>
      a.fileName === b.fileName ? a.node.pos - b.node.pos || b.node.end - a.node.end : a.fileName < b.fileName ? -1 : 1,
    );
    const ordered = placed.map(({ element }) => element);
    state.offer(ordered, question);
    table.expect(placed.map(({ node }) => node));
    return ordered;
  };
  return {
    number: state.number,
    processingOver: state.processingOver,
    get errorRaised() {
      return state.errorRaised();
    },
    get derivedClasses() {
      return offer(
        "*",
        contents.derivedClasses().map((node) => table.of(node)),
      );
    },
    getElementsDecoratedWith: (name) =>
      offer(`decorator ${name}`, [
        ...state.deferred.filter((element) => element.getDecorator(name)),
        ...contents.decoratedWith(name),
      ]),
    get rootElements() {
      return offer(
        "*",
        contents.fileNames.flatMap((name) => table.of(table.view.reader.program.getSourceFile(name)!).enclosedElements),
      );
    },
    getElementsAnnotatedWith: (type) =>
      offer(`id ${table.annotations.idOf(type)}`, [
        ...state.deferred.filter(
          (element) => element.isAnnotationPresent(type) || element.getAnnotationsByType(type).length,
        ),
        ...contents.annotatedWith(type),
      ]),
    getAnnotatedElements: () => offer("*", [...state.deferred, ...contents.annotated()]),
    defer(element) {
      table.nodeOf(element);
      state.defer(element);
    },
  };
}
