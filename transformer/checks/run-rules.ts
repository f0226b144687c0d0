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

export interface RuleInput extends Pick<RuleContext, "compilerErrors"> {
  readonly fileName: string;
  /** False if the file has no annotations. */
  readonly isMarked: boolean;
}

const rulesFor = ({ lint }: Options) =>
  RULES.filter(({ keys }) => keys?.some((key) => (lint[key] ?? "off") !== "off") ?? true);

export function prepareRules(reader: Reader, fileNames: readonly string[], options: Options): void {
  for (const rule of rulesFor(options)) rule.prepare?.(reader, fileNames, options);
}

/** Runs every rule over one file, in one walk. */
export function runRules(
  reader: Reader,
  { fileName, isMarked, compilerErrors }: RuleInput,
  options: Options,
): RuleResults {
  const { ts } = reader;
  const levels = options.lint;
  const results = { findings: [] as Finding[], dependsOnProject: false };
  const rules = rulesFor(options).filter((rule) => isMarked || (rule.concerns?.(reader, fileName) ?? rule.keys));
  if (!rules.length) return results;
  const file = reader.program.getSourceFile(fileName)!;
  const suppressions = isMarked ? new Suppressions(reader, file) : undefined;
  const seen = new Set<string>();
  const add = (at: ts.Node | Span, finding: Omit<Finding, "span">) => {
    const span = "start" in at ? at : spanOf(at, file);
    // Two ways may lead to one use, as the name and the signature of a call do.
    const identity = `${span.start} ${finding.key ?? finding.message}`;
    if (seen.has(identity) || (finding.key && suppressions?.silences(finding.key, span.start))) return;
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
    warn: (code, at, message, fix) => add(at, { code, message, fix, severity: "warning" }),
    lint(key, at, message) {
      const severity = levels[key];
      if (severity && severity !== "off") add(at, { code: key, key, message, severity });
    },
    dependsOnProject: () => (results.dependsOnProject = true),
  };
  const visitors = rules.map((rule) => rule.visit(context));

  for (const use of isMarked ? reader.uses.in(file) : []) {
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
