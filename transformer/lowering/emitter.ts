import type ts from "typescript";
import { printFileRecord } from "../model/record-text.js";
import type { TextEdits } from "../model/text-edits.js";
import type { Compiler } from "../read/nodes.js";
import { sourceMapCommentOf } from "../compiler/classic/internals.js";
import { replaceCommentsWhilePrinting, type Replacement } from "./comment-edit.js";
import { editDeclarations, erasedTagReplacements, type DeclarationEdit } from "./declaration-edit.js";
import type { Plan } from "./plan.js";
import { editScript } from "./script-edit.js";

export interface EmitSource {
  planOf(file: ts.SourceFile): Plan | undefined;
  /** What processors inserted into the file's text. */
  editsOf(file: ts.SourceFile): TextEdits | undefined;
  /** Turns an exception into a diagnostic. */
  guard<T>(file: ts.SourceFile, fallback: T, action: () => T): T;
}

/** The transformers and the write callback for one call of `emit`. */
export class Emitter {
  private readonly declarations = new Map<ts.SourceFile, DeclarationEdit>();

  constructor(
    private readonly ts: Compiler,
    private readonly source: EmitSource,
    private readonly options: ts.CompilerOptions,
  ) {}

  /** Ours go first, since a plan names the nodes as they were parsed. */
  transformers(others: ts.CustomTransformers = {}): ts.CustomTransformers {
    const { ts, source } = this;
    const script: ts.TransformerFactory<ts.SourceFile> = (context) => {
      const replacements = new Map<ts.SourceFile, Replacement[]>();
      replaceCommentsWhilePrinting(ts, context, (file) => replacements.get(file) ?? []);
      return (file) => {
        const plan = source.planOf(file);
        if (!plan) return file;
        replacements.set(file, erasedTagReplacements(file.text, plan));
        return source.guard(file, file, () => editScript(ts, context, file, plan));
      };
    };
    const declarations: ts.TransformerFactory<ts.SourceFile | ts.Bundle> = (context) => {
      replaceCommentsWhilePrinting(ts, context, (file) => this.declarations.get(file)?.replacements ?? []);
      const edit = (emitted: ts.SourceFile) => {
        const file = ts.getOriginalNode(emitted) as ts.SourceFile;
        const plan = source.planOf(file);
        const result = plan && source.guard(file, undefined, () => editDeclarations(ts, context, emitted, plan));
        if (result) this.declarations.set(file, result);
        return result?.file ?? emitted;
      };
      return (node) => (ts.isBundle(node) ? node : edit(node));
    };
    return {
      ...others,
      before: [script, ...(others.before ?? [])],
      afterDeclarations: [declarations, ...(others.afterDeclarations ?? [])],
    };
  }

  /** Appends records, where `removeComments` cannot reach them. A bundle has no use for `scriptRecords`. */
  writer(write: ts.WriteFileCallback, scriptRecords = true): ts.WriteFileCallback {
    return (fileName, text, writeByteOrderMark, onError, files, data) => {
      const file = files?.length === 1 ? (this.ts.getOriginalNode(files[0]!) as ts.SourceFile) : undefined;
      const edits = file && this.source.editsOf(file);
      if (edits) {
        // eslint-disable-next-line @typescript-eslint/no-require-imports -- few projects edit classes
        const { restoreSourceMap } = require("./source-maps.js") as typeof import("./source-maps.js");
        text = restoreSourceMap(fileName, text, edits);
      }
      const lines = file && !fileName.endsWith(".map") ? this.trailerOf(fileName, file, scriptRecords) : [];
      if (lines.length) {
        const newLine = this.options.newLine === this.ts.NewLineKind.CarriageReturnLineFeed ? "\r\n" : "\n";
        const comment = sourceMapCommentOf(data);
        const end = comment?.sourceMapUrlPos ?? text.length;
        const trailer = (text[end - 1] === "\n" ? "" : newLine) + lines.join(newLine) + newLine;
        text = text.slice(0, end) + trailer + text.slice(end);
        if (comment?.sourceMapUrlPos !== undefined) comment.sourceMapUrlPos += trailer.length;
      }
      write(fileName, text, writeByteOrderMark, onError, files, data);
    };
  }

  private trailerOf(fileName: string, file: ts.SourceFile, scriptRecords: boolean): string[] {
    if (/\.d\.[cm]?ts$/.test(fileName)) return this.declarations.get(file)?.trailer ?? [];
    const record = scriptRecords && this.source.planOf(file)?.scriptRecord;
    return record ? [printFileRecord(record)] : [];
  }
}
