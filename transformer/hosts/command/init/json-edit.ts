import {
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { readTextFile } from "../../../compiler/text-file.js";

// The token kind; jsonc-parser declares it in a const enum, which has no value at run time.
const COMMA = 5;

/** Adds an item at the end of an object or array, and changes no other character. */
export function append(text: string, container: Node, item: string): string {
  const close = container.offset + container.length - 1;
  const last = container.children?.at(-1);
  const lastEnd = last ? last.offset + last.length : container.offset + 1;
  const scanner = createScanner(text, true);
  scanner.setPosition(lastEnd);
  const hasTrailingComma = (scanner.scan() as number) === COMMA;
  // After any comments, which keep their lines.
  const end = text.slice(0, close).trimEnd().length;
  const isMultiline = text.slice(end, close).includes("\n");
  const indentAt = (offset: number) => /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset - 1) + 1))![0];
  const isOnOwnLine = last && text.slice(container.offset, last.offset).includes("\n");
  const indent = isOnOwnLine ? indentAt(last.offset) : indentAt(close) + (/^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ");
  const gap = isMultiline
    ? (text.includes("\r\n") ? "\r\n" : "\n") + indent
    : last || container.type === "object"
      ? " "
      : "";
  const padding = !last && end === close && container.type === "object" ? " " : "";
  return (
    text.slice(0, lastEnd) +
    (last && !hasTrailingComma ? "," : "") +
    text.slice(lastEnd, end) +
    gap +
    item +
    (hasTrailingComma ? "," : "") +
    padding +
    text.slice(end)
  );
}

export function parseJson(fileName: string, text: string): Node {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error) {
    const line = text.slice(0, error.offset).split("\n").length;
    throw new Error(`'${fileName}' is not valid JSON: ${printParseErrorCode(error.error)} in line ${line}.`);
  }
  return expectType(fileName, root!, "object", "Its content");
}

export function expectType(fileName: string, node: Node, type: "object" | "array", what: string): Node {
  if (node.type !== type) throw new Error(`'${fileName}' cannot be changed. ${what} must be an ${type}.`);
  return node;
}

/** TypeScript takes a file without a value as an empty configuration. */
export const withRoot = (text: string): string =>
  parseTree(text) ? text : `${text}${text && !text.endsWith("\n") ? "\n" : ""}{\n}\n`;

export const valueOf = <T>(fileName: string): T =>
  getNodeValue(parseJson(fileName, withRoot(readTextFile(fileName).text))) as T;

const print = (value: unknown) =>
  JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ");

/** Sets the value at a path of keys, and makes the objects on the way. */
export function withValue(fileName: string, text: string, keys: readonly string[], value: unknown): string {
  const root = parseJson(fileName, text);
  const node = findNodeAtLocation(root, [...keys]);
  if (node) return text.slice(0, node.offset) + print(value) + text.slice(node.offset + node.length);
  const [outer, key] = [keys.slice(0, -1), keys.at(-1)!];
  const parent = findNodeAtLocation(root, outer);
  if (!parent) return withValue(fileName, text, outer, { [key]: value });
  return append(
    text,
    expectType(fileName, parent, "object", `"${outer.join(".")}"`),
    `${JSON.stringify(key)}: ${print(value)}`,
  );
}
