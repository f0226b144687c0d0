import { isBuiltInName } from "../../runtime/built-in-records.js";
import { messageOf } from "../compiler/diagnostics.js";
import type * as ts from "../compiler/types.js";
import type { Annotation, AnnotationType } from "../model/annotations.js";
import type { CodeName, Finding, Span } from "../model/findings.js";
import { LIMITS } from "../model/limits.js";
import { memo } from "../model/memo.js";
import { isApplicable, type SiteKind } from "../model/targets.js";
import type { AnnotationTypes } from "./annotation-types.js";
import { isFailure, spanIn, type Constant, type Mention, type Scope } from "./constants/result.js";
import type { FileCache, Files } from "./files.js";
import type { Names } from "./names.js";
import { namePartsOf, unwrap, walk } from "./nodes.js";
import type { Records } from "./records.js";
import { spanOfCandidate, type Candidate } from "./scan.js";
import { holdersOf, sitesOf, syntacticKindOf } from "./sites.js";
import type { Values } from "./values.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly files: Files;
  readonly cache: { readonly files: FileCache };
  readonly names: Names;
  readonly types: AnnotationTypes;
  readonly records: Records;
  readonly values: Values;
}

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
  /** Of its values, in characters or parts. */
  readonly size: number;
  readonly findings: readonly Finding[];
  readonly valueSpans: ReadonlyMap<string, Span>;
  readonly mentions: readonly Mention[];
  readonly isUnresolved: boolean;
  readonly sources: readonly ts.SourceFile[];
}

const MOST_TAGS = 10_000;
const NONE: readonly never[] = [];
const isPlaced = (use: Use) => use.sites.length > 0;

/** Reads which decorators and doc tags are annotations, and their values. */
export class Uses {
  private readonly byHolder = new Map<ts.Node, readonly Use[]>();
  private readonly byFile = new Map<ts.SourceFile, readonly Use[]>();

  constructor(private readonly parts: Parts) {}

  in(file: ts.SourceFile): readonly Use[] {
    return memo(this.byFile, file, () =>
      [...this.candidatesIn(file).keys()].flatMap((holder) => this.before(holder, file)),
    );
  }

  /** The uses on a declaration. Those of an annotation type stand on its class and on its constant. */
  on(site: ts.Node): readonly Use[] {
    const { ts, types } = this.parts;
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
      this.parts.records.annotationsOf(site) ??
      this.on(site)
        .map((use) => use.annotation)
        .filter((annotation) => !!annotation)
    );
  }

  kindOf(site: ts.Node): SiteKind | undefined {
    const { ts, types, names } = this.parts;
    const kind = syntacticKindOf(ts, site);
    if (kind !== "class" && !ts.isVariableDeclaration(site)) return kind;
    const isRecorded = kind === "variable" && site.getSourceFile().isDeclarationFile && types.of(names.of(site));
    return isRecorded || types.declarationAt(site) ? "annotation type" : kind;
  }

  /** The names in a candidate, and the node from which they are resolved. */
  nameOf(candidate: Candidate, holder: ts.Node): { path: string[] | undefined; at: ts.Node } {
    const { ts } = this.parts;
    const isOutside = !(candidate.tag && candidate.isStray) && !ts.isSourceFile(holder);
    const at = isOutside ? (ts.isParameter(holder) ? holder.parent.parent : holder.parent) : holder;
    if (candidate.tag) return { path: candidate.tag.name.split("."), at };
    const expression = unwrap(ts, candidate.decorator.expression);
    const parts = namePartsOf(ts, ts.isCallExpression(expression) ? unwrap(ts, expression.expression) : expression);
    return { path: parts?.map((part) => part.text), at };
  }

  /** The annotation type that a candidate names, without a look at its values. */
  identify(
    candidate: Candidate,
    holder: ts.Node,
  ): { type: AnnotationType; symbols: ts.Symbol[]; at: ts.Node } | undefined {
    if (!this.parts.files.usesRuntime && !(candidate.tag && isBuiltInName(candidate.tag.name))) return undefined;
    // It gives the nodes their parents.
    const { names } = this.parts;
    const { path, at } = this.nameOf(candidate, holder);
    if (!path) return undefined;
    const symbols = names.along(path, at);
    const type = this.typeOf(path, symbols, !!candidate.tag);
    return type && { type, symbols, at };
  }

  /** The annotation type that a doc tag of this name would be. */
  typeNamed(name: string, at: ts.Node): AnnotationType | undefined {
    const path = name.split(".");
    return this.typeOf(path, this.parts.names.along(path, at), true);
  }

  /** In a doc comment, a built-in annotation needs no import. */
  private typeOf(path: readonly string[], symbols: readonly ts.Symbol[], isTag: boolean): AnnotationType | undefined {
    const { names, types } = this.parts;
    const name = path.join(".");
    return isTag && !symbols.length && isBuiltInName(name)
      ? types.builtIns.get(name)
      : types.of(names.target(symbols[path.length - 1]));
  }

  private candidatesIn(file: ts.SourceFile): ReadonlyMap<ts.Node, readonly Candidate[]> {
    return this.parts.files.scan(file).candidates;
  }

  private before(holder: ts.Node, file: ts.SourceFile): readonly Use[] {
    const candidates = this.candidatesIn(file).get(holder);
    return candidates
      ? memo(this.byHolder, holder, () =>
          candidates.map((candidate) => this.read(candidate, holder)).filter((use) => !!use),
        )
      : NONE;
  }

  private read(candidate: Candidate, holder: ts.Node): Use | undefined {
    const found = this.identify(candidate, holder);
    if (!found) return undefined;
    const { ts, values } = this.parts;
    const { type, symbols, at } = found;
    const mentions: Mention[] = [];
    const { span, nameSpan, args, scope, malformed } = this.argumentsOf(candidate, {
      text: candidate.source,
      offset: candidate.offset,
      at,
      mentions,
    });
    for (const symbol of symbols) mentions.push({ symbol, span: nameSpan });
    for (const argument of args) this.collectMentions(argument, scope, mentions);
    const valueSpans = new Map<string, Span>();
    const result = malformed ? { findings: malformed } : values.read(type, args, scope, nameSpan, valueSpans);
    const sites = (candidate.tag && candidate.isStray ? NONE : sitesOf(ts, holder)).filter((site) => {
      const kind = syntacticKindOf(ts, site);
      return kind && (kind !== "export" || isApplicable(type, kind));
    });
    const failure = isFailure(result) ? result : undefined;
    const { value, size = 0, sources = NONE } = result as Partial<Constant>;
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
      size,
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
    const { ts } = this.parts;
    if (candidate.decorator) {
      const span = spanOfCandidate(candidate);
      const expression = unwrap(ts, candidate.decorator.expression);
      const call = ts.isCallExpression(expression) ? expression : undefined;
      const nameSpan = { start: span.start, end: call ? call.expression.end + scope.offset : span.end };
      // The parser has reported a half-typed annotation; more would only be noise.
      const isBroken = ts
        .parseErrorsOf(scope.text)
        .some(({ start }) => span.start <= start! + scope.offset && start! + scope.offset <= span.end);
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
      const parsed = this.parts.cache.files.tagArguments;
      if (parsed.size > MOST_TAGS) parsed.clear();
      text = memo(parsed, tag.argumentText, () => ts.parse("tag.ts", `f${tag.argumentText}`));
    } catch {
      return malformed(`they are nested deeper than the limit of ${LIMITS.nesting} levels.`, "notConstant");
    }
    const [error] = ts.parseErrorsOf(text);
    if (error) return malformed(messageOf(error, " "));
    const call = (text.statements[0] as ts.ExpressionStatement).expression;
    if (text.statements.length > 1 || !ts.isCallExpression(call))
      return malformed("they are not one list of arguments.");
    return { ...bare, args: call.arguments, scope: { ...scope, text, offset: tag.nameEnd - 1 } };
  }

  private collectMentions(argument: ts.Expression, scope: Scope, mentions: Mention[]): void {
    const { ts, names } = this.parts;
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
