import type ts from "typescript";
import { commentText, withoutTags } from "../model/doc-tags.js";
import { printFileRecord } from "../model/record-text.js";
import { modifiersOf, type Compiler } from "../read/nodes.js";
import { describeDeprecation, type Deprecation } from "../read/deprecations.js";
import { cloneNode } from "../compiler/classic/internals.js";
import { docCommentOf } from "../read/scan.js";
import { nameOf, sitesOf } from "../read/sites.js";
import type { Replacement } from "./comment-edit.js";
import type { Plan } from "./plan.js";

export interface DeclarationEdit {
  readonly file: ts.SourceFile;
  readonly replacements: Replacement[];
  /** The lines that end the `.d.ts`. */
  readonly trailer: string[];
}

export const erasedTagReplacements = (text: string, plan: Plan): Replacement[] =>
  [...plan.erasedTags].map(([comment, tags]) => ({
    start: comment.start,
    end: comment.end,
    text: withoutTags(text, comment, tags),
  }));

/** Carries out a plan on a `.d.ts`: JSDoc tags for what is deprecated, and the record. */
export function editDeclarations(
  ts: Compiler,
  context: ts.TransformationContext,
  emitted: ts.SourceFile,
  plan: Plan,
): DeclarationEdit {
  const { text } = ts.getOriginalNode(emitted) as ts.SourceFile;
  const erased = erasedTagReplacements(text, plan);
  const blanked: Replacement[] = [];

  const visit = (node: ts.Node): ts.Node => {
    const edited = ts.visitEachChild(node, visit, context);
    const original = originalOf(ts, node);
    const deprecation = original && !ts.isSourceFile(node) && plan.deprecations.get(original);
    if (!deprecation) return edited;
    const tag = tagFor(deprecation);
    if (context.getCompilerOptions().removeComments) return withRawComment(ts, edited, `/** ${tag} */`);
    // Tools read the last doc comment only, so the tag joins the one that is there.
    const comment = docCommentOf(ts, original);
    const written =
      comment &&
      (erased.find(({ start }) => start === comment.start)?.text ?? text.slice(comment.start, comment.end)).trim();
    if (written && /^[\s/*]*@deprecated\b/m.test(written) && comment.end <= original.getStart()) return edited;
    if (comment) blanked.push({ ...comment, text: text.slice(comment.start, comment.end).replace(/[^\r\n]/g, " ") });
    const lines = [...(written ? commentText(written).split("\n") : []), tag];
    const body = lines.length > 1 ? `*\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n ` : `* ${tag} `;
    // A node that the declaration emitter took over unchanged is shared with the JavaScript.
    const own = ts.isParseTreeNode(edited) ? copyOf(ts, edited) : edited;
    return ts.addSyntheticLeadingComment(own, ts.SyntaxKind.MultiLineCommentTrivia, body, true);
  };
  const file = plan.deprecations.size ? (visit(emitted) as ts.SourceFile) : emitted;

  const declared = new Set(
    emitted.statements.flatMap((statement) => sitesOf(ts, statement)).map((node) => declaredNameOf(ts, node)),
  );
  const record = plan.declarationRecord((name) => declared.has(name));
  const imported = new Set(
    emitted.statements.map(
      (statement) => ((statement as ts.ImportDeclaration).moduleSpecifier as ts.StringLiteral | undefined)?.text,
    ),
  );
  // A downstream program loads only the modules that a file imports.
  const needed = new Set(record?.links.flatMap(({ from }) => (from === undefined || imported.has(from) ? [] : from)));
  const trailer = [...needed].map((from) => `import type {} from ${JSON.stringify(from)};`);
  return { file, replacements: [...blanked, ...erased], trailer: record ? [...trailer, printFileRecord(record)] : [] };
}

function declaredNameOf(ts: Compiler, node: ts.Node): string {
  const { name } = node as ts.NamedDeclaration;
  if (name) return "text" in name ? name.text : "";
  return modifiersOf(node).some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword) ? "default" : "";
}

/** The declaration in the source. Some members of a `.d.ts` are made anew, and keep only its name or comment range. */
function originalOf(ts: Compiler, node: ts.Node): ts.Node | undefined {
  const original = ts.getParseTreeNode(node);
  if (original) return ts.isParameter(node) ? undefined : original;
  const name = (node as ts.NamedDeclaration).name;
  const source = name && ts.getParseTreeNode(name)?.parent;
  return source &&
    (ts.isPropertyDeclaration(node) || nameOf(ts, source) === declaredNameOf(ts, node)) &&
    !ts.isVariableDeclaration(node)
    ? source
    : undefined;
}

function tagFor(deprecation: Deprecation): string {
  return `@deprecated ${describeDeprecation(deprecation)}`
    .trim()
    .replace(/\s+/g, " ")
    .replace(/\*\//g, "*\\/")
    .replace(/(?<=\s)@/g, "\\@");
}

const copyOf = (ts: Compiler, node: ts.Node): ts.Node => ts.setTextRange(cloneNode(ts, node), node);

/** `removeComments` drops even added comments, but the printer writes an identifier as it is. */
function withRawComment(ts: Compiler, node: ts.Node, comment: string): ts.Node {
  const { factory } = ts;
  if (ts.isEnumMember(node)) {
    return factory.createEnumMember(factory.createIdentifier(`${comment} ${node.name.getText()}`), node.initializer);
  }
  if (!ts.canHaveModifiers(node)) return node;
  return factory.replaceModifiers(node, [
    factory.createIdentifier(comment) as ts.Node as ts.Modifier,
    ...(ts.getModifiers(node) ?? []),
  ]);
}
