import { isBuiltInName } from "../../runtime/built-in-records.js";
import type * as ts from "../compiler/types.js";
import type { Annotation, ClassValue, Value } from "../model/annotations.js";
import { memo } from "../model/memo.js";
import type { RecordedLink } from "../model/record-text.js";
import { decodeAnnotation, decodeValue, type ResolveLink } from "../model/record-values.js";
import type { AnnotationTypes } from "./annotation-types.js";
import type { Files } from "./files.js";
import type { Names } from "./names.js";
import { recordedSitesAt, type LinkedSite } from "./record-index.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly files: Files;
  readonly names: Names;
  readonly types: AnnotationTypes;
}

/** Reads the annotations that libraries recorded in their declaration files. */
export class Records {
  private readonly annotations = new Map<ts.Node, Annotation[]>();

  constructor(private readonly parts: Parts) {}

  /** Undefined if the declaration's file has no record. */
  annotationsOf(site: ts.Node): Annotation[] | undefined {
    const file = site.getSourceFile();
    const record = this.parts.files.recordOf(file);
    if (!record) return undefined;
    return memo(this.annotations, site, () =>
      recordedSitesAt(this.parts.ts, site, record).flatMap(({ annotations = [], links }) =>
        annotations.map((use) => decodeAnnotation(use, this.resolver(file, links))),
      ),
    );
  }

  /** The defaults of the annotation type that a site of the file's record declares. */
  defaultsOf(site: LinkedSite, file: ts.SourceFile): Map<string, Value> {
    const resolve = this.resolver(file, site.links);
    return new Map(Object.entries(site.defaults ?? {}).map(([name, value]) => [name, decodeValue(value, resolve)]));
  }

  /** An annotation type is found by its id. Anything else goes by its name, unless the bundle has two of that name. */
  private inBundle(file: ts.SourceFile, { id, name, path = [name] }: RecordedLink): ts.Symbol | undefined {
    const { program, files, names } = this.parts;
    for (const fileName of id === undefined ? [] : [file.fileName, ...program.fileNames]) {
      const record = files.record(fileName);
      const site = record && "sites" in record && [...record.sites.values()].flat().find((other) => other.id === id);
      if (site) return names.along(site.path, program.getSourceFile(fileName)!)[site.path.length - 1];
    }
    const steps = path[0] === "default" ? [name, ...path.slice(1)] : path;
    const isAmbiguous = ["$1", "_1", "_2"].some((suffix) => names.along([steps[0] + suffix], file).length);
    return isAmbiguous || id !== undefined ? undefined : names.along(steps, file)[steps.length - 1];
  }

  private resolver(file: ts.SourceFile, links: LinkedSite["links"]): ResolveLink {
    const { ts, files, names, types } = this.parts;
    return (index): ClassValue => {
      if (typeof index === "string" && isBuiltInName(index)) {
        const annotationType = types.builtIns.get(index);
        return { kind: "class", reference: annotationType, annotationType };
      }
      const link = links[index as number]!;
      const { name, from, path } = link;
      let symbol: ts.Symbol | undefined;
      if (files.recordOf(file)!.isBundled && (link.id !== undefined || (from?.startsWith(".") ?? true)))
        symbol = this.inBundle(file, link);
      else if (path && from === undefined) symbol = names.along(path, file)[path.length - 1];
      else if (path) {
        const specifier = ts.importsOf(file).find(({ text }) => text === from);
        symbol = specifier && names.exportAt(names.module(specifier), path);
      }
      symbol = names.target(symbol);
      const annotationType = types.of(symbol);
      return { kind: "class", reference: annotationType ?? { name, handle: symbol }, annotationType };
    };
  }
}
