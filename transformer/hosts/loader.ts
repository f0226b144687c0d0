// `ts-apt/loader`: a webpack-style loader, for Turbopack, Rspack and others that take no plugin of ts-apt's.
import { isComponent, isTypeScript } from "./bundlers/bundle.js";
import { asDefaultExport, failure } from "./bundlers/options.js";
import { bundleFor, type LoaderOptions } from "./bundlers/shared-bundles.js";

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
  let isIndependent = false;
  try {
    shared.update(this._compilation, id);
    if (isComponent(id)) return (bundle.refuseAnnotations(text, id), this.callback(null, text, map));
    const { output, errors, warnings } = bundle.transform(text, id);
    for (const warning of shared.withoutTold(warnings)) this.emitWarning(failure([warning]));
    if (errors.length) throw failure(errors);
    isIndependent = !warnings.length && !bundle.dependsOnOthers(id);
    this.callback(null, output?.code ?? text, output?.map ?? map);
  } catch (error) {
    this.callback(error as Error);
  } finally {
    const { files, trees } = shared.watched();
    // To ask again costs a look-up, where a list of every input for every module would cost more.
    if (this._compilation) this.cacheable(false);
    for (const fileName of isIndependent ? [] : files) this.addDependency(fileName);
    for (const folder of isIndependent ? [] : trees) this.addContextDependency(folder);
  }
}

export = asDefaultExport(loader);
