import { spawn } from "node:child_process";
import path from "node:path";
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { nativeCompiler } from "../../../compiler/native/compiler.js";
import { ServerPrograms } from "../../../compiler/native/server-programs.js";
import { connectTo, findBinary } from "../../../compiler/native/server.js";
import { clientOf, type InstalledCompiler } from "../../load-compiler.js";
import type { StartServer } from "./server.js";

/** TypeScript 7's own language server, whose programs ts-apt reads through the compiler's API. */
export const nativeServer =
  (installed: InstalledCompiler): StartServer =>
  ({ receive, openDocuments, onEnd }) => {
    const client = clientOf(installed);
    const binary = findBinary(installed.directory);
    const [command, ...args] = binary ? [binary] : [process.execPath, path.join(installed.directory, "bin/tsc")];
    // It ends when its input does, which is also when this process is killed.
    const child = spawn(command, [...args, "--lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
    const writer = new StreamMessageWriter(child.stdin);
    new StreamMessageReader(child.stdout).listen(receive);
    process.once("exit", () => child.kill("SIGKILL"));
    child.once("close", onEnd);
    return {
      send: (message) => void writer.write({ jsonrpc: "2.0", ...message }).catch(() => {}),
      async connect(ask) {
        const { pipe } = (await ask("custom/initializeAPISession", {})) as { pipe: string };
        const ts = nativeCompiler(client, await connectTo(pipe));
        const programs = new ServerPrograms(ts, openDocuments);
        return { ts, outdate: () => programs.outdate(), find: (uri) => programs.find(uri) };
      },
    };
  };
