import { isBuiltin } from "node:module";
import fs from "node:fs";
import path from "node:path";
import type * as ts from "../compiler/types.js";
import type { ProjectFinding } from "../model/findings.js";
import { parseOptions, type Options } from "../model/options.js";
import { isDeclarationName, relativePath, resolvePath, upwards, withoutExtension } from "../model/paths.js";
import { splitDeclarationName } from "../model/spelling.js";
import { findInstalled, packageNameOf } from "../read/packages.js";
import type { Reader } from "../read/reader.js";
import { findEntry, type PluginEntry } from "./config.js";

/** A project's plugin entry, checked, with the directories that its paths start from. */
export interface Settings {
  readonly options: Options;
  readonly findings: readonly ProjectFinding[];
  readonly projectDirectory: string;
  /** That of the tsconfig in which the entry is written, which may be one that the project extends. */
  readonly entryDirectory: string;
}

/** `given` is the entry, from a host that has read it. A project without one has the defaults. */
export function readSettings(ts: ts.Compiler, configPath: string | undefined, given?: PluginEntry): Settings {
  const projectDirectory = resolvePath(configPath ? path.dirname(configPath) : ".");
  const hasPaths = !given || "generatedDir" in given || "processors" in given || "allowDeprecated" in given;
  const { home, entry } = configPath && hasPaths ? findEntry(ts, configPath) : {};
  return settingsOf(given ?? entry ?? {}, projectDirectory, home && entry ? path.dirname(home) : projectDirectory);
}

export function settingsOf(entry: PluginEntry, projectDirectory: string, entryDirectory = projectDirectory): Settings {
  const { options, problems } = parseOptions(entry);
  const findings = problems.map((message): ProjectFinding => ({ code: "invalidOption", message }));
  const allowDeprecated = options.allowDeprecated.map((written) => {
    const { place } = splitDeclarationName(written);
    const isPath = place.startsWith(".") || path.isAbsolute(place);
    return isPath ? resolvePath(entryDirectory, place) + written.slice(place.length) : written;
  });
  return { options: { ...options, allowDeprecated }, findings, projectDirectory, entryDirectory };
}

/** An entry of `allowDeprecated` that names nothing is a slip, or has outlived its file. */
export function unknownAllowances({ options, entryDirectory }: Settings, program: ts.Program): ProjectFinding[] {
  return options.allowDeprecated.flatMap((allowed) => {
    const { place } = splitDeclarationName(allowed);
    const isPath = path.isAbsolute(place);
    const name = packageNameOf(place);
    const typed = `@types/${name.replace(/^@(.*)\//, "$1__")}`;
    const isKnown = isPath
      ? fs.existsSync(place) ||
        program.fileNames.some(
          (other) => withoutExtension(other) === withoutExtension(place) || other.startsWith(`${place}/`),
        )
      : isBuiltin(place) ||
        [name, typed].some(
          (name) =>
            findInstalled(name, entryDirectory) ?? program.fileNames.some((other) => other.includes(`/${name}/`)),
        );
    if (isKnown) return [];
    const problem = isPath
      ? `'${relativePath(entryDirectory, place)}', and there is no such file`
      : `'${place}', and no such package is installed. A path starts with './'`;
    return {
      code: "invalidOption",
      severity: "warning",
      message: `The ts-apt option 'allowDeprecated' names ${problem}.`,
    };
  });
}

/** `rootDir`, or what the compiler takes for it: the tsconfig's directory since 6.0, and before that the sources'. */
export function rootDirOf({ ts, program, files }: Reader, projectDirectory: string): string {
  const { options } = program;
  if (options.rootDir) return resolvePath(options.rootDir);
  if (options.composite || !ts.version.startsWith("5.")) return projectDirectory;
  const sources = files.ownNames
    .filter((fileName) => !isDeclarationName(fileName))
    .map((fileName) => resolvePath(fileName));
  const holdsAll = (directory: string) =>
    sources.every((fileName) => fileName.startsWith(directory.replace(/\/?$/, "/")));
  return sources.length
    ? ([...upwards(path.dirname(sources[0]!))].find(holdsAll) ?? projectDirectory)
    : projectDirectory;
}
