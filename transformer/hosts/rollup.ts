// `ts-apt/rollup`
import type { Plugin } from "rollup";
import { hash } from "../model/hash.js";
import { Bundle, isTypeScript } from "./bundlers/bundle.js";
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";
import { buildStart, transform } from "./bundlers/rollup-hooks.js";

/** Compiles TypeScript for Rollup: `plugins: [tsApt()]`. */
export = asDefaultExport((options: BundlerOptions = {}): Plugin => {
  const bundle = new Bundle(options, { hasCompiler: false, lacksRequire: true });
  return {
    name: "ts-apt",
    buildStart() {
      buildStart(bundle, this);
    },
    resolveId: (specifier, importer) =>
      importer && isTypeScript(importer) ? bundle.resolve(specifier, importer) : undefined,
    transform(text, id) {
      const { output } = transform(bundle, this, text, id) ?? {};
      return output && { ...output, meta: { "ts-apt": hash(output.code) } };
    },
    // The cache may come from another instance of this plugin, or from another process.
    shouldTransformCachedModule: ({ id, meta }) =>
      (isTypeScript(id) && meta["ts-apt"] !== bundle.stampOf(id)) || undefined,
  };
});
