import type ts from "typescript";
import { isBuiltInName } from "../../runtime/built-in-records.js";
import type { Annotation, ClassValue, Value } from "../model/annotations.js";
import type { ProjectFinding } from "../model/findings.js";
import { describeRecordError, parseFileRecord, RecordError } from "../model/record-text.js";
import type { RecordedLink, RecordedSite } from "../model/record-text.js";
import { decodeAnnotation, decodeValue, type ResolveLink } from "../model/record-values.js";
import { memo } from "./nodes.js";
import { importsOf } from "../compiler/classic/internals.js";
import type { Reader } from "./reader.js";
import { pathOf, syntacticKindOf } from "./sites.js";

/** The record of a declaration file, ready for look-ups. */
export interface IndexedRecord {
  readonly links: readonly RecordedLink[];
  readonly sites: ReadonlyMap<string, RecordedSite[]>;
}

/** A type and a value may share a name. Other kinds can change on the way into a `.d.ts`, so they count as one. */
const keyOf = (kind: string | undefined, path: readonly string[]) =>
  JSON.stringify([kind === "interface" || kind === "type alias" || kind === "namespace" ? kind : "", ...path]);

export function indexRecord(file: ts.SourceFile): IndexedRecord | RecordError | undefined {
  try {
    const record = file.isDeclarationFile ? parseFileRecord(file.text) : undefined;
    if (!record) return undefined;
    const sites = new Map<string, RecordedSite[]>();
    for (const site of record.sites) memo(sites, keyOf(site.kind, site.path), () => []).push(site);
    return { links: record.links, sites };
  } catch (error) {
    if (error instanceof RecordError) return error;
    throw error;
  }
}

export const recordFinding = (error: RecordError, fileName: string): ProjectFinding => ({
  code: error.isNewer ? "newerRecord" : "damagedRecord",
  message: describeRecordError(error, fileName),
});

/** Reads the annotations that libraries recorded in their declaration files. */
export class Records {
  private readonly annotations = new Map<ts.Node, Annotation[]>();

  constructor(private readonly reader: Reader) {}

  /** Undefined if the declaration's file has no record. */
  annotationsOf(site: ts.Node): Annotation[] | undefined {
    const file = site.getSourceFile();
    const record = this.recordOf(file);
    if (!record) return undefined;
    const resolve = this.resolver(file, record);
    return memo(this.annotations, site, () =>
      this.sitesAt(site, record).flatMap(({ annotations = [] }) =>
        annotations.map((use) => decodeAnnotation(use, resolve)),
      ),
    );
  }

  annotationType(variable: ts.VariableDeclaration): { id: string; defaults(): Map<string, Value> } | undefined {
    const file = variable.getSourceFile();
    const record = this.recordOf(file);
    const site = record && this.sitesAt(variable, record).find(({ kind }) => kind === "annotation type");
    if (!site) return undefined;
    const resolve = this.resolver(file, record);
    const defaults = () =>
      new Map(Object.entries(site.defaults ?? {}).map(([name, value]) => [name, decodeValue(value, resolve)]));
    return { id: site.id!, defaults };
  }

  private recordOf(file: ts.SourceFile): IndexedRecord | undefined {
    const record = file.isDeclarationFile ? this.reader.record(file) : undefined;
    return record instanceof RecordError ? undefined : record;
  }

  private sitesAt(site: ts.Node, record: IndexedRecord): RecordedSite[] {
    const { ts } = this.reader;
    const kind = syntacticKindOf(ts, site);
    const path = pathOf(ts, site);
    // A `.d.ts` has no implementation: its annotations go to each overload, and a lone overload has no number.
    const isNumber = (step: string) => /^#\d+$/.test(step);
    const other = path.some(isNumber) ? path.filter((step) => !isNumber(step)) : [...path, "#1"];
    return [path, other].flatMap((steps) => record.sites.get(keyOf(kind, steps)) ?? []);
  }

  private resolver(file: ts.SourceFile, record: IndexedRecord): ResolveLink {
    const { names, types } = this.reader;
    return (index): ClassValue => {
      if (typeof index === "string" && isBuiltInName(index)) {
        const annotationType = types.builtIns.get(index);
        return { kind: "class", reference: annotationType, annotationType };
      }
      const { name, from, path } = record.links[index as number]!;
      let symbol: ts.Symbol | undefined;
      if (path && from === undefined) symbol = names.along(path, file)[path.length - 1];
      else if (path) {
        const specifier = importsOf(file).find(({ text }) => text === from);
        symbol = specifier && names.exportAt(names.module(specifier), path);
      }
      symbol = names.target(symbol);
      const annotationType = types.of(symbol);
      return { kind: "class", reference: annotationType ?? { name, handle: symbol }, annotationType };
    };
  }
}
