import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import type { Files } from "./files.js";
import type { Names } from "./names.js";
import { walk } from "./nodes.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly files: Files;
  readonly names: Names;
}

const FUNCTIONS = ["annotation", "reflect", "lambda"] as const;

export interface RuntimeCall {
  readonly name: (typeof FUNCTIONS)[number];
  readonly call: ts.CallExpression;
}

/** Finds the calls that the compiler completes: `annotation(…)`, `reflect<T>()` and `lambda(…)`. */
export class RuntimeCalls {
  private readonly calls = new Map<ts.SourceFile, RuntimeCall[]>();

  constructor(private readonly parts: Parts) {}

  in(file: ts.SourceFile): RuntimeCall[] {
    return memo(this.calls, file, () =>
      file.isDeclarationFile || !this.parts.files.mayCallRuntime(file.fileName) ? [] : this.find(file),
    );
  }

  private find(file: ts.SourceFile): RuntimeCall[] {
    const { ts, names } = this.parts;
    const functionOf = (symbol: ts.Symbol | undefined) => FUNCTIONS.find((name) => name === names.runtimeName(symbol));
    const localNames = new Set<string>();
    for (const { node, name } of names.importsOf(file)) {
      if (functionOf(names.target(names.of(node)))) localNames.add(name);
    }
    const calls: RuntimeCall[] = [];
    if (!localNames.size && !/\.\s*(annotation|reflect|lambda)\b/.test(file.text)) return calls;
    walk(ts, file, (call) => {
      if (!ts.isCallExpression(call)) return;
      const callee = call.expression;
      const isCandidate = ts.isIdentifier(callee)
        ? localNames.has(callee.text)
        : ts.isPropertyAccessExpression(callee) && FUNCTIONS.some((name) => name === callee.name.text);
      const name = isCandidate && functionOf(names.named(callee));
      if (name && (name !== "reflect" || !call.arguments.length)) calls.push({ name, call });
    });
    return calls;
  }
}
