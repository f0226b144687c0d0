// Annotations in a text that is no file of a program: a Vue component's script, or a module outside every project.
import { isBuiltInName } from "../../../runtime/built-in-records.js";
import type * as ts from "../../compiler/types.js";
import { importBindingsOf } from "../../read/imports.js";
import { isMainEntry, OWN_ENTRIES } from "../../read/packages.js";
import { scanFile } from "../../read/scan.js";
import type { Project } from "./project.js";

export const mayHaveAnnotations = (text: string): boolean => /(?<![\w"'`])@[A-Za-z_$]|\bts-apt\b/.test(text);

/** The name of the first annotation that a text uses, or of the function that declares one. */
export function annotationIn(
  ts: ts.Compiler,
  projects: readonly Project[],
  fileName: string,
  text: string,
): string | undefined {
  const file = ts.parse(fileName.endsWith(".tsx") ? "foreign.tsx" : "foreign.ts", text);
  const bindings = importBindingsOf(ts, file);
  const isAnnotation = ([first, ...rest]: string[], isTag: boolean) => {
    const binding = bindings.find(({ name }) => name === first);
    if (!binding?.specifier) return isTag && isBuiltInName(first!);
    const { specifier, imported } = binding;
    if (OWN_ENTRIES.has(specifier)) return true;
    return projects.some(({ compilation: { reader } }) => {
      const { program, modules, names, types } = reader;
      const source = program.getSourceFile(program.resolveScript(specifier, fileName, "import") ?? "");
      const module = source ? names.module(source) : modules.entries().get(specifier);
      return types.of(names.target(names.exportAt(module, imported ? [imported, ...rest] : rest)));
    });
  };
  for (const { tag, decorator } of [...scanFile(ts, file).candidates.values()].flat()) {
    const name = tag?.name ?? /[\w$.]+/.exec(decorator!.expression.getText(file))?.[0] ?? "";
    if (isAnnotation(name.split("."), !!tag)) return `@${name}`;
  }
  return bindings.some(({ specifier, imported }) => isMainEntry(specifier) && imported === "annotation")
    ? "annotation()"
    : undefined;
}
