import type * as ts from "../../compiler/types.js";
import { findBuiltIn, type EnumValue } from "../../model/annotations.js";
import type { DeclaredElement } from "../../read/annotation-elements.js";
import type { AnnotationDeclaration } from "../../read/annotation-types.js";
import { isFailure } from "../../read/constants/result.js";
import { hasModifier } from "../../read/nodes.js";
import type { Rule, RuleContext } from "../rule.js";

// Every annotation object has these itself.
const RESERVED = ["annotationType", "equals", ...Object.getOwnPropertyNames(Object.prototype)];

/** Error: an annotation type is declared with something that an annotation cannot have. */
export const annotationDeclaration: Rule = {
  visit: (context) => ({
    end() {
      const { reader, file, error } = context;
      for (const { name, call } of reader.calls.in(file)) {
        if (name !== "annotation" || reader.types.variableOf(call)) continue;
        error(
          "malformedDeclaration",
          call.expression,
          `An annotation takes its name from a constant. Write 'const Name = annotation(...)'.`,
        );
      }
      for (const declaration of reader.types.declaredIn(file)) {
        checkClass(context, declaration);
        checkTargets(context, declaration);
        for (const element of declaration.type.elements as DeclaredElement[])
          checkElement(context, declaration, element);
      }
    },
  }),
};

function checkClass({ ts, error }: RuleContext, { type, call, elementsClass }: AnnotationDeclaration): void {
  if (!elementsClass) {
    if (!call.arguments[0]) return;
    return error(
      "malformedDeclaration",
      call.arguments[0],
      `The elements of '@${type.name}' must be a class of this file, written here or given by its name.`,
    );
  }
  const extra =
    elementsClass.typeParameters?.[0] ??
    elementsClass.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  if (extra) {
    const what = ts.isTypeParameterDeclaration(extra)
      ? "have type parameters. Remove them"
      : "extend a class. Declare each element itself";
    error("malformedDeclaration", extra, `The annotation type '@${type.name}' cannot ${what}.`);
  }
  for (const member of elementsClass.members) {
    const problem = problemOf(ts, member);
    if (problem) error("invalidElement", member.name ?? member, `'@${type.name}' cannot have ${problem}`);
  }
}

function problemOf(ts: ts.Compiler, member: ts.ClassElement): string | undefined {
  const Flag = ts.ModifierFlags;
  const onlyData = (what: string) =>
    `${what}: its elements are plain properties, such as 'size = 1' or 'name!: string'.`;
  if (ts.isSemicolonClassElement(member)) return undefined;
  if (ts.isConstructorDeclaration(member)) return onlyData("a constructor");
  if (ts.isMethodDeclaration(member)) return onlyData("a method");
  if (ts.isAccessor(member) || hasModifier(ts, member, Flag.Accessor)) return onlyData("an accessor");
  if (ts.isClassStaticBlockDeclaration(member) || hasModifier(ts, member, Flag.Static))
    return onlyData("a static member");
  if (!ts.isPropertyDeclaration(member) || ts.isComputedPropertyName(member.name)) return onlyData("a computed name");
  if (ts.isPrivateIdentifier(member.name) || hasModifier(ts, member, Flag.NonPublicAccessibilityModifier))
    return onlyData("a private or protected member");
  if (ts.hasQuestionToken(member)) return `the optional element '${member.name.text}'. Give it a default instead.`;
  if (RESERVED.includes(member.name.text))
    return `an element named '${member.name.text}', which every annotation object has already. Rename it.`;
  return undefined;
}

function checkElement(
  { ts, error, compilerErrors }: RuleContext,
  { type }: AnnotationDeclaration,
  element: DeclaredElement,
): void {
  const node = element.node as ts.PropertyDeclaration;
  if (problemOf(ts, node)) return;
  if (element.refusal?.reason)
    return error(
      "invalidElementType",
      node.name,
      `The element '${element.name}' of '@${type.name}' ${element.refusal.reason}.`,
    );
  const result = element.defaultResult;
  if (!result || !isFailure(result)) return;
  // A default is an initialiser to TypeScript, which checks its names and its type.
  if (compilerErrors.some(({ start }) => node.name.pos <= start! && start! < node.end)) return;
  for (const { code, span, message, fix } of result.findings) error(code, span, message, fix);
}

function checkTargets({ reader, error }: RuleContext, { variable }: AnnotationDeclaration): void {
  const use = reader.uses.on(variable).find(({ annotation }) => annotation && findBuiltIn([annotation], "Target"));
  const targets = (use?.annotation?.values.get("value") as EnumValue[] | undefined) ?? [];
  const repeated = targets.find(({ value }, index) => targets.findIndex((other) => other.value === value) < index);
  if (repeated)
    error("repeatedTarget", use!.valueSpans.get("value")!, `'${repeated.name}' stands in @Target twice. Remove one.`);
}
