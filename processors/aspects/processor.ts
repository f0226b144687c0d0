import type { AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";
import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { AfterReturning, AfterThrowing, Around, Aspect, Before } from "./annotations.js";

/** Within one aspect, from the outermost to the innermost. */
const KINDS = [Around, Before, AfterReturning, AfterThrowing];

interface Advice {
  readonly kind: AnyAnnotationType;
  readonly aspect: Element;
  readonly method: Element;
  readonly pointcut: AnyAnnotationType;
}

const has = (element: Element, modifier: string) => element.modifiers.includes(modifier);

export default class AspectProcessor extends AbstractProcessor {
  // Which annotations matter is known only from the aspects.
  readonly supportedAnnotations = "*";
  private readonly annotated = new Set<Element>();

  process(round: RoundEnvironment): void {
    for (const element of round.getAnnotatedElements()) this.annotated.add(element);
    if (!round.processingOver) return;
    const own = [...this.annotated].filter((element) => element.isAnnotationPresent(Aspect));
    for (const element of this.annotated) this.checkAdvice(element);
    const advice = [
      ...own.filter((aspect) => this.checkAspect(aspect)),
      ...this.elements.getDependencyElementsAnnotatedWith(Aspect),
    ]
      .sort(
        (a, b) =>
          a.getAnnotation(Aspect)!.order - b.getAnnotation(Aspect)!.order ||
          Number(a.name > b.name) - Number(a.name < b.name),
      )
      .flatMap((aspect) => this.adviceOf(aspect));
    if (round.errorRaised) return;
    const methods = new Set([...this.annotated].flatMap((element) => this.implementationOf(element, advice) ?? []));
    for (const method of methods) this.weave(method, advice);
  }

  private checkAspect(aspect: Element): boolean {
    const constructor = aspect.enclosedElements.find(({ kind }) => kind === "constructor");
    const isConcrete = aspect.kind === "class" && !has(aspect, "abstract") && aspect.name !== "";
    const needsArguments = () =>
      this.types.parametersOf(aspect.type).some(({ element }) => !has(element, "optional") && !has(element, "rest"));
    if (isConcrete && !needsArguments() && !(constructor && !isPublic(constructor))) return true;
    this.messager.error(
      `The aspect '${aspect.name}' must be a class that 'new ${aspect.name}()' can make.`,
      aspect,
      aspect.getAnnotation(Aspect),
    );
    return false;
  }

  private checkAdvice(method: Element): void {
    for (const kind of KINDS) {
      for (const use of method.getAnnotationsByType(kind)) {
        const problem = problemOf(method, kind);
        if (problem) this.messager.error(`'@${kind.name}' advice ${problem}.`, method, use);
      }
    }
  }

  private adviceOf(aspect: Element): Advice[] {
    const methods = this.elements.getAllMembers(aspect);
    return KINDS.flatMap((kind) => {
      const advice = methods
        .filter((method) => !problemOf(method, kind))
        .flatMap((method) =>
          method.getAnnotationsByType(kind).map(({ value }) => ({ kind, aspect, method, pointcut: value })),
        );
      // Inner advice finishes first, so advice after the method is nested in reverse to run in source order.
      return kind.name.startsWith("After") ? advice.reverse() : advice;
    });
  }

  /** The method to weave for an element that advice applies to. */
  private implementationOf(element: Element, advice: readonly Advice[]): Element | undefined {
    const [use] = advice.flatMap(({ pointcut }) => element.getAnnotationsByType(pointcut));
    const owner = element.enclosingElement;
    const isCallable =
      ["method", "function", "constructor", "accessor"].includes(element.kind) ||
      (element.kind === "field" && element.type.kind === "function");
    if (!use || !isCallable || owner?.kind === "interface" || owner?.isAnnotationPresent(Aspect)) return undefined;
    const method =
      element.kind === "method" && owner?.kind === "class"
        ? overloadsOf(element).find(({ isImplemented }) => isImplemented)
        : undefined;
    if (method && !has(method, "generator")) return method;
    const reason = method
      ? "a generator runs only after its call has returned"
      : "only a class's method with a body can be advised";
    this.messager.error(
      `The advice for '@${use.annotationType().name}' cannot apply to '${element.name}': ${reason}.`,
      element,
      use,
    );
    return undefined;
  }

  private weave(method: Element, advice: readonly Advice[]): void {
    const { filer } = this;
    const isAsync = this.returnsPromise(method);
    const entries = advice.flatMap((one) =>
      overloadsOf(method).flatMap((site) =>
        site.getAnnotationsByType(one.pointcut).map((use) => {
          if (!isAsync && this.returnsPromise(one.method)) this.reportAsyncAdvice(site, use, one);
          return `[${filer.literal(one.kind.name)}, ${filer.valueReference(one.aspect)}, ${filer.literal(one.method.name)}, ${filer.literal({ ...use })}]`;
        }),
      ),
    );
    const weave = filer.importReference("ts-apt/aspects", "weave");
    this.editor.wrapMethod(
      method,
      (proceed) =>
        `return ${weave}(this, ${filer.literal(method.name)}, arguments, ${proceed}, ${isAsync}, [${entries.join(", ")}]);`,
    );
  }

  private reportAsyncAdvice(method: Element, use: AnyAnnotation, advice: Advice): void {
    const message = `'${advice.method.qualifiedName}' is asynchronous, and '${method.name}' cannot wait for it. Make the method async, or the advice synchronous.`;
    this.messager.error(message, method, use);
  }

  private returnsPromise(method: Element): boolean {
    const type = method.returnType!;
    return has(method, "async") || (type.kind === "declared" && !this.types.isSameType(this.types.awaited(type), type));
  }
}

const isPublic = (member: Element) => !has(member, "private") && !has(member, "protected");

const overloadsOf = (method: Element) =>
  method.enclosingElement!.enclosedElements.filter(
    (other) => other.name === method.name && has(other, "static") === has(method, "static"),
  );

function problemOf(method: Element, kind: AnyAnnotationType): string | undefined {
  const owner = method.enclosingElement;
  if (
    method.kind !== "method" ||
    owner?.kind !== "class" ||
    !(owner.isAnnotationPresent(Aspect) || has(owner, "abstract"))
  ) {
    return "must be a method of a class that has '@Aspect'";
  }
  if (has(method, "static") || !isPublic(method) || method.name.startsWith("["))
    return "must be a public instance method under a plain name";
  const outcome = { AfterReturning: ", result", AfterThrowing: ", error" }[kind.name] ?? "";
  const [first] = method.parameters;
  const isPrimitive =
    first &&
    (first.type.kind === "primitive" || first.type.kind === "literal") &&
    !/^(any|unknown|object)$/.test(first.type.toString());
  return isPrimitive || method.parameters.length > (outcome ? 2 : 1)
    ? `takes '(joinPoint: JoinPoint${outcome})', or less`
    : undefined;
}
