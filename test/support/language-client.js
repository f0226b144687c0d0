// An editor, as far as a language server can tell, on the protocol's reference library.
const { pathToFileURL } = require("node:url");
const lsp = require("vscode-languageserver-protocol/node");

const PULLS = { diagnostic: { tagSupport: { valueSet: [1, 2] } } };

class LanguageClient {
  /** The messages that the user would be shown. */
  complaints = [];
  /** By URI, the diagnostics that were pushed last. */
  pushed = new Map();
  #versions = new Map();

  static async start(project, child, textDocument = PULLS) {
    const client = Object.assign(new LanguageClient(), { project, child });
    const connection = (client.connection = lsp.createProtocolConnection(child.stdout, child.stdin));
    connection.onRequest((method, params) =>
      method === "workspace/configuration" ? params.items.map(() => ({})) : null,
    );
    connection.onNotification("window/showMessage", ({ message }) => client.complaints.push(message));
    connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
      client.pushed.set(uri, diagnostics),
    );
    connection.onError(([error]) => client.complaints.push(error.message));
    connection.listen();
    await connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: client.uriOf(""),
      capabilities: {
        general: { positionEncodings: ["utf-8", "utf-16"] },
        textDocument: { hover: { contentFormat: ["markdown"] }, ...textDocument },
      },
    });
    await connection.sendNotification("initialized", {});
    return client;
  }

  uriOf(name) {
    return pathToFileURL(this.project.path(name)).href;
  }

  /** Opens a file, or replaces its text without saving. */
  open(name, text = this.project.read(name)) {
    const version = (this.#versions.get(name) ?? 0) + 1;
    this.#versions.set(name, version);
    const textDocument = { uri: this.uriOf(name), version };
    return version === 1
      ? this.connection.sendNotification("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: "typescript", text },
        })
      : this.connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
  }

  tell(event, name) {
    if (event === "didClose") this.#versions.delete(name);
    return this.connection.sendNotification(`textDocument/${event}`, { textDocument: { uri: this.uriOf(name) } });
  }

  ask(method, name, params) {
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...params,
    });
  }

  close() {
    this.connection.dispose();
    this.child.kill();
  }
}

function positionIn(text, offset) {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1).length };
}

const offsetIn = (text, { line, character }) => [...text.split("\n").slice(0, line), ""].join("\n").length + character;

const withEdits = (text, edits) =>
  edits
    .map(({ range, newText }) => [offsetIn(text, range.start), offsetIn(text, range.end), newText])
    .sort(([a], [b]) => b - a)
    .reduce((edited, [start, end, newText]) => edited.slice(0, start) + newText + edited.slice(end), text);

module.exports = { LanguageClient, offsetIn, positionIn, withEdits };
