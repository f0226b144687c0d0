// `ts-apt/esbuild`
import type { Plugin } from "esbuild";
import { Bundle } from "./bundlers/bundle.js";
import { pluginFor } from "./bundlers/esbuild-plugin.js";
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";

/** Lowers annotations for esbuild: `plugins: [tsApt()]`. */
export = asDefaultExport((options: BundlerOptions = {}): Plugin =>
  pluginFor(new Bundle(options, { hasCompiler: true })),
);
