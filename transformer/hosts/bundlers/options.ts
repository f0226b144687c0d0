export interface BundlerOptions {
  /** Relative to the bundler's root. By default each file's nearest tsconfig.json. */
  readonly tsconfig?: string;
}

export interface LoaderOptions extends BundlerOptions {
  /** By default `"typescript"` under Turbopack, or before a loader that is known to compile it. */
  readonly output?: "typescript" | "javascript";
}

/** `import tsApt from …` and `require(…)` both give the function, and so does `.default`. */
export const asDefaultExport = <F extends object>(plugin: F): F & { default: F } =>
  Object.assign(plugin, { default: plugin });

/** The messages say all; a stack would only show ts-apt's insides. */
export const failure = (errors: readonly string[]): Error =>
  Object.assign(new Error(errors.join("\n")), { stack: errors.join("\n") });
