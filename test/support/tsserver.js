const readline = require("node:readline");

function placeAfter(text) {
  const lines = text.split("\n");
  return { line: lines.length, offset: lines.at(-1).length + 1 };
}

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

  /** Replaces the text of an open file as typing does: tsserver parses only the part that differs. */
  change(name, text) {
    const old = this.#texts.get(name);
    let [head, tail] = [0, 0];
    const common = Math.min(old.length, text.length);
    while (head < common && old[head] === text[head]) head++;
    while (head + tail < common && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    const [start, end] = [placeAfter(old.slice(0, head)), placeAfter(old.slice(0, old.length - tail))];
    this.#texts.set(name, text);
    const textChanges = [{ start, end, newText: text.slice(head, text.length - tail) }];
    return this.request("updateOpen", { changedFiles: [{ fileName: this.project.path(name), textChanges }] });
  }

  ask(command, name, args = {}) {
    return this.request(command, { file: this.project.path(name), ...args });
  }

  at(name, piece) {
    return placeAfter(this.#texts.get(name).split(piece)[0]);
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
