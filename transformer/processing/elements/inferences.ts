// A type can be inferred from generated code, as in `name = user.getName()`. While processors run, that code is missing,
// or is an earlier build's. So what they were told of such types is compared with the finished program.
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import type { View } from "./view.js";

/** An answer that the finished program does not give. */
export interface Misjudgement {
  /** The declaration or expression that it was about, if it was about one. */
  readonly node?: ts.Node | undefined;
  /** That program, with a checker that knows all generated code. */
  readonly reader: Reader;
}

interface Question {
  readonly reader: Reader;
  readonly node?: ts.Node;
  readonly ask: () => unknown;
}

export class Inferences {
  private readonly typed = new Map<Reader, Set<ts.Node>>();
  private readonly questions: Question[] = [];

  constructor(private readonly view: View) {}

  /** Notes that a processor is told the type of a declaration or an expression. */
  noteTypeOf(node: ts.Node): void {
    memo(this.typed, this.view.reader, () => new Set<ts.Node>()).add(node);
  }

  /** Answers a question about the round's program, and keeps it. */
  answer<T>(ask: () => T): T {
    this.questions.push({ reader: this.view.reader, ask });
    return ask();
  }

  /** `finished` is called only if there is something to doubt. */
  findMisjudgement(finished: () => Reader): Misjudgement | undefined {
    const { view } = this;
    const doubted = [...this.questions];
    for (const [reader, nodes] of this.typed)
      for (const node of nodes)
        if (!isEvident(reader, node)) doubted.push({ reader, node, ask: () => typeOf(view, node) });
    if (!doubted.length) return undefined;
    const [last, reader] = [view.reader, finished()];
    const askIn = (program: Reader, { ask }: Question) => ((view.reader = program).bind(), ask());
    const found = doubted.find((one) => one.reader !== reader && askIn(one.reader, one) !== askIn(reader, one));
    view.reader = last;
    return found && { node: found.node, reader };
  }
}

const typeOf = ({ reader: { checker } }: View, node: ts.Node) =>
  checker.typeToString(checker.getTypeAtLocation(node), true);

/** Whether the source says what a node's type is, so that no generated code can change it. */
function isEvident(reader: Reader, node: ts.Node): boolean {
  const { ts } = reader;
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isEnumDeclaration(node)) return true;
  if (ts.isTypeParameterDeclaration(node) || ts.isSourceFile(node) || ts.isModuleDeclaration(node)) return true;
  if (ts.isFunctionLike(node)) {
    const needsNone = ts.isConstructorDeclaration(node) || ts.isSetAccessor(node);
    const isResultEvident = node.type ? isSpelledOut(reader, node.type) : needsNone;
    return isResultEvident && node.parameters.every((parameter) => isEvident(reader, parameter));
  }
  const { type, initializer = node } = node as { type?: ts.TypeNode; initializer?: ts.Node };
  if (type) return isSpelledOut(reader, type);
  const { TrueKeyword, FalseKeyword } = ts.SyntaxKind;
  return ts.isLiteralExpression(initializer) || initializer.kind === TrueKeyword || initializer.kind === FalseKeyword;
}

function isSpelledOut({ ts, names }: Reader, type: ts.TypeNode): boolean {
  const isAlias = (name: ts.Node) => !!((names.target(names.at(name))?.flags ?? 0) & ts.SymbolFlags.TypeAlias);
  const { TypeQuery, IndexedAccessType, ImportType, TypeOperator, ConditionalType } = ts.SyntaxKind;
  const computing = [TypeQuery, IndexedAccessType, ImportType, TypeOperator, ConditionalType];
  let isComputed = false;
  walk(ts, type, (node) => {
    isComputed ||= computing.includes(node.kind) || (ts.isTypeReferenceNode(node) && isAlias(node.typeName));
  });
  return !isComputed;
}
