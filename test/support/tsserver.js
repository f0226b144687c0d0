const readline = require("node:readline");

/** A real tsserver for a `Project`. Positions are given as a piece of the file's text. */
class Server {
  #pending = new Map();
  #texts = new Map();
  #sequence = 0;

  constructor(project) {
    this.project = project;
    const args = [
      "--disableAutomaticTypingAcquisition",
      "--suppressDiagnosticEvents",
      "--pluginProbeLocations",
      project.directory,
    ];
    this.process = project.start("typescript/lib/tsserver.js", ...args);
    readline.createInterface(this.process.stdout).on("line", (line) => {
      const message = line.startsWith("{") && JSON.parse(line);
      if (message?.type === "response") this.#pending.get(message.request_seq)(message);
    });
  }

  async request(command, args) {
    const seq = ++this.#sequence;
    this.process.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    const { success, message, body } = await new Promise((resolve) => this.#pending.set(seq, resolve));
    if (!success) throw new Error(message);
    return body;
  }

  /** Opens a file, or replaces its text without saving. */
  open(name, text = this.project.read(name)) {
    this.#texts.set(name, text);
    return this.request("updateOpen", { openFiles: [{ file: this.project.path(name), fileContent: text }] });
  }

  ask(command, name, args = {}) {
    return this.request(command, { file: this.project.path(name), ...args });
  }

  at(name, piece) {
    const lines = this.#texts.get(name).split(piece)[0].split("\n");
    return { line: lines.length, offset: lines.at(-1).length + 1 };
  }

  diagnostics(name) {
    return this.ask("semanticDiagnosticsSync", name);
  }

  /** Applies the first quick fix for the file's first diagnostic, and returns the new text. */
  async fix(name) {
    const [{ start, end, code }] = await this.diagnostics(name);
    const range = { startLine: start.line, startOffset: start.offset, endLine: end.line, endOffset: end.offset };
    const [{ changes }] = await this.ask("getCodeFixes", name, { ...range, errorCodes: [code] });
    const [change] = changes[0].textChanges;
    const text = this.#texts.get(name);
    const offsetOf = ({ line, offset }) =>
      text
        .split("\n")
        .slice(0, line - 1)
        .reduce((sum, { length }) => sum + length + 1, offset - 1);
    await this.open(name, text.slice(0, offsetOf(change.start)) + change.newText + text.slice(offsetOf(change.end)));
    return this.#texts.get(name);
  }

  close() {
    this.process.kill();
  }
}

module.exports = { Server };
