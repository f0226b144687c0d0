import path from "node:path";
import type ts from "typescript";
import type { ProjectFinding } from "../model/findings.js";
import { parseOptions, type Options } from "../model/options.js";
import type { Compiler } from "../read/nodes.js";
import { internalOptions } from "../compiler/classic/internals.js";
import type { Reader } from "../read/reader.js";

/** A project's plugin entry, checked, with the directories that its paths start from. */
export interface Settings {
  readonly options: Options;
  readonly findings: readonly ProjectFinding[];
  readonly projectDirectory: string;
  /** That of the tsconfig in which the entry is written, which may be one that the project extends. */
  readonly entryDirectory: string;
}

export const toSlashes = (fileName: string): string => fileName.split(path.sep).join("/");

export function readSettings(
  ts: Compiler,
  compilerOptions: ts.CompilerOptions,
  entry: Readonly<Record<string, unknown>>,
): Settings {
  const { options, problems } = parseOptions(entry);
  const { configFilePath, configFile } = internalOptions(compilerOptions);
  const projectDirectory = path.resolve(configFilePath ? path.dirname(configFilePath) : ".");
  const hasPaths = options.generatedDir !== undefined || options.processors.length > 0;
  const hasEntry = (fileName: string) => {
    const config = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config as
      { compilerOptions?: { plugins?: unknown } } | undefined;
    const plugins = config?.compilerOptions?.plugins;
    const paths = ({ processors, generatedDir }: Record<string, unknown>) => JSON.stringify([processors, generatedDir]);
    return (
      Array.isArray(plugins) &&
      plugins.some((plugin: Record<string, unknown> | null) => plugin && paths(plugin) === paths(entry))
    );
  };
  const extended =
    hasPaths && configFilePath ? (configFile?.extendedSourceFiles ?? extendedFilesOf(ts, configFilePath)) : [];
  const home = extended.length ? [configFilePath!, ...extended].find(hasEntry) : undefined;
  const findings = problems.map((message): ProjectFinding => ({ code: "invalidOption", message }));
  return {
    options,
    findings,
    projectDirectory,
    entryDirectory: home ? path.dirname(path.resolve(home)) : projectDirectory,
  };
}

/** For a tool that hands over options without the parsed config. */
function extendedFilesOf(ts: Compiler, configFilePath: string): string[] {
  const file = ts.readJsonConfigFile(configFilePath, (name) => ts.sys.readFile(name));
  if (!file.text?.includes("extends")) return [];
  ts.parseJsonSourceFileConfigFileContent(file, { ...ts.sys, readDirectory: () => [] }, path.dirname(configFilePath));
  return file.extendedSourceFiles ?? [];
}

/** Undefined if ts-apt supports this compiler. */
export function unsupportedCompiler(version: string): string | undefined {
  if (/^(5\.9|6\.\d+)\./.test(version)) return undefined;
  const advice =
    parseInt(version) >= 7
      ? "It has no API for transformers; run 'npx ts-apt init' for a set-up beside it"
      : "Install 'typescript@6'";
  return `ts-apt needs TypeScript 5.9 or 6, and this is ${version}. ${advice}.`;
}

/** `rootDir`, or what the compiler takes for it: the tsconfig's directory since 6.0, and before that the sources'. */
export function rootDirOf(reader: Reader, projectDirectory: string): string {
  const { ts, options } = reader;
  if (options.rootDir) return path.resolve(options.rootDir);
  if (options.composite || !ts.version.startsWith("5.")) return projectDirectory;
  const sources = reader.ownFiles().filter((file) => !file.isDeclarationFile);
  const directories = sources.map(({ fileName }) => path.dirname(path.resolve(fileName)) + path.sep);
  let common = path.resolve(directories[0] ?? projectDirectory);
  const holdsAll = () => directories.every((directory) => directory.startsWith(path.join(common, path.sep)));
  while (!holdsAll() && common !== path.dirname(common)) common = path.dirname(common);
  return common;
}
