import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { lastUpTo, lineStartsOf, type TextEdits } from "../model/text-edits.js";
import type { SourceMap } from "../model/tool-output.js";

type Codec = typeof import("@jridgewell/sourcemap-codec");

// eslint-disable-next-line @typescript-eslint/no-require-imports -- many builds have no maps
const codec = () => require("@jridgewell/sourcemap-codec") as Codec;

/** Between offsets and the lines and columns of a map. */
function placesIn(text: string) {
  const starts = lineStartsOf(text);
  return {
    offsetOf: (line: number, column: number) => (starts[line] ?? text.length) + column,
    placeOf: (offset: number): [line: number, column: number] => {
      const line = lastUpTo(starts, offset);
      return [line, offset - starts[line]!];
    },
  };
}

/** Makes a map lead to the user's text. `steps` lead from that text to the one that was compiled. */
export function toOriginal(map: SourceMap, steps: readonly TextEdits[]): SourceMap {
  if (!steps.length) return map;
  const { original } = steps[0]!;
  const [from, to] = [placesIn(steps.at(-1)!.text), placesIn(original)];
  const backwards = steps.toReversed();
  const restore = (segment: SourceMapSegment): SourceMapSegment[] => {
    if (segment.length === 1) return [segment];
    let offset = from.offsetOf(segment[2], segment[3]);
    for (const step of backwards) {
      const { position, edit, isAtStart } = step.locate(offset);
      // Metadata has no place in the source.
      if (edit && !edit.added && !isAtStart) return [];
      // An added import stays where it is: Node counts no line as covered before the one that a script starts with.
      offset = Math.min(edit?.added?.origin.start ?? position, position);
    }
    [segment[2], segment[3]] = to.placeOf(offset);
    return [segment];
  };
  const mappings = codec().encode(
    codec()
      .decode(map.mappings)
      .map((line) => line.flatMap(restore)),
  );
  return { ...map, mappings, sourcesContent: map.sourcesContent && [original] };
}

/** Makes a map fit an emitted file that was edited afterwards. */
export function afterEdits(map: SourceMap, edits: TextEdits): SourceMap {
  if (!edits.edits.length) return map;
  const [from, to] = [placesIn(edits.original), placesIn(edits.text)];
  const lines: SourceMapSegment[][] = [];
  for (const [index, segments] of codec().decode(map.mappings).entries()) {
    for (const segment of segments) {
      const [line, column] = to.placeOf(edits.forward(from.offsetOf(index, segment[0])));
      segment[0] = column;
      while (lines.length <= line) lines.push([]);
      lines[line]!.push(segment);
    }
  }
  return { ...map, mappings: codec().encode(lines) };
}

/** The map from the last text of `steps` to the user's, with a segment for each word and sign. */
export function mapOfEdits(fileName: string, steps: readonly TextEdits[]): SourceMap {
  const { text } = steps.at(-1)!;
  const { placeOf } = placesIn(text);
  const lines: SourceMapSegment[][] = lineStartsOf(text).map(() => []);
  for (const { index } of text.matchAll(/[\w$]+|\S/g)) {
    const [line, column] = placeOf(index);
    lines[line]!.push([column, 0, line, column]);
  }
  const mappings = codec().encode(lines);
  return toOriginal({ version: 3, mappings, names: [], sources: [fileName], sourcesContent: [] }, steps);
}
