// The names in annotations that stand in doc comments. To the compiler they are prose, so editors pass them over.
import type * as ts from "../../compiler/types.js";
import type { AnnotationType } from "../../model/annotations.js";
import type { Span } from "../../model/findings.js";
import { nameNodeOf, namePartsOf, nodeAt, spanOf, symbolOf, unwrap, walk } from "../../read/nodes.js";
import { isMainEntry } from "../../read/packages.js";
import type { Reader } from "../../read/reader.js";
import type { Use } from "../../read/uses.js";

export interface Place extends Span {
  readonly fileName: string;
}

/** A place to which a rename gives the new name, with what has to stand around it. */
export interface Renamed extends Place {
  readonly prefix?: string;
  readonly suffix?: string;
}

export interface DocName extends Renamed {
  /** An import is not followed. */
  readonly symbol: ts.Symbol;
}

/** The annotation type that a call in a tag's values names. The call belongs to no program, so `at` gives its scope. */
export function typeOfCall({ ts, types, names }: Reader, call: ts.Node, at: ts.Node): AnnotationType | undefined {
  return ts.isCallExpression(call) ? types.of(names.named(unwrap(ts, call.expression), at)) : undefined;
}

function namesOf(reader: Reader, { candidate, holder, type }: Use, fileName: string): DocName[] {
  const { ts, names, uses } = reader;
  const { tag } = candidate;
  if (!tag) return [];
  const { at } = uses.nameOf(candidate, holder);
  const found: DocName[] = [];
  const add = (node: ts.Node, symbol: ts.Symbol | undefined, around?: Pick<Renamed, "prefix" | "suffix">) => {
    const { start, end } = spanOf(node);
    if (symbol) found.push({ fileName, start: tag.start + start, end: tag.start + end, symbol, ...around });
  };
  // With a space for its `@`, a tag is an expression.
  const text = ts.parse("tag.ts", ` ${tag.name}${tag.argumentText ?? ""}`);
  walk(ts, text, (node) => {
    const parts = namePartsOf(ts, node);
    if (!parts) return true;
    const { parent } = node;
    const isShorthand = ts.isShorthandPropertyAssignment(parent);
    if (ts.isObjectLiteralElement(parent) && nameNodeOf(parent) === node) {
      const call = parent.parent.parent;
      const owner = call.pos === 0 ? type : typeOfCall(reader, call, at);
      const element = owner?.elements.find(({ name }) => name === parts[0]!.text);
      add(node, element && symbolOf(element), isShorthand ? { suffix: `: ${parts[0]!.text}` } : {});
      if (!isShorthand) return false;
    }
    const path = parts.map((part) => part.text);
    for (const [index, symbol] of names.along(path, at).entries())
      add(parts[index]!, symbol, isShorthand ? { prefix: `${path[0]}: ` } : {});
    return false;
  });
  return found;
}

const docNamesIn = (reader: Reader, file: ts.SourceFile) =>
  reader.uses.in(file).flatMap((use) => namesOf(reader, use, file.fileName));

/** Of `{ max }`, which is two names, this gives the value. */
export const docNameAt = (reader: Reader, file: ts.SourceFile, position: number): DocName | undefined =>
  docNamesIn(reader, file).findLast(({ start, end }) => start <= position && position <= end);

function placeOf(declaration: ts.Node): Place {
  const { fileName } = declaration.getSourceFile();
  const name = nameNodeOf(declaration);
  return { fileName, ...(name ? spanOf(name) : { start: declaration.getStart(), end: declaration.getStart() }) };
}

/** Where the same question can be put to the compiler: the import or declaration behind a name. */
export const anchorOf = ({ symbol }: DocName): Place | undefined => symbol.declarations?.map(placeOf)[0];

/** Undefined unless a name in a doc comment is at the position. */
export function definitionsAt(
  reader: Reader,
  file: ts.SourceFile,
  position: number,
): { span: Span; places: Place[] } | undefined {
  const { names, modules, uses } = reader;
  const name = docNameAt(reader, file, position);
  const use = uses
    .in(file)
    .find(({ candidate, nameSpan }) => candidate.tag && nameSpan.start <= position && position <= nameSpan.end);
  // A built-in annotation needs no import.
  const builtIn = () =>
    names.exportAt([...modules.entries()].find(([specifier]) => isMainEntry(specifier))?.[1], [use!.type.name]);
  const symbol = names.target(name?.symbol ?? (use?.type.builtIn && builtIn()));
  return symbol?.declarations && { span: name ?? use!.nameSpan, places: symbol.declarations.map(placeOf) };
}

/** The names in doc comments whose import or declaration is among the places that the compiler has found. */
function reachedBy<P extends Place>(
  reader: Reader,
  found: readonly P[],
  counts: (place: P, name: ts.Node) => boolean,
): DocName[] {
  const { ts, files, program } = reader;
  const byStart = new Map(found.map((place) => [`${place.start} ${place.fileName}`, place]));
  const texts = [
    ...new Set(found.map(({ fileName, start, end }) => program.sourceOf(fileName)?.text.slice(start, end))),
  ];
  const isReached = (declaration: ts.Node) => {
    const { fileName, start } = placeOf(declaration);
    const place = byStart.get(`${start} ${fileName}`);
    return !!place && counts(place, nodeAt(ts, declaration.getSourceFile(), start));
  };
  const marked = files.ownNames.filter((fileName) => files.mayHaveAnnotations(fileName));
  return [
    ...files.treesWith(marked, (text) => text.includes("/**") && texts.some((name) => name && text.includes(name))),
  ]
    .flatMap((file) => docNamesIn(reader, file))
    .filter(
      ({ symbol, start, fileName }) => !byStart.has(`${start} ${fileName}`) && symbol.declarations?.some(isReached),
    );
}

/** `found` must include the declarations. */
export const referencesBeside = (reader: Reader, found: readonly Place[]): DocName[] =>
  reachedBy(reader, found, () => true);

/** `{ a as b }` and `{ a: b }` declare `b` in an import, an export or a pattern, and `a` in an object. */
export const renamedBeside = (reader: Reader, found: readonly Renamed[]): DocName[] =>
  reachedBy(
    reader,
    found,
    ({ prefix, suffix }, { parent }) => !(reader.ts.isShorthandPropertyAssignment(parent) ? prefix : suffix),
  );
