// `ts-apt/next`: wraps a Next.js configuration, for Turbopack and webpack.
import { asDefaultExport, failure, type BundlerOptions } from "./bundlers/options.js";
import { bundleFor } from "./bundlers/shared-bundles.js";
import { LOADER, ruleFor } from "./bundlers/webpack-plugin.js";

interface WebpackConfig {
  module: { rules: unknown[] };
}

/** The part of Next's configuration that is used here. */
interface NextConfig {
  turbopack?: { rules?: Record<string, unknown> };
  typescript?: { tsconfigPath?: string };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const BUILD = "phase-production-build";
const DEV = "phase-development-server";

/** `export default withTsApt(nextConfig)`. The configuration may be an object, a promise or a function. */
function withTsApt(given: object = {}, { tsconfig }: BundlerOptions = {}) {
  return async (phase: string, context: unknown): Promise<object> => {
    const config = (await (typeof given === "function"
      ? (given as (...args: unknown[]) => unknown)(phase, context)
      : given)) as NextConfig;
    const named = tsconfig ?? config.typescript?.tsconfigPath;
    const options = { ...(named && { tsconfig: named }), output: "typescript" } as const;
    // Turbopack has no hook for the start of a build, and generated files must exist before it resolves an import.
    // Next loads its configuration again in each of its workers, which inherit the mark.
    if ((phase === BUILD || phase === DEV) && process.env.TS_APT_NEXT !== process.cwd()) {
      process.env.TS_APT_NEXT = process.cwd();
      const { errors } = bundleFor(process.cwd(), options).start();
      if (errors.length && phase === BUILD) throw failure(errors);
    }
    const rules = { ...config.turbopack?.rules };
    for (const glob of ["*.ts", "*.tsx", "*.mts", "*.cts"]) {
      const own = { condition: { not: "foreign" }, loaders: [{ loader: LOADER, options }] };
      const others = [rules[glob] ?? []].flat() as object[];
      // A bare list of loaders stands for one rule.
      rules[glob] = [
        own,
        ...(others.every((rule) => Object(rule) === rule && !("loader" in rule)) ? others : [{ loaders: others }]),
      ];
    }
    return {
      ...config,
      turbopack: { ...config.turbopack, rules },
      webpack(webpackConfig: WebpackConfig, webpackContext: unknown) {
        // Not the plugin: its errors would also fail the build of the page that shows them.
        webpackConfig.module.rules.unshift(ruleFor(options));
        return config.webpack?.(webpackConfig, webpackContext) ?? webpackConfig;
      },
    };
  };
}

export = asDefaultExport(withTsApt);
