#!/usr/bin/env node
// The command `ts-apt`.
import { parseArgs } from "node:util";
import { ownPackage } from "../read/packages.js";
import { init } from "./command/init.js";
import { inspect } from "./command/inspect.js";

const HELP = `Usage: ts-apt <command> [options]

Commands:
  init [tsconfig]       Add the plugin to tsconfig.json, and check the versions of TypeScript and ts-patch
  inspect <file>...     List the CLASS and RUNTIME annotations in emitted .js or .d.ts files, without running them

Options:
  -p, --project <path>  For init: the tsconfig, or its directory
      --json            For inspect: print JSON
  -h, --help            Show this help
  -v, --version         Show the version
`;

class UsageError extends Error {}

function main(args: string[]): number {
  const options = {
    project: { type: "string", short: "p" },
    json: { type: "boolean" },
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "v" },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [command, ...operands] = positionals;
  if (values.help) process.stdout.write(HELP);
  else if (values.version) console.log(ownPackage().manifest.version);
  else if (command === "init") {
    if (values.json || operands.length > (values.project ? 0 : 1))
      throw new UsageError("'init' takes one tsconfig, and no --json.");
    return init(values.project ?? operands[0] ?? ".", (line) => console.log(line)) ? 0 : 1;
  } else if (command === "inspect") {
    if (!operands.length || values.project)
      throw new UsageError("'inspect' takes the files to read, and no --project.");
    console.log(inspect(operands, !!values.json));
  } else throw new UsageError(command === undefined ? "A command is missing." : `There is no command '${command}'.`);
  return 0;
}

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  const { message, code } = error as NodeJS.ErrnoException;
  const isUsage = error instanceof UsageError || code?.startsWith("ERR_PARSE_ARGS");
  process.stderr.write(`ts-apt: ${message}\n${isUsage ? `\n${HELP}` : ""}`);
  process.exitCode = isUsage ? 2 : 1;
}
