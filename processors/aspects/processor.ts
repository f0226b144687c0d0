import type { AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";
import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { allAdvice, canBeMade, has, KINDS, problemOf, type Advice } from "./advice.js";
import { Aspect } from "./annotations.js";
import { isCovered, overloadsOf, Pointcuts, type Request } from "./pointcuts.js";
import { isAsync, mismatchOf } from "./results.js";

export default class AspectProcessor extends AbstractProcessor {
  // Which annotations matter is known only from the aspects.
  readonly supportedAnnotations = "*";
  readonly incremental = "isolating";
  private readonly annotated = new Set<Element>();
  private readonly derived = new Set<Element>();
  private readonly told = new Map<Element, Set<string>>();

  process(round: RoundEnvironment): void {
    for (const element of round.getAnnotatedElements()) this.annotated.add(element);
    for (const type of round.derivedClasses) this.derived.add(type);
    if (!round.processingOver || !(this.annotated.size + this.derived.size)) return;
    for (const element of this.annotated) this.checkDeclaration(element);
    const advice = allAdvice(this.elements, this.types);
    if (!advice.length) return;
    const types = [...new Set(advice.map(({ pointcut }) => pointcut))];
    const pointcuts = new Pointcuts(this.elements, this.types, types);
    const owners = new Set(this.derived);
    for (const element of this.annotated) {
      const [use] = types.flatMap((type) => element.getAnnotationsByType(type)) as AnyAnnotation[];
      const reason = use && this.whyNotApplicable(element, use.annotationType(), pointcuts);
      if (reason) this.refuse({ site: element, use }, element, reason);
      else if (use) owners.add(element.kind === "method" ? element.enclosingElement! : element);
    }
    for (const owner of owners) {
      if (owner.kind !== "class" || owner.isAnnotationPresent(Aspect)) continue;
      for (const method of owner.enclosedElements)
        if (method.kind === "method" && method.isImplemented) this.weave(method, advice, pointcuts);
      for (const { qualifiedName, name } of pointcuts.unmetContractsOf(owner))
        this.report(
          { site: owner },
          `The advice for '${qualifiedName}' cannot apply to '${owner.name}', which has no method '${name}' of its own. Write one.`,
        );
    }
  }

  private checkDeclaration(element: Element): void {
    if (element.isAnnotationPresent(Aspect) && !canBeMade(this.types, element))
      this.report(
        { site: element, use: element.getAnnotation(Aspect) },
        `The aspect '${element.name}' must be a class that 'new ${element.name}()' can make.`,
      );
    for (const kind of KINDS) {
      for (const use of element.getAnnotationsByType(kind)) {
        const problem = problemOf(element, kind);
        if (problem) this.messager.error(`'@${kind.name}' advice ${problem}.`, element, use);
      }
    }
  }

  private whyNotApplicable(element: Element, pointcut: AnyAnnotationType, pointcuts: Pointcuts): string | undefined {
    const type = element.kind === "method" ? element.enclosingElement! : element;
    if (!["class", "interface", "type alias"].includes(type.kind)) {
      const isCallable =
        ["method", "function", "constructor", "accessor"].includes(element.kind) || element.type.kind === "function";
      // A built-in annotation has a meaning of its own wherever it stands.
      const hasOtherUse = !isCallable && !this.elements.getAnnotationElement(pointcut);
      return hasOtherUse ? undefined : "only a class's method with a body can be advised";
    }
    if (type.isAnnotationPresent(Aspect)) return "an aspect's own methods are not advised";
    const methods = element === type ? type.enclosedElements.filter(isCovered) : overloadsOf(element);
    if (!methods.length) return "it declares no public instance method";
    const isContract = type.kind !== "class" || methods.every((method) => has(method, "abstract"));
    if (!isContract)
      return methods.some(({ isImplemented }) => isImplemented)
        ? undefined
        : "only a class's method with a body can be advised";
    // What a module exports, by itself or through a subtype, may be implemented anywhere.
    const leadsToIt = (other: Element) =>
      other.fileName === type.fileName && pointcuts.contractsOf(other).includes(methods[0]!);
    const exported = [type, ...type.enclosingElement!.enclosedElements.filter(leadsToIt)].some((other) =>
      this.elements.isExported(other),
    );
    return exported || [...this.derived].some(leadsToIt) ? undefined : "no class implements it";
  }

  private weave(method: Element, all: readonly Advice[], pointcuts: Pointcuts): void {
    const { filer } = this;
    const applying = all.flatMap((advice) =>
      pointcuts.requestsFor(method, advice.pointcut).map((request) => ({ ...request, advice })),
    );
    if (!applying.length) return;
    if (has(method, "generator"))
      return this.refuse(applying[0]!, method, "a generator runs only after its call has returned");
    for (const request of applying) {
      const { aspect } = request.advice;
      const mismatch = mismatchOf(this.types, method, request.advice);
      if (mismatch) this.report(request, mismatch);
      const cycle = this.elements.getHarmfulCycle(method, aspect);
      const way = cycle && [method.fileName, ...cycle].join(" -> ");
      if (way)
        this.refuse(
          request,
          method,
          `importing '${aspect.name}' would close a cycle that can fail to load: ${way}. Let the aspect get what it needs from there when it runs, or move that to another file`,
        );
    }
    const entries = applying.map(
      ({ advice, use, isInherited }) =>
        `[${filer.literal(advice.kind.name)}, ${filer.valueReference(advice.aspect)}, ${filer.literal(advice.method.name)}, ${filer.literal({ ...use })}${isInherited ? ", true" : ""}]`,
    );
    const weave = filer.importReference("ts-apt/aspects", "weave");
    const isSteered = applying.some(({ advice }) => advice.kind.name === "Around");
    const owner = method.enclosingElement!;
    const hasContract = !has(method, "static") && pointcuts.contractsOf(owner).some(({ name }) => name === method.name);
    const base = hasContract && owner.superclass ? "super.constructor" : undefined;
    const rest = (proceedWith: string) =>
      base ? `, ${isSteered ? proceedWith : "undefined"}, ${base}` : isSteered ? `, ${proceedWith}` : "";
    this.editor.wrapMethod(
      method,
      (proceed, proceedWith) =>
        `return ${weave}(this, ${filer.literal(method.name)}, arguments, ${proceed}, ${isAsync(method)}, [${entries.join(", ")}]${rest(proceedWith)});`,
    );
  }

  private refuse(request: Request, element: Element, reason: string): void {
    this.report(
      request,
      `The advice for '@${request.use.annotationType().name}' cannot apply to '${element.name}': ${reason}.`,
    );
  }

  private report({ site, use }: Pick<Request, "site"> & { use?: AnyAnnotation | undefined }, message: string): void {
    const told = this.told.get(site) ?? new Set();
    if (!told.has(message)) this.messager.error(message, site, use);
    this.told.set(site, told.add(message));
  }
}
