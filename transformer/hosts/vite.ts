// `ts-apt/vite`, for Vite and Vitest.
import fs from "node:fs";
import type { Plugin, ViteDevServer } from "vite" with { "resolution-mode": "import" };
import { isTypeScript, type BundlerOptions } from "./bundlers/bundle.js";
import { asDefaultExport, createPlugin, startRollupBuild } from "./bundlers/plugin.js";
import { readTextFile } from "../compiler/text-file.js";

const { vite } = createPlugin((bundle) => {
  let server: ViteDevServer | undefined;
  let outdated: string[] = [];
  const modulesOf = (ids: string[]) => ids.flatMap((id) => [...(server?.moduleGraph.getModulesByFile(id) ?? [])]);
  const update = () => {
    bundle.refresh();
    server?.watcher.add(bundle.inputs());
  };
  return {
    vite: {
      configResolved: ({ root }) => void (bundle.directory = root),
      configureServer: (started) => void (server = started),
      buildStart() {
        // A dev server must start whatever errors there are; each module reports its own when it is asked for.
        if (server) update();
        else startRollupBuild(bundle, this);
      },
      // Vite's own loader refuses what is not UTF-8.
      load(id) {
        const file = isTypeScript(id) && fs.existsSync(id) ? readTextFile(id) : undefined;
        return file?.isUtf16 ? file.text : undefined;
      },
      watchChange() {
        if (!server) return;
        update();
        outdated = bundle.outdated();
        for (const module of modulesOf(outdated)) server.moduleGraph.invalidateModule(module);
      },
      handleHotUpdate: ({ modules }) => [...new Set([...modules, ...modulesOf(outdated)])],
      shouldTransformCachedModule: ({ id }: { id: string }) => bundle.isOutdated(id) || undefined,
    } as Partial<Plugin>,
  };
});

/** Compiles TypeScript for Vite and Vitest: `plugins: [tsApt()]`. */
export = asDefaultExport((options?: BundlerOptions): Plugin => vite(options));
