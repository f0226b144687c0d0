import type ts from "typescript";
import { memo, walk } from "./nodes.js";
import { importBindingsOf } from "./modules.js";
import type { Reader } from "./reader.js";

const FUNCTIONS = ["annotation", "reflect", "lambda"] as const;

export interface RuntimeCall {
  readonly name: (typeof FUNCTIONS)[number];
  readonly call: ts.CallExpression;
}

/** Finds the calls that the compiler completes: `annotation(…)`, `reflect<T>()` and `lambda(…)`. */
export class RuntimeCalls {
  private readonly calls = new Map<ts.SourceFile, RuntimeCall[]>();

  constructor(private readonly reader: Reader) {}

  in(file: ts.SourceFile): RuntimeCall[] {
    return memo(this.calls, file, () => (file.isDeclarationFile || !this.reader.usesRuntime ? [] : this.find(file)));
  }

  private find(file: ts.SourceFile): RuntimeCall[] {
    const { ts, names } = this.reader;
    const functionOf = (symbol: ts.Symbol | undefined) => FUNCTIONS.find((name) => name === names.runtimeName(symbol));
    const localNames = new Set<string>();
    for (const { node, name } of importBindingsOf(ts, file)) {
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
