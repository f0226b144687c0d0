import { isBuiltInName } from "../../runtime/built-in-records.js";
import type * as ts from "../compiler/types.js";
import type { Annotation, ClassValue, Value } from "../model/annotations.js";
import { memo } from "../model/memo.js";
import type { RecordedSite } from "../model/record-text.js";
import { decodeAnnotation, decodeValue, type ResolveLink } from "../model/record-values.js";
import type { AnnotationTypes } from "./annotation-types.js";
import type { Files } from "./files.js";
import type { Names } from "./names.js";
import { recordedSitesAt, type IndexedRecord } from "./record-index.js";

interface Parts {
  readonly ts: ts.Compiler;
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
    const resolve = this.resolver(file, record);
    return memo(this.annotations, site, () =>
      recordedSitesAt(this.parts.ts, site, record).flatMap(({ annotations = [] }) =>
        annotations.map((use) => decodeAnnotation(use, resolve)),
      ),
    );
  }

  /** The defaults of the annotation type that a site of the file's record declares. */
  defaultsOf(site: RecordedSite, file: ts.SourceFile): Map<string, Value> {
    const resolve = this.resolver(file, this.parts.files.recordOf(file)!);
    return new Map(Object.entries(site.defaults ?? {}).map(([name, value]) => [name, decodeValue(value, resolve)]));
  }

  private resolver(file: ts.SourceFile, record: IndexedRecord): ResolveLink {
    const { ts, names, types } = this.parts;
    return (index): ClassValue => {
      if (typeof index === "string" && isBuiltInName(index)) {
        const annotationType = types.builtIns.get(index);
        return { kind: "class", reference: annotationType, annotationType };
      }
      const { name, from, path } = record.links[index as number]!;
      let symbol: ts.Symbol | undefined;
      if (path && from === undefined) symbol = names.along(path, file)[path.length - 1];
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
