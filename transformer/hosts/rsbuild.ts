// `ts-apt/rsbuild`
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";
import { webpackPlugin } from "./bundlers/webpack-plugin.js";

/** The part of Rsbuild's plugin API that is used here. */
interface Api {
  modifyRspackConfig(modify: (config: { plugins?: unknown[] }) => void): void;
}

/** Lowers annotations for Rsbuild and Rslib: `plugins: [tsApt()]`. */
export = asDefaultExport((options: BundlerOptions = {}): { name: string; setup(api: unknown): void } => ({
  name: "ts-apt",
  setup: (api) =>
    (api as Api).modifyRspackConfig(
      (config) => void (config.plugins ??= []).push(webpackPlugin({ ...options, output: "typescript" })),
    ),
}));
