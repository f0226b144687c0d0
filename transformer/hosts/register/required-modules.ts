// Without `registerHooks`, Node passes over all hooks for the imports of an ES module that is required. It does find a
// module that is loaded already. So each source is loaded first, and is then imported by its address.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

import { memo } from "../../model/memo.js";
import type * as Lexer from "es-module-lexer" with { "resolution-mode": "import" };
import { commonJsFacade, jsonFacade } from "./facades.js";
import { resolveFirst, resolveLast, sourceFor } from "./resolution.js";
import { codeOf, formatOf, isSource } from "./runner.js";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- its CommonJS build has no types of its own
const { initSync, parse } = require("es-module-lexer") as typeof Lexer;

interface Import {
  readonly start: number;
  readonly end: number;
  /** Undefined if Node finds it by itself. */
  readonly fileName: string | undefined;
  readonly specifier: string;
  readonly hasAttributes: boolean;
}

const known = new Map<string, Import[]>();
const cyclic = new Map<string, boolean>();

function find(specifier: string, importer: string): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  try {
    const found = resolveFirst(specifier, importer) ?? createRequire(importer).resolve(specifier);
    const fileName = sourceFor(found, importer) ?? found;
    return isSource(fileName) || fileName.endsWith(".json") || specifier.startsWith(".") ? fileName : undefined;
  } catch (error) {
    return resolveLast(error, specifier, importer);
  }
}

const importsOf = (importer: string) =>
  memo(known, importer, () => {
    initSync();
    return parse(codeOf(importer))[0].flatMap(({ n: specifier, s: start, e: end, d, a }) =>
      d === -1 && specifier
        ? { start, end, specifier, fileName: find(specifier, importer), hasAttributes: a >= 0 }
        : [],
    );
  });

const isModule = (fileName: string | undefined): fileName is string =>
  !!fileName && isSource(fileName) && formatOf(fileName) === "esm";

function leadsToCycle(fileName: string): boolean {
  if (cyclic.has(fileName)) return cyclic.get(fileName)!;
  cyclic.set(fileName, true);
  const verdict = importsOf(fileName).some((one) => isModule(one.fileName) && leadsToCycle(one.fileName));
  cyclic.set(fileName, verdict);
  return verdict;
}

const asData = (source: string) => `data:text/javascript;base64,${Buffer.from(source).toString("base64")}`;

/** Undefined where that cannot work, and the file has to run as CommonJS: in a cycle, or before Node 20.19. */
export function withLoadedImports(importer: string): string | undefined {
  if (!(process.features as { require_module?: boolean }).require_module || leadsToCycle(importer)) return undefined;
  const load = createRequire(importer);
  const addressOf = ({ fileName, specifier, hasAttributes }: Import) => {
    if (!fileName) return specifier;
    if (path.extname(fileName) === ".json" && !hasAttributes) return asData(jsonFacade(fileName));
    if (isSource(fileName)) load(fileName);
    const isCommonJs = isSource(fileName) && !isModule(fileName);
    return isCommonJs
      ? asData(commonJsFacade(fileName, (name, from) => createRequire(from).resolve(name)))
      : pathToFileURL(fileName).href;
  };
  const code = codeOf(importer);
  let [edited, copied] = ["", 0];
  for (const one of importsOf(importer)) {
    edited += code.slice(copied, one.start - 1) + JSON.stringify(addressOf(one));
    copied = one.end + 1;
  }
  return edited + code.slice(copied);
}
