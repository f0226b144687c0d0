import type * as ts from "../../compiler/types.js";
import type { Output } from "../../model/tool-output.js";
import { walk } from "../../read/nodes.js";

/**
 * Node 20's test runner does not count line breaks when it turns an offset into a line, so it errs by one character for
 * each line before. That many spaces at the end of a line keep its code on it.
 */
export function padForCoverage(ts: ts.Compiler, _: string, { code, map }: Output): Output {
  const { NoSubstitutionTemplateLiteral, TemplateHead, TemplateMiddle, TemplateTail, StringLiteral } = ts.SyntaxKind;
  const texts: ts.Node[] = [];
  walk(ts, ts.parse("output.js", code), (node) => {
    if ([NoSubstitutionTemplateLiteral, TemplateHead, TemplateMiddle, TemplateTail, StringLiteral].includes(node.kind))
      texts.push(node);
  });
  let [lines, next] = [0, 0];
  const padded = code.replace(/\r?\n/g, (lineBreak, at: number) => {
    lines++;
    while (texts[next] && texts[next]!.end <= at) next++;
    return texts[next] && texts[next]!.getStart() < at ? lineBreak : " ".repeat(lines) + lineBreak;
  });
  return { code: padded, map };
}
