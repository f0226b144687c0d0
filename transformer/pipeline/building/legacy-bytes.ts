// tsc 7 carries bytes that are not UTF-8 into its output, and its API would turn each into U+FFFD. So each goes through
// the compiler as a character for private use.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type * as ts from "../../compiler/types.js";
import { isDeclarationName } from "../../model/paths.js";

const FIRST = 0xf700;
const CARRIED = /([\uf780-\uf7ff])/;
/** Read one character a byte. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function carry(sequence: string): string {
  const bytes = Buffer.from(sequence, "latin1");
  const text = bytes.toString();
  return isUtf8(bytes) && !CARRIED.test(text)
    ? text
    : String.fromCharCode(...Array.from(bytes, (byte) => FIRST + byte));
}

/** The texts to compile in place of the sources that have such bytes. */
export function legacyTextsOf(program: ts.Program): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { fileName, text } of program.sources) {
    if (!text.includes("\ufffd") || isDeclarationName(fileName)) continue;
    const bytes = fs.readFileSync(fileName);
    const isUtf16 = /^(fffe|feff)/.test(bytes.toString("hex", 0, 2));
    if (!isUtf8(bytes) && !isUtf16)
      texts.set(
        fileName,
        bytes
          .toString("latin1")
          .replace(SEQUENCE, carry)
          .replace(/^\uFEFF/, ""),
      );
  }
  return texts;
}

/** The bytes of an output of such a source. */
export const legacyBytesOf = (text: string): Buffer =>
  Buffer.concat(
    text.split(CARRIED).map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - FIRST) : Buffer.from(part))),
  );
