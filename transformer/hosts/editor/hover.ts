import type ts from "typescript";
import {
  retentionOf,
  showValue,
  targetsOf,
  type AnnotationElement,
  type AnnotationType,
} from "../../model/annotations.js";
import { contains } from "../../model/findings.js";
import { nameNodeOf, nodeAt, symbolOf } from "../../read/nodes.js";
import { codeBlock, documentedAnnotationsOf } from "../../read/documented.js";
import type { Reader } from "../../read/reader.js";

/** Adds an annotation type's elements and defaults, or a declaration's `@Documented` annotations, to a hover. */
export function hoverAt(
  reader: Reader,
  file: ts.SourceFile,
  position: number,
  hover: ts.QuickInfo | undefined,
): ts.QuickInfo | undefined {
  const { ts, names, types, uses, deprecations, queries } = reader;
  const use = uses.in(file).find(({ span }) => contains(span, position));
  if (use?.candidate.tag && contains(use.nameSpan, position)) {
    const { start, end } = use.nameSpan;
    const documentation = symbolOf(use.type)?.getDocumentationComment(reader.checker);
    const info = {
      kind: ts.ScriptElementKind.constElement,
      kindModifiers: "",
      textSpan: { start, length: end - start },
      documentation,
    };
    return withCode({ ...info, displayParts: [{ kind: "text", text: `@${use.type.name}` }] }, describeType(use.type));
  }
  if (!hover) return undefined;
  const node = nodeAt(ts, file, position);
  const element =
    use &&
    nameNodeOf(node.parent) === node &&
    ts.isPropertyAssignment(node.parent) &&
    use.type.elements.find(({ name }) => name === (node as ts.Identifier).text);
  if (element && node.parent.parent.parent === use.candidate.decorator?.expression)
    return withCode(hover, [describeElement(element)]);
  const symbol = names.target(names.at(node));
  if (!symbol?.declarations) return hover;

  const callee = nameNodeOf(node.parent) === node && ts.isPropertyAccessExpression(node.parent) ? node.parent : node;
  const chosen =
    ts.isCallExpression(callee.parent) && callee.parent.expression === callee
      ? queries.chosenSignature(callee.parent)
      : undefined;
  const own = symbol.declarations.find(
    (declaration) => declaration === chosen || (declaration === node.parent && ts.isFunctionLike(declaration)),
  );
  const declarations = own ? [own] : symbol.declarations;
  const type = types.of(symbol);
  const lines = type
    ? describeType(type)
    : [...new Set(declarations.flatMap((declaration) => documentedAnnotationsOf(reader, declaration)))];
  // To the service, an annotation in a doc comment is a JSDoc tag, which it would show whether documented or not.
  const written = declarations
    .flatMap((declaration) => uses.on(declaration))
    .map(({ candidate }) => candidate.tag?.name.split(".")[0]);
  const isDeprecated =
    (own ? deprecations.ofDeclaration(own) : deprecations.ofSymbol(symbol, "write")) &&
    !hover.kindModifiers.includes("deprecated");
  const kindModifiers = isDeprecated ? [hover.kindModifiers, "deprecated"].filter(Boolean).join() : hover.kindModifiers;
  return withCode({ ...hover, kindModifiers, tags: hover.tags?.filter(({ name }) => !written.includes(name)) }, lines);
}

function describeType(type: AnnotationType): string[] {
  const targets = targetsOf(type)?.join(", ") ?? "any declaration";
  return [`// ${retentionOf(type)} retention, on ${targets}`, ...type.elements.map(describeElement)];
}

const describeElement = ({ name, type, default: value }: AnnotationElement) =>
  `${name}: ${type.text}${value === undefined ? " // required" : ` = ${showValue(value)}`}`;

function withCode(hover: ts.QuickInfo, lines: readonly string[]): ts.QuickInfo {
  if (!lines.length) return hover;
  return { ...hover, documentation: [{ kind: "text", text: `${codeBlock(lines)}\n` }, ...(hover.documentation ?? [])] };
}
