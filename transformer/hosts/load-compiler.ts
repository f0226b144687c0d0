import type { TypeScript } from "../compiler/classic/internals.js";
import type { Client } from "../compiler/native/client.js";
import type { NativeCompiler } from "../compiler/native/compiler.js";
import type * as ts from "../compiler/types.js";
import { isNativeVersion, unsupportedCompiler } from "../compiler/versions.js";
import { findInstalled } from "../read/packages.js";

/* eslint-disable @typescript-eslint/no-require-imports -- a process loads one compiler, and the side of ts-apt that fits it */
const classic = () => require("../compiler/classic/compiler.js") as typeof import("../compiler/classic/compiler.js");
const native = () => require("../compiler/native/compiler.js") as typeof import("../compiler/native/compiler.js");
const clients = () => require("../compiler/native/client.js") as typeof import("../compiler/native/client.js");
const servers = () => require("../compiler/native/server.js") as typeof import("../compiler/native/server.js");
const loadModule = (directory: string) => require(directory) as TypeScript;
/* eslint-enable @typescript-eslint/no-require-imports */

export interface InstalledCompiler {
  readonly directory: string;
  readonly name: string;
  readonly version: string;
}

/** The TypeScript that is installed for a directory, under `name`. Throws if ts-apt cannot use it. */
export function findCompiler(directory: string, name = "typescript"): InstalledCompiler {
  const installed = findInstalled(name, directory) ?? findInstalled(name, __dirname);
  if (!installed) throw new Error(`ts-apt finds no TypeScript from '${directory}'. Install '${name}'.`);
  const version = String(installed.manifest.version);
  const objection = unsupportedCompiler(version);
  if (objection) throw new Error(objection);
  return { directory: installed.directory, name: installed.name ?? name, version };
}

export const clientOf = (installed: InstalledCompiler): Client => clients().loadClient(installed.directory, installed);

/** TypeScript 7, with a process of its own, which ends with this one. */
export function startNative(installed: InstalledCompiler): NativeCompiler {
  // The process starts up while the client loads.
  const transport = servers().startServer(installed.directory, true);
  return native().nativeCompiler(clientOf(installed), transport);
}

export const compilerOf = (installed: InstalledCompiler): ts.Compiler =>
  isNativeVersion(installed.version) ? startNative(installed) : compilerFrom(loadModule(installed.directory));

/** From the module `typescript`, up to version 6. */
export const compilerFrom = (module: object): ts.Compiler => classic().classicCompiler(module as TypeScript);

export const loadCompiler = (directory: string): ts.Compiler => compilerOf(findCompiler(directory));
