// `ts-apt/rollup`
import type { Plugin } from "rollup";
import { isTypeScript, type BundlerOptions } from "./bundlers/bundle.js";
import { asDefaultExport, createPlugin, startRollupBuild } from "./bundlers/plugin.js";

const { rollup } = createPlugin((bundle) => ({
  rollup: {
    buildStart() {
      startRollupBuild(bundle, this);
    },
    resolveId: (specifier, importer) =>
      importer && isTypeScript(importer) ? bundle.resolve(specifier, importer) : undefined,
    shouldTransformCachedModule: ({ id }) => bundle.isOutdated(id) || undefined,
  },
}));

/** Compiles TypeScript for Rollup: `plugins: [tsApt()]`. */
export = asDefaultExport((options?: BundlerOptions): Plugin => rollup(options));
