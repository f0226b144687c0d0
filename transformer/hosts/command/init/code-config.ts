// A configuration that is code. ts-morph finds the places, and the text is spliced, so that its layout stays.
import { Node, Project, SyntaxKind, type ObjectLiteralExpression, type SourceFile } from "ts-morph";

/** What only running the code would tell. */
export const UNKNOWN = Symbol("unknown");

/** Functions that give back the configuration which is their last argument. */
const DEFINERS = /^(define\w*(Config|Project)|mergeConfig)$/;

export class CodeConfig {
  private readonly file: SourceFile;
  private readonly edits: { start: number; end: number; text: string }[] = [];
  private readonly quote: string;

  constructor(
    private readonly fileName: string,
    private readonly text: string,
  ) {
    this.file = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true }).createSourceFile(
      "config.ts",
      text,
    );
    this.quote = this.file.getFirstDescendantByKind(SyntaxKind.StringLiteral)?.getText()[0] ?? `"`;
  }

  /** What follows `export default` or `module.exports =`. */
  get exported(): Node | undefined {
    const assigned = this.file.getStatements().flatMap((statement) => {
      const expression = Node.isExpressionStatement(statement) && statement.getExpression();
      return expression && Node.isBinaryExpression(expression) && expression.getLeft().getText() === "module.exports"
        ? expression.getRight()
        : [];
    });
    return assigned.length > 1
      ? undefined
      : (assigned[0] ?? this.file.getExportAssignment(() => true)?.getExpression());
  }

  /** The objects that the file exports. Undefined unless it has the usual shape. */
  objects(node = this.exported): ObjectLiteralExpression[] | undefined {
    const value = this.valueAt(node);
    if (!value || Node.isObjectLiteralExpression(value)) return value && [value];
    const all = (nodes: readonly (Node | undefined)[]) => {
      const found = nodes.map((one) => one && this.objects(one));
      return found.length && !found.includes(undefined) ? (found.flat() as ObjectLiteralExpression[]) : undefined;
    };
    if (Node.isArrayLiteralExpression(value)) return all(value.getElements());
    if (Node.isCallExpression(value))
      return DEFINERS.test(value.getExpression().getText()) ? all(value.getArguments().slice(-1)) : undefined;
    if (!Node.isArrowFunction(value) && !Node.isFunctionExpression(value)) return undefined;
    const body = value.getBody();
    const isOwn = (statement: Node) =>
      statement.getFirstAncestor(
        (outer) => Node.isFunctionLikeDeclaration(outer) || Node.isFunctionExpression(outer),
      ) === value;
    return all(
      Node.isBlock(body)
        ? body
            .getDescendantsOfKind(SyntaxKind.ReturnStatement)
            .filter(isOwn)
            .map((one) => one.getExpression())
        : [body],
    );
  }

  /** Undefined if the object has no such property, and `UNKNOWN` if a spread may give it one. */
  property(object: ObjectLiteralExpression, name: string): Node | typeof UNKNOWN | undefined {
    for (const property of object.getProperties().toReversed()) {
      if (Node.isSpreadAssignment(property)) return UNKNOWN;
      if (keyOf(property.getNameNode()) !== name) continue;
      return (
        this.valueAt(
          Node.isPropertyAssignment(property)
            ? property.getInitializer()
            : Node.isShorthandPropertyAssignment(property)
              ? property.getNameNode()
              : undefined,
        ) ?? UNKNOWN
      );
    }
    return undefined;
  }

  /** As JSON, with `UNKNOWN` for each part that is no literal. */
  read(given: Node | typeof UNKNOWN | undefined): unknown {
    if (given === undefined || given === UNKNOWN) return given;
    const node = this.valueAt(given);
    if (
      Node.isStringLiteral(node) ||
      Node.isNoSubstitutionTemplateLiteral(node) ||
      Node.isNumericLiteral(node) ||
      Node.isTrueLiteral(node) ||
      Node.isFalseLiteral(node)
    )
      return node.getLiteralValue();
    if (Node.isArrayLiteralExpression(node)) return node.getElements().map((element) => this.read(element));
    if (!Node.isObjectLiteralExpression(node) || !node.getProperties().every(Node.isPropertyAssignment)) return UNKNOWN;
    const properties = node.getProperties().filter(Node.isPropertyAssignment);
    return Object.fromEntries(properties.map((one) => [keyOf(one.getNameNode()), this.read(one.getInitializer())]));
  }

  /** JSON in the file's own quotes. */
  print(value: unknown): string {
    if (typeof value === "string")
      return (
        this.quote +
        JSON.stringify(value)
          .slice(1, -1)
          .replaceAll("'", this.quote === "'" ? "\\'" : "'") +
        this.quote
      );
    if (Array.isArray(value)) return `[${value.map((item) => this.print(item)).join(", ")}]`;
    if (!value || typeof value !== "object") return String(value);
    return `{ ${Object.entries(value)
      .map(([key, item]) => this.entry(key, item))
      .join(", ")} }`;
  }

  entry(key: string, value: unknown): string {
    return `${/^\w+$/.test(key) ? key : this.print(key)}: ${this.print(value)}`;
  }

  replace(node: Node, text: string): void {
    this.edits.push({ start: node.getStart(), end: node.getEnd(), text });
  }

  /** Makes an item the first of an object or array, on a line of its own where the others are. */
  prepend(list: Node, item: string): void {
    const start = list.getStart() + 1;
    const [gap] = /^\s*/.exec(this.text.slice(start))!;
    const isEmpty = start + gap.length === list.getEnd() - 1;
    const padding = Node.isObjectLiteralExpression(list) ? " " : "";
    const indent = /\r?\n[ \t]*$/.exec(gap)?.[0];
    const isFirst = !this.edits.some((edit) => edit.start === start);
    const text =
      isEmpty && !indent
        ? `${isFirst ? padding : ""}${item}${isFirst && gap ? "" : padding}`
        : indent
          ? `${indent}${isEmpty ? "  " : ""}${item},`
          : gap
            ? `${gap}${item},`
            : `${item}, `;
    const earlier = isEmpty && !indent && this.edits.findLast((edit) => edit.start === start);
    if (earlier) earlier.text = `${earlier.text.trimEnd()}, `;
    this.edits.push({ start, end: start, text });
  }

  /** Returns the name under which the default export of `entry` is now known. */
  import(wanted: string, entry: string): string {
    const name = new RegExp(`\\b${wanted}\\b`).test(this.text) ? `${wanted}Plugin` : wanted;
    const imports = this.file.getImportDeclarations();
    const isCommonJs = !imports.length && !this.file.getExportAssignments().length && !/\.m[jt]s$/.test(this.fileName);
    const statements = this.file.getStatements();
    const last = isCommonJs
      ? statements.findLast((one) => /^(const .*= require\(|["']use strict)/.test(one.getText()))
      : imports.at(-1);
    const semicolon = (last ?? statements.at(-1))?.getText().endsWith(";") ? ";" : "";
    const line =
      (isCommonJs ? `const ${name} = require(${this.print(entry)})` : `import ${name} from ${this.print(entry)}`) +
      semicolon;
    const newLine = this.text.includes("\r\n") ? "\r\n" : "\n";
    // After a comment on the same line, and after what has to stay first.
    const at = last
      ? last.getEnd() + /^[^\r\n]*/.exec(this.text.slice(last.getEnd()))![0].replace(/^(?!\s*\/\/).*/, "").length
      : /^((#!|\/\/\/|\/\/ *@ts-).*\r?\n)*/.exec(this.text)![0].length;
    this.edits.unshift({ start: at, end: at, text: last ? newLine + line : line + newLine + newLine });
    return name;
  }

  toString(): string {
    return this.edits
      .toSorted((a, b) => a.start - b.start)
      .reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), this.text);
  }

  /** Looks through parentheses, types, and a constant that is used nowhere else. */
  private valueAt(node: Node | undefined): Node | undefined {
    if (Node.isParenthesizedExpression(node) || Node.isAsExpression(node) || Node.isSatisfiesExpression(node))
      return this.valueAt(node.getExpression());
    if (!Node.isIdentifier(node)) return node;
    const isKey = (one: Node) => Node.isPropertyAssignment(one.getParent()) && one.getParent()!.getFirstChild() === one;
    const uses = this.file
      .getDescendantsOfKind(SyntaxKind.Identifier)
      .filter((one) => one.getText() === node.getText() && !isKey(one));
    const declaration = uses.length === 2 ? uses.find((one) => one !== node)!.getParent() : undefined;
    return Node.isVariableDeclaration(declaration) && !declaration.containsRange(node.getStart(), node.getEnd())
      ? this.valueAt(declaration.getInitializer())
      : undefined;
  }
}

const keyOf = (name: Node) => (Node.isStringLiteral(name) ? name.getLiteralValue() : name.getText());
