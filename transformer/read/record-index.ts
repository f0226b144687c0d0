import type * as ts from "../compiler/types.js";
import type { ProjectFinding } from "../model/findings.js";
import { memo } from "../model/memo.js";
import {
  describeRecordError,
  parseFileRecord,
  RecordError,
  type RecordedLink,
  type RecordedSite,
} from "../model/record-text.js";
import { pathOf, syntacticKindOf } from "./sites.js";

/** The record of a declaration file, ready for look-ups. */
export interface IndexedRecord {
  readonly links: readonly RecordedLink[];
  readonly sites: SiteIndex<RecordedSite>;
}

type SiteIndex<Site> = ReadonlyMap<string, Site[]>;

/** A type and a value may share a name. Other kinds can change on the way into a `.d.ts`, so they count as one. */
const keyOf = (kind: string | undefined, path: readonly string[]) =>
  JSON.stringify([["interface", "type alias", "namespace", "export"].includes(kind!) ? kind : "", ...path]);

export function indexSites<Site extends Pick<RecordedSite, "kind" | "path">>(sites: readonly Site[]): SiteIndex<Site> {
  const index = new Map<string, Site[]>();
  for (const site of sites) memo(index, keyOf(site.kind, site.path), () => []).push(site);
  return index;
}

export function indexRecord(file: ts.SourceText): IndexedRecord | RecordError | undefined {
  try {
    const record = parseFileRecord(file.text);
    return record && { links: record.links, sites: indexSites(record.sites) };
  } catch (error) {
    if (error instanceof RecordError) return error;
    throw error;
  }
}

export const recordFinding = (error: RecordError, fileName: string): ProjectFinding => ({
  code: error.isNewer ? "newerRecord" : "damagedRecord",
  message: describeRecordError(error, fileName),
});

/** What a record holds of a declaration in its file. */
export function recordedSitesAt<Site>(ts: ts.Compiler, site: ts.Node, record: { sites: SiteIndex<Site> }): Site[] {
  const kind = syntacticKindOf(ts, site);
  const path = pathOf(ts, site);
  // A `.d.ts` has no implementation: its annotations go to each overload, and a lone overload has no number.
  const isNumber = (step: string) => /^#\d+$/.test(step);
  const other = path.some(isNumber) ? path.filter((step) => !isNumber(step)) : [...path, "#1"];
  return [path, other].flatMap((steps) => record.sites.get(keyOf(kind, steps)) ?? []);
}
