import { isLostProcess } from "../../../compiler/native/client.js";
import { resolvePath } from "../../../model/paths.js";
import { diagnosticsFor, type CommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import type { Reporter } from "./reporter.js";
import type { Solution } from "./solution.js";
import { Watcher } from "./watcher.js";

/** Builds, and builds again on each change. `start` gives a solution with a compiler of its own, whenever one is needed. */
export function watch(start: () => Solution, line: CommandLine, reporter: Reporter): void {
  let solution = start();
  /** What has kept the last build from starting, or from ending. */
  let failure: string | undefined;

  const build = (isFirst: boolean, isRetry = false): void => {
    let isAnnounced = isRetry;
    const announce = () => isAnnounced || ((isAnnounced = true), reporter.startWatchBuild(isFirst));
    try {
      // The tsconfig may say how to print, so it is read first.
      if (!solution.look() && !isFirst && failure === undefined) return;
      announce();
      failure = undefined;
      reporter.endWatchBuild(solution.build().diagnostics);
    } catch (error) {
      const diagnostics = diagnosticsFor(error);
      const before = failure;
      failure = JSON.stringify(diagnostics);
      if (isLostProcess(error)) {
        solution = start();
        if (!isRetry) {
          announce();
          reporter.status("TypeScript's process has ended. Starting it again...");
          return build(false, true);
        }
      } else if (failure === before) return;
      announce();
      reporter.diagnostics(diagnostics);
      reporter.endWatchBuild(diagnostics);
    }
  };

  const follow = () => {
    const names = [...line.projects, ...solution.configPaths, ...line.fileNames.map((name) => resolvePath(name))];
    watcher.followInputs(names, solution.inputs);
  };
  const watcher = new Watcher(() => (build(false), follow()));

  try {
    solution.look();
  } catch (error) {
    reporter.diagnostics(diagnosticsFor(error));
    return void (process.exitCode = EXIT.outputsSkipped);
  }
  build(true);
  follow();
}
