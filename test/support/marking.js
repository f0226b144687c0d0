// Puts a marker on every declaration of some sources, and takes the metadata out of what they emit.
const path = require("node:path");
const ts = require("typescript");

const K = ts.SyntaxKind;
const STATEMENTS = [
  K.ClassDeclaration,
  K.FunctionDeclaration,
  K.InterfaceDeclaration,
  K.EnumDeclaration,
  K.TypeAliasDeclaration,
  K.VariableStatement,
  K.ModuleDeclaration,
];
const OTHERS = [
  K.PropertySignature,
  K.MethodSignature,
  K.EnumMember,
  K.TypeParameter,
  K.Parameter,
  K.PropertyAssignment,
  K.MethodDeclaration,
];

/** Which spellings a node can take: "decorator" stands for both. */
function spellingFor(node, retention) {
  const { parent, name } = node;
  // Reflection refuses a key that it would have to compute a second time.
  const isComputed =
    name &&
    ts.isComputedPropertyName(name) &&
    !ts.isEntityNameExpression(name.expression) &&
    !ts.isLiteralExpression(name.expression);
  if (isComputed && retention === "RUNTIME") return undefined;
  if (STATEMENTS.includes(node.kind))
    return ts.isModuleDeclaration(parent) || ts.isGlobalScopeAugmentation(node) ? undefined : "decorator";
  // TypeScript does not parse a decorator at the start of an arrow function's body.
  if (ts.isClassExpression(node)) return ts.isArrowFunction(parent) ? "tag" : "decorator";
  if (parent && ts.isClassLike(parent) && ts.isClassElement(node))
    return name || ts.isConstructorDeclaration(node) ? "decorator" : undefined;
  if (
    ts.isParameter(node) &&
    ts.isClassLike(parent.parent) &&
    !ts.isIndexSignatureDeclaration(parent) &&
    name.getText() !== "this"
  )
    return "decorator";
  return OTHERS.includes(node.kind) && !ts.isInferTypeNode(parent) ? "tag" : undefined;
}

/** The sources with `@Mark` wherever it can stand. Every line keeps its number. */
function mark(sources, spelling, retention) {
  let count = 0;
  const marked = Object.entries(sources).map(([name, text]) => {
    const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
    if (!ts.isExternalModule(file)) return [name, text];
    const places = [];
    const visit = (node) => {
      const allowed = spellingFor(node, retention);
      const start = node.getStart();
      if (allowed && start !== places.at(-1)?.[0])
        places.push([start, allowed === "decorator" && spelling === "decorator" ? "@Mark " : "/** @Mark */ "]);
      ts.forEachChild(node, visit);
    };
    ts.forEachChild(file, visit);
    count += places.length;
    const from = path.posix.relative(path.posix.dirname(name), "the-mark.js").replace(/^(?!\.)/, "./");
    const { end } = file.statements.at(-1);
    if (places.length) places.push([end + text.slice(end).search(/\r?\n|$/), `\nimport { Mark } from "${from}";`]);
    return [name, places.reduceRight((rest, [start, added]) => rest.slice(0, start) + added + rest.slice(start), text)];
  });
  const declaration = `import { annotation, Repeatable, Retention, RetentionPolicy } from "ts-apt";
    @Retention(RetentionPolicy.${retention}) @Repeatable class Elements {}
    export const Mark = annotation(Elements);`;
  return { sources: { ...Object.fromEntries(marked), "the-mark.ts": declaration }, count };
}

/** An emitted file without metadata and comments, and apart from that the names that it imports. */
function withoutMetadata(name, text) {
  const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
  const imports = [];
  const isMetadata = (node) =>
    (ts.isMethodDeclaration(node) && node.name.text === "@ts-apt") ||
    (ts.isFunctionDeclaration(node) && node.name?.text.startsWith("__tsApt_")) ||
    (ts.isExpressionStatement(node) &&
      /^(globalThis\.)?Reflect\.defineProperty\(\w+, "(@ts-apt|name)"/.test(node.getText())) ||
    (ts.isExpressionStatement(node) && /^Reflect\.setPrototypeOf\(exports, /.test(node.getText())) ||
    (ts.isVariableStatement(node) && /^var metadata_\d+;$/.test(node.getText())) ||
    (ts.isArrayLiteralExpression(node.parent) && /^\(*\(target\) => void .*"@ts-apt"/.test(node.getText())) ||
    // It only marks a module that exports nothing.
    node.getText() === "export {};";
  const strip = (context) => (root) => {
    const visit = (node) => {
      if (!ts.isImportDeclaration(node)) return isMetadata(node) ? undefined : ts.visitEachChild(node, visit, context);
      const names = node.importClause?.getText().match(/[\w$]+/g) ?? [""];
      imports.push(...names.map((imported) => `${imported} ${node.moduleSpecifier.text}`));
    };
    return ts.visitEachChild(root, visit, context);
  };
  const code = ts.createPrinter({ removeComments: true }).printFile(ts.transform(file, [strip]).transformed[0]);
  return { code: code.replace(/function default_1\b/, "function "), imports };
}

module.exports = { mark, withoutMetadata };
