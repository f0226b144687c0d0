import { FORMAT } from "../../runtime/record.js";
import type * as ts from "../compiler/types.js";
import { retentionOf, type Annotation, type AnnotationType, type Reference } from "../model/annotations.js";
import { memo } from "../model/memo.js";
import type { FileRecord, RecordedLink, RecordedSite } from "../model/record-text.js";
import { encodeAnnotation, encodeValue } from "../model/record-values.js";
import { isApplicable } from "../model/targets.js";
import { symbolOf } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { corePathOf, pathOf } from "../read/site-paths.js";
import type { Linker } from "./links.js";

/** A declaration whose annotations outlive the source. */
export interface RetainedSite {
  readonly site: ts.Node;
  readonly annotations: readonly Annotation[];
}

/** As in Java, a local variable's annotations are never kept. */
export function retainedSitesOf(reader: Reader, file: ts.SourceFile): RetainedSite[] {
  const { ts, types, uses } = reader;
  const annotated = uses
    .in(file)
    .flatMap((use) => use.sites.map((site) => (ts.isClassLike(site) && types.declarationAt(site)?.variable) || site));
  return [...new Set([...annotated, ...types.declaredIn(file).map(({ variable }) => variable)])]
    .sort((a, b) => a.pos - b.pos || b.end - a.end)
    .map((site) => ({
      site,
      annotations: uses.annotationsOf(site).filter(({ type }) => retentionOf(type) !== "SOURCE"),
    }))
    .filter(
      ({ site, annotations }) =>
        (annotations.length && uses.kindOf(site) !== "local variable") || types.declarationAt(site),
    );
}

/** The record for the end of a file. A `.js` file needs no way to its links, since only `inspect` reads it. */
export function buildFileRecord(
  reader: Reader,
  file: ts.SourceFile,
  sites: readonly RetainedSite[],
  linker?: Linker,
): FileRecord | undefined {
  const { ts, names, types, uses } = reader;
  const links: RecordedLink[] = [];
  const indexes = new Map<object, number>();
  const wayTo = (symbol: ts.Symbol | undefined): Omit<RecordedLink, "name"> => {
    if (!linker || !symbol) return {};
    const exported = linker.recordedExportOf(symbol);
    if (exported) return { from: exported.specifier, path: [...exported.path] };
    return {
      path: linker.localPathOf(symbol, (path) => names.target(names.along(path, file)[path.length - 1]) === symbol),
    };
  };
  const link = (reference: Reference) =>
    memo(
      indexes,
      reference.handle ?? reference,
      () =>
        links.push({
          name: reference.name,
          retention: "id" in reference ? retentionOf(reference as AnnotationType) : undefined,
          id: linker && "id" in reference ? (reference as AnnotationType).id : undefined,
          ...wayTo(symbolOf(reference)),
        }) - 1,
    );

  const recorded = sites.flatMap(({ site, annotations }): RecordedSite[] => {
    const kind = uses.kindOf(site)!;
    const path = pathOf(ts, site);
    const encoded = annotations.length
      ? annotations.map((annotation) => encodeAnnotation(annotation, link))
      : undefined;
    const type = linker && types.declarationAt(site)?.type;
    if (type) {
      const defaults = type.elements.flatMap(({ name, default: value }) =>
        value === undefined ? [] : [[name, encodeValue(value, link)] as const],
      );
      return [
        {
          kind,
          path,
          id: type.id,
          annotations: encoded,
          defaults: defaults.length ? Object.fromEntries(defaults) : undefined,
        },
      ];
    }
    if (!encoded) return [];
    const entry = { kind, path, annotations: encoded, id: types.declarationAt(site)?.type.id };
    const isRewritten = (node: ts.Node) =>
      node !== site && ts.isParameter(node) && (!!node.initializer || uses.kindOf(node) === "parameter property");
    const cores =
      linker && ts.findAncestor(site, isRewritten)
        ? (["parameter", "field"] as const).map((side) => corePathOf(ts, site, side))
        : [];
    if (cores[0])
      return cores.slice(0, String(cores[0]) === String(cores[1]) ? 1 : 2).map((path) => ({ ...entry, path: path! }));
    // A `.d.ts` declares a parameter property as a parameter and as a field.
    if (!linker || kind !== "parameter property") return [entry];
    const field = [...pathOf(ts, site.parent.parent), (site as ts.ParameterDeclaration).name.getText()];
    const applicable = (as: "parameter" | "field") =>
      encoded.filter((_, index) => isApplicable(annotations[index]!.type, as));
    const sides = [
      { kind: "parameter", path, annotations: applicable("parameter") },
      { kind: "field", path: field, annotations: applicable("field") },
    ];
    return sides.filter((side) => side.annotations.length);
  });
  return recorded.length ? { "ts-apt": FORMAT, links, sites: recorded } : undefined;
}
