// On TypeScript 7, the command does tsc's work through the compiler's API.
import { spawnSync } from "node:child_process";
import path from "node:path";
import v8 from "node:v8";
import { nativeCompiler } from "../../../compiler/native/compiler.js";
import { clientOf, startNative, type InstalledCompiler } from "../../load-compiler.js";
import { diagnosticsFor, readCommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import type { HeadStart } from "./head-start.js";
import { Reporter } from "./reporter.js";
import { Solution } from "./solution.js";

export function buildNative(
  installed: InstalledCompiler,
  args: string[],
  { transport, tellsOfLooks }: HeadStart,
): void {
  let ts = nativeCompiler(clientOf(installed), transport);
  // V8's optimiser would take a core from the compiler. Code caches go by the flags, so it is set late, and set back.
  v8.setFlagsFromString("--no-turbo-inlining");
  process.prependOnceListener("exit", () => v8.setFlagsFromString("--turbo-inlining"));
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
      const compilers = tellsOfLooks ? [ts] : [];
      const start = () => new Solution(compilers.pop() ?? startNative(installed), line, reporter);
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- a single build does not pay for it
      return (require("./watch.js") as typeof import("./watch.js")).watch(start, line, reporter);
    }
    let solution = new Solution(ts, line, reporter);
    solution.look();
    if (solution.isKept && !tellsOfLooks) {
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
