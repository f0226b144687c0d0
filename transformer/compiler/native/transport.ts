// The synchronous client, on the compiler's JSON-RPC server. That server works on several requests at once, so a check
// or an emit can be sent ahead, and run while ts-apt does its own work.
import fs from "node:fs";
import { memo } from "../../model/memo.js";
import type { Look, OnLook } from "../looks.js";
import { pause } from "../text-file.js";

/** The questions that the server can ask before it looks at the disk. */
export const LOOKS: Readonly<Record<string, Look>> = {
  readFile: "text",
  fileExists: "file",
  directoryExists: "folder",
  getAccessibleEntries: "listing",
  realpath: "link",
};

const HEAD = /^\{"jsonrpc":"2\.0","id":(\d+),"result":/;

/** The server takes half a surrogate pair for a broken stream. A replacement character keeps every position. */
const HALF_PAIR = /(\\\\)|\\ud[89a-f]../g;

const framed = (body: string) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

export function closed(): never {
  throw Object.assign(new Error("its connection is closed"), { code: "ECONNRESET" });
}

interface Message {
  id: number;
  method?: string;
  params?: string;
  result?: unknown;
  error?: Error;
}

export class Transport {
  lastBytesSent = 0;
  lastBytesReceived = 0;
  onLook: OnLook | undefined;
  private lastId = 0;
  private readonly sentAhead = new Map<string, number>();
  /** By id: the JSON of a result, or an error. */
  private readonly answers = new Map<number, Buffer | Error>();
  private readonly unwanted = new Set<number>();
  private readonly chunk = Buffer.allocUnsafe(1 << 16);
  /** Answers to the server go out together, once there is nothing more to read. */
  private unsent = "";
  private unread = Buffer.alloc(0);

  /** The descriptors must block. They are asked for each time, since a closed one's number goes to another file. */
  constructor(
    private readonly input: () => number,
    private readonly output: () => number,
    readonly close: () => void,
  ) {}

  /** The same request, when the client makes it, gets the answer to this one. */
  sendAhead(method: string, payload: string): void {
    memo(this.sentAhead, method + payload, () => this.send(method, payload));
  }

  requestSync(method: string, payload: string): string {
    if (method === "release") return this.release(payload);
    if (method === "releaseSourceFile") return (this.unwanted.add(this.send(method, payload)), "true");
    return this.request(method, payload).toString();
  }

  requestBinarySync(method: string, payload: Uint8Array): Uint8Array {
    const answer = JSON.parse(this.request(method, Buffer.from(payload).toString()).toString("latin1")) as {
      data?: string;
    } | null;
    return Buffer.from(answer?.data ?? "", "base64");
  }

  /** Nothing comes of it, so there is no need to wait. What was sent ahead for the snapshot is not wanted any more. */
  private release(payload: string): string {
    const snapshot = /"snapshot":\d+/.exec(payload)?.[0];
    for (const [key, id] of this.sentAhead) {
      if (!key.includes(`${snapshot},`)) continue;
      this.sentAhead.delete(key);
      if (!this.answers.delete(id)) this.unwanted.add(id);
    }
    this.unwanted.add(this.send("release", payload));
    return "true";
  }

  private request(method: string, payload: string): Buffer {
    const key = this.sentAhead.size ? method + payload : "";
    const id = this.sentAhead.get(key) ?? this.send(method, payload);
    this.sentAhead.delete(key);
    while (!this.answers.has(id)) this.receive();
    const answer = this.answers.get(id)!;
    this.answers.delete(id);
    if (this.unsent) this.flush();
    if (answer instanceof Error) throw answer;
    return answer;
  }

  private send(method: string, payload: string | undefined): number {
    const params = payload?.includes("\\ud")
      ? payload.replace(HALF_PAIR, (_, kept?: string) => kept ?? "\ufffd")
      : payload;
    this.unsent += framed(`{"jsonrpc":"2.0","id":${++this.lastId},"method":"${method}","params":${params || "null"}}`);
    this.flush();
    return this.lastId;
  }

  private flush(): void {
    const bytes = Buffer.from(this.unsent);
    this.unsent = "";
    for (let written = 0; written < bytes.length;)
      written += patiently(() => fs.writeSync(this.output(), bytes, written));
  }

  private receive(): void {
    let end;
    while ((end = this.unread.indexOf("\r\n\r\n")) < 0)
      this.unread = Buffer.concat([this.unread, this.chunk.subarray(0, this.read(this.chunk, 0))]);
    const length = Number(/Content-Length: (\d+)/.exec(this.unread.toString("latin1", 0, end))![1]);
    const body = Buffer.allocUnsafe(length);
    let filled = this.unread.copy(body, 0, end + 4);
    this.unread = this.unread.subarray(end + 4 + filled);
    while (filled < length) filled += this.read(body, filled);
    // A result is parsed once, by the client.
    const head = HEAD.exec(body.toString("latin1", 0, 48));
    if (head && this.unwanted.delete(Number(head[1]))) return;
    if (head) return void this.answers.set(Number(head[1]), body.subarray(head[0].length, -1));
    const { id, method, params, result = null, error } = JSON.parse(body.toString()) as Message;
    if (method !== undefined) {
      this.onLook?.(LOOKS[method]!, params!);
      return void (this.unsent += framed(`{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":{"kind":"useOS"}}`));
    }
    if (!this.unwanted.delete(id))
      this.answers.set(id, error ? new Error(error.message) : Buffer.from(JSON.stringify(result)));
  }

  private read(into: Buffer, offset: number): number {
    if (this.unsent) this.flush();
    const count = patiently(() => fs.readSync(this.input(), into, offset, into.length - offset, null));
    if (!count) closed();
    return count;
  }
}

/** A signal, or a descriptor that does not block after all, only means to try again. */
function patiently(action: () => number): number {
  for (;;) {
    try {
      return action();
    } catch (error) {
      if (!/^(EAGAIN|EINTR)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
      pause(1);
    }
  }
}
