import { following, isThenable, onOutcome, rethrow } from "./outcome.js";
import { during, notYetApplied, type Advice, type AspectClass } from "./calls.js";
import type { Annotation, AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";
import { shared } from "../shared.js";

/** One call of a method that carries the annotation `A`. */
export interface JoinPoint<A extends AnyAnnotationType = AnyAnnotationType> {
  /** `this` of the method: the class, if it is static. */
  readonly target: object;
  readonly methodName: string;
  readonly args: readonly unknown[];
  /** The annotation's values. */
  readonly annotation: Omit<Annotation<A>, keyof AnyAnnotation>;
  /** Runs the next advice, or the method. Only `@Around` advice may call it, as often as it likes, and with other arguments. */
  proceed(args?: readonly unknown[]): unknown;
}

type Advise = (...outcome: unknown[]) => unknown;

const instances = /* @__PURE__ */ shared("aspects", () => new WeakMap<AspectClass, object>());

/** The one instance of an aspect. */
export function aspectOf<T extends object>(aspect: new () => T): T {
  if (!instances.has(aspect)) instances.set(aspect, new aspect());
  return instances.get(aspect) as T;
}

function refuse(): never {
  throw new Error("Only @Around advice may call proceed().");
}

/**
 * What a woven method calls. `advice` goes from the outermost to the innermost.
 *
 * @param isAsync - Whether callers count on a promise, and on nothing more. Only then can advice make them wait.
 * @param bodyWith - Runs the method with other arguments.
 * @param base - The class above that of the method, if a call through `super` could meet the same advice again.
 */
export function weave<R>(
  self: object | void,
  methodName: string,
  args: ArrayLike<unknown>,
  body: () => R,
  isAsync: boolean,
  all: readonly Advice[],
  bodyWith?: (args: readonly unknown[]) => R,
  base?: object,
): R {
  const target = self as object;
  const advice = all.some((one) => one[4]) ? notYetApplied(target, methodName, base, all) : all;
  const own = Array.from(args);
  const runFrom = (index: number, list: readonly unknown[]): unknown => {
    if (index === advice.length) {
      const run = () => (list === own ? body() : (bodyWith ?? refuseArguments)(list));
      return base ? during(target, { methodName, base, advice: all }, run, isAsync) : run();
    }
    const [kind, aspect, method, annotation] = advice[index]!;
    let thrown: unknown[] = [];
    const proceed = (other?: unknown) => {
      try {
        // As a callback, it may be given anything.
        return runFrom(index + 1, Array.isArray(other) ? [...(other as unknown[])] : list);
      } catch (error) {
        throw (thrown = [error])[0];
      }
    };
    const joinPoint = { target, methodName, args: list, annotation, proceed: kind === "Around" ? proceed : refuse };
    const advise: Advise = (...outcome) => (aspectOf(aspect) as Record<string, Advise>)[method]!(joinPoint, ...outcome);
    try {
      const result =
        kind === "Around"
          ? advise()
          : kind === "Before"
            ? before(advise, proceed, isAsync)
            : after(kind, advise, proceed, isAsync);
      return isAsync && kind === "Around" && !isThenable(result) ? Promise.resolve(result) : result;
    } catch (error) {
      // What the method itself throws, it throws as without advice.
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is the advice's
      if (isAsync && !thrown.includes(error)) return Promise.reject(error);
      throw error;
    }
  };
  return runFrom(0, own) as R;
}

function refuseArguments(): never {
  throw new Error(
    "This method was woven by an earlier ts-apt, and cannot proceed with other arguments. Build it again.",
  );
}

/** The method starts at once, as it would without advice, unless the advice is itself asynchronous. */
function before(advise: Advise, proceed: () => unknown, isAsync: boolean): unknown {
  const pending = advise();
  return isAsync && isThenable(pending) ? Promise.resolve(pending).then(() => proceed()) : proceed();
}

function after(kind: Advice[0], advise: Advise, proceed: () => unknown, isAsync: boolean): unknown {
  const returned = (value: unknown) =>
    kind === "After" ? advise() : kind === "AfterReturning" ? advise(value) : undefined;
  const failed = (error: unknown) =>
    kind === "After" ? advise() : kind === "AfterThrowing" ? advise(error) : undefined;
  let result: unknown;
  try {
    result = proceed();
  } catch (error) {
    const pending = failed(error);
    if (isAsync && isThenable(pending)) return following(pending, () => rethrow(error));
    throw error;
  }
  if (isThenable(result)) return onOutcome(result, returned, failed, isAsync);
  returned(result);
  return result;
}
