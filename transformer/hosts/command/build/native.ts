// On TypeScript 7, the command does tsc's work through the compiler's API.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { readSource } from "../../../compiler/text-file.js";
import { startNative, type InstalledCompiler } from "../../load-compiler.js";
import { diagnosticsFor, readCommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import { Reporter } from "./reporter.js";
import { Solution } from "./solution.js";

/** A guess, so that the right kind of compiler can start before anything is read. A wrong one costs only time. */
const mayBeKept = (args: readonly string[]) =>
  args.some((word) => /^--?(b|build|w|watch|i|incremental|composite)$/i.test(word)) ||
  /^\s*"(incremental|composite)"\s*:\s*true/m.test(readSource("tsconfig.json") ?? "");

export function buildNative(installed: InstalledCompiler, args: string[]): void {
  const isKept = mayBeKept(args);
  let ts = startNative(installed, isKept);
  let reporter = new Reporter(ts, {});
  try {
    const line = readCommandLine(ts, args);
    // ts-apt's state is in the place of tsc's, so tsc can clean up too.
    if (!line || line.build?.clean) {
      process.exitCode =
        spawnSync(process.execPath, [path.join(installed.directory, "bin/tsc"), ...args], { stdio: "inherit" })
          .status ?? 1;
      return;
    }
    reporter = new Reporter(ts, line.options);
    const { watch: isWatching } = line.options;
    if (isWatching) {
      const compilers = [ts];
      const start = () => new Solution(compilers.pop() ?? startNative(installed), line, reporter);
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- a single build does not pay for it
      return (require("./watch.js") as typeof import("./watch.js")).watch(start, line, reporter);
    }
    let solution = new Solution(ts, line, reporter);
    solution.look();
    if (solution.isKept && !isKept) {
      ts.api.close();
      solution = new Solution((ts = startNative(installed)), line, reporter);
      solution.look();
    }
    const { diagnostics, exitCode } = solution.build();
    reporter.summary(diagnostics);
    process.exitCode = exitCode;
  } catch (error) {
    const diagnostics = diagnosticsFor(error);
    reporter.diagnostics(diagnostics);
    process.exitCode = diagnostics[0]!.code === 6202 ? EXIT.cycle : EXIT.outputsSkipped;
  }
}
