import fs from "node:fs";
import type { Plugin } from "esbuild";
import { readTextFile } from "../../compiler/text-file.js";
import { inlineMapOf } from "../../model/tool-output.js";
import { isTypeScript, type Bundle } from "./bundle.js";

const asMessages = (texts: readonly string[]) => texts.map((text) => ({ text }));

/** With `isScan`, it reports nothing: the tool only wants to parse. */
export const pluginFor = (bundle: Bundle, isScan = false): Plugin => ({
  name: "ts-apt",
  setup(build) {
    const watched = () => ({ watchFiles: bundle.inputs().files, watchDirs: bundle.inputs().folders });
    build.onLoad({ filter: /\.[cm]?tsx?$/, namespace: "file" }, ({ path }) => {
      if (!isTypeScript(path)) return undefined;
      const { text, isUtf16 } = readTextFile(path);
      const { output, errors, warnings } = bundle.transform(isUtf16 ? text : fs.readFileSync(path, "utf8"), path);
      if (errors.length) return isScan ? undefined : { errors: asMessages(errors) };
      const loader = `${output?.isJavaScript ? "js" : "ts"}${path.endsWith("x") ? "x" : ""}` as const;
      if (!output) return isUtf16 ? { contents: text, loader } : undefined;
      const contents = `${output.code}\n${inlineMapOf(output.map)}`;
      return {
        contents,
        loader,
        warnings: asMessages(isScan ? [] : warnings),
        ...(build.initialOptions.stdin && watched()),
      };
    });
    if (isScan) return;
    bundle.directory = build.initialOptions.absWorkingDir ?? bundle.directory;
    build.onStart(() => {
      const { errors, warnings } = bundle.start();
      return { errors: asMessages(errors), warnings: asMessages(warnings) };
    });
    // esbuild takes files to watch only with a path that a plugin has resolved or loaded.
    build.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
      if (kind !== "entry-point" || pluginData === bundle) return undefined;
      return { ...(await build.resolve(path, { kind, resolveDir, importer, pluginData: bundle })), ...watched() };
    });
  },
});
