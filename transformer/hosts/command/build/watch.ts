import fs from "node:fs";
import path from "node:path";
import { isLostProcess } from "../../../compiler/native/client.js";
import { stateOf } from "../../../compiler/text-file.js";
import { resolvePath, upwards } from "../../../model/paths.js";
import { configChainOf, readJson, sourceFoldersOf } from "../../../pipeline/config.js";
import { diagnosticsFor, type CommandLine } from "./command-line.js";
import type { Reporter } from "./reporter.js";
import { EXIT, type Solution } from "./solution.js";
import { Watcher } from "./watcher.js";

/** Builds, and builds again on each change. `start` gives a solution with a compiler of its own, whenever one is needed. */
export function watch(start: () => Solution, line: CommandLine, reporter: Reporter): void {
  let solution = start();
  let hasFailed = false;
  /** The outputs and generated files as this watch left them. */
  const own = new Map<string, string>();

  const build = (edited: readonly string[] | undefined, isRetry = false): void => {
    try {
      if (!edited) solution.load();
      const { diagnostics, written } = solution.build(edited);
      for (const fileName of written) own.set(fileName, stateOf(fileName));
      hasFailed = false;
      reporter.endWatchBuild(diagnostics);
    } catch (error) {
      const diagnostics = diagnosticsFor(error);
      hasFailed = true;
      if (isLostProcess(error)) {
        solution = start();
        if (!isRetry) {
          reporter.status("TypeScript's process has ended. Starting it again...");
          return build(undefined, true);
        }
      }
      reporter.diagnostics(diagnostics);
      reporter.endWatchBuild(diagnostics);
    }
    if (edited && !hasFailed) return;
    // What happened in a folder before it was watched has sent no event.
    if (watcher.watch(folders()))
      watcher.wake(...solution.projects.flatMap(({ inputs }) => inputs?.changed(inputs.fileNames) ?? []));
  };

  const folders = () => {
    const found = new Set([...line.projects, ...line.fileNames].map(path.posix.dirname));
    for (const { config, inputs } of solution.projects) {
      for (const fileName of inputs?.fileNames ?? [])
        found.add([...upwards(path.posix.dirname(fileName))].find((name) => found.has(name) || fs.existsSync(name))!);
      if (config.path === undefined) continue;
      for (const folder of sourceFoldersOf(configChainOf({ readJson }, config.path), config.options)) found.add(folder);
      for (const above of upwards(path.posix.dirname(config.path))) found.add(resolvePath(above, "node_modules"));
    }
    return found;
  };

  const watcher: Watcher = new Watcher((events) => {
    const { projects } = solution;
    const isInput = (name: string) => projects.some(({ inputs }) => inputs?.states.has(name));
    const changed = [...new Set(projects.flatMap(({ inputs }) => inputs?.changed(events) ?? []))];
    const isNew = (name: string) => {
      const stat = fs.statSync(name, { throwIfNoEntry: false });
      if (isInput(name) || /\/\.(?!package-lock)[^/]*$/.test(name) || own.get(name) === stateOf(name)) return false;
      if (projects.some(({ config: { options } }) => name === options.outDir || name === options.declarationDir))
        return false;
      // A folder that is moved away sends no event for its files.
      if (!stat) return projects.some(({ inputs }) => inputs?.fileNames.some((input) => input.startsWith(`${name}/`)));
      return stat.isDirectory() ? !watcher.has(name) : /\.([cm]?[jt]sx?|json)$/.test(name);
    };
    const hasOthers = [...events].some(isNew);
    if (!changed.length && !hasOthers && !(hasFailed && events.size)) return;
    const isSource = (name: string) => /\.[cm]?[jt]sx?$/.test(name) && !!stateOf(name);
    reporter.startWatchBuild(false);
    build(hasFailed || hasOthers || solution.hasOtherFiles || !changed.every(isSource) ? undefined : changed);
  });

  // The tsconfig may say how to print.
  try {
    solution.load();
  } catch (error) {
    reporter.diagnostics(diagnosticsFor(error));
    return void (process.exitCode = EXIT.outputsSkipped);
  }
  reporter.startWatchBuild(true);
  build(undefined);
}
