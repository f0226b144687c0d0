// Records and maps in what the compiler has emitted.
import type * as ts from "../compiler/types.js";
import { mapCommentStart } from "../model/map-comment.js";
import { printFileRecord } from "../model/record-text.js";
import { TextEdits } from "../model/text-edits.js";
import type { SourceMap } from "../model/tool-output.js";
import { declarationEditsOf, newLineOf } from "./declaration-text.js";
import type { Plan } from "./plan.js";
import { afterEdits, toOriginal } from "./source-maps.js";

const INLINE_MAP = /(?<=^\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+/;

/** `steps` lead from the user's text to the one that was compiled. */
export function finishOutput(
  ts: ts.Compiler,
  emitted: ts.Emitted,
  plan: Plan | undefined,
  steps: readonly TextEdits[],
): ts.Emitted {
  const mark = emitted.text.startsWith("\uFEFF") ? "\uFEFF" : "";
  const end = mapCommentStart(emitted.text);
  const code = emitted.text.slice(mark.length, end);
  const { edits, trailer } =
    plan && emitted.part === "declarations"
      ? declarationEditsOf(ts, { fileName: emitted.fileName, text: code }, plan)
      : { edits: [], trailer: plan?.scriptRecord ? [printFileRecord(plan.scriptRecord)] : [] };
  const edited = new TextEdits(code, edits);
  const restore = (json: string) =>
    steps.length || edits.length
      ? JSON.stringify(afterEdits(toOriginal(JSON.parse(json) as SourceMap, steps), edited))
      : json;
  const comment = emitted.text
    .slice(end)
    .replace(INLINE_MAP, (map) => Buffer.from(restore(Buffer.from(map, "base64").toString())).toString("base64"));
  const lines = trailer.length ? [...(code.endsWith("\n") ? [] : [""]), ...trailer, ""] : [];
  return {
    ...emitted,
    text: mark + edited.text + lines.join(newLineOf(code)) + comment,
    map: emitted.map && { ...emitted.map, text: restore(emitted.map.text) },
  };
}
