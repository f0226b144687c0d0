import { Message } from "vscode-jsonrpc/node";
import type * as ts from "../../../compiler/types.js";

/** The programs of a language server, which have the editor's unsaved text. */
export interface Programs {
  readonly ts: ts.Compiler;
  /** Says that the server may have other programs now. */
  outdate?(): void;
  /** The same program until then. Undefined for a document that no tsconfig has. */
  find(uri: string): { program: ts.Program; fileName: string } | undefined;
}

/** The language server behind ts-apt. */
export interface Server {
  send(message: object): void;
  /** To be called once the editor has sent `initialized`. */
  connect(ask: (method: string, params: object) => Promise<unknown>): Promise<Programs | undefined>;
}

export interface Client {
  readonly receive: (message: Message) => void;
  /** By their URIs. */
  readonly openDocuments: ReadonlySet<string>;
  /** The server has ended. */
  readonly onEnd: () => void;
}

export type StartServer = (client: Client) => Server;

/** A server within this process. `answer` gets each request and notification. */
export const localServer = (
  { receive, onEnd }: Client,
  answer: (method: string, params: never) => unknown,
  programs?: Programs,
): Server => ({
  send(given) {
    const message = given as Message;
    if (Message.isNotification(message))
      return message.method === "exit" ? onEnd() : void answer(message.method, message.params as never);
    if (!Message.isRequest(message)) return;
    const reply = (response: object) =>
      setImmediate(() => receive({ jsonrpc: "2.0", id: message.id, ...response } as Message));
    try {
      reply({
        result:
          message.method === "initialize"
            ? { capabilities: {} }
            : (answer(message.method, message.params as never) ?? null),
      });
    } catch (error) {
      reply({ error: { code: REQUEST_FAILED, message: (error as Error).message } });
    }
  },
  connect: () => Promise.resolve(programs),
});

export const REQUEST_FAILED = -32803;

export const silentServer: StartServer = (client) => localServer(client, () => null);
