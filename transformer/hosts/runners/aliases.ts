import path from "node:path";
import { readSource } from "../../compiler/text-file.js";
import { configChainOf, nearestConfig, readJson, referencesOf } from "../../pipeline/config.js";

/** Where `paths` and `baseUrl` lead a specifier, in the order in which the compiler tries them. */
export type Aliases = (specifier: string) => string[];

/** Those of a tsconfig, and then of the projects that it references. */
export function aliasesOf(given: string | undefined): Aliases {
  // Most projects have none, and then no parser is loaded.
  const configs = (given ? [given, ...referencesOf(given)] : []).filter((name) =>
    /"(paths|baseUrl|extends)"/.test(readSource(name) ?? ""),
  );
  const each = configs.map((configPath): Aliases => {
    const chain = configChainOf({ readJson }, configPath);
    const [home, base] = [chain.find(({ paths }) => paths), chain.find(({ baseUrl }) => baseUrl !== undefined)];
    const spelt = (name: string) => name.replace("${configDir}", path.dirname(configPath));
    const root = base
      ? path.resolve(path.dirname(base.path), spelt(base.baseUrl!))
      : path.dirname(home?.path ?? configPath);
    return (specifier) => {
      const matches = Object.entries(home?.paths ?? {}).flatMap(([pattern, targets]) => {
        const [head, tail] = pattern.split("*") as [string, string?];
        const fits = tail === undefined ? specifier === head : specifier.startsWith(head) && specifier.endsWith(tail);
        const rest = specifier.slice(head.length, specifier.length - (tail?.length ?? 0));
        const rank = tail === undefined ? Infinity : head.length;
        return fits ? { rank, targets: targets.map((target) => spelt(target).replace("*", () => rest)) } : [];
      });
      const [best] = matches.sort((a, b) => b.rank - a.rank);
      return (best?.targets ?? (base ? [specifier] : [])).map((target) => path.resolve(root, target));
    };
  });
  return (specifier) =>
    specifier.startsWith(".") || path.isAbsolute(specifier) ? [] : each.flatMap((aliases) => aliases(specifier));
}

export const aliasesFor = (directory: string): Aliases => aliasesOf(nearestConfig(directory));
