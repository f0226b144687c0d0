// `ts-apt/rolldown`, for Rolldown and tsdown.
import fs from "node:fs";
import type { Plugin } from "rolldown" with { "resolution-mode": "import" };
import { isDeclarationName } from "../model/paths.js";
import { Bundle, isTypeScript } from "./bundlers/bundle.js";
import { asDefaultExport, type BundlerOptions } from "./bundlers/options.js";
import { buildStart, load, transform } from "./bundlers/rollup-hooks.js";

/** Lowers annotations for Rolldown and tsdown: `plugins: [tsApt()]`. */
export = asDefaultExport((options: BundlerOptions = {}): Plugin => {
  const [bundle, declaring] = [false, true].map(
    (declarations) => new Bundle(options, { hasCompiler: true, declarations }),
  ) as [Bundle, Bundle];
  let isDeclaring = false;
  return {
    name: "ts-apt",
    buildStart({ cwd }) {
      bundle.directory = declaring.directory = cwd;
      buildStart(bundle, this);
      if (isDeclaring) declaring.refresh();
    },
    load: {
      order: "pre",
      // tsdown asks for a source's declarations by a name that is not on disk. Its own would lack records and added members.
      handler(id) {
        if (!isDeclarationName(id) || fs.existsSync(id)) return load(id);
        const source = ["", "x"].map((suffix) => id.replace(/\.d(\.[cm]?ts)$/, `$1${suffix}`)).find(isTypeScript);
        isDeclaring ||= !!source;
        return source && declaring.declarationsOf(source);
      },
    },
    transform: {
      order: "pre",
      handler(text, id) {
        const { output } = transform(bundle, this, text, id) ?? {};
        return output && { code: output.code, map: output.map };
      },
    },
  };
});
