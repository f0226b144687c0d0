import type { ProjectFinding } from "../../../model/findings.js";
import { othersAmong } from "../../../pipeline/config.js";

/** A warning for each transformer in a list of plugins that only ts-patch would run. */
export function otherTransformersIn(plugins: unknown): ProjectFinding[] {
  return othersAmong(plugins).flatMap(({ transform: name }) => {
    if (typeof name !== "string") return [];
    const message = `'ts-apt build', like tsc, does not run the transformer '${name}'. To run it, build with 'tspc' on TypeScript 6.`;
    return { code: "unsupportedSetUp", severity: "warning", message };
  });
}
