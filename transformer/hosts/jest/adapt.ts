import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { afterEdits } from "../../lowering/source-maps.js";
import { memo } from "../../model/memo.js";
import { insertion, TextEdits, type Edit } from "../../model/text-edits.js";
import type { Output } from "../../model/tool-output.js";
import { importBindingsOf } from "../../read/imports.js";
import { childrenOf, isConst, modifiersOf, namePartsOf, plainTextOf, spanOf, walk } from "../../read/nodes.js";
import { nameOf } from "../../read/sites.js";
import { sourceAt } from "../runners/workspaces.js";

const HOISTED = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];
/** The methods of `jest` whose first argument names a module. */
const TAKE_MODULE =
  /^(mock|doMock|unmock|dontMock|deepUnmock|setMock|requireActual|requireMock|createMockFromModule|unstable_(un)?mockModule)$/;
const GLOBALS = `require("@jest/globals")`;

function isPure(ts: ts.Compiler, node: ts.Node): boolean {
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  if (
    ts.isLiteralExpression(node) ||
    ts.isFunctionLike(node) ||
    [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind)
  )
    return true;
  if (ts.isPropertyAssignment(node)) return !ts.isComputedPropertyName(node.name) && isPure(ts, node.initializer);
  if (ts.isBinaryExpression(node)) return isPure(ts, node.left) && isPure(ts, node.right);
  const isMadeOfParts =
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isParenthesizedExpression(node);
  return isMadeOfParts && childrenOf(ts, node).every((part) => isPure(ts, part));
}

/** What Jest's own transform does besides compiling: `jest.mock` runs before the imports. Also finds `.ts` for `.js`. */
export function adaptToJest(ts: ts.Compiler, fileName: string, { code, map }: Output): Output {
  if (!/jest|\.[cm]?jsx?["'`]/.test(code)) return { code, map };
  const file = ts.parse("output.js", code);
  const edits: Edit[] = [];
  const fromGlobals = new Set(
    [...code.matchAll(/(\w+) = (?:\w+\()?require\("@jest\/globals"\)/g)].map(([, name]) => name),
  );
  const renamed = importBindingsOf(ts, file).filter(
    ({ specifier, imported }) => specifier === "@jest/globals" && imported === "jest",
  );

  /** The `jest` at the start of a chain of calls on it. */
  const jestOf = (call: ts.Node): ts.Node | undefined => {
    const owner =
      ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression) && call.expression.expression;
    if (!owner) return undefined;
    const [first, second, third] = namePartsOf(ts, owner)?.map(({ text }) => text) ?? [];
    const isJest = second
      ? second === "jest" && !third && fromGlobals.has(first)
      : first === "jest" || renamed.some(({ name }) => name === first);
    return isJest ? owner : jestOf(owner);
  };
  const methodOf = (call: ts.CallExpression) => (jestOf(call) ? nameOf(ts, call.expression) : "");
  const toSource = (specifier: ts.Node | undefined) => {
    if (!specifier || !ts.isStringLiteralLike(specifier) || !/^\.\.?\/.*\.[cm]?jsx?$/.test(specifier.text)) return;
    const source = sourceAt(path.resolve(path.dirname(fileName), specifier.text));
    if (source)
      edits.push({
        ...spanOf(specifier),
        text: JSON.stringify(specifier.text.replace(/\.\w+$/, path.extname(source))),
      });
  };

  /** By block: the functions to call at its start. As a function, a statement can run first and still keep its lines. */
  const hoisted = new Map<ts.Node, string[]>();
  const moved = new Set<ts.Node>();
  const hoist = (statement: ts.Node, head = "", length = 0) => {
    const [name, start] = [`__hoisted${moved.size}()`, statement.getStart()];
    moved.add(statement);
    memo(hoisted, statement.parent, () => []).push(name);
    edits.push({ start, end: start + length, text: `${head}function ${name} { ` }, insertion(statement.end, " }"));
  };
  /** A factory may read a constant at once, so one whose value takes no code to make goes first too. */
  const hoistConstantsOf = (statement: ts.Node) => {
    const names = new Set<string>();
    walk(ts, statement, (node) => void (ts.isIdentifier(node) && names.add(node.text)));
    for (const other of (statement.parent as ts.Block).statements) {
      const [variable, second] =
        ts.isVariableStatement(other) && !modifiersOf(other).length ? other.declarationList.declarations : [];
      const name = variable && !second && isConst(ts, variable) ? nameOf(ts, variable) : "";
      if (names.has(name) && !moved.has(other) && isPure(ts, variable!.initializer!))
        hoist(other, `var ${name}; `, "const".length);
    }
  };
  walk(ts, file, (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return toSource(node.moduleSpecifier);
    if (!ts.isCallExpression(node)) return;
    const { expression, parent } = node;
    const loads = expression.kind === ts.SyntaxKind.ImportKeyword || plainTextOf(ts, expression) === "require";
    if (loads || TAKE_MODULE.test(methodOf(node))) toSource(node.arguments[0]);
    if (
      !ts.isExpressionStatement(parent) ||
      !(parent.parent === file || ts.isBlock(parent.parent)) ||
      !HOISTED.includes(methodOf(node))
    )
      return;
    hoistConstantsOf(parent);
    hoist(parent);
    const jest = jestOf(node)!;
    if (ts.isPropertyAccessExpression(jest)) edits.push({ ...spanOf(jest.expression), text: GLOBALS });
  });
  const [start] = /^(#!.*\n)?(["']use [\w ]+["'];\s*)*/.exec(code)!;
  const calls = [...hoisted].map(([block, names]) =>
    insertion(block === file ? start.length : block.getStart() + 1, `${names.join("; ")}; `),
  );
  const edited = new TextEdits(code, [...calls, ...edits]);
  return { code: edited.text, map: afterEdits(map, edited) };
}
