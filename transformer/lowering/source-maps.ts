import { decode, encode } from "@jridgewell/sourcemap-codec";
import type { TextEdits } from "../model/text-edits.js";

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*$)/;

/** Makes the source map in an emitted file point into the user's text, where a processor had added to it. */
export function restoreSourceMap(fileName: string, text: string, edits: TextEdits): string {
  if (fileName.endsWith(".map")) return restore(text, edits);
  return text.replace(INLINE_MAP, (map) =>
    Buffer.from(restore(Buffer.from(map, "base64").toString(), edits)).toString("base64"),
  );
}

const lineStartsOf = (text: string): number[] => [
  0,
  ...[...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)].map((match) => match.index + match[0].length),
];

function restore(json: string, edits: TextEdits): string {
  const map = JSON.parse(json) as { mappings: string; sourcesContent?: string[] };
  const edited = lineStartsOf(edits.text);
  const original = lineStartsOf(edits.original);
  const lines = decode(map.mappings);
  for (const segment of lines.flat()) {
    if (segment.length === 1) continue;
    const { position, insertion } = edits.locate(edited[segment[2]]! + segment[3]);
    const target = insertion?.origin.start ?? position;
    let [low, high] = [0, original.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (original[middle]! <= target) low = middle;
      else high = middle - 1;
    }
    [segment[2], segment[3]] = [low, target - original[low]!];
  }
  return JSON.stringify({ ...map, mappings: encode(lines), sourcesContent: map.sourcesContent && [edits.original] });
}
