// `ts-apt lsp`: stands between an editor and TypeScript 7's language server, and amends some of the server's answers.
import { spawn } from "node:child_process";
import path from "node:path";
import {
  Message,
  StreamMessageReader,
  StreamMessageWriter,
  type RequestMessage,
  type ResponseMessage,
} from "vscode-jsonrpc/node";
import type { InitializeParams } from "vscode-languageserver-protocol";
import { nativeCompiler } from "../../compiler/native/compiler.js";
import { ServerPrograms } from "../../compiler/native/server-programs.js";
import { connectTo, findBinary } from "../../compiler/native/server.js";
import { isNativeVersion } from "../../compiler/versions.js";
import { clientOf, findCompiler } from "../load-compiler.js";
import { Amendments, isAmended } from "./lsp/amendments.js";

const OWN_REQUEST = "ts-apt";
const CONTENT_MODIFIED = -32801;
const ERROR_MESSAGE = 1;

export function lsp(): void {
  const installed = findCompiler(process.cwd());
  if (!isNativeVersion(installed.version)) {
    throw new Error(
      `'ts-apt lsp' is TypeScript 7's language server, and this is ${installed.version}. Its tsserver loads 'ts-apt/editor' from the tsconfig.`,
    );
  }
  const client = clientOf(installed);
  const binary = findBinary(installed.directory);
  const [command, ...args] = binary ? [binary] : [process.execPath, path.join(installed.directory, "bin/tsc")];
  // It ends when its input does, which is also when this process is killed.
  const server = spawn(command, [...args, "--lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const writerTo = (stream: NodeJS.WritableStream) => {
    const writer = new StreamMessageWriter(stream);
    // A closed stream ends this process by its own event.
    return (message: object) => void writer.write({ jsonrpc: "2.0", ...message }).catch(() => {});
  };
  const [toServer, toEditor] = [writerTo(server.stdin), writerTo(process.stdout)];
  const complain = (error: unknown) =>
    toEditor({ method: "window/showMessage", params: { type: ERROR_MESSAGE, message: `ts-apt: ${String(error)}` } });

  const waiting = new Map<ResponseMessage["id"], { request: RequestMessage; edits: number }>();
  const openDocuments = new Set<string>();
  let [edits, isEnding] = [0, false];
  let connected!: (pipe: string | PromiseLike<string>) => void;
  const amendments = new Promise<string>((resolve) => (connected = resolve))
    .then(async (pipe) => {
      const ts = nativeCompiler(client, await connectTo(pipe));
      return new Amendments(ts, new ServerPrograms(ts, openDocuments));
    })
    .catch(complain);

  new StreamMessageReader(process.stdin).listen((message) => {
    const { method, params } = message as RequestMessage & { params: { textDocument: { uri: string } } };
    // ts-apt counts in UTF-16, which every editor must understand.
    if (method === "initialize") delete (params as unknown as InitializeParams).capabilities.general?.positionEncodings;
    if (method === "textDocument/didOpen") openDocuments.add(params.textDocument.uri);
    if (method === "textDocument/didClose") openDocuments.delete(params.textDocument.uri);
    if (method === "textDocument/didChange") edits++;
    isEnding ||= method === "shutdown";
    if (Message.isRequest(message) && isAmended(message.method)) waiting.set(message.id, { request: message, edits });
    toServer(message);
    if (method === "initialized") toServer({ id: OWN_REQUEST, method: "custom/initializeAPISession", params: {} });
  });

  const amend = async (response: ResponseMessage, request: RequestMessage, editsThen: number): Promise<object> => {
    const ready = await amendments;
    // The answer is about a text that the server no longer has.
    if (editsThen !== edits)
      return { id: response.id, error: { code: CONTENT_MODIFIED, message: "The text has changed." } };
    return ready ? { ...response, result: ready.of(request, response.result) } : response;
  };
  new StreamMessageReader(server.stdout).listen((message) => {
    if (!Message.isResponse(message)) return toEditor(message);
    if (message.id === OWN_REQUEST)
      return connected(
        message.error ? Promise.reject(new Error(message.error.message)) : (message.result as { pipe: string }).pipe,
      );
    const asked = waiting.get(message.id);
    waiting.delete(message.id);
    if (!asked || message.error) return toEditor(message);
    amend(message, asked.request, asked.edits).then(toEditor, (error) => (complain(error), toEditor(message)));
  });

  process.stdin.once("end", () => process.exit(isEnding ? 0 : 1));
  process.once("exit", () => server.kill("SIGKILL"));
  server.once("close", () => {
    if (!isEnding) process.stderr.write("ts-apt: TypeScript's language server has ended.\n");
    process.exit(isEnding ? 0 : 1);
  });
}
