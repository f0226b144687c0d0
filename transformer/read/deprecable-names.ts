// The names that may be deprecated, by text and syntax alone. Only these are worth a question to the checker.
import type * as ts from "../compiler/types.js";
import { ListMemo } from "../model/memo.js";
import { isRuntimeFile, type Files } from "./files.js";
import { boundNamesOf, unwrap } from "./nodes.js";
import type { Candidate, Scan } from "./scan.js";
import { nameOf, sitesOf } from "./sites.js";

export interface DeprecableNames<List = ReadonlySet<string>> {
  /** Those that can stand alone in code, as a function's or a class's can. */
  readonly free: List;
  readonly members: List;
  /** The members among them that the project itself declares. */
  readonly ownMembers: List;
  /** Those with `@Deprecated` in source, of which the compiler knows nothing. */
  readonly annotated: List;
  /** Whether something that can be called is among these. */
  readonly hasAnnotatedSignature: boolean;
}

/** Among the names if a whole module is deprecated. */
export const ANY_MODULE = "*";

type Found = { -readonly [K in keyof DeprecableNames]: DeprecableNames<string[]>[K] };

const GIVES_OTHER_NAME = /\bDeprecated\s+as\b|(?:[=:]|default)\s*(?:[\w$]+\.)*Deprecated\b/;
const EXPORT_LIST = /\bexport\s*(?:type\s*)?\{(?:[^}/]|\/\*[^]*?\*\/|\/)*?\}/g;
const RENAMED = /\sas\s+([^\s,}/]+)/g;
const MODIFIERS =
  "(?:(?:export|declare|default|public|protected|private|static|readonly|abstract|override|async|get|set)\\s+)*";
const KEYWORD = "(function|class|interface|type|enum|namespace|var|let|const)\\s+";
/** The head of a declaration that has one plain name. A list of variables has a comma on its line. */
const SIMPLE_HEAD = new RegExp(
  `\\s*${MODIFIERS}(?:${KEYWORD})?(?:([\\w$]+)|"([^"\\\\]+)")(?=\\s*[?!]?[(<:={;,]|\\s+extends\\b)`,
  "y",
);

/** Collects the names of whole programs, and keeps those of each file while it is unchanged. */
export class DeprecableNameCache {
  private readonly aliasing = new ListMemo<ts.SourceText, boolean>();
  private readonly found = [false, true].map(() => new ListMemo<ts.SourceText, Found | undefined>());
  /** Most edits change no name, and then the union is the last program's. */
  private last: { found: unknown; names: DeprecableNames } | undefined;

  constructor(private readonly ts: ts.Compiler) {}

  /** `written` gives a file's text as the user wrote it. */
  collect(program: ts.Program, files: Files, written: (fileName: string) => ts.SourceText): DeprecableNames {
    const givesOtherName = (source: ts.SourceText) =>
      source.text.includes("Deprecated") &&
      !program.isDefaultLibrary(source.fileName) &&
      !isRuntimeFile(source) &&
      GIVES_OTHER_NAME.test(source.text);
    const isAliased = this.aliasing
      .of(program.sources, ({ fileName }) => givesOtherName(written(fileName)))
      .includes(true);
    const found = this.found[+isAliased]!.of(program.sources, (source) =>
      this.read(program, files, source, written(source.fileName), isAliased),
    );
    if (this.last?.found === found) return this.last.names;
    const parts = found.filter((part) => !!part);
    const union = (list: "free" | "members" | "ownMembers" | "annotated") =>
      new Set(parts.flatMap((part) => part[list]));
    const hasAnnotatedSignature = parts.some((part) => part.hasAnnotatedSignature);
    const names = {
      free: union("free").add("default"),
      members: union("members"),
      ownMembers: union("ownMembers"),
      annotated: union("annotated"),
      hasAnnotatedSignature,
    };
    this.last = { found, names };
    return names;
  }

  private read(
    program: ts.Program,
    files: Files,
    source: ts.SourceText,
    written: ts.SourceText,
    isAliased: boolean,
  ): Found | undefined {
    const { fileName } = source;
    const found: Found = { free: [], members: [], ownMembers: [], annotated: [], hasAnnotatedSignature: false };
    const isLibrary = program.isDefaultLibrary(fileName);
    const mayBeAnnotated =
      !isLibrary &&
      !files.record(fileName) &&
      (isAliased ? written.text.includes("@") : /@(?:[\w$(]+\.?)?Deprecated\b/.test(written.text));
    // A re-export may give something deprecated another name.
    if (!isLibrary && source.text.includes(" as "))
      for (const [list] of source.text.matchAll(EXPORT_LIST))
        for (const [, name] of list.matchAll(RENAMED)) found.free.push(name!);
    if (mayBeAnnotated || !readText(source.text, found, isLibrary)) {
      const file = program.getSourceFile(fileName)!;
      readTree(this.ts, file, files.scan(file), isAliased, found);
    }
    if (files.isOwn(fileName)) found.ownMembers = found.members;
    return found.free.length || found.members.length ? found : undefined;
  }
}

/** Libraries have thousands of tags, and their trees can be costly to get. False if a tag needs the tree. */
function readText(text: string, found: Found, isLibrary: boolean): boolean {
  for (let at = text.indexOf("@deprecated"); at >= 0; at = text.indexOf("@deprecated", at + 1)) {
    const end = text.indexOf("*/", at);
    // A tag in a line comment is no tag, and one before a signature without a name is found at each call.
    if (text.slice(text.lastIndexOf("/**", at), end).includes("@module")) return false;
    if (end < 0 || /^\s*(?:new\s*)?[(<]/.test(text.slice(end + 2, end + 40))) continue;
    SIMPLE_HEAD.lastIndex = end + 2;
    const [, keyword, plain, name = plain] = SIMPLE_HEAD.exec(text) ?? [];
    // The standard library has no lists of variables.
    const isVariable = !isLibrary && (keyword === "var" || keyword === "let" || keyword === "const");
    const rest = isVariable ? /.*/.exec(text.slice(SIMPLE_HEAD.lastIndex, SIMPLE_HEAD.lastIndex + 400))![0] : "";
    if (!name || /^(export|import|default|const)$/.test(name) || (isVariable && !/^[^,]*;\s*$/.test(rest)))
      return false;
    (keyword ? found.free : found.members).push(name);
    // In a list of exports, a name is followed as a member of an enum is.
    if (!keyword && text[SIMPLE_HEAD.lastIndex] === ",") found.free.push(name);
  }
  return true;
}

function readTree(ts: ts.Compiler, file: ts.SourceFile, scan: Scan, isAliased: boolean, found: Found): void {
  const namesOf = (site: ts.Node): string[] => {
    if (ts.isVariableDeclaration(site)) return boundNamesOf(ts, site.name).map(({ text }) => text);
    const assigned = ts.isExpressionStatement(site) && ts.isBinaryExpression(site.expression) && site.expression.left;
    return [nameOf(ts, assigned || site)];
  };
  const add = (holder: ts.Node, isAnnotated: boolean) => {
    const isMember = ts.isClassElement(holder) || ts.isTypeElement(holder) || ts.isEnumMember(holder);
    for (const site of sitesOf(ts, holder)) {
      const names =
        ts.isSourceFile(site) || (ts.isModuleDeclaration(site) && ts.isStringLiteral(site.name))
          ? [ANY_MODULE]
          : namesOf(site);
      (isMember || ts.isParameter(holder) ? found.members : found.free).push(...names);
      if (!isAnnotated) continue;
      found.annotated.push(...names);
      found.hasAnnotatedSignature ||= ts.isFunctionLike(site) && !ts.isAccessor(site);
    }
  };
  const isDeprecated = ({ decorator, tag, source }: Candidate) =>
    isAliased || (tag?.name ?? decorator!.getText(source)).includes("Deprecated");
  for (const holder of scan.deprecatedComments.keys()) add(holder, false);
  for (const [holder, candidates] of scan.candidates) if (candidates.some(isDeprecated)) add(holder, true);
  // An annotation type is deprecated on its class, and used by the name of its constant.
  const visit = (node: ts.Node): void => {
    if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, visit);
    for (const variable of ts.isVariableStatement(node) ? node.declarationList.declarations : []) {
      if (variable.initializer && ts.isCallExpression(unwrap(ts, variable.initializer))) add(variable, true);
    }
  };
  if ([...scan.candidates].some(([holder, candidates]) => ts.isClassLike(holder) && candidates.some(isDeprecated)))
    file.statements.forEach(visit);
}
