// `ts-apt/esbuild`
import type { Plugin } from "esbuild";
import type { BundlerOptions } from "./bundlers/bundle.js";
import { asDefaultExport, createPlugin } from "./bundlers/plugin.js";

const { esbuild } = createPlugin((bundle) => ({
  esbuild: {
    onLoadFilter: /\.[cm]?tsx?$/,
    setup(build) {
      bundle.directory = build.initialOptions.absWorkingDir ?? bundle.directory;
      build.onStart(() => {
        const { errors, warnings } = bundle.start();
        return { errors: errors.map((text) => ({ text })), warnings: warnings.map((text) => ({ text })) };
      });
      // esbuild takes files to watch only from these callbacks; returning no path leaves the resolving to it.
      build.onResolve({ filter: /./ }, ({ kind }) =>
        kind === "entry-point" ? { watchFiles: bundle.inputs() } : undefined,
      );
    },
  },
}));

/** Compiles TypeScript for esbuild: `plugins: [tsApt()]`. */
export = asDefaultExport((options?: BundlerOptions): Plugin => esbuild(options));
