import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { addGetters, addSetters, fieldsFor } from "./accessors.js";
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
import { inputsOf, type Input } from "./creation.js";
import { has, instanceFieldsOf, isField, useOf, type Tools } from "./fields.js";
import { addEqualsAndHashCode, addToString } from "./object-methods.js";
import { lineageOf } from "./state.js";

/** These work field by field, and the others on the whole class. */
const ACCESSORS = [
  [Getter, addGetters],
  [Setter, addSetters],
] as const;
const GENERATORS = [
  [ToString, addToString],
  [EqualsAndHashCode, addEqualsAndHashCode],
  [Builder, addBuilder],
  [With, addCopies],
] as const;
const GENERATING = [...[...ACCESSORS, ...GENERATORS].map(([annotation]) => annotation), Data, Value];

const hasType = ({ type }: Pick<Element, "type">) => type.isResolved;

/** The fields and parameters whose types a generator writes. */
function inputsFor(tools: Tools, type: Element, annotation: (typeof GENERATORS)[number][0]): Input[] {
  if (annotation === Builder) return inputsOf(tools, type, Builder);
  return annotation === With ? inputsOf(tools, type, undefined) : [];
}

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
      } else this.generate(tools, type, element, round);
    }
  }

  private generate(tools: Tools, type: Element, annotated: Element, round: RoundEnvironment): void {
    if (lineageOf(type).some((layer) => layer.type.kind === "unresolved"))
      return round.processingOver ? undefined : round.defer(annotated);
    const accessors = ACCESSORS.filter(([annotation]) => useOf(annotated, annotation)).map(([annotation, add]) => {
      const fields = fieldsFor(annotated, annotation);
      return { add, fields, typed: fields.filter(hasType) };
    });
    const wanted = GENERATORS.filter(([annotation]) => useOf(annotated, annotation));
    const ready = wanted.filter(([annotation]) => inputsFor(tools, type, annotation).every(hasType));
    const isWhole =
      ready.length === wanted.length && accessors.every(({ fields, typed }) => typed.length === fields.length);
    if (!isWhole && !round.processingOver) return round.defer(annotated);
    // In the last round, a type that is missing may be inferred from the other members. Else the compiler reports it.
    if (annotated.isAnnotationPresent(Value)) this.checkValue(type);
    for (const { add, typed } of accessors) add(tools, type, typed, annotated);
    for (const [, generate] of ready) generate(tools, type, annotated);
  }

  private problemOf(type: Element, addsNames: boolean): string | undefined {
    if (type.kind !== "class") return "is for a class, or for a field of one under a plain name. Remove it";
    const isNamedExport =
      type.enclosingElement?.kind === "module" && !has(type, "default") && this.elements.isExported(type);
    return isNamedExport || !addsNames
      ? undefined
      : `adds members to '${type.name || "this class"}', which editors find only by its exported name. Declare the class at the top level, and export it by name`;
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
