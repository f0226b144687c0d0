import { reflect } from "./reflect.js";
import type { Type } from "./type.js";

interface Platform {
  process?: { cwd(): string };
  document?: { baseURI: string };
  URL: new (url: string, base?: string) => { href: string };
}

/**
 * Loads a module and reflects on one of its exports, or on the module if the name has no `#`. A relative path starts
 * at `base`, which is the working directory or the page unless given.
 *
 * ```ts
 * await forName("./dist/user.js#User");
 * await forName("./user.js#Models.User", import.meta.url);
 * ```
 */
export async function forName(name: string, base?: string): Promise<Type> {
  const [, specifier = name, path] = /^(.+)#([^#/\\]*)$/.exec(name) ?? [];
  let value: unknown = await import(/* webpackIgnore: true */ /* @vite-ignore */ locate(specifier, base));
  // A CommonJS module arrives as the default export of a namespace that may lack some of its names.
  const { default: commonJs } = value as { default?: { __esModule?: boolean } };
  if (commonJs?.__esModule) value = commonJs;
  for (const key of path?.split(".") ?? []) {
    value = (value as Record<string, unknown> | undefined)?.[key];
    if (Object(value) !== value) throw new Error(`'${specifier}' exports no type '${path}'.`);
  }
  return reflect(value as object);
}

function locate(specifier: string, base: string | undefined): string {
  const { process, document, URL } = globalThis as unknown as Platform;
  if (!/^(\.{0,2}[/\\]|[a-z]:[/\\])/i.test(specifier)) return specifier;
  const encode = (path: string) =>
    path
      .replace(/[%#?]/g, encodeURIComponent)
      .replaceAll("\\", "/")
      .replace(/^[a-z]:/i, "/$&");
  return new URL(encode(specifier), base ?? (process ? `file://${encode(process.cwd())}/` : document?.baseURI)).href;
}
