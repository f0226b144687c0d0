import path from "node:path";
import type * as ts from "../compiler/types.js";
import { resolvePath, withoutExtension } from "../model/paths.js";
import { splitDeclarationName } from "../model/spelling.js";
import type { Reader } from "../read/reader.js";
import { pathOf } from "../read/site-paths.js";
import { syntacticKindOf } from "../read/sites.js";

/** Whether the option `allowDeprecated` covers a declaration. Its paths are absolute. */
export function isAllowed(reader: Reader, allowed: readonly string[], declaration: ts.Node): boolean {
  if (!allowed.length) return false;
  const { ts, program, modules, names } = reader;
  const { fileName } = declaration.getSourceFile();
  const source = resolvePath(program.directory, program.sourceNameOf(fileName));
  const owner = program.isDefaultLibrary(fileName)
    ? "typescript"
    : (/.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(fileName)?.[1] ?? modules.packageOf(fileName)?.name);
  // The types of `@a/b` are published as `@types/a__b`.
  const typed = owner?.replace(/^@types\/(.+)__/, "@$1/").replace(/^@types\//, "");
  const steps = pathOf(ts, declaration)
    .filter((step) => !/^#\d/.test(step))
    .map((step) => step.replace(/^(static )?(set )?/, ""));
  // `declare module "fs"` and `declare global` are no part of a name.
  const ambient = ts.findAncestor(
    declaration,
    (node) => ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global"),
  );
  const module = ambient && steps.shift()!.replace(/^node:/, "");

  return allowed.some((entry) => {
    const { place, member } = splitDeclarationName(entry);
    const isPath = path.isAbsolute(place);
    const isHome = isPath
      ? withoutExtension(source) === withoutExtension(place) || source.startsWith(`${place}/`)
      : place === owner || place === typed || place.replace(/^node:/, "") === module;
    if (!member.length) return isHome || (!isPath && isExportedBy(reader, modules.entries().get(place), declaration));
    if (isHome && member.every((name, index) => steps[index] === name)) return true;
    // By the name under which a module exports it, wherever it is declared.
    const file = isPath
      ? program.fileNames.find((name) => withoutExtension(name) === withoutExtension(place))
      : undefined;
    const exporter = file === undefined ? modules.entries().get(place) : names.module(program.getSourceFile(file)!);
    const exported = names.exportAt(exporter, member.slice(0, 1));
    const named = exported && names.chain(exported).flatMap((link) => link.declarations ?? []);
    const outer = named && ts.findAncestor(declaration, (node) => named.includes(node as ts.Declaration));
    if (!outer) return false;
    const rest = steps.slice(pathOf(ts, outer).length - (ambient ? 1 : 0));
    return member.slice(1).every((name, index) => rest[index] === name);
  });
}

/** For an entry of a package, such as `rxjs/operators`. */
function isExportedBy({ ts, names, modules }: Reader, module: ts.Symbol | undefined, declaration: ts.Node): boolean {
  const isExported = (node: ts.Node) => {
    const symbol = (syntacticKindOf(ts, node) ?? "type") !== "type" ? names.target(names.of(node)) : undefined;
    return !!symbol && modules.exportNameOf(symbol, module!) !== undefined;
  };
  return !!module && !!ts.findAncestor(declaration, isExported);
}
