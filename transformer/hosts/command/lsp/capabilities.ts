// What the editor and the server are told of each other.
import type * as lsp from "vscode-languageserver-protocol";

/** Whether `ts-apt lsp` answers with the server's part too, with ts-apt's alone, or not at all. */
export type Part = "all" | "own" | "none";

const FULL_TEXT = 1;

export function forServer(params: lsp.InitializeParams): lsp.InitializeParams {
  const { capabilities } = params;
  // ts-apt counts in UTF-16, which every editor must understand.
  delete capabilities.general?.positionEncodings;
  const textDocument = (capabilities.textDocument ??= {});
  // ts-apt pulls diagnostics for an editor that cannot.
  textDocument.diagnostic ??= { ...textDocument.publishDiagnostics };
  return params;
}

export function forEditor(server: lsp.ServerCapabilities, part: Part, pulls: boolean): lsp.ServerCapabilities {
  const textDocumentSync = server.textDocumentSync ?? { openClose: true, change: FULL_TEXT, save: true };
  if (part === "none") return { textDocumentSync: { openClose: true, save: true } };
  const own = {
    textDocumentSync,
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    renameProvider: { prepareProvider: true },
    codeActionProvider: { codeActionKinds: ["quickfix"] },
    completionProvider: { triggerCharacters: ["@", "."] },
    diagnosticProvider: { identifier: "ts-apt", interFileDependencies: true, workspaceDiagnostics: false },
  };
  const all = part === "own" ? own : server;
  return { ...all, diagnosticProvider: pulls ? all.diagnosticProvider : undefined };
}
