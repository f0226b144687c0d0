// TypeScript's own errors that annotations lift or silence.
import type ts from "typescript";
import { contains } from "../model/findings.js";
import type { LintKey, Options } from "../model/options.js";
import { modifiersOf, nodeAt } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { Suppressions } from "../read/suppressions.js";

const UNUSED = [6133, 6138, 6192, 6196, 6198, 6199, 6205, 7027, 7028];
const FALLTHROUGH = 7029;
const MISSING_OVERRIDE = [4114, 4115, 4116];
// A name that does not resolve. Every other error inside an annotation concerns a
// decorator call that is never made, and ts-apt checks the values itself.
const UNRESOLVED = [2304, 2339, 2503, 2551, 2552, 2580, 2591, 2662, 2663, 2693, 2694, 2708, 18004];
// Objections to a decorator that are reported outside it, on the decorated declaration or its types.
const TO_DECORATING = [1206, 1207, 1249, 1272, 8038, 18036];
const TO_TYPE_IN_SIGNATURE = 1272;
const USED_TOO_EARLY = [2448, 2449, 2450];

export const keyOfCompilerError = ({ code }: ts.Diagnostic): LintKey | undefined =>
  UNUSED.includes(code) ? "unused" : code === FALLTHROUGH ? "fallthrough" : undefined;

export const isMissingOverride = ({ code }: ts.Diagnostic): boolean => MISSING_OVERRIDE.includes(code);

export const isUnresolvedName = ({ code }: ts.Diagnostic): boolean => UNRESOLVED.includes(code);

/** The errors that still hold in a file with annotations. */
export function filterCompilerErrors(
  reader: Reader,
  file: ts.SourceFile,
  levels: Options["lint"],
  errors: readonly ts.Diagnostic[],
): readonly ts.Diagnostic[] {
  if (!errors.length) return errors;
  const { ts, uses } = reader;
  const suppressions = new Suppressions(reader, file);
  const annotations = new Set<ts.Node | undefined>(uses.in(file).map((use) => use.candidate.decorator));
  const isAnnotation = (node: ts.Node) => annotations.has(node);
  const hasOnlyAnnotations = (node: ts.Node) => modifiersOf(node).filter(ts.isDecorator).every(isAnnotation);

  const holds = (error: ts.Diagnostic, start: number): boolean => {
    const key = keyOfCompilerError(error);
    // With a level of its own, the key's rule reports in TypeScript's place.
    if (key) return !levels[key] && !suppressions.silences(key, start);
    if (!annotations.size) return true;
    const node = nodeAt(ts, file, start);
    if (isMissingOverride(error)) {
      const member = ts.findAncestor(node, (outer) => ts.isClassElement(outer) || ts.isParameter(outer))!;
      const declarations = reader.names.of(member)?.declarations ?? [member];
      return !declarations.some((declaration) => uses.on(declaration).some((use) => use.type.builtIn === "Override"));
    }
    const decorated = ts.findAncestor(node, (outer) => modifiersOf(outer).some(ts.isDecorator));
    // TypeScript objects once, at the first decorator, which may be an annotation beside an ordinary one.
    if (TO_DECORATING.includes(error.code) && decorated) {
      const parameters =
        error.code === TO_TYPE_IN_SIGNATURE && ts.isFunctionLike(decorated) ? decorated.parameters : [];
      return ![decorated, ...parameters].every(hasOnlyAnnotations) && !isPlaceLegal(decorated);
    }
    const annotation = ts.findAncestor(node, isAnnotation);
    if (annotation && contains({ start: annotation.getStart(file), end: annotation.end }, start))
      return isUnresolvedName(error);
    return !USED_TOO_EARLY.includes(error.code) || !isInNestedDefault(node);
  };

  /** Under experimentalDecorators only one of a getter and setter may have decorators; annotations do not count. */
  const isPlaceLegal = (node: ts.Node): boolean => {
    if (
      !ts.isAccessor(node) ||
      !reader.options.experimentalDecorators ||
      !node.body ||
      ts.isPrivateIdentifier(node.name)
    )
      return false;
    const pair = reader.names.of(node)?.declarations ?? [];
    return (
      pair.length > 1 &&
      pair.some((other) => other !== node && modifiersOf(other).some(isAnnotation) && hasOnlyAnnotations(other))
    );
  };

  /** A default is part of the annotation's declaration, and is never evaluated. */
  const isInNestedDefault = (node: ts.Node): boolean => {
    const property = ts.findAncestor(node, ts.isPropertyDeclaration);
    return !!property && !!reader.types.declarationAt(property.parent);
  };

  return errors.filter((error) => error.file !== file || error.start === undefined || holds(error, error.start));
}

/**
 * The declarations whose decorators are all valid annotations. TypeScript's check of those could only find errors that
 * the filter drops, and resolving their overloads would cost more than all of ts-apt's own work.
 */
export function holdersToSpare({ ts, uses }: Reader, file: ts.SourceFile): ts.Node[] {
  const counts = new Map<ts.Node, number>();
  for (const { candidate, holder, annotation } of uses.in(file)) {
    if (candidate.decorator && annotation) counts.set(holder, (counts.get(holder) ?? 0) + 1);
  }
  return [...counts.keys()].filter(
    (holder) => modifiersOf(holder).filter(ts.isDecorator).length === counts.get(holder),
  );
}
