// Stands between an editor and a language server. Most messages pass; those that ts-apt amends are asked again by it.
import { Message, ResponseError, type NotificationMessage, type RequestMessage } from "vscode-jsonrpc/node";
import type * as lsp from "vscode-languageserver-protocol";
import { Amendments, emptyAnswerTo, isAmended } from "./amendments.js";
import { forEditor, forServer, type Part } from "./capabilities.js";
import { Generator } from "./generator.js";
import type { Server, StartServer } from "./server.js";

const [CANCELLED, CONTENT_MODIFIED, ERROR_MESSAGE] = [-32800, -32801, 1];
/** In milliseconds: work that nobody has asked for waits for a pause in typing. */
const PAUSE = 100;
const DIAGNOSTIC = "textDocument/diagnostic";

type DocumentParams = { textDocument: { uri: string } };

/** Thrown out of an amendment whose question was answered about older text. */
class Outdated extends Error {}

export class Relay {
  private readonly server: Server;
  private readonly openDocuments = new Set<string>();
  /** By URI: the value of `changes` when the document last changed. */
  private readonly changedAt = new Map<string, number>();
  private readonly questions = new Map<
    unknown,
    (response: { result?: unknown; error?: { code: number; message: string } }) => void
  >();
  /** The editor's requests that are being amended, and whether each is still wanted. */
  private readonly running = new Map<unknown, boolean>();
  private readonly complaints = new Set<string>();
  private readonly ungenerated = new Set<string>();
  private amendments: Promise<Amendments | undefined | void> | undefined;
  private generator: Generator | undefined;
  private timer: NodeJS.Timeout | undefined;
  private editor: lsp.ClientCapabilities = {};
  private changes = 0;
  private asked = 0;
  private pulls = false;
  private isEnding = false;

  constructor(
    start: StartServer,
    private readonly toEditor: (message: object) => void,
    private readonly options: { part: Part; generates: boolean },
  ) {
    const onEnd = () => {
      if (!this.isEnding) process.stderr.write("ts-apt: TypeScript's language server has ended.\n");
      this.end();
    };
    this.server = start({ receive: (message) => this.fromServer(message), openDocuments: this.openDocuments, onEnd });
  }

  end(): void {
    process.exit(this.isEnding ? 0 : 1);
  }

  fromEditor(message: Message): void {
    if (Message.isRequest(message)) {
      this.isEnding ||= message.method === "shutdown";
      if (message.method === "initialize")
        return this.reply(message, this.initialize(message.params as lsp.InitializeParams));
      if (isAmended(message.method))
        return this.reply(message, this.amend(message.method, message.params as DocumentParams, message.id));
      // ts-apt's items are whole, and the server does not know them.
      if (message.method === "completionItem/resolve" && (message.params as lsp.CompletionItem).data === "ts-apt")
        return this.toEditor({ id: message.id, result: message.params });
    }
    if (Message.isResponse(message) && String(message.id).startsWith("ts-apt ")) return;
    this.server.send(message);
    if (Message.isNotification(message)) this.note(message);
  }

  private fromServer(message: Message): void {
    if (Message.isResponse(message) && this.questions.has(message.id)) {
      this.questions.get(message.id)!(message);
      return void this.questions.delete(message.id);
    }
    const { method } = message as RequestMessage;
    if (method === "workspace/diagnostic/refresh" && !this.pulls) {
      this.server.send({ id: (message as RequestMessage).id, result: null });
      return this.schedule();
    }
    // The other server reports a tsconfig's errors already.
    if (this.options.part === "all" || method !== "textDocument/publishDiagnostics") this.toEditor(message);
  }

  private readonly ask = (method: string, params: object): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const id = `ts-apt ${++this.asked}`;
      this.questions.set(id, ({ result, error }) =>
        error ? reject(new ResponseError(error.code, error.message)) : resolve(result),
      );
      this.server.send({ id, method, params });
    });

  private reply({ id }: RequestMessage, answer: Promise<unknown>): void {
    void answer
      .then(
        (result) => this.toEditor({ id, result: result ?? null }),
        ({ code = -32603, message }: ResponseError) => this.toEditor({ id, error: { code, message } }),
      )
      .finally(() => this.running.delete(id));
  }

  private async initialize(params: lsp.InitializeParams): Promise<lsp.InitializeResult> {
    this.editor = params.capabilities;
    this.pulls = !!params.capabilities.textDocument?.diagnostic;
    const result = (await this.ask("initialize", forServer(params))) as lsp.InitializeResult;
    return { ...result, capabilities: forEditor(result.capabilities, this.options.part, this.pulls) };
  }

  private note({ method, params }: NotificationMessage): void {
    if (method === "initialized") {
      this.amendments = this.server
        .connect(this.ask)
        .then((programs) => programs && new Amendments(programs, this.options.part === "own"), this.complain);
    } else if (method === "$/cancelRequest") {
      const { id } = params as { id: unknown };
      if (this.running.has(id)) this.running.set(id, false);
    } else if (method === "workspace/didChangeWatchedFiles") this.schedule();
    const [, event] = /^textDocument\/did(Open|Change|Save|Close)$/.exec(method) ?? [];
    if (!event) return;
    const { uri } = (params as DocumentParams).textDocument;
    if (event !== "Save") this.changedAt.set(uri, ++this.changes);
    if (event === "Open") this.openDocuments.add(uri);
    if (event === "Close") this.openDocuments.delete(uri);
    if (event === "Close" && this.pushes) this.publish(uri, []);
    if (/Open|Save/.test(event) && this.options.generates && uri.startsWith("file:")) this.ungenerated.add(uri);
    this.schedule();
  }

  /** The server's answer and ts-apt's must be about the same text, so any change in between starts it anew. */
  private async amend(method: string, params: DocumentParams, id?: unknown): Promise<unknown> {
    const { uri } = params.textDocument;
    const [wasOpen, changedAt] = [this.openDocuments.has(uri), this.changedAt.get(uri)];
    if (id !== undefined) this.running.set(id, true);
    const amendments = await this.amendments;
    if (!amendments) return this.options.part === "all" ? this.ask(method, params) : emptyAnswerTo(method);
    for (;;) {
      if (wasOpen && !this.openDocuments.has(uri)) return emptyAnswerTo(method);
      if (this.running.get(id) === false) throw new ResponseError(CANCELLED, "The request was cancelled.");
      if (this.changedAt.get(uri) !== changedAt) throw new ResponseError(CONTENT_MODIFIED, "The text has changed.");
      const { changes } = this;
      const ask = (...question: [string, object]) =>
        this.ask(...question).finally(() => {
          if (changes !== this.changes) throw new Outdated();
        });
      try {
        return await amendments.of(method, params, ask);
      } catch (error) {
        if (error instanceof ResponseError) throw error;
        if (error instanceof Outdated) continue;
        this.complain(error);
        return this.options.part === "all" ? this.ask(method, params) : emptyAnswerTo(method);
      }
    }
  }

  private get pushes(): boolean {
    return !this.pulls && this.options.part !== "none";
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.pushes || this.ungenerated.size) this.timer = setTimeout(() => void this.catchUp(), PAUSE);
  }

  private async catchUp(): Promise<void> {
    if (this.ungenerated.size) this.generate();
    const { changes } = this;
    const latestFirst = [...this.openDocuments].sort((a, b) => this.changedAt.get(b)! - this.changedAt.get(a)!);
    for (const uri of this.pushes && !this.isEnding ? latestFirst : []) {
      const report = await this.amend(DIAGNOSTIC, { textDocument: { uri } }).catch(() => undefined);
      // That change has scheduled another round.
      if (changes !== this.changes) return;
      if (report) this.publish(uri, (report as lsp.FullDocumentDiagnosticReport).items);
    }
  }

  private generate(): void {
    try {
      (this.generator ??= new Generator()).run(this.ungenerated);
    } catch (error) {
      this.generator = undefined;
      this.complain(error);
    }
    this.ungenerated.clear();
    if (this.pulls && this.options.part !== "none" && this.editor.workspace?.diagnostics?.refreshSupport)
      this.toEditor({ id: `ts-apt ${++this.asked}`, method: "workspace/diagnostic/refresh" });
  }

  private publish(uri: string, diagnostics: lsp.Diagnostic[]): void {
    this.toEditor({ method: "textDocument/publishDiagnostics", params: { uri, diagnostics } });
  }

  private readonly complain = (error: unknown): void => {
    const message = `ts-apt has failed: ${(error as Error).message ?? String(error)}\nRun 'npx ts-apt check' for details.`;
    if (!this.complaints.has(message))
      this.toEditor({ method: "window/showMessage", params: { type: ERROR_MESSAGE, message } });
    this.complaints.add(message);
  };
}
