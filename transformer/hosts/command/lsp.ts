// `ts-apt lsp`: a language server with ts-apt, over standard input and output.
import { spawn } from "node:child_process";
import net from "node:net";
import type { Duplex } from "node:stream";
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import type { TypeScript } from "../../compiler/classic/internals.js";
import { isNativeVersion } from "../../compiler/versions.js";
import { findCompiler } from "../load-compiler.js";
import { classicServer } from "./lsp/classic-server.js";
import { nativeServer } from "./lsp/native-server.js";
import { Relay } from "./lsp/relay.js";
import { silentServer, type StartServer } from "./lsp/server.js";

const INNER = "--on-descriptor-3";

export function lsp(args: readonly string[]): void {
  const installed = findCompiler(process.cwd());
  const part = args.includes("--only-generate") ? "none" : args.includes("--own") ? "own" : "all";
  const isNative = isNativeVersion(installed.version);
  if (part === "all" && !isNative) {
    throw new Error(
      `'ts-apt lsp' is TypeScript 7's language server, and this is ${installed.version}. Its tsserver loads 'ts-apt/editor' from the tsconfig. For ts-apt's part alone, add --own.`,
    );
  }
  if (!args.includes(INNER)) return startAgain();
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the project's own compiler
  const classic = () => classicServer(require(installed.directory) as TypeScript);
  const start: StartServer = part === "none" ? silentServer : isNative ? nativeServer(installed) : classic();
  const socket = new net.Socket({ fd: 3 });
  const writer = new StreamMessageWriter(socket);
  // A closed stream ends this process by its own event.
  const toEditor = (message: object) => void writer.write({ jsonrpc: "2.0", ...message }).catch(() => {});
  const relay = new Relay(start, toEditor, { part, generates: part === "none" || args.includes("--generate") });
  new StreamMessageReader(socket).listen((message) => relay.fromEditor(message));
  for (const event of ["end", "error"]) socket.once(event, () => relay.end());
}

/** Processors may print, and so may the programs that they start. So the server runs where standard output is no protocol. */
function startAgain(): void {
  const inner = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1), INNER], {
    stdio: ["ignore", 2, 2, "pipe"],
  });
  const socket = inner.stdio[3] as Duplex;
  process.stdin.pipe(socket.on("error", () => {})).pipe(process.stdout);
  inner.once("close", (code) => process.stdout.write("", () => process.exit(code ?? 1)));
}
