import type ts from "typescript";
import type { Reader } from "../read/reader.js";
import type { Link } from "./links.js";
import type { Plan } from "./plan.js";

/** A plan as plain data. Two builds of one text emit the same, and lift the same errors, if theirs are equal. */
export function signatureOf(reader: Reader, file: ts.SourceFile, plan: Plan): unknown {
  const positions = (nodes: Iterable<ts.Node>) => [...nodes].map(({ pos }) => pos);
  const plain = (link: Link | string | null) =>
    typeof link === "object" && link ? { ...link, binding: undefined, expression: undefined } : link;
  return [
    reader.uses
      .in(file)
      .map(({ span, type, annotation }) => [
        span.start,
        type.builtIn,
        type.builtIn === "SuppressWarnings" && annotation?.values.get("value"),
      ]),
    [...plan.erasedTags.values()].flat().map(({ start }) => start),
    [...plan.metadata].map(([node, { record, links }]) => [node.pos, record, links.map(plain)]),
    [...plan.lambdas.values()].map(plain),
    positions(plan.droppedImports),
    positions(plan.keptImports),
    plan.scriptRecord,
    (reader.options.declaration || reader.options.composite) && plan.declarationRecord(() => true),
    [...plan.deprecations.values()].map(({ since, forRemoval, reason }) => [since, forRemoval, reason]),
  ];
}
