import path from "node:path";
import { configChainOf, nearestConfig, readJson, referencesOf } from "../../pipeline/config.js";

/** Where `paths` and `baseUrl` in the nearest tsconfig, or in a project that it references, lead a specifier. */
export function aliasTargetsOf(specifier: string, directory: string): string[] {
  const nearest = specifier.startsWith(".") || path.isAbsolute(specifier) ? undefined : nearestConfig(directory);
  return (nearest ? [nearest, ...referencesOf(nearest)] : []).flatMap((configPath) => {
    const chain = configChainOf({ readJson }, configPath);
    const [home, base] = [chain.find(({ paths }) => paths), chain.find(({ baseUrl }) => baseUrl !== undefined)];
    const root = base ? path.resolve(path.dirname(base.path), base.baseUrl!) : path.dirname(home?.path ?? configPath);
    const matches = Object.entries(home?.paths ?? {}).flatMap(([pattern, targets]) => {
      const [head, tail] = pattern.split("*") as [string, string?];
      const fits = tail === undefined ? specifier === head : specifier.startsWith(head) && specifier.endsWith(tail);
      const rest = specifier.slice(head.length, specifier.length - (tail?.length ?? 0));
      return fits ? { head, targets: targets.map((target) => target.replace("*", () => rest)) } : [];
    });
    const [best] = matches.sort((a, b) => b.head.length - a.head.length);
    return [...(best?.targets ?? []), ...(base ? [specifier] : [])].map((target) =>
      path.resolve(root, target.replace("${configDir}", path.dirname(configPath))),
    );
  });
}
