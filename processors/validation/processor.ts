import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { JsonName, Schema } from "./annotations.js";
import { areConfusable } from "./generator/choice.js";
import { CONSTRAINTS, Demands } from "./generator/demands.js";
import { exportsOf } from "./generator/exports.js";
import { hasJsonForm, membersOf, shapesWithin, type Node } from "./generator/model.js";
import { Module } from "./generator/module.js";
import { Shapes, Unresolved } from "./generator/shapes.js";

// ESLint reports a directive that silences nothing, so it is given something to silence.
const HEAD = `/* eslint-disable */ /* eslint no-restricted-syntax: ["warn", "FunctionDeclaration"] */`;

export default class ValidationProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [Schema, JsonName, ...CONSTRAINTS];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    const demands = new Demands(this.elements, this.types, this.messager);
    const sites = new Set(CONSTRAINTS.flatMap((type) => round.getElementsAnnotatedWith(type)));
    const byFile = new Map<string, Element[]>();
    for (const element of round.getElementsAnnotatedWith(Schema))
      byFile.set(element.fileName, [...(byFile.get(element.fileName) ?? []), element]);
    for (const elements of byFile.values()) {
      try {
        this.generate(
          elements.filter((element) => this.admits(element, demands)),
          demands,
        );
      } catch (error) {
        if (!(error instanceof Unresolved)) throw error;
        for (const element of elements) round.defer(element);
      }
    }
    const shapes = new Shapes(this.elements, this.types, demands);
    for (const site of sites) this.checkSite(site, shapes);
  }

  private admits(element: Element, demands: Demands): boolean {
    const { kind, name, typeParameters } = element;
    const problem = !["class", "interface", "type alias", "enum"].includes(kind)
      ? "is for a class, an interface or an alias"
      : typeParameters.length
        ? `cannot know the type arguments of '${name}'. Put it on an alias that gives them, such as 'type Texts = ${name}<string>'`
        : !this.elements.isExported(element)
          ? `needs '${name}' to be exported`
          : !this.types.tracksNull && "needs 'strictNullChecks', without which no type tells whether it allows null";
    if (problem) demands.error(`'@Schema' ${problem}.`, element, element.getAnnotation(Schema));
    return !problem;
  }

  /** A constraint is held against its type whether or not a schema reaches it. */
  private checkSite(site: Element, shapes: Shapes): void {
    const { demands } = shapes;
    demands.checkValues(site);
    if (site.kind === "annotation type" || site.enclosingElement?.kind === "annotation type") return;
    const isOutOfReach =
      ["variable", "enum member", "type parameter"].includes(site.kind) || site.modifiers.includes("static");
    for (const demand of demands.on(site)) {
      if (isOutOfReach)
        demands.error(
          `No schema can follow '@${demand.use.annotationType().name}' here. Put it on an instance field or on a type.`,
          site,
          demand.use,
        );
      else if (shapes.misfitsAtHome(demand)) demands.reportMisfit(demand, site.type);
    }
  }

  private generate(elements: readonly Element[], demands: Demands): void {
    const { filer, types } = this;
    // Each block of an interface may be annotated.
    const roots = elements.filter(
      (element) => elements.find(({ qualifiedName }) => qualifiedName === element.qualifiedName) === element,
    );
    if (!roots.length) return;
    const [shapes, module] = [new Shapes(this.elements, types, demands), new Module(filer)];
    const capitalised = (text: string) => text.replace(/(?:^|\.)(.)/gu, (_, first: string) => first.toUpperCase());
    const exported = roots.flatMap((element) => {
      const { type } = element;
      const node = shapes.nodeOf(
        type,
        { site: element, path: element.name, rejects: false, depth: 0 },
        [element],
        true,
      );
      if (hasJsonForm(node.shape)) this.checkUnions(node, shapes);
      const isShared = roots.some((other) => other !== element && other.name === element.name);
      const acceptsUndefined = shapes.acceptsUndefined(type);
      return exportsOf(module, {
        name: capitalised(isShared ? element.qualifiedName : element.name),
        type: filer.typeReference(element),
        node,
        acceptsUndefined,
      });
    });
    const parts = [...exported, ...module.finish()];
    const isDeprecated = [...roots, ...module.referenced].some((element) => this.elements.isDeprecated(element));
    const quiet = (part: string) => (isDeprecated ? `/** @SuppressWarnings("all") */\n${part}` : part);
    filer.createSourceFile(
      filer.nameBeside(roots[0]!, "schema"),
      `${[HEAD, ...parts.map(quiet)].join("\n\n")}\n`,
      roots[0]!,
    );
  }

  private checkUnions(root: Node, shapes: Shapes): void {
    for (const shape of [root.shape, ...shapesWithin(root.shape, true)]) {
      const members = membersOf({ shape, rules: [] });
      if (!members.some((one, index) => members.slice(0, index).some((other) => areConfusable(one, other)))) continue;
      const { place, type } = shapes.places.get(shape)!;
      shapes.demands.error(
        `The members of '${type.toString()}' in '${place.path}' cannot be told apart in JSON. Give them a key with a literal type that differs.`,
        place.site,
      );
    }
  }
}
