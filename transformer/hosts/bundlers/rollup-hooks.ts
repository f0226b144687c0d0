// The hooks that Rollup, Rolldown and Vite have in common.
import { readTextFile } from "../../compiler/text-file.js";
import { fileOf, isComponent, isTypeScript, type Bundle, type Transformed } from "./bundle.js";
import { failure } from "./options.js";

interface Context {
  warn(message: string): void;
  addWatchFile(id: string): void;
}

export function buildStart(bundle: Bundle, context: Context): void {
  const { errors, warnings } = bundle.start();
  for (const name of [...bundle.inputs().files, ...bundle.sourceTrees()]) context.addWatchFile(name);
  for (const warning of warnings) context.warn(warning);
  if (errors.length) throw failure(errors);
}

export function transform(bundle: Bundle, context: Context, text: string, id: string): Transformed | undefined {
  if (isComponent(id)) bundle.refuseAnnotations(text, id);
  if (!isTypeScript(id)) return undefined;
  const result = bundle.transform(text, id);
  for (const warning of result.warnings) context.warn(warning);
  if (result.errors.length) throw failure(result.errors);
  return result;
}

/** The bundler's own loader refuses or garbles UTF-16. */
export function load(id: string): string | undefined {
  const file = isTypeScript(id) ? readTextFile(fileOf(id)) : undefined;
  return file?.isUtf16 ? file.text : undefined;
}
