import type ts from "typescript";
import { isBuiltInName } from "../../runtime/built-in-records.js";
import type { Annotation, AnnotationType } from "../model/annotations.js";
import type { CodeName, Finding, Span } from "../model/findings.js";
import { LIMITS } from "../model/limits.js";
import type { SiteKind } from "../model/targets.js";
import { memo, namePartsOf, spanOf, unwrap, walk } from "./nodes.js";
import { isFailure, spanIn, type Constant, type Mention, type Scope } from "./constants/result.js";
import { parseErrorsOf } from "../compiler/classic/internals.js";
import type { Reader } from "./reader.js";
import type { Candidate } from "./scan.js";
import { holdersOf, sitesOf, syntacticKindOf } from "./sites.js";

/** An annotation as it is written in a file. */
export interface Use {
  readonly type: AnnotationType;
  readonly candidate: Candidate;
  /** The node that it is written before. */
  readonly holder: ts.Node;
  /** The declarations that it applies to; none where no annotation can stand. */
  readonly sites: readonly ts.Node[];
  readonly span: Span;
  /** From the `@` to the end of the name. */
  readonly nameSpan: Span;
  /** Undefined if a value has an error. */
  readonly annotation: Annotation | undefined;
  readonly findings: readonly Finding[];
  readonly valueSpans: ReadonlyMap<string, Span>;
  readonly mentions: readonly Mention[];
  readonly isUnresolved: boolean;
  readonly sources: readonly ts.SourceFile[];
}

const NONE: readonly never[] = [];
const isPlaced = (use: Use) => use.sites.length > 0;

/** Reads which decorators and doc tags are annotations, and their values. */
export class Uses {
  private readonly byHolder = new Map<ts.Node, readonly Use[]>();
  private readonly byFile = new Map<ts.SourceFile, readonly Use[]>();

  constructor(private readonly reader: Reader) {}

  in(file: ts.SourceFile): readonly Use[] {
    return memo(this.byFile, file, () =>
      [...this.candidatesIn(file).keys()].flatMap((holder) => this.before(holder, file)),
    );
  }

  /** The uses on a declaration. Those of an annotation type stand on its class and on its constant. */
  on(site: ts.Node): readonly Use[] {
    const { ts, types } = this.reader;
    const file = site.getSourceFile();
    if (!this.candidatesIn(file).size) return NONE;
    const declared = (ts.isVariableDeclaration(site) || ts.isClassLike(site)) && types.declarationAt(site);
    const holders = declared ? [declared.elementsClass, ...holdersOf(ts, declared.variable)] : holdersOf(ts, site);
    const uses =
      holders.length === 1
        ? this.before(site, file)
        : holders.flatMap((holder) => (holder ? this.before(holder, file) : NONE));
    return uses.every(isPlaced) ? uses : uses.filter(isPlaced);
  }

  /** The valid annotations of a declaration, from source or from a library's record. */
  annotationsOf(site: ts.Node): readonly Annotation[] {
    return (
      this.reader.records.annotationsOf(site) ??
      this.on(site)
        .map((use) => use.annotation)
        .filter((annotation) => !!annotation)
    );
  }

  kindOf(site: ts.Node): SiteKind | undefined {
    const { ts, types, names } = this.reader;
    const kind = syntacticKindOf(ts, site);
    if (kind !== "class" && !ts.isVariableDeclaration(site)) return kind;
    const isRecorded = kind === "variable" && site.getSourceFile().isDeclarationFile && types.of(names.of(site));
    return isRecorded || types.declarationAt(site) ? "annotation type" : kind;
  }

  /** The names in a candidate, and the node from which they are resolved. */
  nameOf(candidate: Candidate, holder: ts.Node): { path: string[] | undefined; at: ts.Node } {
    const { ts } = this.reader;
    if (candidate.tag) {
      const isOutside = !candidate.isStray && !ts.isSourceFile(holder);
      const at = isOutside ? (ts.isParameter(holder) ? holder.parent.parent : holder.parent) : holder;
      return { path: candidate.tag.name.split("."), at };
    }
    const expression = unwrap(ts, candidate.decorator.expression);
    const parts = namePartsOf(ts, ts.isCallExpression(expression) ? unwrap(ts, expression.expression) : expression);
    return { path: parts?.map((part) => part.text), at: candidate.decorator };
  }

  private candidatesIn(file: ts.SourceFile): ReadonlyMap<ts.Node, readonly Candidate[]> {
    return this.reader.scan(file).candidates;
  }

  private before(holder: ts.Node, file: ts.SourceFile): readonly Use[] {
    const candidates = this.candidatesIn(file).get(holder);
    return candidates
      ? memo(this.byHolder, holder, () =>
          candidates.map((candidate) => this.read(candidate, holder, file)).filter((use) => !!use),
        )
      : NONE;
  }

  private read(candidate: Candidate, holder: ts.Node, file: ts.SourceFile): Use | undefined {
    if (!this.reader.usesRuntime && !(candidate.tag && isBuiltInName(candidate.tag.name))) return undefined;
    const { ts, names, types, values } = this.reader;
    const { path, at } = this.nameOf(candidate, holder);
    if (!path) return undefined;
    const symbols = names.along(path, at);
    const name = path.join(".");
    const isBuiltIn = candidate.tag && !symbols.length && isBuiltInName(name);
    const type = isBuiltIn ? types.builtIns.get(name) : types.of(names.target(symbols[path.length - 1]));
    if (!type) return undefined;

    const mentions: Mention[] = [];
    const { span, nameSpan, args, scope, malformed } = this.argumentsOf(candidate, {
      text: file,
      offset: 0,
      at,
      mentions,
    });
    for (const symbol of symbols) mentions.push({ symbol, span: nameSpan });
    for (const argument of args) this.collectMentions(argument, scope, mentions);
    const valueSpans = new Map<string, Span>();
    const result = malformed ? { findings: malformed } : values.read(type, args, scope, nameSpan, valueSpans);
    const sites = sitesOf(ts, holder).filter(
      (site) => syntacticKindOf(ts, site) && !(candidate.tag && candidate.isStray),
    );
    const failure = isFailure(result) ? result : undefined;
    const { value, sources = NONE } = result as Partial<Constant>;
    const annotation = value as Annotation | undefined;
    const findings = failure?.findings ?? NONE;
    const isUnresolved = !!failure?.isUnresolved;
    return {
      type,
      candidate,
      holder,
      sites,
      span,
      nameSpan,
      annotation,
      findings,
      valueSpans,
      mentions,
      isUnresolved,
      sources,
    };
  }

  private argumentsOf(
    candidate: Candidate,
    scope: Scope,
  ): { span: Span; nameSpan: Span; args: readonly ts.Expression[]; scope: Scope; malformed?: Finding[] } {
    const { ts } = this.reader;
    if (candidate.decorator) {
      const span = spanOf(candidate.decorator, scope.text);
      const expression = unwrap(ts, candidate.decorator.expression);
      const call = ts.isCallExpression(expression) ? expression : undefined;
      const nameSpan = { start: span.start, end: call ? call.expression.end : span.end };
      // The parser has reported a half-typed annotation; more would only be noise.
      const isBroken = parseErrorsOf(scope.text).some(({ start }) => span.start <= start! && start! <= span.end);
      return { span, nameSpan, args: call?.arguments ?? NONE, scope, malformed: isBroken ? [] : undefined };
    }
    const { tag } = candidate;
    const bare = {
      span: { start: tag.start, end: tag.end },
      nameSpan: { start: tag.start, end: tag.nameEnd },
      args: NONE,
      scope,
    };
    const malformed = (problem: string, code: CodeName = "malformedUse") => ({
      ...bare,
      malformed: [{ code, message: `The values of '@${tag.name}' cannot be read: ${problem}`, span: bare.span }],
    });
    if (tag.isUnclosed) return malformed("a parenthesis or quote is not closed before the comment ends.");
    if (tag.argumentText === undefined) return bare;
    let text: ts.SourceFile;
    try {
      text = ts.createSourceFile("tag.ts", `f${tag.argumentText}`, ts.ScriptTarget.Latest, true);
    } catch {
      return malformed(`they are nested deeper than the limit of ${LIMITS.nesting} levels.`, "notConstant");
    }
    const [error] = parseErrorsOf(text);
    if (error) return malformed(ts.flattenDiagnosticMessageText(error.messageText, " "));
    const call = (text.statements[0] as ts.ExpressionStatement).expression;
    if (text.statements.length > 1 || !ts.isCallExpression(call))
      return malformed("they are not one list of arguments.");
    return { ...bare, args: call.arguments, scope: { ...scope, text, offset: tag.nameEnd - 1 } };
  }

  private collectMentions(argument: ts.Expression, scope: Scope, mentions: Mention[]): void {
    const { ts, names } = this.reader;
    walk(ts, argument, (node) => {
      if (ts.isPropertyAssignment(node.parent) && node.parent.name === node) return false;
      const parts = namePartsOf(ts, node);
      if (!parts) return true;
      const symbols = names.along(
        parts.map((part) => part.text),
        scope.at,
      );
      symbols.forEach((symbol, index) => mentions.push({ symbol, span: spanIn(scope, parts[index]!) }));
      return false;
    });
  }
}
