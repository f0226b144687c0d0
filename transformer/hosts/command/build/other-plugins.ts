import type { ProjectFinding } from "../../../model/findings.js";
import { isPluginEntry } from "../../../model/options.js";
import type { PluginEntry } from "../../../pipeline/config.js";

/** A warning for each transformer in a list of plugins that only ts-patch would run. */
export function otherTransformersIn(plugins: unknown): ProjectFinding[] {
  return (Array.isArray(plugins) ? (plugins as (PluginEntry | null)[]) : []).flatMap((plugin) => {
    const name = plugin?.transform;
    if (typeof name !== "string" || isPluginEntry(plugin)) return [];
    const message = `'ts-apt build', like tsc, does not run the transformer '${name}'. To run it, build with 'tspc' on TypeScript 6.`;
    return { code: "unsupportedSetUp", severity: "warning", message };
  });
}
