import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { addGetters, addSetters } from "./accessors.js";
import { Builder, EqualsAndHashCode, Exclude, Getter, Setter, ToString } from "./annotations.js";
import { addBuilder, builderPropertiesOf } from "./builder.js";
import { has, isField, lineageOf, type Tools } from "./fields.js";
import { addEqualsAndHashCode, addToString } from "./object-methods.js";

const GENERATORS = [
  [Getter, addGetters],
  [Setter, addSetters],
  [ToString, addToString],
  [EqualsAndHashCode, addEqualsAndHashCode],
  [Builder, addBuilder],
] as const;

export default class DataProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [...GENERATORS.map(([annotation]) => annotation), Exclude];

  process(round: RoundEnvironment): void {
    const { editor, elements, filer, messager, types } = this;
    const tools: Tools = { editor, elements, filer, messager, types };
    for (const field of round.getElementsAnnotatedWith(Exclude)) this.checkExclusion(field);
    for (const element of new Set(GENERATORS.flatMap(([annotation]) => round.getElementsAnnotatedWith(annotation)))) {
      const present = GENERATORS.filter(([annotation]) => element.isAnnotationPresent(annotation));
      const type = isField(element) ? element.enclosingElement! : element;
      const problem = this.problemOf(
        type,
        present.some(([annotation]) => annotation !== ToString),
      );
      if (problem) {
        for (const [annotation] of present)
          messager.error(`'@${annotation.name}' ${problem}.`, element, element.getAnnotation(annotation));
      } else if (this.isResolved(tools, type, element))
        for (const [, generate] of present) generate(tools, type, element);
      // In the last round, the compiler reports the name that does not resolve.
      else if (!round.processingOver) round.defer(element);
    }
  }

  private problemOf(type: Element, addsNames: boolean): string | undefined {
    if (type.kind !== "class") return "is for a class, or for a field of one under a plain name. Remove it";
    const isNamedExport =
      type.enclosingElement?.kind === "module" && !has(type, "default") && this.elements.isExported(type);
    return isNamedExport || !addsNames
      ? undefined
      : `adds members to '${type.name || "this class"}', which editors find only by its exported name. Declare the class at the top level, and export it by name`;
  }

  private isResolved(tools: Tools, type: Element, annotated: Element): boolean {
    const written = [Getter, Setter].some((annotation) => annotated.isAnnotationPresent(annotation))
      ? annotated === type
        ? type.enclosedElements.filter(isField)
        : [annotated]
      : [];
    const properties = annotated.isAnnotationPresent(Builder) ? builderPropertiesOf(tools, type) : [];
    return (
      [...written, ...properties].every(({ type }) => type.isResolved) &&
      lineageOf(type).every(({ superclass }) => superclass?.kind !== "unresolved")
    );
  }

  private checkExclusion(field: Element): void {
    const exclusion = field.getAnnotation(Exclude)!;
    const foreign = exclusion.value.find(({ name }) => !GENERATORS.some(([annotation]) => annotation.name === name));
    if (foreign)
      this.messager.error(
        `'@Exclude' takes annotations of ts-apt/data, and '${foreign.name}' is none.`,
        field,
        exclusion,
        "value",
      );
    else if (field.enclosingElement?.kind !== "class")
      this.messager.error("'@Exclude' is for a field of a class. Remove it.", field, exclusion);
  }
}
