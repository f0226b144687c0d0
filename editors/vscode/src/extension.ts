import path from "node:path";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { LANGUAGES, startClient } from "./client.js";
import { installationFor } from "./project.js";

const RESTART = "Restart ts-apt";

/** Whether VS Code runs a tsserver, which gets our plugin. It runs none when TypeScript 7's extension takes over. */
function hasTsserver(): boolean {
  const usesNative = ["js/ts", "typescript"].some((section) =>
    vscode.workspace.getConfiguration(section).get("experimental.useTsgo"),
  );
  return !!vscode.extensions.getExtension("vscode.typescript-language-features") && !usesNative;
}

/** Those of `ts-apt lsp`. Undefined if it has nothing to do. */
function flagsNow(): string[] | undefined {
  const generates = vscode.workspace.getConfiguration("ts-apt").get("generateOnSave");
  if (hasTsserver()) return generates ? ["--only-generate"] : undefined;
  return generates ? ["--own", "--generate"] : ["--own"];
}

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const clients = new Map<string, LanguageClient>();
  const told = new Set<string>();
  let output: vscode.LogOutputChannel | undefined;
  let flags = flagsNow();

  function tell(root: string, message: string): void {
    if (told.has(root)) return;
    told.add(root);
    void vscode.window
      .showWarningMessage(message, RESTART)
      .then((choice) => choice && vscode.commands.executeCommand("ts-apt.restart"));
  }

  function serve({ uri, languageId }: vscode.TextDocument): void {
    const found =
      uri.scheme === "file" && LANGUAGES.includes(languageId) ? installationFor(path.dirname(uri.fsPath)) : undefined;
    if (!found) return;
    const { root } = found;
    const name = path.basename(root);
    if (found.state === "missing")
      return tell(
        root,
        `'${name}' uses ts-apt, which is not installed. Install the project's packages, then restart ts-apt.`,
      );
    if (found.state === "too old")
      return tell(
        root,
        `The ts-apt in '${name}' is too old for this extension. Update the package, then restart ts-apt.`,
      );
    if (!flags || clients.has(root)) return;
    output ??= vscode.window.createOutputChannel("ts-apt", { log: true });
    const onCrash = (cause: string) =>
      clients.get(root) === client &&
      tell(
        root,
        `ts-apt has stopped in '${name}': ${cause} Run 'npx ts-apt check' there for details, then restart ts-apt.`,
      );
    const client: LanguageClient = startClient({ root, directory: found.directory, flags, output, onCrash });
    clients.set(root, client);
  }

  function stop(): void {
    for (const client of clients.values()) client.dispose().catch(() => {});
    clients.clear();
  }

  function restart(): void {
    stop();
    flags = flagsNow();
    vscode.workspace.textDocuments.forEach(serve);
  }

  const follow = () => String(flagsNow()) !== String(flags) && restart();
  subscriptions.push(
    { dispose: () => (stop(), output?.dispose()) },
    vscode.workspace.onDidOpenTextDocument(serve),
    vscode.workspace.onDidChangeConfiguration(follow),
    vscode.extensions.onDidChange(follow),
    vscode.commands.registerCommand("ts-apt.restart", () => {
      told.clear();
      restart();
      if (hasTsserver()) void vscode.commands.executeCommand("typescript.restartTsServer");
    }),
  );
  restart();
}
