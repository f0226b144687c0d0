import type * as ts from "../compiler/types.js";
import { hasMeta, showValue, type Annotation } from "../model/annotations.js";
import { implementationOf } from "./sites.js";
import type { Uses } from "./uses.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly uses: Uses;
}

/** An annotation as it would be written. */
const showAnnotation = (annotation: Annotation): string => `@${showValue(annotation).replace(/\(\)$/, "")}`;

/** The annotations that belong to a declaration's documentation. An overload has its implementation's too. */
export function documentedAnnotationsOf({ ts, uses }: Parts, declaration: ts.Node): string[] {
  const sites = [declaration, implementationOf(ts, declaration) ?? []].flat();
  return sites
    .flatMap((site) => uses.annotationsOf(site))
    .filter(({ type }) => hasMeta(type, "Documented"))
    .map(showAnnotation);
}

/** Markdown code that holds any text. */
export function codeBlock(lines: readonly string[]): string {
  const text = lines.join("\n");
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}ts\n${text}\n${fence}`;
}
