// One `ts-apt lsp`, for the projects that share an installed ts-apt.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { CloseAction, ErrorAction, LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";
import { installationFor } from "./project.js";

export const LANGUAGES = ["typescript", "typescriptreact"];

export interface Launch {
  readonly root: string;
  readonly directory: string;
  readonly flags: readonly string[];
  readonly output: vscode.LogOutputChannel;
  /** Gets the last words of the process, if it ends by itself. */
  readonly onCrash: (cause: string) => void;
}

/** What goes wrong is told once, by `onCrash`. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

export function startClient({ root, directory, flags, output, onCrash }: Launch): LanguageClient {
  const { bin } = JSON.parse(fs.readFileSync(path.join(directory, "package.json"), "utf8")) as {
    bin: Record<string, string>;
  };
  const run = () => {
    // The editor's own binary is a Node, so none has to be on the PATH.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
    const child = spawn(process.execPath, [path.join(directory, bin["ts-apt"]!), "lsp", ...flags], { cwd: root, env });
    let printed = "";
    child.stderr.on("data", (chunk) => (printed = (printed + String(chunk)).slice(-4000)));
    const cause = () => /^(?:ts-apt:|\w*Error\b.*?:) (.*)/m.exec(printed)?.[1] ?? "Its process has ended.";
    child.once("close", (code) => code !== 0 && onCrash(cause()));
    return Promise.resolve(child);
  };
  // A package within `root` may have a ts-apt of its own, or none.
  const isOthers = (params: unknown) => {
    const uri = (params as { textDocument?: { uri: string } } | undefined)?.textDocument?.uri;
    return uri !== undefined && installationFor(path.dirname(vscode.Uri.parse(uri).fsPath))?.root !== root;
  };
  const client = new QuietClient("ts-apt", "ts-apt", run, {
    documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language })),
    outputChannel: output,
    revealOutputChannelOn: RevealOutputChannelOn.Never,
    initializationFailedHandler: () => false,
    errorHandler: {
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
    },
    middleware: {
      sendNotification: (type, next, params) => (isOthers(params) ? Promise.resolve() : next(type, params)),
      sendRequest: (type, params, token, next) =>
        isOthers(params) ? Promise.resolve(null as never) : next(type, params, token),
    },
  });
  client.start().catch(() => {});
  return client;
}
