/*! ts-apt runtime */

type RequiredKey<T> = { [K in keyof T]-?: object extends Pick<T, K> ? never : K }[keyof T];

/** The function that implements the functional interface `T`. */
export type Lambda<T> = T extends (...args: infer A) => infer R
  ? (...args: A) => R
  : T[Exclude<RequiredKey<T>, keyof typeof Object.prototype>];

/**
 * Turns a function into an object of a functional interface.
 *
 * ```ts
 * const task = lambda<Task>(() => console.log("running"));
 * task.run();
 * ```
 */
export function lambda<T>(implementation: Lambda<NoInfer<T>>): T;
// The plugin adds the method's key, or null for a call signature.
export function lambda(implementation: object, key?: PropertyKey | null): unknown {
  if (key !== undefined) return key === null ? implementation : { [key]: implementation };
  // Without the plugin the method's name is unknown, so every name leads to the function.
  return new Proxy(implementation, {
    get: (target, name) =>
      (name in Object.prototype || name === "then" ? Reflect.get(target, name) : target) as unknown,
  });
}
