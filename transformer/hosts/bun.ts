// `ts-apt/bun`: a preload for `bun run` and `bun test`.
import { readTextFile } from "../compiler/text-file.js";
import { isNativeVersion } from "../compiler/versions.js";
import { Bundle } from "./bundlers/bundle.js";
import { failure } from "./bundlers/options.js";
import { findCompiler } from "./load-compiler.js";
import { tell } from "./runners/workspaces.js";

/** The part of Bun's plugin API that is used here. */
interface Builder {
  onLoad(where: { filter: RegExp }, load: (module: { path: string }) => { contents: string; loader: string }): void;
}
declare const Bun: { plugin(plugin: { name: string; setup(builder: Builder): void }): void };

// The way to TypeScript 7's process needs descriptors that block, which Bun does not give.
if (isNativeVersion(findCompiler(process.cwd()).version))
  throw failure(["'ts-apt/bun' needs TypeScript 5.9 or 6. On 7, build with 'ts-apt build', and run the output."]);

const bundle = new Bundle({ tsconfig: process.env.TS_APT_TSCONFIG }, { hasCompiler: true });
// Generated files must exist before an import is resolved.
bundle.refresh();

Bun.plugin({
  name: "ts-apt",
  setup: (builder) =>
    builder.onLoad({ filter: /^(?!.*[/\\]node_modules[/\\]).*\.[cm]?tsx?$/ }, ({ path }) => {
      const { text } = readTextFile(path);
      const { output, errors, warnings } = bundle.transform(text, path);
      tell({ errors: errors.join("\n"), warnings: warnings.map((warning) => `${warning}\n`) });
      return {
        contents: output?.code ?? text,
        loader: (output?.isJavaScript ? "js" : "ts") + (path.endsWith("x") ? "x" : ""),
      };
    }),
});
