import type * as ts from "../../compiler/types.js";
import {
  retentionOf,
  showValue,
  targetsOf,
  type AnnotationElement,
  type AnnotationType,
} from "../../model/annotations.js";
import { contains, type Span } from "../../model/findings.js";
import { codeBlock, documentedAnnotationsOf } from "../../read/documented.js";
import { nameNodeOf, nodeAt, symbolOf } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";

/** What ts-apt adds to the compiler's hover. */
export interface Hover {
  /** Markdown, to stand before the documentation. May be empty. */
  readonly code: string;
  /** For the name in a doc tag, which has no hover of the compiler's. */
  readonly whole?: { readonly span: Span; readonly title: string; readonly documentation: string };
  /** To the compiler, an annotation in a doc comment is a JSDoc tag, which it would show whether documented or not. */
  readonly hiddenTags?: readonly string[];
  readonly isDeprecated?: boolean;
}

/** An annotation type's elements and defaults, or a declaration's `@Documented` annotations. */
export function hoverAt(reader: Reader, file: ts.SourceFile, position: number): Hover | undefined {
  const { ts, checker, names, types, uses, deprecations, queries } = reader;
  const use = uses.in(file).find(({ span }) => contains(span, position));
  if (use?.candidate.tag && contains(use.nameSpan, position)) {
    const symbol = symbolOf(use.type);
    const documentation = symbol ? checker.getDocumentation(symbol) : "";
    return {
      code: codeOf(describeType(use.type)),
      whole: { span: use.nameSpan, title: `@${use.type.name}`, documentation },
    };
  }
  const node = nodeAt(ts, file, position);
  if (!node.parent) return undefined;
  const element =
    use &&
    nameNodeOf(node.parent) === node &&
    ts.isPropertyAssignment(node.parent) &&
    use.type.elements.find(({ name }) => name === (node as ts.Identifier).text);
  if (element && node.parent.parent.parent === use.candidate.decorator?.expression)
    return { code: codeOf([describeElement(element)]) };
  const symbol = names.target(names.at(node));
  if (!symbol?.declarations) return undefined;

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
  const hiddenTags = declarations
    .flatMap((declaration) => uses.on(declaration))
    .flatMap(({ candidate }) => candidate.tag?.name.split(".")[0] ?? []);
  const isDeprecated = !!(own ? deprecations.ofDeclaration(own) : deprecations.ofSymbol(symbol, "write"));
  return { code: codeOf(lines), hiddenTags, isDeprecated };
}

function describeType(type: AnnotationType): string[] {
  const targets = targetsOf(type)?.join(", ") ?? "any declaration";
  return [`// ${retentionOf(type)} retention, on ${targets}`, ...type.elements.map(describeElement)];
}

const describeElement = ({ name, type, default: value }: AnnotationElement) =>
  `${name}: ${type.text}${value === undefined ? " // required" : ` = ${showValue(value)}`}`;

const codeOf = (lines: readonly string[]) => (lines.length ? `${codeBlock(lines)}\n` : "");
