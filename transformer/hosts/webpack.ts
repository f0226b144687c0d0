// `ts-apt/webpack`
import type { WebpackPluginInstance } from "webpack";
import type { BundlerOptions } from "./bundlers/bundle.js";
import { asDefaultExport, createPlugin } from "./bundlers/plugin.js";

const { webpack } = createPlugin((bundle) => ({
  webpack(compiler) {
    const { resolve } = compiler.options;
    bundle.directory = compiler.context;
    resolve.extensions = [...new Set([".ts", ".tsx", ...(resolve.extensions ?? ["..."])])];
    resolve.extensionAlias = {
      ".js": [".js", ".ts", ".tsx"],
      ".mjs": [".mjs", ".mts"],
      ".cjs": [".cjs", ".cts"],
      ...resolve.extensionAlias,
    };
    compiler.hooks.thisCompilation.tap("ts-apt", (compilation) => {
      const { errors, warnings } = bundle.start();
      const inputs = bundle.inputs();
      const toError = (message: string) => new compiler.webpack.WebpackError(message);
      compilation.errors.push(...errors.map(toError));
      compilation.warnings.push(...warnings.map(toError));
      compilation.fileDependencies.addAll(inputs);
    });
  },
}));

/** Compiles TypeScript for webpack, without a loader: `plugins: [tsApt()]`. */
export = asDefaultExport((options?: BundlerOptions): WebpackPluginInstance => webpack(options));
