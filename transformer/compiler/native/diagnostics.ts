// Between TypeScript 7's diagnostics and ts-apt's.
import { memo } from "../../model/memo.js";
import { toSlashes } from "../../model/paths.js";
import { lastUpTo, lineStartsOf } from "../../model/text-edits.js";
import { messageOf, type Diagnostic, type MessageChain, type Related, type SourceText } from "../diagnostics.js";
import { readSource } from "../text-file.js";
import type { Client, sync } from "./client.js";

const chainOf = ({ text, category, code, messageChain }: sync.Diagnostic): MessageChain => ({
  messageText: text,
  category,
  code,
  next: messageChain?.map(chainOf),
});

export function fromNativeDiagnostic(
  diagnostic: sync.Diagnostic,
  sourceOf: (fileName: string) => SourceText | undefined,
): Diagnostic {
  const {
    fileName,
    pos,
    end,
    code,
    category,
    text,
    messageChain,
    relatedInformation,
    reportsDeprecated,
    reportsUnnecessary,
  } = diagnostic;
  const file = fileName ? (sourceOf(fileName) ?? { fileName, text: readSource(fileName) ?? "" }) : undefined;
  return {
    ...{ file, start: file && pos, length: file && end - pos, code, category, reportsDeprecated, reportsUnnecessary },
    messageText: messageChain?.length ? chainOf(diagnostic) : text,
    relatedInformation: relatedInformation?.map((related) => fromNativeDiagnostic(related, sourceOf)),
  };
}

export function formatNative(
  { sync }: Client,
  diagnostics: readonly Diagnostic[],
  pretty: boolean,
  directory: string,
): string {
  const lines = new Map<SourceText, number[]>();
  const toNative = (diagnostic: Related & Pick<Diagnostic, "relatedInformation">): sync.Diagnostic => {
    const { file, start: pos = 0, length = 0, code, category } = diagnostic;
    const relatedInformation = diagnostic.relatedInformation?.map(toNative);
    const plain = { pos, end: pos + length, code, category, text: messageOf(diagnostic), relatedInformation };
    if (!file) return plain;
    const starts = memo(lines, file, () => lineStartsOf(file.text));
    const placeOf = (offset: number, line = lastUpTo(starts, offset)) => ({ line, character: offset - starts[line]! });
    const [startPosition, endPosition] = [placeOf(pos), placeOf(pos + length)];
    const all = Array.from(
      { length: endPosition.line - startPosition.line + 1 },
      (_, index) => startPosition.line + index,
    );
    const shown = all.length > 4 ? [...all.slice(0, 2), ...all.slice(-2)] : all;
    const sourceLines = shown.map((line) => ({ line, text: file.text.slice(starts[line], starts[line + 1]) }));
    return { ...plain, fileName: file.fileName as sync.RootedFilePath, startPosition, endPosition, sourceLines };
  };
  const host = {
    getCurrentDirectory: () => toSlashes(directory),
    getCanonicalFileName: (name: string) => name,
    getNewLine: () => "\n",
  };
  const all = diagnostics.map(toNative);
  return pretty
    ? all.map((one) => `${sync.formatDiagnosticsWithColorAndContext([one], host)}\n`).join("")
    : sync.formatDiagnostics(all, host);
}
