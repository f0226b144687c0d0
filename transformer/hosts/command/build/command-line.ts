// tsc's command line, on TypeScript 7.
import fs from "node:fs";

import { CATEGORY } from "../../../compiler/diagnostics.js";
import { isLostProcess } from "../../../compiler/native/client.js";
import type { NativeCompiler } from "../../../compiler/native/compiler.js";
import type * as ts from "../../../compiler/types.js";
import { CODES } from "../../../model/findings.js";
import { relativePath, resolvePath } from "../../../model/paths.js";
import { nearestConfig, type ConfigFile } from "../../../pipeline/config.js";

/** What tsc itself is asked to do, since it builds nothing. */
const HANDED_ON = ["help", "all", "version", "init", "showConfig", "listFilesOnly"];
/** The compiler's API has no way to these. */
const REFUSED = [
  "explainFiles",
  "traceResolution",
  "generateTrace",
  "generateCpuProfile",
  "pprofDir",
  "locale",
  "runExternalCode",
];
const OF_WATCH =
  /^--(watchFile|watchDirectory|watchInterval|fallbackPolling|synchronousWatchDirectory|excludeDirectories|excludeFiles)$/i;
const OF_BUILD = { verbose: "-v", dry: "-d", force: "-f", clean: "", stopBuildOnErrors: "" };
const WITH_BUILD =
  /^(watch|preserveWatchOutput|list(Emitted)?Files|pretty|incremental|declaration(Map)?|emitDeclarationOnly|(inlineS|s)ourceMap|noCheck|noEmit|assumeChangesOnlyAffectDirectDependencies|(extendedD|d)iagnostics|quiet|singleThreaded|checkers)$/;

export interface CommandLine {
  /** Laid over each tsconfig's. */
  readonly options: ts.CompilerOptions;
  /** The tsconfigs to build; none if files are named instead. */
  readonly projects: readonly string[];
  readonly fileNames: readonly string[];
  /** Set under `--build`. */
  readonly build?: Readonly<Partial<Record<keyof typeof OF_BUILD, boolean>>>;
}

/** A mistake on the command line, in tsc's form. */
export class CommandLineError extends Error {
  constructor(readonly diagnostics: readonly ts.Diagnostic[]) {
    super();
  }
}

export const generalError = (code: number, messageText: string): ts.Diagnostic => ({
  ...{ file: undefined, start: undefined, length: undefined },
  ...{ category: CATEGORY.error, code, messageText },
});

function fail(code: number, message: string): never {
  throw new CommandLineError([generalError(code, message)]);
}

const refusal = (name: string, where = "") =>
  generalError(
    CODES.unsupportedSetUp,
    `'ts-apt build' cannot honour '${name}'${where} on TypeScript 7. Leave it out, or run tsc itself for it.`,
  );

function refuse(flag: string): never {
  throw new CommandLineError([refusal(flag)]);
}

const refusedAmong = (options: Record<string, unknown>) =>
  REFUSED.filter((name) => options[name] && !(name === "locale" && /^en\b/.test(options[name] as string)));

/** For what a tsconfig asks, and the compiler's API has no way to. */
export function refusalsIn({ path, options }: ts.Config, chain: readonly ConfigFile[]): ts.Diagnostic[] {
  const mappers = chain.find(({ contentMappers }) => contentMappers !== undefined)?.contentMappers;
  const names = [...refusedAmong(options), ...(Array.isArray(mappers) && mappers.length ? ["contentMappers"] : [])];
  return names.map((name) => refusal(name, ` in '${relativePath(".", path!)}'`));
}

const isDirectory = (name: string) => fs.statSync(name, { throwIfNoEntry: false })?.isDirectory();

/** Undefined if tsc itself is to answer. Throws a `CommandLineError`. */
export function readCommandLine(ts: NativeCompiler, args: readonly string[]): CommandLine | undefined {
  const isBuild = /^--?(b|build)$/i.test(args[0] ?? "");
  const build: Partial<Record<string, boolean>> = {};
  const rest: string[] = [];
  for (let index = isBuild ? 1 : 0; index < args.length; index++) {
    const word = args[index]!;
    const [flag] =
      Object.entries(OF_BUILD).find(
        ([name, short]) => word === short || word.toLowerCase() === `--${name.toLowerCase()}`,
      ) ?? [];
    if (OF_WATCH.test(word) || word === "--builders") refuse(word);
    if (isBuild && flag) build[flag] = /^(true|false)$/.test(args[index + 1] ?? "") ? args[++index] === "true" : true;
    else rest.push(word);
  }
  const parsed = ts.api.parseCommandLine(rest);
  const { options: given, fileNames, errors } = ts.toConfig(undefined, parsed);
  if (errors.length) throw new CommandLineError(errors);
  if (HANDED_ON.some((name) => given[name])) return undefined;
  const written = (parsed.raw ?? {}) as Record<string, unknown>;
  const [refused] = refusedAmong(written);
  if (refused) refuse(`--${refused}`);
  // `null` takes back what a tsconfig says.
  const unset = Object.keys(written).filter((name) => written[name] === null);
  const { project, ...options }: ts.CompilerOptions = {
    ...given,
    ...Object.fromEntries(unset.map((name) => [name, undefined])),
  };

  if (isBuild) {
    const other = Object.keys(written).find((name) => !WITH_BUILD.test(name));
    if (other) fail(5094, `Compiler option '--${other}' may not be used with '--build'.`);
    for (const [a, b] of [
      ["clean", "force"],
      ["clean", "verbose"],
      ["clean", "watch"],
      ["watch", "dry"],
    ] as const)
      if ((build[a] ?? options[a]) && (build[b] ?? options[b]))
        fail(6370, `Options '${a}' and '${b}' cannot be combined.`);
    const projects = (fileNames.length ? fileNames : ["."]).map((name) =>
      resolvePath(name, name.endsWith(".json") ? "" : "tsconfig.json"),
    );
    return { options, projects, fileNames: [], build };
  }
  if (project !== undefined) {
    if (fileNames.length) fail(5042, "Option 'project' cannot be mixed with source files on a command line.");
    if (!fs.existsSync(project)) fail(5058, `The specified path does not exist: '${project}'.`);
    const configPath = resolvePath(project, isDirectory(project) ? "tsconfig.json" : "");
    if (!fs.existsSync(configPath))
      fail(5081, `Cannot find a tsconfig.json file at the current directory: ${configPath}.`);
    return { options, projects: [configPath], fileNames };
  }
  const nearest = options.ignoreConfig && fileNames.length ? undefined : nearestConfig(process.cwd());
  if (!fileNames.length) return nearest === undefined ? undefined : { options, projects: [nearest], fileNames };
  if (nearest !== undefined)
    fail(
      5112,
      "tsconfig.json is present but will not be loaded if files are specified on commandline. Use '--ignoreConfig' to skip this error.",
    );
  return { options, projects: [], fileNames };
}

/** What to tell of an exception that ends a build. Any other is thrown on. */
export function diagnosticsFor(error: unknown): readonly ts.Diagnostic[] {
  if (error instanceof CommandLineError) return error.diagnostics;
  if (!isLostProcess(error)) throw error;
  return [
    generalError(
      CODES.internalFailure,
      `TypeScript's process has ended in the middle of the build: ${(error as Error).message}.`,
    ),
  ];
}
