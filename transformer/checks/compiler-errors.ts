// TypeScript's own errors that annotations lift or silence.
import type * as ts from "../compiler/types.js";
import type { LintKey, Options } from "../model/options.js";
import { importBindingsOf } from "../read/imports.js";
import { boundNamesOf, nameNodeOf, nodeAt } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { sitesOf } from "../read/sites.js";
import { Suppressions } from "../read/suppressions.js";

const UNUSED = [6133, 6138, 6192, 6196, 6198, 6199, 6205];
/** Unreachable code, and a label. */
const NOT_REACHED = [7027, 7028];
const UNUSED_NAME = 6133;
/** Of all the names in an import, a pattern or a list of variables. */
const ALL_UNUSED = [6192, 6198, 6199];
const FALLTHROUGH = 7029;
/** In TypeScript, and in JavaScript. */
const MISSING_OVERRIDE = [4114, 4115, 4116, 4119, 4120];
const UNRESOLVED = [2304, 2339, 2503, 2551, 2552, 2580, 2591, 2662, 2663, 2693, 2694, 2708, 18004];
const USED_TOO_EARLY = [2448, 2449, 2450];

export const keyOfCompilerError = ({ code }: ts.Diagnostic): LintKey | undefined =>
  UNUSED.includes(code) || NOT_REACHED.includes(code) ? "unused" : code === FALLTHROUGH ? "fallthrough" : undefined;

export const isMissingOverride = ({ code }: ts.Diagnostic): boolean => MISSING_OVERRIDE.includes(code);

export const isUnresolvedName = ({ code }: ts.Diagnostic): boolean => UNRESOLVED.includes(code);

/** The errors that still hold in a file with annotations. */
export function filterCompilerErrors(
  reader: Reader,
  file: ts.SourceFile,
  levels: Options["lint"],
  errors: readonly ts.Diagnostic[],
): readonly ts.Diagnostic[] {
  const { ts, uses } = reader;
  const suppressions = new Suppressions(reader, file);
  const holds = (error: ts.Diagnostic, start: number): boolean => {
    const key = keyOfCompilerError(error);
    // With a level of its own, the key's rule reports in TypeScript's place.
    if (key) return !levels[key] && !suppressions.silences(key, start);
    if (isMissingOverride(error)) {
      const member = ts.findAncestor(
        nodeAt(ts, file, start),
        (node) => ts.isClassElement(node) || ts.isParameter(node),
      )!;
      const declarations = reader.names.of(member)?.declarations ?? [member];
      return !declarations.some((declaration) => uses.on(declaration).some((use) => use.type.builtIn === "Override"));
    }
    if (!USED_TOO_EARLY.includes(error.code)) return true;
    // A default is part of the annotation's declaration, and is never evaluated.
    const property = ts.findAncestor(nodeAt(ts, file, start), ts.isPropertyDeclaration);
    return !property || !reader.types.declarationAt(property.parent);
  };
  return withoutMentioned(reader, file, errors).filter(
    (error) => error.file?.fileName !== file.fileName || error.start === undefined || holds(error, error.start),
  );
}

/** The compiler never sees an annotation, and calls a name unused that only an annotation uses. */
export function withoutMentioned(
  { ts, uses }: Reader,
  file: ts.SourceFile,
  errors: readonly ts.Diagnostic[],
): ts.Diagnostic[] {
  let mentioned: Set<ts.Node | undefined> | undefined;
  const isMentioned = (name: ts.Node) =>
    (mentioned ??= new Set(
      [...new Set(uses.in(file).flatMap((use) => use.mentions.map(({ symbol }) => symbol)))].flatMap(
        (symbol) => symbol.declarations?.map(nameNodeOf) ?? [],
      ),
    )).has(name);
  const namesAt = (start: number, end: number): ts.Node[] => {
    const outer = ts.findAncestor(nodeAt(ts, file, start), (node) => node.end >= end)!;
    if (ts.isMemberName(outer)) return [outer];
    const statement = ts.findAncestor(outer, ts.isImportDeclaration);
    if (statement)
      return importBindingsOf(ts, file).flatMap((binding) =>
        binding.statement === statement && binding.node.name!.end > start && binding.node.name!.end <= end
          ? binding.node.name!
          : [],
      );
    return sitesOf(ts, outer).flatMap((site) => boundNamesOf(ts, nameNodeOf(site) ?? site));
  };
  return errors.flatMap((error) => {
    if (!UNUSED.includes(error.code) || !uses.in(file).length) return error;
    const names = namesAt(error.start!, error.start! + error.length!);
    if (!names.some(isMentioned)) return error;
    return (ALL_UNUSED.includes(error.code) ? names.filter((name) => !isMentioned(name)) : []).map((name) => ({
      ...error,
      code: UNUSED_NAME,
      start: name.getStart(file),
      length: name.getWidth(file),
      messageText: `'${name.getText(file)}' is declared but its value is never read.`,
    }));
  });
}
