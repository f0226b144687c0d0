import type { Annotation, AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";

/** One call of a method that carries the annotation `A`. */
export interface JoinPoint<A extends AnyAnnotationType = AnyAnnotationType> {
  /** `this` of the method: the class, if it is static. */
  readonly target: object;
  readonly methodName: string;
  readonly args: readonly unknown[];
  /** The annotation's values. */
  readonly annotation: Omit<Annotation<A>, keyof AnyAnnotation>;
  /** Runs the next advice, or the method. Only `@Around` advice may call it, as often as it likes. */
  proceed(): unknown;
}

type AspectClass = new () => object;
type Advice = readonly [
  kind: "Around" | "Before" | "AfterReturning" | "AfterThrowing",
  aspect: AspectClass,
  method: string,
  annotation: object,
];

const instances = new WeakMap<AspectClass, object>();

/** The one instance of an aspect. */
export function aspectOf<T extends object>(aspect: new () => T): T {
  if (!instances.has(aspect)) instances.set(aspect, new aspect());
  return instances.get(aspect) as T;
}

function refuse(): never {
  throw new Error("Only @Around advice may call proceed().");
}

/** What a woven method calls. `advice` goes from the outermost to the innermost. */
export function weave<R>(
  target: object,
  methodName: string,
  args: ArrayLike<unknown>,
  body: () => R,
  isAsync: boolean,
  advice: readonly Advice[],
): R {
  const list = Array.from(args);
  const runFrom = (index: number): unknown => {
    if (index === advice.length) return body();
    const [kind, aspect, method, annotation] = advice[index]!;
    const proceed = () => runFrom(index + 1);
    const joinPoint = { target, methodName, args: list, annotation, proceed: kind === "Around" ? proceed : refuse };
    const advise = (...outcome: unknown[]) =>
      (aspectOf(aspect) as Record<string, (...args: unknown[]) => unknown>)[method]!(joinPoint, ...outcome);
    return (isAsync ? runAsync : run)(kind, advise, proceed);
  };
  return runFrom(0) as R;
}

function run(kind: Advice[0], advise: (...outcome: unknown[]) => unknown, proceed: () => unknown): unknown {
  if (kind === "Around") return advise();
  if (kind === "Before") advise();
  let result: unknown;
  try {
    result = proceed();
  } catch (error) {
    if (kind === "AfterThrowing") advise(error);
    throw error;
  }
  if (kind === "AfterReturning") advise(result);
  return result;
}

/** The method starts at once, as it would without advice, unless advice before it is itself asynchronous. */
async function runAsync(
  kind: Advice[0],
  advise: (...outcome: unknown[]) => unknown,
  proceed: () => unknown,
): Promise<unknown> {
  if (kind === "Around") return advise();
  const pending = kind === "Before" ? (advise() as PromiseLike<unknown> | undefined) : undefined;
  if (typeof pending?.then === "function") await pending;
  let result: unknown;
  try {
    result = await proceed();
  } catch (error) {
    if (kind === "AfterThrowing") await advise(error);
    throw error;
  }
  if (kind === "AfterReturning") await advise(result);
  return result;
}
