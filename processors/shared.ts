/** One value for all copies of the runtime in a process: `ts-apt` and `ts-apt-runtime`, as ES modules and as CommonJS. */
export const shared = <T>(name: string, create: () => T): T =>
  ((globalThis as Record<symbol, unknown>)[Symbol.for(`ts-apt.${name}`)] ??= create()) as T;
