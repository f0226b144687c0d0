import { createUnplugin, type UnpluginOptions } from "unplugin";
import { Bundle, isTypeScript, type BundlerOptions } from "./bundle.js";

/** The transform that all bundlers share, with the hooks that `specific` adds for one of them. */
export const createPlugin = (specific: (bundle: Bundle) => Partial<UnpluginOptions>) =>
  createUnplugin<BundlerOptions | undefined, false>((options = {}) => {
    const bundle = new Bundle(options);
    return {
      name: "ts-apt",
      enforce: "pre",
      transformInclude: isTypeScript,
      transform(text, id) {
        const { code, map, errors, warnings, dependencies } = bundle.transform(text, id);
        for (const fileName of dependencies) this.addWatchFile(fileName);
        for (const warning of warnings) this.warn(warning);
        if (errors.length) throw failure(errors);
        const native = this.getNativeBuildContext?.();
        // webpack would keep the module while its own text is the same. Asking again costs a look-up.
        if (native?.framework === "webpack") native.loaderContext?.cacheable(false);
        return { code, map: structuredClone(map) };
      },
      ...specific(bundle),
    };
  });

/** The messages say all; a stack would only show ts-apt's insides. */
export const failure = (errors: string[]): Error =>
  Object.assign(new Error(errors.join("\n")), { stack: errors.join("\n") });

/** Rollup's and Vite's `buildStart`. */
export function startRollupBuild(
  bundle: Bundle,
  context: { warn(message: string): void; addWatchFile(id: string): void },
): void {
  const { errors, warnings } = bundle.start();
  for (const fileName of bundle.inputs()) context.addWatchFile(fileName);
  for (const warning of warnings) context.warn(warning);
  if (errors.length) throw failure(errors);
}

/** `import tsApt from …` and `require(…)` both give the function, and so does `.default`. */
export const asDefaultExport = <F extends object>(plugin: F): F & { default: F } =>
  Object.assign(plugin, { default: plugin });
