import path from "node:path";
import type { AnyAnnotationType } from "../../../runtime/annotation-types.js";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { isDeclarationName, relativePath, withoutExtension } from "../../model/paths.js";
import { harmfulCycleOf } from "../../read/load-order.js";
import { symbolOf, walk } from "../../read/nodes.js";
import { packageNameOf } from "../../read/packages.js";
import { declarationsIn, nameOf, syntacticKindOf } from "../../read/sites.js";
import type { Element, Elements } from "../api/elements.js";
import { constructionOf } from "./construction.js";
import { declarationBehind } from "./decorator-arguments.js";
import type { ElementTable } from "./element.js";
import { SourceType } from "./type-mirror.js";

/** `this.elements` */
export function createElements(table: ElementTable, getAddedMembers: Elements["getAddedMembers"]): Elements {
  const { view } = table;
  const { ts } = view;
  const visibleElementsOf = (symbol: ts.Symbol | undefined) =>
    (symbol?.declarations ?? [])
      .filter((node) => !view.isHidden(node) && syntacticKindOf(ts, node))
      .map((node) => table.of(node, true));
  /** Dependencies come with records, or to a tool as source. */
  const recordedFilesWith = (name: string) => {
    const { program, files } = view.reader;
    return [
      ...files.treesWith(
        program.fileNames.filter((fileName) =>
          isDeclarationName(fileName) ? files.record(fileName) : !files.isOwn(fileName),
        ),
        (text) => text.includes(name),
      ),
    ];
  };

  const findByPath = (module: string | undefined, names: string[]): Element | undefined => {
    const { reader } = view;
    let roots: Element[];
    if (module === undefined) {
      const declared = [
        ...reader.files.treesWith(reader.files.ownNames, (text) => names[0] === "default" || text.includes(names[0]!)),
      ]
        .filter((file) => !view.isHidden(file))
        .flatMap((file) => declarationsIn(ts, file));
      const own = declared.filter((node) => nameOf(ts, node) === names[0]).map((node) => table.of(node));
      roots = own.length
        ? own
        : visibleElementsOf(reader.checker.resolveName(names[0]!, undefined, ts.SymbolFlags.All));
    } else if (module.startsWith(".")) {
      const wanted = withoutExtension(path.resolve(view.directory, module));
      const fileName = reader.program.fileNames.find((name) => withoutExtension(path.resolve(name)) === wanted);
      const file = fileName === undefined ? undefined : reader.program.getSourceFile(fileName);
      if (!file || view.isHidden(file)) return undefined;
      const exported = visibleElementsOf(
        reader.names.target(reader.names.exportAt(reader.names.module(file), names.slice(0, 1))),
      );
      roots = exported.length ? exported : table.of(file).enclosedElements.filter(({ name }) => name === names[0]);
    } else {
      const entries = reader.modules.entries();
      // An entry that nothing imports is not in the program. Its declarations may be, through another of the package's.
      const others = [...entries.keys()].filter((other) => packageNameOf(other) === packageNameOf(module)).sort();
      const exported = (entries.has(module) ? [module] : others).map((entry) =>
        reader.names.exportAt(entries.get(entry), names.slice(0, 1)),
      );
      roots = visibleElementsOf(reader.names.target(exported.find(Boolean)));
    }
    // Where a type and a variable share a name, as `Promise` does, the type is meant.
    roots = roots.toSorted((a, b) => Number(a.kind === "variable") - Number(b.kind === "variable"));
    return names
      .slice(1)
      .reduce(
        (found, name) => found.flatMap((outer) => outer.enclosedElements).filter((inner) => inner.name === name),
        roots,
      )[0];
  };

  const findAnnotationType = (type: AnyAnnotationType): ts.Node | undefined => {
    const model = table.annotations.modelOf(type);
    if (model) return symbolOf(model)?.valueDeclaration;
    const id = table.annotations.idOf(type);
    const { names, types } = view.reader;
    const declared = recordedFilesWith(type.name).flatMap((file) => declarationsIn(ts, file));
    return declared.find((node) => types.of(names.of(node))?.id === id);
  };

  const known = view.perProgram(() => new Map<string, Element | undefined>());
  const getElement = (name: string) => {
    const [, module, rest = name] = /^([^#]+[^#.])#(.*)$/.exec(name) ?? [];
    // One that is hidden now may be generated in this round.
    const found = known().get(name) ?? findByPath(module, rest.split("."));
    known().set(name, found);
    table.onSearch(found && module ? undefined : `word ${rest.split(".")[0]!}`, found ? [found] : []);
    return found;
  };
  table.decoratorNamed = (name) => {
    if (!name.includes("#") && !/^[\w$.]+$/.test(name))
      throw new TypeError(`'${name}' names no decorator. Write "package#Name", or "./file.ts#Name".`);
    const element = getElement(name);
    return element && declarationBehind(view.reader, table.nodeOf(element));
  };
  const reachedFrom = view.perProgram(() => new Map<string, ReadonlySet<string>>());
  const annotatedIn = (files: Iterable<ts.SourceFile>, id: string) => {
    const found: Element[] = [];
    for (const file of files) {
      walk(ts, file, (node) => {
        const annotations =
          (syntacticKindOf(ts, node) ?? "type") !== "type" ? view.reader.uses.annotationsOf(node) : undefined;
        if (annotations?.some((annotation) => annotation.type.id === id)) found.push(table.of(node));
      });
    }
    table.onSearch(`id ${id}`, found);
    return found;
  };

  return {
    getElement,
    getAddedMembers,
    getAllMembers(type) {
      const members = new Set(type.enclosedElements);
      const declared = SourceType.unwrap(type.type);
      const statics =
        declared.getSymbol()?.valueDeclaration && type.kind === "class"
          ? view.reader.checker.getTypeOfSymbol(declared.getSymbol()!).getProperties()
          : [];
      for (const member of [...declared.getProperties(), ...statics].flatMap(visibleElementsOf)) {
        if (!member.modifiers.includes("private") && member.kind !== "class") members.add(member);
      }
      return [...members];
    },
    getConstruction(type) {
      const node = table.nodeOf(type);
      return ts.isClassLike(node) && !node.getSourceFile().isDeclarationFile ? constructionOf(ts, node) : undefined;
    },
    getOverridden: (member) =>
      view.reader.hierarchy.overriddenBy(table.nodeOf(member)).flatMap(({ symbol }) => visibleElementsOf(symbol)),
    getAnnotationElement(type) {
      const node = findAnnotationType(type);
      if (node) table.onSearch(undefined, [table.of(node)]);
      return node && table.of(node);
    },
    getDependencyElementsAnnotatedWith: (type) =>
      annotatedIn(recordedFilesWith(type.name), table.annotations.idOf(type)),
    isExported(element) {
      const symbol = view.reader.names.of(table.nodeOf(element));
      return !!symbol && !!view.reader.modules.exportPathOf(symbol);
    },
    getProjectElementsAnnotatedWith(type) {
      const id = table.annotations.idOf(type);
      const { files, uses } = view.reader;
      const candidates = view.mayHave(`id ${id}`) ?? files.ownNames;
      const hasIt = (file: ts.SourceFile) => !view.isHidden(file) && uses.in(file).some((use) => use.type.id === id);
      return annotatedIn(
        [
          ...files.treesWith(candidates.filter((name) => files.isOwn(name)).sort(), (text) => text.includes("@")),
        ].filter(hasIt),
        id,
      );
    },
    getHarmfulCycle(importer, target) {
      const [from, to] = [table.fileOf(importer), table.fileOf(target)];
      const { program, graph } = view.reader;
      // Which imports remain depends on their uses, also on those in a body.
      const reached = memo(reachedFrom(), to, () => graph.sourcesReachedFrom(to));
      if (reached.has(from))
        table.onSearch(
          undefined,
          [...reached].map((name) => table.of(program.getSourceFile(name)!)),
        );
      return harmfulCycleOf(view.reader, from, to)?.map((name) => relativePath(view.directory, name));
    },
    getDeprecation(element) {
      const found = view.reader.deprecations.ofDeclaration(table.nodeOf(element));
      return found && { since: found.since, forRemoval: found.forRemoval, reason: found.reason };
    },
    isDeprecated: (element) => !!view.reader.deprecations.ofDeclaration(table.nodeOf(element)),
  };
}
