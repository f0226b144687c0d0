// The names of what one file deprecates.
import type * as ts from "../compiler/types.js";
import { boundNamesOf, unwrap } from "./nodes.js";
import type { Candidate, Scan } from "./scan.js";
import { nameOf, sitesOf } from "./sites.js";

interface Lists {
  /** Those that can stand alone in code, as a function's or a class's can. */
  free: string[];
  members: string[];
  /** The members that neither the default library nor Node declares. Theirs have names as common as `value`. */
  ownMembers: string[];
  /** The own ones but for methods. */
  properties: string[];
  /** Functions, and own methods. */
  functions: string[];
  /** The members that an object of options may have: the own ones, and the optional ones. */
  keys: string[];
  /** Those of which the compiler does not flag every use. */
  unflagged: string[];
  /** The specifiers of whole modules. */
  modules: string[];
}

export type NameList = keyof Lists;

export interface Found extends Lists {
  /** Exports under another name. */
  renamings: [from: string, to: string][];
  /** Whether something that can be called has `@Deprecated`, of which the compiler knows nothing. */
  hasAnnotatedSignature: boolean;
  hasAnnotatedMember: boolean;
}

/** Among the modules if a file is deprecated, which many specifiers can lead to. */
export const ANY_MODULE = "*";

const MODIFIERS =
  "((?:(?:export|declare|default|public|protected|private|static|readonly|abstract|override|async|get|set)\\s+)*)";
const KEYWORD = "(function|class|interface|type|enum|namespace|module|var|let|const)\\s+";
/** The head of a declaration that has one plain name. A list of variables has a comma on its line. */
const SIMPLE_HEAD = new RegExp(
  `\\s*${MODIFIERS}(?:${KEYWORD})?(?:([\\w$]+)|["']([^"'\\\\]+)["'])(?=\\s*([?!]?[(<:={;,])|\\s+(?:extends|implements)\\b)`,
  "y",
);

/** The compiler passes over a comment that does not start its line, and over a tag with a colon. */
function isFlagged(text: string, tag: number): boolean {
  const start = text.lastIndexOf("/**", tag);
  return (
    !text.slice(text.lastIndexOf("\n", start) + 1, start).trim() && /[\s*]/.test(text[tag + "@deprecated".length]!)
  );
}

/** It flags a name only if all its declarations have the tag, and those of another kind do not count for ts-apt. */
function isMerged(text: string, name: string): boolean {
  const declarations = text.matchAll(
    new RegExp(`\\b${KEYWORD}${name.replaceAll("$", "\\$")}(\\s*[(<:={;]|\\s+(extends|implements)\\b)`, "g"),
  );
  return new Set([...declarations].map(([, keyword]) => keyword)).size > 1;
}

/** Libraries have thousands of tags, and their trees can be costly to get. False if a tag needs the tree. */
export function readText(
  text: string,
  found: Found,
  { isLibrary, isPlatform }: Record<"isLibrary" | "isPlatform", boolean>,
): boolean {
  for (let at = text.indexOf("@deprecated"); at >= 0; at = text.indexOf("@deprecated", at + 1)) {
    const end = text.indexOf("*/", at);
    // A tag in a line comment is no tag, and one before a signature without a name is found at each call.
    if (!isLibrary && text.slice(text.lastIndexOf("/**", at), end).includes("@module")) return false;
    if (end < 0 || /^\s*(?:new\s*)?[(<]/.test(text.slice(end + 2, end + 40))) {
      found.hasAnnotatedSignature ||= end >= 0 && !isPlatform && !isFlagged(text, at);
      continue;
    }
    SIMPLE_HEAD.lastIndex = end + 2;
    const [, modifiers = "", keyword, plain, name = plain, next = ""] = SIMPLE_HEAD.exec(text) ?? [];
    // The standard library has no lists of variables.
    const isVariable = !isLibrary && (keyword === "var" || keyword === "let" || keyword === "const");
    const rest = isVariable ? /.*/.exec(text.slice(SIMPLE_HEAD.lastIndex, SIMPLE_HEAD.lastIndex + 400))![0] : "";
    if (!name || /^(export|import|default|const)$/.test(name) || (isVariable && !/^[^,]*;\s*$/.test(rest)))
      return false;
    if (keyword === "module" && !plain) {
      found.modules.push(name);
      continue;
    }
    (keyword ? found.free : found.members).push(name);
    // In a list of exports, a name is followed as a member of an enum is.
    if (!keyword && next === ",") found.free.push(name);
    if (!keyword && !/[(<]/.test(next)) found.properties.push(name);
    if (keyword ? keyword === "function" : !isPlatform && /[(<]/.test(next)) found.functions.push(name);
    if (next.startsWith("?")) found.keys.push(name);
    if (/\bdefault\b/.test(modifiers)) found.renamings.push([name, "default"]);
    // It passes over what qualifies a type, members of enums as types, and halves of accessors.
    const isPassedOver = keyword
      ? /^(namespace|module|enum)$/.test(keyword)
      : !isLibrary && (/[gs]et\s/.test(modifiers) || /^[=,]/.test(next));
    if (isPassedOver || (!isLibrary && !isFlagged(text, at)) || (keyword && !isPlatform && isMerged(text, name)))
      found.unflagged.push(name);
    found.hasAnnotatedSignature ||= !isPlatform && /[(<]/.test(next) && !isFlagged(text, at);
  }
  return true;
}

export function readTree(
  ts: ts.Compiler,
  file: ts.SourceFile,
  scan: Scan,
  found: Found,
  { isAliased, isPlatform }: Record<"isAliased" | "isPlatform", boolean>,
): void {
  const { text } = file;
  const namesOf = (site: ts.Node): string[] => {
    if (ts.isVariableDeclaration(site)) return boundNamesOf(ts, site.name).map(({ text }) => text);
    const assigned = ts.isExpressionStatement(site) && ts.isBinaryExpression(site.expression) && site.expression.left;
    return [nameOf(ts, assigned || site)];
  };
  const isPlain = (site: ts.Node) =>
    ts.isVariableDeclaration(site) ||
    ts.isClassLike(site) ||
    ts.isInterfaceDeclaration(site) ||
    ts.isTypeAliasDeclaration(site) ||
    ts.isPropertyDeclaration(site) ||
    ts.isPropertySignature(site) ||
    ts.isParameter(site) ||
    ts.isPropertyAssignment(site) ||
    isSignature(site);
  const isSignature = (site: ts.Node) => ts.isFunctionLike(site) && !ts.isAccessor(site);
  const add = (holder: ts.Node, isSeen: boolean) => {
    const isMember =
      ts.isClassElement(holder) || ts.isTypeElement(holder) || ts.isEnumMember(holder) || ts.isParameter(holder);
    for (const site of sitesOf(ts, holder)) {
      if (ts.isSourceFile(site) || (ts.isModuleDeclaration(site) && ts.isStringLiteral(site.name))) {
        found.modules.push(ts.isSourceFile(site) || /^\.|\*/.test(site.name.text) ? ANY_MODULE : site.name.text);
        continue;
      }
      const names = namesOf(site);
      (isMember ? found.members : found.free).push(...names);
      if (isMember && !isSignature(site)) found.properties.push(...names);
      if (isSignature(site) && !(isMember && isPlatform)) found.functions.push(...names);
      if (isMember && ts.hasQuestionToken(site)) found.keys.push(...names);
      if (ts.getCombinedModifierFlags(site as ts.Declaration) & ts.ModifierFlags.Default)
        found.renamings.push([names[0]!, "default"]);
      const isMixed = (name: string) => !isMember && !isPlatform && /^[\w$]+$/.test(name) && isMerged(text, name);
      found.unflagged.push(...(isSeen && isPlain(site) ? names.filter(isMixed) : names));
      found.hasAnnotatedSignature ||= !isSeen && isSignature(site);
      found.hasAnnotatedMember ||= !isSeen && isMember;
    }
  };
  const isDeprecated = ({ decorator, tag, source }: Candidate) =>
    isAliased || (tag?.name ?? decorator!.getText(source)).includes("Deprecated");
  for (const [holder, { start }] of scan.deprecatedComments)
    add(holder, isFlagged(text, text.indexOf("@deprecated", start)));
  for (const [holder, candidates] of scan.candidates) if (candidates.some(isDeprecated)) add(holder, false);

  // An annotation type is deprecated on its class, and used by the name of its constant.
  const visit = (node: ts.Node): void => {
    if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, visit);
    for (const variable of ts.isVariableStatement(node) ? node.declarationList.declarations : []) {
      if (variable.initializer && ts.isCallExpression(unwrap(ts, variable.initializer))) add(variable, false);
    }
  };
  if ([...scan.candidates].some(([holder, candidates]) => ts.isClassLike(holder) && candidates.some(isDeprecated)))
    file.statements.forEach(visit);
}
