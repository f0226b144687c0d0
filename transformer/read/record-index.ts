import type * as ts from "../compiler/types.js";
import type { ProjectFinding } from "../model/findings.js";
import { memo } from "../model/memo.js";
import {
  describeRecordError,
  parseFileRecord,
  parseRecordParts,
  RecordError,
  type FileRecord,
  type RecordedSite,
} from "../model/record-text.js";
import { corePathOf, pathOf } from "./site-paths.js";
import { syntacticKindOf } from "./sites.js";

/** The record of a declaration file, ready for look-ups. */
export interface IndexedRecord {
  readonly sites: SiteIndex<LinkedSite>;
  /** Whether a bundler has merged the file from several, and may have renamed or dropped declarations. */
  readonly isBundled: boolean;
}

export type LinkedSite = RecordedSite & Pick<FileRecord, "links">;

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
    const parts = parseRecordParts(file.text);
    const linked = ({ sites, links }: FileRecord) => sites.map((site) => ({ ...site, links }));
    const moved = parts.flatMap(({ part, end }) => linked(part).map((site) => renamed(site, file.text, end)));
    const listOf = (sites: RecordedSite[]) =>
      sites
        .flatMap(({ path }) => (path.length ? path.join() : []))
        .sort()
        .join();
    const isBundled = parts.length > 0 && (!record || listOf(record.sites) !== listOf(moved));
    return isBundled || record ? { sites: indexSites(isBundled ? moved : linked(record!)), isBundled } : undefined;
  } catch (error) {
    if (error instanceof RecordError) return error;
    throw error;
  }
}

/** Comments and modifiers, then the name of a declaration. */
const DECLARATION =
  /(?:\s|\/\/.*|\/\*(?:[^*]|\*(?!\/))*\*\/|(?:export|declare|default|abstract|const|let|var|class|interface|function|enum|namespace|type)(?=\s))*([\p{ID_Continue}$]*)/uy;

/** Bundlers tell two declarations of one name apart by a suffix, and give a default export a name. */
function renamed(site: LinkedSite, text: string, offset: number): LinkedSite {
  DECLARATION.lastIndex = offset;
  const name = DECLARATION.exec(text)![1]!;
  const [first, ...rest] = site.path;
  const isRenamed =
    name.replace(/[$_]\w+$/, "") === first || (first === "default" && /^_?default|^export_default/.test(name));
  return isRenamed && site.kind !== "export" ? { ...site, path: [name, ...rest] } : site;
}

export const recordFinding = (error: RecordError, fileName: string): ProjectFinding => ({
  code: error.isNewer ? "newerRecord" : "damagedRecord",
  message: describeRecordError(error, fileName),
});

/** What a record holds of a declaration in its file. */
export function recordedSitesAt<Site>(ts: ts.Compiler, site: ts.Node, record: { sites: SiteIndex<Site> }): Site[] {
  const kind = syntacticKindOf(ts, site);
  // A `.d.ts` has no implementation: its annotations go to each overload, and a lone overload has no number.
  const isNumber = (step: string) => /^#\d+$/.test(step);
  const at = (path: string[] | undefined) => {
    const other = path?.some(isNumber) ? path.filter((step) => !isNumber(step)) : path && [...path, "#1"];
    return [path, other].flatMap((steps) => (steps && record.sites.get(keyOf(kind, steps))) ?? []);
  };
  const path = pathOf(ts, site);
  const found = at(path);
  if (found.length) return found;
  const core = at(corePathOf(ts, site));
  // A type literal's own coarse path is that of its holder.
  return core.length || ts.isTypeLiteralNode(site) ? core : at(pathOf(ts, site, true));
}
