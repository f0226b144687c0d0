// `ts-apt/webpack`
import type { WebpackPluginInstance } from "webpack";
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";
import { webpackPlugin } from "./bundlers/webpack-plugin.js";

/** Compiles TypeScript for webpack, without a loader: `plugins: [tsApt()]`. */
export = asDefaultExport((options: BundlerOptions = {}): WebpackPluginInstance => webpackPlugin(options));
