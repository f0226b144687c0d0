// The command `ts-apt`.
import { parseArgs } from "node:util";
import { ownPackage } from "../../read/packages.js";

const HELP = `Usage: ts-apt <command> [options]

Commands:
  build [tsc's flags]   tsc with ts-apt, on the project's own TypeScript
  check [-p, -b, -w]    Run processors, and report syntax errors and ts-apt's own; no type errors, no output
  patch                 'ts-patch install' for this project's TypeScript alone
  lsp                   TypeScript 7's language server with ts-apt, over standard input and output
    --own               Only ts-apt's part, beside another server; also on TypeScript 5.9 and 6
    --generate          Also write generated files when a file is opened or saved
    --only-generate     Do that, and answer nothing
  init [tsconfig]       Set the project up, whatever builds and tests it
  inspect <file>...     List the CLASS and RUNTIME annotations in emitted .js or .d.ts files, without running them

Options:
  -p, --project <path>  For init: the tsconfig, or its directory
      --dry-run         For init: show the edits, and make none
      --json            For inspect: print JSON
  -h, --help            Show this help
  -v, --version         Show the version
`;

class UsageError extends Error {}

/* eslint-disable @typescript-eslint/no-require-imports -- a command loads only its own code */
const commands = {
  build: () => (require("./build.js") as typeof import("./build.js")).build,
  check: () => (require("./check.js") as typeof import("./check.js")).check,
  patch: () => (require("./patch.js") as typeof import("./patch.js")).patch,
  lsp: () => (require("./lsp.js") as typeof import("./lsp.js")).lsp,
  init: () => (require("./init.js") as typeof import("./init.js")).init,
  inspect: () => (require("./inspect.js") as typeof import("./inspect.js")).inspect,
};
/* eslint-enable @typescript-eslint/no-require-imports */

/** Returns the exit code, unless the command sets that itself. */
function main(args: string[]): number | void {
  if (args[0] === "build") return commands.build()(args.slice(1));
  if (args[0] === "check") return commands.check()(args.slice(1));
  // Editors add flags of their own, such as `--stdio`.
  if (args[0] === "lsp") return commands.lsp()(args.slice(1));
  const options = {
    project: { type: "string", short: "p" },
    "dry-run": { type: "boolean" },
    json: { type: "boolean" },
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "v" },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [command, ...operands] = positionals;
  if (values.help) process.stdout.write(HELP);
  else if (values.version) console.log(ownPackage().manifest.version);
  else if (command === "patch" && !operands.length) return commands.patch()();
  else if (command === "init") {
    if (values.json || operands.length > (values.project ? 0 : 1))
      throw new UsageError("'init' takes one tsconfig, and no --json.");
    return commands.init()(values.project ?? operands[0] ?? ".", !!values["dry-run"], (line) => console.log(line))
      ? 0
      : 1;
  } else if (command === "inspect") {
    if (!operands.length || values.project)
      throw new UsageError("'inspect' takes the files to read, and no --project.");
    console.log(commands.inspect()(operands, !!values.json));
  } else throw new UsageError(command === undefined ? "A command is missing." : `There is no command '${command}'.`);
  return 0;
}

try {
  process.exitCode = main(process.argv.slice(2)) ?? process.exitCode;
} catch (error) {
  const { message, code } = error as NodeJS.ErrnoException;
  const isUsage = error instanceof UsageError || code?.startsWith("ERR_PARSE_ARGS");
  process.stderr.write(`ts-apt: ${message}\n${isUsage ? `\n${HELP}` : ""}`);
  process.exitCode = isUsage ? 2 : 1;
}
