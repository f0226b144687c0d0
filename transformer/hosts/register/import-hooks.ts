// `import`. These run in the program's own thread where Node has `registerHooks`, and else in a thread of Node's.
import type {
  LoadFnOutput,
  LoadHook,
  LoadHookContext,
  ResolveFnOutput,
  ResolveHook,
  ResolveHookContext,
} from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { commonJsFacade, jsonFacade, mainFacade } from "./facades.js";
import { resolveRequired } from "./require-hooks.js";
import { resolveFirst, resolveLast, sourceFor } from "./resolution.js";
import { codeOf, formatOf, isSource } from "./runner.js";

const pathOf = (url: string | undefined) => (url?.startsWith("file:") ? fileURLToPath(url) : undefined);
const entries = new Set<string>();
/** JSON that a source has imported without an attribute. */
const bare = new Set<string>();

/** Yields each specifier to ask Node for, so that one text serves both kinds of hooks. */
function* resolving(
  written: string,
  { parentURL, importAttributes }: ResolveHookContext,
): Generator<string, ResolveFnOutput, ResolveFnOutput> {
  const importer = pathOf(parentURL);
  const [, specifier, query] = /^(.[^?#]*)(.*)$/s.exec(written) ?? ["", written, ""];
  const plain = pathOf(specifier) ?? specifier;
  const urlOf = (fileName: string) => pathToFileURL(fileName).href + query;
  let resolved: ResolveFnOutput;
  try {
    const known = /^[a-z]{2,}:/.test(plain) ? undefined : resolveFirst(plain, importer);
    resolved = yield known ? urlOf(known) : written;
    const source = pathOf(resolved.url) && sourceFor(pathOf(resolved.url)!, importer);
    if (source) resolved = yield urlOf(source);
  } catch (error) {
    const found = resolveLast(error, plain, importer);
    if (!found) throw error;
    resolved = yield urlOf(found);
  }
  if (!parentURL) entries.add(resolved.url);
  if (resolved.url.endsWith(".json") && !importAttributes?.type && importer && isSource(importer))
    bare.add(resolved.url);
  return resolved;
}

/** Undefined for a file that Node loads by itself. */
function loaded(url: string, { importAttributes }: LoadHookContext): LoadFnOutput | undefined {
  const fileName = pathOf(url);
  const as = (source: string): LoadFnOutput => ({ format: "module", source, shortCircuit: true });
  if (fileName && bare.has(url) && !importAttributes?.type) return as(jsonFacade(fileName));
  if (!fileName || !isSource(fileName)) return undefined;
  if (formatOf(fileName) === "esm") return as(codeOf(fileName));
  return as(entries.has(url) ? mainFacade(fileName) : commonJsFacade(fileName, resolveRequired));
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const steps = resolving(specifier, context);
  let step = steps.next();
  while (!step.done) {
    const { value } = step;
    step = await (async () => next(value, context))().then(
      (found) => steps.next(found),
      (error) => steps.throw(error),
    );
  }
  return step.value;
};

export const load: LoadHook = (url, context, next) => loaded(url, context) ?? next(url, context);

/** `require` has hooks of its own. */
const isRequired = ({ conditions = [] }: { conditions?: Iterable<string> }) => [...conditions].includes("require");

export const inThread = {
  resolve(
    specifier: string,
    context: ResolveHookContext,
    next: (specifier: string, context: object) => ResolveFnOutput,
  ) {
    if (isRequired(context)) return next(specifier, context);
    const steps = resolving(specifier, context);
    let step = steps.next();
    while (!step.done) {
      let found;
      try {
        found = next(step.value, context);
      } catch (error) {
        step = steps.throw(error);
        continue;
      }
      step = steps.next(found);
    }
    return step.value;
  },
  load: (url: string, context: LoadHookContext, next: (url: string, context: object) => LoadFnOutput) =>
    (isRequired(context) ? undefined : loaded(url, context)) ?? next(url, context),
};
