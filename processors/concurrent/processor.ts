import { AbstractProcessor, type Element, type RoundEnvironment } from "../../transformer/processing/api/index.js";
import { Synchronized } from "./annotations.js";

export default class SynchronizedProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [Synchronized];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    for (const method of round.getElementsAnnotatedWith(Synchronized)) {
      const problem = problemOf(method);
      if (problem) {
        this.messager.error(
          `'${method.name}' cannot be '@Synchronized': ${problem}.`,
          method,
          method.getAnnotation(Synchronized),
        );
        continue;
      }
      // Not `this` for a static method: a subclass shares the state, so it must share the lock.
      const lock = method.modifiers.includes("static") ? this.filer.valueReference(method.enclosingElement!) : "this";
      const Call = this.filer.importReference("ts-apt/concurrent", "SynchronizedCall");
      this.editor.wrapMethod(method, (proceed) => {
        const [call, end] = [`${proceed}Call`, `${proceed}End`];
        return `const ${call} = new ${Call}(${lock});
try { return await ${call}.run(${proceed}); } finally { const ${end} = ${call}.end(); if (${end}) await ${end}; }`;
      });
    }
  }
}

function problemOf({ kind, modifiers, isImplemented, enclosingElement: owner }: Element): string | undefined {
  if (kind !== "method" || owner?.kind !== "class")
    return "it is not a method of a class. Call synchronized(object, fn) in it instead";
  if (!isImplemented) return "it has no body. Annotate the implementation";
  if (modifiers.includes("generator"))
    return "a generator would hold the lock while it is suspended. Call synchronized(this, fn) between its yields";
  if (!modifiers.includes("async")) return "it is not async, so it cannot wait for the lock. Declare it 'async'";
  return modifiers.includes("static") && /^(default)?$/.test(owner.name)
    ? "its class has no name to lock by. Name the class"
    : undefined;
}
