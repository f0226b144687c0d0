// `ts-apt build`: tsc with ts-apt, on the project's own TypeScript.
import path from "node:path";
import { isNativeVersion } from "../../compiler/versions.js";
import { findCompiler } from "../load-compiler.js";

/** The compiler is the one installed where the project is. */
function directoryOf(args: readonly string[]): string {
  const index = args.findIndex((word) => /^(-p|--project)$/i.test(word));
  return path.resolve((index >= 0 && args[index + 1]) || ".");
}

/* eslint-disable @typescript-eslint/no-require-imports -- only one of the two is needed */
/** Sets the exit code, or in a watch goes on running. */
export function build(args: string[]): void {
  const installed = findCompiler(directoryOf(args));
  if (!isNativeVersion(installed.version))
    return (require("./build/classic.js") as typeof import("./build/classic.js")).buildClassic(installed, args);
  const started = (require("./build/head-start.js") as typeof import("./build/head-start.js")).headStart(
    installed,
    args,
  );
  (require("./build/native.js") as typeof import("./build/native.js")).buildNative(installed, args, started);
}
