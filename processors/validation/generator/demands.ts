// The constraints that are written on elements, with a user's own taken apart, and whether they fit a type.
import type { AnyAnnotation, AnyAnnotationType } from "../../../runtime/index.js";
import type { Element, Elements, Messager, TypeMirror, Types } from "../../../transformer/processing/api/index.js";
import * as annotations from "../annotations.js";
import { BUILT_IN, FAMILIES, fitsFamily, problemOf, valuesOf } from "./constraints.js";
import type { Rule, Shape } from "./model.js";

export const CONSTRAINTS: readonly AnyAnnotationType[] = [...Object.keys(BUILT_IN), "Constraint"].map(
  (name) => (annotations as Record<string, AnyAnnotationType>)[name]!,
);

/** A rule, with the place that a message about it points at. */
export interface Demand extends Rule {
  readonly site: Element;
  readonly use: AnyAnnotation;
}

type Valued = AnyAnnotation & Record<string, unknown>;

const filledIn = (message: string, values: Record<string, unknown>) =>
  message.replace(/\{(\w+)\}/g, (whole, name: string) => (Object.hasOwn(values, name) ? String(values[name]) : whole));

/** For one round. */
export class Demands {
  private readonly known = new Map<Element, Demand[]>();
  private readonly told = new Map<Element, Set<string>>();

  constructor(
    private readonly elements: Elements,
    private readonly types: Types,
    private readonly messager: Messager,
  ) {}

  error(message: string, site: Element, use?: AnyAnnotation, value?: string): void {
    const told = this.told.get(site) ?? new Set();
    if (!told.has(message)) this.messager.error(message, site, use, value);
    this.told.set(site, told.add(message));
  }

  /** Without those whose values are wrong, which `checkValues` reports. */
  on(site: Element): Demand[] {
    if (!this.known.has(site)) {
      const all = site
        .getAnnotations()
        .flatMap((use) => this.rulesOf(use as Valued, []).map((rule) => ({ ...rule, site, use })));
      this.known.set(
        site,
        all.filter((rule) => (rule.check ? this.testOf(rule.check) : !problemOf(rule.code, valuesOf(rule)))),
      );
    }
    return this.known.get(site)!;
  }

  checkValues(site: Element): void {
    for (const use of site.getAnnotations() as Valued[]) {
      const name = CONSTRAINTS.find((type) => use instanceof type)?.name;
      const [problem, element] = (name && problemOf(name, valuesOf({ values: use }))) || [];
      if (problem) this.error(`'@${name}' cannot be met: ${problem}.`, site, use, element);
      if (name === "Constraint" && !this.testOf(use.value as Element))
        this.error(
          `'${(use.value as Element).name}' needs a public static method 'test(value, elements)' that returns a boolean.`,
          site,
          use,
        );
    }
    const [least, most] = ["Min", "Max"].map((code) => this.on(site).find((rule) => rule.code === code && !rule.check));
    if (least && most && valuesOf(least).value > valuesOf(most).value)
      this.error(
        `'@Min' is ${valuesOf(least).value}, which is above '@Max', ${valuesOf(most).value}.`,
        site,
        least.use,
      );
  }

  fits({ code, check }: Rule, shape: Shape, type: TypeMirror): boolean {
    if (!check) return fitsFamily(BUILT_IN[code]!.family, shape);
    const wanted = this.testOf(check)!.parameters[0]?.type;
    const isGeneric = (one: TypeMirror): boolean => one.kind === "type parameter" || one.typeArguments.some(isGeneric);
    return !wanted || isGeneric(wanted) || this.types.isAssignable(type, wanted);
  }

  reportMisfit(demand: Demand, type: TypeMirror): void {
    const { code, check, site, use } = demand;
    const wanted = check ? `'${this.testOf(check)!.parameters[0]!.type.toString()}'` : FAMILIES[BUILT_IN[code]!.family];
    this.error(`'@${use.annotationType().name}' is for ${wanted}, and does not fit '${type.toString()}'.`, site, use);
  }

  private testOf(check: Element): Element | undefined {
    const isTest = ({ name, kind, modifiers }: Element) =>
      name === "test" &&
      kind === "method" &&
      modifiers.includes("static") &&
      !/private|protected/.test(modifiers.join());
    const test = check.kind === "class" ? this.elements.getAllMembers(check).find(isTest) : undefined;
    return /^(boolean|true|false)$/.test(String(test?.returnType)) ? test : undefined;
  }

  /** `outer` are the user's own constraints that carry it, outermost first. */
  private rulesOf(use: Valued, outer: readonly Valued[]): Rule[] {
    const name = CONSTRAINTS.find((type) => use instanceof type)?.name;
    if (!name) {
      const type = use.annotationType();
      const held = Array.isArray(use.value)
        ? (use.value as Partial<AnyAnnotation>[]).filter((one) => one.annotationType)
        : [];
      const carried = outer.some((one) => one instanceof type)
        ? []
        : (this.elements.getAnnotationElement(type)?.getAnnotations() ?? []);
      return [
        ...held.flatMap((one) => this.rulesOf(one as Valued, outer)),
        ...carried.flatMap((one) => this.rulesOf(one as Valued, [...outer, use])),
      ];
    }
    const speaker = [...outer, use].find(({ message }) => message && typeof message === "string");
    const own = name === "Constraint" ? outer.at(-1) : use;
    const check = name === "Constraint" ? (use.value as Element) : undefined;
    const [code, values] = [own?.annotationType().name ?? check!.name, { ...own }];
    const standard = check ? `Must satisfy ${code}.` : BUILT_IN[code]!.message(valuesOf({ values }));
    return [
      {
        code,
        values,
        check,
        message: speaker ? filledIn(speaker.message as string, { ...values, ...speaker }) : standard,
      },
    ];
  }
}
