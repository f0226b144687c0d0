import { inspect } from "node:util";
import type { RuleSetRule, WebpackPluginInstance } from "webpack";
import type { LoaderOptions } from "./options.js";
import { bundleFor } from "./shared-bundles.js";

export const LOADER = require.resolve("../loader.js");

export const ruleFor = (options: LoaderOptions): RuleSetRule => ({
  test: /\.([cm]?tsx?|vue|svelte)$/,
  exclude: /[/\\]node_modules[/\\]/,
  enforce: "pre",
  use: { loader: LOADER, options },
});

export const webpackPlugin = (options: LoaderOptions): WebpackPluginInstance => ({
  apply(compiler) {
    const { resolve, module } = compiler.options;
    const hasCompiler = /swc-loader|esbuild-loader/.test(inspect(module.rules, { depth: 8, maxArrayLength: null }));
    const { output = hasCompiler ? "typescript" : "javascript" } = options;
    resolve.extensions = [...new Set([".ts", ".tsx", ...(resolve.extensions ?? ["..."])])];
    resolve.extensionAlias = {
      ".js": [".js", ".ts", ".tsx"],
      ".mjs": [".mjs", ".mts"],
      ".cjs": [".cjs", ".cts"],
      ...resolve.extensionAlias,
    };
    module.rules.unshift(ruleFor({ ...options, output }));
    compiler.hooks.thisCompilation.tap("ts-apt", (compilation) => {
      const shared = bundleFor(compiler.context, { ...options, output });
      const { errors, warnings } = shared.start();
      const toError = (message: string) => new compiler.webpack.WebpackError(message);
      compilation.errors.push(...errors.map(toError));
      compilation.warnings.push(...warnings.map(toError));
      compilation.fileDependencies.addAll(shared.watched().files);
      compilation.contextDependencies.addAll(shared.watched().trees);
    });
  },
});
