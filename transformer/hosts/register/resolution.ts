// Node resolves, with its conditions. Only what it cannot know is decided here: `paths`, and which source a file stands for.
import { isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { statOf } from "../../compiler/text-file.js";
import { memo } from "../../model/memo.js";
import { isDeclarationName, toSlashes } from "../../model/paths.js";
import { aliasesOf, type Aliases } from "../runners/aliases.js";
import { sourceAt } from "../runners/workspaces.js";
import { isInstalled, isSource, whileBusy, workspaceFor } from "./runner.js";

const aliases = new Map<string | undefined, Aliases>();
const isFile = (name: string) => !!statOf(name)?.isFile() && !isDeclarationName(name);

/** The file that the compiler takes a path to mean. */
const fileAt = (target: string) =>
  sourceAt(target) ??
  ["", ".js", ".jsx", ".json", "/index.js", "/index.jsx"].map((ending) => target + ending).find(isFile);

/** Before Node is asked: the source that a path means, or where `paths` leads. `importer` is undefined for the entry. */
export function resolveFirst(specifier: string, importer: string | undefined): string | undefined {
  if (isBuiltin(specifier) || (importer && isInstalled(importer))) return undefined;
  const from = importer ?? path.resolve("entry");
  if (/^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)) {
    const target = path.resolve(path.dirname(from), specifier);
    // Built JavaScript goes on loading built JavaScript.
    if (!(importer && isSource(importer)) && isFile(target)) return undefined;
    return sourceAt(/\/$|^\.\.?$/.test(specifier) ? path.join(target, "index") : target);
  }
  const [configPath] = workspaceFor(from).configsFor(toSlashes(from));
  return whileBusy(() => memo(aliases, configPath, () => aliasesOf(configPath)))(specifier)
    .map(fileAt)
    .find(Boolean);
}

/** After Node has been asked: the source of an output that it has found, or has looked for in vain. */
export function sourceFor(found: string, importer: string | undefined): string | undefined {
  if (!importer || isInstalled(found) || !/\.([cm]?jsx?|json)$/.test(found) || !isSource(importer)) return undefined;
  const projects = workspaceFor(importer).around(importer);
  const [target] = whileBusy(() => projects.flatMap((project) => project.amongSources(toSlashes(found)) ?? []));
  return target && fileAt(target);
}

/** After Node has failed: what the path that it has missed stands for. */
export function resolveLast(error: unknown, specifier: string, importer: string | undefined): string | undefined {
  const { url, message = "" } = error as { url?: string; message?: string };
  const named = url?.startsWith("file:")
    ? fileURLToPath(url)
    : /^(?:Cannot find module|Directory import) '([^']+)'/.exec(message)?.[1];
  const from = importer ? path.dirname(importer) : process.cwd();
  const missed = specifier.startsWith(".") ? path.resolve(from, specifier) : named;
  if (!missed || !path.isAbsolute(missed) || (importer && isInstalled(importer))) return undefined;
  return sourceFor(missed, importer) ?? fileAt(missed);
}
