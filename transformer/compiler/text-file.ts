import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { toSlashes } from "../model/paths.js";

export interface TextFile {
  readonly text: string;
  readonly isUtf16: boolean;
  /** The bytes of another text in this file's encoding. */
  encode(text: string): Buffer;
}

/** Reads a file as TypeScript does: UTF-8, or UTF-16 with a byte-order mark. */
export function readTextFile(fileName: string): TextFile {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(fileName);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(
      `Cannot read '${fileName}': ${{ ENOENT: "there is no such file", EISDIR: "it is a directory" }[code ?? ""] ?? message}.`,
      { cause: error },
    );
  }
  const mark = bytes.subarray(0, 2).toString("hex");
  // Bytes that are not UTF-8 are kept as they are, by reading each as one character.
  const encoding = mark === "fffe" || mark === "feff" ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  const ordered = (buffer: Buffer) =>
    mark === "feff" ? Buffer.from(buffer.subarray(0, buffer.length & ~1)).swap16() : buffer;
  const whole = ordered(bytes).toString(encoding);
  const prefix = whole.startsWith("\uFEFF") ? "\uFEFF" : "";
  return {
    text: whole.slice(prefix.length),
    isUtf16: encoding === "utf16le",
    encode: (text) => ordered(Buffer.from(prefix + text, encoding)),
  };
}

/** Undefined if there is nothing of that name, or no way to it. */
export function statOf(name: string): fs.Stats | undefined {
  try {
    return fs.statSync(name, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const stateFrom = (stat: fs.Stats | undefined): string =>
  stat ? `${stat.mtimeMs} ${stat.ctimeMs} ${stat.size} ${stat.ino}` : "";

/** Changes when the file does. Empty if there is none. */
export const stateOf = (fileName: string): string => stateFrom(statOf(fileName));

export const pause = (milliseconds: number): void =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Windows refuses to replace a file while another process, such as a virus scanner, has it open. */
export function replaceFile(temporary: string, target: string): void {
  for (let wait = 1; ; wait *= 2) {
    try {
      return fs.renameSync(temporary, target);
    } catch (error) {
      if (wait > 512 || !/^(EPERM|EACCES|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? "")) {
        fs.rmSync(temporary, { force: true });
        throw error;
      }
      pause(wait);
    }
  }
}

/** A file's text as a compiler has it; undefined if it cannot be read. */
export function readSource(fileName: string): string | undefined {
  try {
    const text = fs.readFileSync(fileName, "utf8");
    // The mark of UTF-16 is no UTF-8.
    const file = text.startsWith("\uFFFD") ? readTextFile(fileName) : undefined;
    return file?.isUtf16 ? file.text : text.replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}

/** Writes a file whole or not at all. A cache that cannot be written is done without. */
export function writeCacheFile(fileName: string, content: string | Buffer): void {
  const temporary = `${fileName}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`;
  try {
    fs.mkdirSync(path.dirname(fileName), { recursive: true });
    fs.writeFileSync(temporary, content);
    replaceFile(temporary, fileName);
  } catch {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
}

/** With symbolic links followed. */
export const realNameOf = (fileName: string): string =>
  fs.existsSync(fileName) ? toSlashes(fs.realpathSync.native(fileName)) : fileName;
