// Within ts-apt a path has forward slashes, as in the compilers. One from elsewhere passes through here.
import path from "node:path";

export const toSlashes = (fileName: string): string =>
  path.sep === "/"
    ? fileName
    : fileName.replaceAll(path.sep, "/").replace(/^[a-z](?=:)/, (drive) => drive.toUpperCase());

export const resolvePath = (...steps: string[]): string => toSlashes(path.resolve(...steps));

export const relativePath = (from: string, to: string): string => toSlashes(path.relative(from, to));

/** A directory, then each one above it. */
export function* upwards(directory: string): Generator<string> {
  for (let current = directory, below; current !== below; [below, current] = [current, path.dirname(current)])
    yield current;
}

export const SCRIPT_EXTENSION = /(\.d)?\.([cm]?)[jt]sx?$/;

export const withoutExtension = (fileName: string): string => fileName.replace(SCRIPT_EXTENSION, "");

export const isDeclarationName = (fileName: string): boolean =>
  fileName.includes(".d.") && /\.d\.(?:[cm]?ts|[^./]+\.ts)$/.test(fileName);

export const isJavaScriptName = (fileName: string): boolean => /\.[cm]?jsx?$/.test(fileName);
