// In a doc comment: the annotations that fit after an `@`, and an annotation's elements within its parentheses.
import { BUILT_IN_NAMES } from "../../../runtime/built-in-records.js";
import type * as ts from "../../compiler/types.js";
import type { AnnotationType } from "../../model/annotations.js";
import { parseDocTags, type DocTag } from "../../model/doc-tags.js";
import type { Fix, Span } from "../../model/findings.js";
import { fits, isApplicable, type SiteKind } from "../../model/targets.js";
import { importableIn, importFix } from "../../read/importable.js";
import { modifiersOf, nameNodeOf, nodeAt, plainTextOf } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { declarationsIn, sitesOf } from "../../read/sites.js";
import { typeOfCall } from "./doc-names.js";

export interface Completion {
  readonly name: string;
  readonly kind: "annotation" | "element";
  /** What is written, if not the name. */
  readonly text?: string;
  readonly detail?: string;
  /** The module that it has to be imported from, and the edit that does so. */
  readonly from?: string;
  readonly fix?: Fix;
}

export interface Completions {
  /** What an item replaces. */
  readonly span: Span;
  readonly items: readonly Completion[];
}

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const WORD = "[\\p{ID_Continue}$]*";

/** The doc comment around a position, and the node that it stands before, if any. */
function commentAt(ts: ts.Compiler, file: ts.SourceFile, position: number) {
  const inner = nodeAt(ts, file, position);
  const isLeading = inner !== file && position < inner.getStart();
  if (!isLeading && inner !== file && (ts.isToken(inner) || ts.isLiteralExpression(inner))) return undefined;
  let from = inner.pos;
  ts.forEachChild(inner, ({ end }) => void (from = end <= position ? end : from));
  const match = [...file.text.slice(from, inner.end).matchAll(COMMENT)].find(
    ({ index, 0: text }) => from + index + 2 < position && position <= from + index + text.length - 2,
  );
  if (!match?.[0].startsWith("/**")) return undefined;
  const comment = { start: from + match.index, end: from + match.index + match[0].length };
  let holder = inner;
  while (holder.parent && holder.parent !== file && holder.parent.pos === inner.pos) holder = holder.parent;
  const { parent } = holder;
  if (parent && modifiersOf(parent).length && (ts.isModifierLike(holder) || nameNodeOf(parent) === holder))
    holder = parent;
  const isBeforeNode = isLeading && holder.getWidth() > 0;
  return { comment, holder: isBeforeNode ? holder : undefined, at: isBeforeNode ? holder.parent : inner };
}

export function completionsAt(reader: Reader, file: ts.SourceFile, position: number): Completions | undefined {
  const { ts, uses } = reader;
  reader.bind();
  const { comment, holder, at } = commentAt(ts, file, position) ?? {};
  if (!comment || !at) return undefined;
  const before = file.text.slice(comment.start, position);
  const wordIn = (pattern: string, text: string) => new RegExp(pattern, "u").exec(text)![0].length;
  const span = {
    start: position - wordIn(`${WORD}$`, before.slice(-200)),
    end: position + wordIn(`^${WORD}`, file.text.slice(position, comment.end)),
  };
  const tags = parseDocTags(file.text, comment);
  const open = tags.find((tag) => tag.nameEnd < position && (tag.isUnclosed || position < tag.end));
  if (open) return { span, items: elementsIn(reader, file.text, open, span, at) };
  // A tag starts a line, or follows another.
  const [, gap, owner] =
    new RegExp(`(?:^[ \\t]*(?:/\\*)?\\**|\\)|@[\\w$.]+)([ \\t]*)@((?:${WORD}\\.)*)${WORD}$(?![^])`, "mu").exec(
      before,
    ) ?? [];
  if (gap === undefined) return undefined;
  const isOfModule = tags.some(({ name }) => name === "module");
  const kinds = isOfModule
    ? (["module"] as const)
    : holder && sitesOf(ts, holder).flatMap((site) => uses.kindOf(site) ?? []);
  return { span, items: annotationsFor(reader, file, kinds, owner!.split(".").slice(0, -1), at) };
}

/** Without `kinds`, the declaration is not written yet, and all fit. */
function annotationsFor(
  reader: Reader,
  file: ts.SourceFile,
  kinds: readonly SiteKind[] | undefined,
  owner: string[],
  at: ts.Node,
): Completion[] {
  const { ts, names, types, files } = reader;
  const kind = "annotation" as const;
  const offer = (name: string, type: AnnotationType | undefined) =>
    type && (kinds?.some((one) => isApplicable(type, one)) ?? true) ? [{ name, kind }] : [];
  if (owner.length) {
    const module = names.target(names.along(owner, at)[owner.length - 1]);
    const isModule = module && module.flags & ts.SymbolFlags.Module;
    return isModule ? names.exportsOf(module).flatMap((one) => offer(one.name, types.of(names.target(one)))) : [];
  }
  const taken = new Set([
    ...names.importsOf(file).map(({ name }) => name),
    ...declarationsIn(ts, file).flatMap((node) => plainTextOf(ts, nameNodeOf(node)) ?? []),
  ]);
  const inScope = files.usesRuntime
    ? [...taken].flatMap((name) => offer(name, types.of(names.target(names.inScope(name, at)))))
    : [];
  const importable = importableIn(reader, file.fileName).filter(
    ({ name, isExported, targets }) =>
      isExported && !taken.has(name) && (kinds?.some((one) => fits(targets, one)) ?? true),
  );
  return [
    ...inScope,
    ...BUILT_IN_NAMES.flatMap((name) => (taken.has(name) ? [] : offer(name, reader.uses.typeNamed(name, at)))),
    ...importable.map((one) => ({ name: one.name, kind, from: one.from, fix: importFix(ts, file, one) })),
  ];
}

function elementsIn(reader: Reader, text: string, tag: DocTag, word: Span, at: ts.Node): Completion[] {
  const { ts, uses } = reader;
  const written =
    tag.argumentText ??
    text.slice(tag.nameEnd, word.end).replace(/(?<=[\r\n])\s*\*+/g, (margin) => " ".repeat(margin.length));
  const head = `f${written.slice(0, word.start - tag.nameEnd)}`;
  // A name in the place of the cursor gives the parser something to put in the tree.
  const call = ts.parse("tag.ts", `${head}cursor${written.slice(word.end - tag.nameEnd)}`);
  const node = nodeAt(ts, call, head.length);
  if (!ts.isIdentifier(node)) return [];
  const isKey = ts.isObjectLiteralElement(node.parent) && nameNodeOf(node.parent) === node;
  const object = isKey && ts.isObjectLiteralExpression(node.parent.parent) ? node.parent.parent : undefined;
  const owner = (object ?? node).parent;
  if (!ts.isCallExpression(owner)) return [];
  const type = owner.pos === 0 ? uses.typeNamed(tag.name, at) : typeOfCall(reader, owner, at);
  const given = object?.properties.map((property) => plainTextOf(ts, nameNodeOf(property))) ?? [];
  const hasValue = isKey && ts.isPropertyAssignment(node.parent);
  return (type?.elements ?? [])
    .filter(({ name }) => !given.includes(name))
    .map(({ name, type, required }) => ({
      name,
      kind: "element",
      text: hasValue ? name : isKey ? `${name}: ` : `{ ${name}:  }`,
      detail: required ? type.text : `${type.text}, optional`,
    }));
}
