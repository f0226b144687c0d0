// `ts-apt/loader`: a webpack-style loader, for Turbopack, Rspack and others that take no plugin of ts-apt's.
import { isComponent, isTypeScript } from "./bundlers/bundle.js";
import { asDefaultExport, failure, type LoaderOptions } from "./bundlers/options.js";
import { bundleFor } from "./bundlers/shared-bundles.js";

/** The part of a loader's `this` that is used here. */
interface Context {
  readonly resourcePath: string;
  readonly resourceQuery?: string;
  readonly rootContext: string;
  readonly loaders?: readonly { path: string }[];
  readonly loaderIndex?: number;
  readonly _compilation?: object;
  getOptions(): LoaderOptions;
  addDependency(fileName: string): void;
  addContextDependency(folder: string): void;
  cacheable(isCacheable: boolean): void;
  emitWarning(warning: Error): void;
  callback(error: Error | null, code?: string, map?: object): void;
}

const COMPILES = /swc-loader|esbuild-loader|ts-loader/;

function loader(this: Context, text: string, map?: object): void {
  const id = this.resourcePath + (this.resourceQuery ?? "");
  if (!isTypeScript(id) && !isComponent(id)) return this.callback(null, text, map);
  // Loaders run from the last to the first. Turbopack compiles whatever they give.
  const isFollowed =
    !this._compilation || !!this.loaders?.slice(0, this.loaderIndex).some(({ path }) => COMPILES.test(path));
  const { output: wanted = isFollowed ? "typescript" : "javascript", ...options } = this.getOptions();
  if (wanted !== "typescript" && wanted !== "javascript")
    throw new Error(
      `The option 'output' of ts-apt/loader is ${JSON.stringify(wanted)}. Write "typescript" or "javascript".`,
    );
  const shared = bundleFor(this.rootContext, { ...options, output: wanted });
  const { bundle } = shared;
  let result: Parameters<Context["callback"]> = [null, text, map];
  let isIndependent = false;
  try {
    shared.update(this._compilation, id);
    if (isComponent(id)) bundle.refuseAnnotations(text, id);
    else {
      const { output, errors, warnings } = bundle.transform(text, id);
      for (const warning of shared.withoutTold(warnings)) this.emitWarning(failure([warning]));
      if (errors.length) throw failure(errors);
      isIndependent = !warnings.length && !bundle.dependsOnOthers(id);
      if (output) result = [null, output.code, output.map];
    }
  } catch (error) {
    result = [error as Error];
  }
  // webpack's caches would keep a module while the files that it knows of are the same. To ask again costs a look-up.
  if (this._compilation) this.cacheable(false);
  const { files, trees } = isIndependent ? { files: [], trees: [] } : shared.watched();
  for (const fileName of files) this.addDependency(fileName);
  for (const folder of trees) this.addContextDependency(folder);
  this.callback(...result);
}

export = asDefaultExport(loader);
