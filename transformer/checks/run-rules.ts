import type * as ts from "../compiler/types.js";
import type { Finding, Span } from "../model/findings.js";
import type { Options } from "../model/options.js";
import { isApplicable } from "../model/targets.js";
import { spanOf, walk } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import type { RuleContext } from "./rule.js";
import { RULES } from "./rules.js";
import { Suppressions } from "../read/suppressions.js";

export interface RuleResults {
  readonly findings: Finding[];
  readonly dependsOnProject: boolean;
}

/** Runs every rule over one file, in one walk. */
export function runRules(
  reader: Reader,
  file: ts.SourceFile,
  options: Options,
  compilerErrors: readonly ts.Diagnostic[],
): RuleResults {
  const { ts } = reader;
  const levels = options.lint;
  const results = { findings: [] as Finding[], dependsOnProject: false };
  const suppressions = new Suppressions(reader, file);
  const seen = new Set<string>();
  const add = (at: ts.Node | Span, finding: Omit<Finding, "span">) => {
    const span = "start" in at ? at : spanOf(at, file);
    // Two ways may lead to one use, as the name and the signature of a call do.
    const identity = `${span.start} ${finding.key ?? finding.message}`;
    if (seen.has(identity) || (finding.key && suppressions.silences(finding.key, span.start))) return;
    seen.add(identity);
    results.findings.push({ ...finding, span });
  };
  const context: RuleContext = {
    ts,
    reader,
    file,
    options,
    compilerErrors,
    error: (code, at, message, fix) => add(at, { code, message, fix }),
    warn: (code, at, message) => add(at, { code, message, severity: "warning" }),
    lint(key, at, message) {
      const severity = levels[key];
      if (severity && severity !== "off") add(at, { code: key, key, message, severity });
    },
    dependsOnProject: () => (results.dependsOnProject = true),
  };
  const visitors = RULES.filter(({ keys }) => keys?.some((key) => (levels[key] ?? "off") !== "off") ?? true).map(
    (rule) => rule.visit(context),
  );

  for (const use of reader.uses.in(file)) {
    for (const site of use.sites) {
      if (isApplicable(use.type, reader.uses.kindOf(site)!))
        for (const visitor of visitors) visitor.annotation?.(use, site);
    }
  }
  const byKind: (((node: never) => void)[] | undefined)[] = new Array<undefined>(ts.SyntaxKind.Count).fill(undefined);
  for (const [kinds, visit] of visitors.flatMap((visitor) => visitor.nodes ?? [])) {
    for (const kind of kinds) (byKind[ts.SyntaxKind[kind]] ??= []).push(visit);
  }
  if (byKind.some(Boolean)) {
    walk(ts, file, (node) => {
      const visits = byKind[node.kind];
      for (let index = 0; visits && index < visits.length; index++) visits[index]!(node as never);
    });
  }
  for (const visitor of visitors) visitor.end?.();
  return results;
}
