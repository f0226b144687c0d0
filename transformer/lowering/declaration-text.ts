// What a plan adds to an emitted `.d.ts`. It goes into the output, where `removeComments` cannot reach it.
import { FORMAT, type RecordedValue } from "../../runtime/record.js";
import type * as ts from "../compiler/types.js";
import { commentText, findDeprecatedTag } from "../model/doc-tags.js";
import { groupBy, memo } from "../model/memo.js";
import { printFileRecord, type FileRecord, type RecordedLink, type RecordedSite } from "../model/record-text.js";
import { insertion, type Edit } from "../model/text-edits.js";
import { plainTextOf, walk } from "../read/nodes.js";
import { indexSites, recordedSitesAt } from "../read/record-index.js";
import { docCommentOf } from "../read/scan.js";
import { holdersOf, nameOf, sitesOf, syntacticKindOf } from "../read/sites.js";
import type { DeprecatedSite, Plan } from "./plan.js";

const ASPECTS = ["ts-apt-runtime/aspects", "ts-apt/aspects"];

/** JSDoc tags for what is deprecated, and the lines that end the file. */
export function declarationEditsOf(
  ts: ts.Compiler,
  emitted: ts.OutputFile,
  plan: Plan,
): { edits: Edit[]; trailer: string[] } {
  let parsed: ts.SourceFile | undefined;
  const file = () => (parsed ??= ts.parse(emitted.fileName, emitted.text));
  let declared: Set<string> | undefined;
  const isDeclared = (name: string) =>
    (declared ??= new Set(file().statements.flatMap((node) => sitesOf(ts, node).map((site) => nameOf(ts, site))))).has(
      name,
    );
  const record = plan.declarationRecord(isDeclared);
  const edits = plan.deprecations.length ? deprecationTagsOf(ts, file(), plan.deprecations) : [];
  if (!record) return { edits, trailer: [] };
  const isImported = (from: string) =>
    file().statements.some((node) => plainTextOf(ts, (node as ts.ImportDeclaration).moduleSpecifier) === from);
  // A downstream program loads only the modules that a file imports.
  const needed = new Set(record.links.flatMap(({ from }) => (from === undefined || isImported(from) ? [] : from)));
  const imports = [...needed].map((from) => `import type {} from ${JSON.stringify(from)};`);
  // A bundler drops those imports. Without this one's module, the project that uses an aspect would not weave it.
  const aspects = ASPECTS.find((entry) => needed.has(entry) || isImported(entry));
  const reference = aspects
    ? [
        insertion(
          /^(#!.*\n)?/.exec(emitted.text)![0].length,
          `/// <reference types="${aspects}" />${newLineOf(emitted.text)}`,
        ),
      ]
    : [];
  return {
    edits: [...reference, ...partsOf(ts, file(), record), ...edits],
    trailer: [...imports, printFileRecord(record)],
  };
}

/** A bundler of declarations keeps only the comments before those that it keeps, so each gets a copy of its sites. */
function partsOf(ts: ts.Compiler, file: ts.SourceFile, { sites, links }: FileRecord): Edit[] {
  const byName = groupBy(sites, ({ path }) => path[0]);
  const newLine = newLineOf(file.text);
  return file.statements.flatMap((statement) => {
    const names = sitesOf(ts, statement).map((site) => nameOf(ts, site));
    const own = names.flatMap((name) => byName.get(name) ?? []);
    if (!own.length) return [];
    for (const name of names) byName.delete(name);
    const used: RecordedLink[] = [];
    const indexes = new Map<number, number>();
    const relink = (value: RecordedValue): RecordedValue => {
      if (Array.isArray(value)) return value.map(relink);
      if (typeof value !== "object") return value;
      const link = (to: number | string) =>
        typeof to === "string" ? to : memo(indexes, to, () => used.push(links[to]!) - 1);
      if ("class" in value) return { class: link(value.class) };
      return "annotation" in value ? { annotation: link(value.annotation), values: relinkAll(value.values) } : value;
    };
    const relinkAll = (values: Record<string, RecordedValue> | undefined) =>
      values && Object.fromEntries(Object.entries(values).map(([name, value]) => [name, relink(value)]));
    const copies = own.map((site) => ({
      ...site,
      annotations: site.annotations?.map(relink) as RecordedSite["annotations"],
      defaults: relinkAll(site.defaults),
    }));
    const line = printFileRecord({ "ts-apt": FORMAT, part: true, links: used, sites: copies });
    return insertion(docCommentOf(ts, statement)?.start ?? statement.getStart(), line + newLine);
  });
}

function deprecationTagsOf(ts: ts.Compiler, file: ts.SourceFile, deprecated: readonly DeprecatedSite[]): Edit[] {
  const index = { sites: indexSites(deprecated) };
  const names = new Set(deprecated.flatMap(({ path }) => path.map((step) => step.replace(/^(static )?(set )?/, ""))));
  const edits: Edit[] = [];
  walk(ts, file, (node) => {
    const kind = syntacticKindOf(ts, node);
    if (!kind || kind === "type" || kind === "module" || !names.has(nameOf(ts, node) || "()")) return;
    const [site] = recordedSitesAt(ts, node, index);
    const [outermost] = holdersOf(ts, node);
    const isAlone = !ts.isExportSpecifier(node) && sitesOf(ts, outermost!).length === 1;
    if (site) edits.push(...tagEditOf(ts, isAlone ? outermost! : node, site.description));
  });
  return edits;
}

function tagEditOf(ts: ts.Compiler, holder: ts.Node, description: string): Edit[] {
  const { text } = holder.getSourceFile();
  const tag = `@deprecated ${description}`
    .trim()
    .replace(/\s+/g, " ")
    .replace(/\*\//g, "*\\/")
    .replace(/(?<=\s)@/g, "\\@");
  const start = holder.getStart();
  const line = text.slice(text.lastIndexOf("\n", start - 1) + 1, start);
  const gap = newLineOf(text) + /^\s*/.exec(line)![0];
  const comment = docCommentOf(ts, holder);
  if (!comment) return [insertion(start, `/** ${tag} */${line.trim() ? " " : gap}`)];
  if (findDeprecatedTag(text, comment)) return [];
  // Tools read the last doc comment only, so the tag joins the one that is there.
  const lines = [...commentText(text.slice(comment.start, comment.end)).split("\n"), tag];
  return [{ ...comment, text: ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join(gap) }];
}

/** That of an emitted file. */
export const newLineOf = (text: string): string => (text[text.lastIndexOf("\n") - 1] === "\r" ? "\r\n" : "\n");
