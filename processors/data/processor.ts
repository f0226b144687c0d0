import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { addGetters, addSetters } from "./accessors.js";
import {
  Builder,
  Data,
  EqualsAndHashCode,
  Exclude,
  Getter,
  Masked,
  Setter,
  ToString,
  Value,
  With,
} from "./annotations.js";
import { addBuilder } from "./builder.js";
import { addCopies } from "./copies.js";
import { inputsOf } from "./creation.js";
import { has, instanceFieldsOf, isField, useOf, type Tools } from "./fields.js";
import { addEqualsAndHashCode, addToString } from "./object-methods.js";
import { lineageOf } from "./state.js";

const GENERATORS = [
  [Getter, addGetters],
  [Setter, addSetters],
  [ToString, addToString],
  [EqualsAndHashCode, addEqualsAndHashCode],
  [Builder, addBuilder],
  [With, addCopies],
] as const;
const GENERATING = [...GENERATORS.map(([annotation]) => annotation), Data, Value];

export default class DataProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [...GENERATING, Exclude, Masked];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    const { editor, elements, filer, messager, types } = this;
    const tools: Tools = { editor, elements, filer, messager, types };
    for (const field of round.getElementsAnnotatedWith(Exclude)) this.checkExclusion(field);
    for (const field of round.getElementsAnnotatedWith(Masked)) {
      if (!isField(field) || has(field, "static") || field.enclosingElement?.kind !== "class")
        messager.error("'@Masked' is for an instance field of a class. Remove it.", field, field.getAnnotation(Masked));
    }
    for (const element of new Set(GENERATING.flatMap((annotation) => round.getElementsAnnotatedWith(annotation)))) {
      const written = GENERATING.filter((annotation) => element.isAnnotationPresent(annotation));
      const type = isField(element) ? element.enclosingElement! : element;
      const problem = this.problemOf(
        type,
        written.some((annotation) => annotation !== ToString),
      );
      if (problem) {
        for (const annotation of written)
          messager.error(`'@${annotation.name}' ${problem}.`, element, element.getAnnotation(annotation));
      } else if (this.isResolved(tools, type, element)) {
        if (element.isAnnotationPresent(Value)) this.checkValue(type);
        for (const [annotation, generate] of GENERATORS) if (useOf(element, annotation)) generate(tools, type, element);
      }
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
    const hasAccessors = useOf(annotated, Getter) ?? useOf(annotated, Setter);
    const written = !hasAccessors ? [] : annotated === type ? type.enclosedElements.filter(isField) : [annotated];
    const inputs =
      (useOf(annotated, Builder) ?? useOf(annotated, With))
        ? inputsOf(tools, type, useOf(annotated, With) ? undefined : Builder)
        : [];
    return (
      [...written, ...inputs].every(({ type }) => type.isResolved) &&
      lineageOf(type).every((layer) => layer.type.kind !== "unresolved")
    );
  }

  private checkValue(type: Element): void {
    const report = (problem: string) =>
      this.messager.error(`'${type.name}' is a '@Value', so ${problem}.`, type, type.getAnnotation(Value));
    for (const other of [Data, Setter])
      if (type.isAnnotationPresent(other)) report(`it has no setters. Remove '@${other.name}'`);
    for (const field of instanceFieldsOf(type))
      if (!has(field, "readonly") && field.getAnnotation(Exclude)?.value.length !== 0)
        report(`'${field.name}' must be 'readonly'`);
  }

  private checkExclusion(field: Element): void {
    const exclusion = field.getAnnotation(Exclude)!;
    const foreign = exclusion.value.find(({ name }) => !GENERATING.some((annotation) => annotation.name === name));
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
