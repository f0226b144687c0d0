// Advice that waits for the outcome of a promise, or of anything else that has a `then`.

type Callback = (value: unknown) => unknown;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  Object(value) === value && typeof (value as PromiseLike<unknown>).then === "function";

export function rethrow(error: unknown): never {
  throw error;
}

/** Goes on when advice is done: at once, unless it has returned a promise. */
export const following = (pending: unknown, next: () => unknown): unknown =>
  isThenable(pending) ? Promise.resolve(pending).then(next) : next();

/** Of whichever realm. An object may only claim the tag, and then has a `then` of its own. */
const isPromise = (value: object): value is Promise<unknown> =>
  Object.prototype.toString.call(value) === "[object Promise]" && !Object.hasOwn(value, "then");

/** What the caller gets for `result`. `isReplaceable` tells that the caller counts on nothing but its outcome. */
export function onOutcome(
  result: PromiseLike<unknown>,
  returned: Callback,
  failed: Callback,
  isReplaceable: boolean,
): unknown {
  const advised = (source: PromiseLike<unknown>) =>
    source.then(
      (value) => following(returned(value), () => value),
      (error) => following(failed(error), () => rethrow(error)),
    );
  const prototype = Object.getPrototypeOf(result) as object | null;
  const isPlain = isPromise(result) && Object.hasOwn(prototype!, Symbol.toStringTag) && !Object.keys(result).length;
  // A plain promise has nothing but its outcome, and only one that follows it can tell the caller that a commit failed.
  if (isPlain || (isReplaceable && !isPromise(result))) return advised(Promise.resolve(result));
  if (isPromise(result)) {
    // The advice is first in line, so it runs before the caller goes on.
    void result.then(returned, failed);
    return result;
  }
  // A query may run only when it is awaited, so the advice must not be the one to do that.
  const { then } = result;
  let outcome: PromiseLike<unknown> | undefined;
  const value = (...callbacks: Callback[]) =>
    (outcome ??= advised(new Promise((...settle) => void then.call(result, ...settle)))).then(...callbacks);
  return Object.defineProperty(result, "then", { value, configurable: true, writable: true });
}
