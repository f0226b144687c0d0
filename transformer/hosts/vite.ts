// `ts-apt/vite`, for Vite and Vitest.
import type { Plugin, UserConfig, ViteDevServer } from "vite" with { "resolution-mode": "import" };
import { Bundle, isTypeScript } from "./bundlers/bundle.js";
import { pluginFor as esbuildPluginFor } from "./bundlers/esbuild-plugin.js";
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";
import { buildStart, load, transform } from "./bundlers/rollup-hooks.js";

type Graph = ViteDevServer["moduleGraph"];

/** What Vitest gives to `configureVitest`. */
interface VitestContext {
  experimental_defineCacheKeyGenerator?(generate: (module: { id: string }) => string | undefined): void;
}

/** For the scan of dependencies, which only wants to parse. The modules themselves report what is wrong. */
function lowerQuietly(bundle: Bundle, text: string, id: string): string | undefined {
  try {
    return isTypeScript(id) ? bundle.transform(text, id).output?.code : undefined;
  } catch {
    return undefined;
  }
}

function createPlugin(options: BundlerOptions = {}): Plugin {
  const bundle = new Bundle(options, { hasCompiler: true });
  let server: ViteDevServer | undefined;
  let isVitest = false;
  let outdated: string[] = [];
  const modulesOf = (graph: Graph) => outdated.flatMap((id) => graph.getModuleById(id) ?? []);
  const update = () => {
    bundle.refresh();
    server?.watcher.add([...bundle.inputs().files, ...bundle.sourceTrees()]);
  };
  const lowering: Plugin = {
    name: "ts-apt",
    enforce: "pre",
    load,
    transform: {
      order: "pre",
      handler(text, id) {
        const { output, dependencies = [] } = transform(bundle, this, text, id) ?? {};
        if (!output) return undefined;
        // Vitest chooses the tests for a change by imports alone, and lowering drops those that only annotations use.
        const imports = isVitest ? dependencies.map((name) => `import(${JSON.stringify(name)})`) : [];
        for (const name of isVitest ? dependencies : []) this.addWatchFile(name);
        const never = imports.length
          ? `\n;/* istanbul ignore next */ /* v8 ignore next */ if (!globalThis) ${imports.join()};\n`
          : "";
        return { code: output.code + never, map: output.map };
      },
    },
  };
  return {
    ...lowering,
    config(): UserConfig {
      const scan = { name: "ts-apt:scan", transform: (text: string, id: string) => lowerQuietly(bundle, text, id) };
      const optimizeDeps = (this as Partial<typeof this> | undefined)?.meta?.rolldownVersion
        ? { rolldownOptions: { plugins: [scan] } }
        : { esbuildOptions: { plugins: [esbuildPluginFor(bundle, true) as never] } };
      // A worker's bundle gets none of the other plugins.
      return { optimizeDeps, worker: { plugins: () => [lowering] } };
    },
    configResolved: ({ root }) => void (bundle.directory = root),
    configureServer: (started) => void (server = started),
    configureVitest(context: VitestContext) {
      isVitest = true;
      context.experimental_defineCacheKeyGenerator?.(({ id }) => (isTypeScript(id) ? bundle.stampOf(id) : undefined));
    },
    buildStart() {
      // A dev server must start whatever errors there are; each module reports its own when it is asked for.
      if (server) update();
      else buildStart(bundle, this);
    },
    watchChange() {
      if (!server) return;
      update();
      outdated = bundle.outdated();
      for (const { moduleGraph } of Object.values((server as Partial<ViteDevServer>).environments ?? [server]))
        for (const module of modulesOf(moduleGraph as Graph)) (moduleGraph as Graph).invalidateModule(module);
    },
    hotUpdate({ modules }) {
      return [
        ...new Set([...modules, ...outdated.flatMap((id) => this.environment.moduleGraph.getModuleById(id) ?? [])]),
      ];
    },
    // Before Vite 6.
    handleHotUpdate: ({ modules, server }) => [...new Set([...modules, ...modulesOf(server.moduleGraph)])],
    shouldTransformCachedModule: ({ id }: { id: string }) => isTypeScript(id) || undefined,
  } as Plugin;
}

/** Lowers annotations for Vite and Vitest: `plugins: [tsApt()]`. */
export = asDefaultExport(createPlugin);
