// Makes rename, references, definition and completion reach annotations in doc comments.
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver-protocol";
import { groupBy } from "../../../model/memo.js";
import type { Reader } from "../../../read/reader.js";
import { completionsAt } from "../../editor/completions.js";
import {
  anchorOf,
  definitionsAt,
  docNameAt,
  referencesBeside,
  renamedBeside,
  type Place,
  type Renamed,
} from "../../editor/doc-names.js";
import type { Context } from "./context.js";
import { Document } from "./document.js";

type At = lsp.TextDocumentPositionParams;
type Edit = lsp.Location & { newText?: string };

const KINDS = { annotation: 8, element: 10 } as const;

function locationOf({ program }: Reader, place: Place): lsp.Location {
  const document = new Document(pathToFileURL(place.fileName).href, program.sourceOf(place.fileName)!);
  return { uri: document.uri, range: document.rangeOf(place) };
}

/** For a name in a doc comment: its range, and where the server can be asked about it. */
async function docNameOf({ open, synchronize }: Context, { textDocument, position }: At) {
  await synchronize();
  const { compilation, document } = open(textDocument.uri) ?? {};
  const name = compilation && docNameAt(compilation.reader, document!.file, document!.offsetOf(position));
  const anchor = name && anchorOf(name);
  if (!anchor) return undefined;
  const { uri, range } = locationOf(compilation.reader, anchor);
  const isHere = anchor.fileName === name.fileName;
  return {
    range: document!.rangeOf(name),
    at: { textDocument: isHere ? textDocument : { uri }, position: range.start },
  };
}

/** What doc comments add to the server's places, in each project that has some of them. */
function beside(
  { open }: Context,
  { textDocument }: At,
  found: readonly Edit[],
  find: (reader: Reader, places: Renamed[]) => Renamed[],
  newName = "",
) {
  const byFile = [...groupBy(found, ({ uri }) => uri)].filter(([uri]) => uri.startsWith("file:"));
  const readers = new Set(
    [textDocument.uri, ...byFile.map(([uri]) => uri)].flatMap((uri) => open(uri)?.compilation.reader ?? []),
  );
  const added = [...readers].flatMap((reader) => {
    const keyOf = (fileName: string) =>
      fileURLToPath(pathToFileURL(fileName)).replace(/^\w:/, (drive) => drive.toLowerCase());
    const fileNames = new Map(reader.program.fileNames.map((fileName) => [keyOf(fileName), fileName]));
    const places = byFile.flatMap(([uri, edits]) => {
      const fileName = fileNames.get(keyOf(fileURLToPath(uri)));
      const document = fileName && new Document(uri, reader.program.sourceOf(fileName)!);
      return (document ? edits : []).map(({ range, newText = newName }) => {
        const [start, end] = [range.start, range.end].map((position) => (document as Document).offsetOf(position)) as [
          number,
          number,
        ];
        const [first, last] = [newText.split(/:? /)[0], newText.split(/:? /).at(-1)];
        return {
          fileName: fileName!,
          start,
          end,
          prefix: first === newName ? "" : first,
          suffix: last === newName ? "" : last,
        };
      });
    });
    return find(reader, places).map((name) => ({
      ...locationOf(reader, name),
      newText: (name.prefix ?? "") + newName + (name.suffix ?? ""),
    }));
  });
  // A file's edits must stand under one spelling of its address.
  const spellings = new Map(byFile.map(([uri]) => [fileURLToPath(uri), uri]));
  const spelt = added.map((edit) => ({ ...edit, uri: spellings.get(fileURLToPath(edit.uri)) ?? edit.uri }));
  return [...new Map(spelt.map((edit) => [JSON.stringify(edit), edit])).values()];
}

export async function definition({ open, original }: Context, { textDocument, position }: At): Promise<unknown> {
  const own = await original();
  const { compilation, document } = open(textDocument.uri) ?? {};
  const found = compilation && definitionsAt(compilation.reader, document!.file, document!.offsetOf(position));
  return found?.places.map((place) => locationOf(compilation!.reader, place)) ?? own;
}

export async function references(context: Context, params: lsp.ReferenceParams): Promise<lsp.Location[]> {
  const name = await docNameOf(context, params);
  const ask = async (includeDeclaration: boolean) =>
    ((await context.ask("textDocument/references", { ...params, ...name?.at, context: { includeDeclaration } })) ??
      []) as lsp.Location[];
  const all = await ask(true);
  const own = context.isAlone && !name ? [] : params.context.includeDeclaration ? all : await ask(false);
  return [...own, ...beside(context, params, all, referencesBeside).map(({ uri, range }) => ({ uri, range }))];
}

export async function prepareRename(context: Context, params: At): Promise<unknown> {
  const name = await docNameOf(context, params);
  const own = await context.ask("textDocument/prepareRename", { ...params, ...name?.at });
  return own && (name?.range ?? own);
}

/** It is whole even beside another server, since an editor takes a rename from only one. */
export async function rename(context: Context, params: lsp.RenameParams): Promise<lsp.WorkspaceEdit | null> {
  const name = await docNameOf(context, params);
  const own = (await context.ask("textDocument/rename", { ...params, ...name?.at })) as lsp.WorkspaceEdit | null;
  if (!own) return own;
  const documents = own.documentChanges?.filter((change) => "edits" in change);
  const lists =
    documents?.map(({ textDocument, edits }) => [textDocument.uri, edits] as const) ??
    Object.entries(own.changes ?? {});
  const found = lists.flatMap(([uri, edits]) => edits.map((edit) => ({ uri, ...edit })));
  for (const { uri, ...edit } of beside(context, params, found, renamedBeside, params.newName)) {
    const known = own.documentChanges
      ?.filter((change) => "edits" in change)
      .find(({ textDocument }) => textDocument.uri === uri);
    if (known) known.edits.push(edit);
    else if (own.documentChanges) own.documentChanges.push({ textDocument: { uri, version: null }, edits: [edit] });
    else ((own.changes ??= {})[uri] ??= []).push(edit);
  }
  return own;
}

export async function completion({ open, original }: Context, { textDocument, position }: At): Promise<unknown> {
  const own = await original<lsp.CompletionList | lsp.CompletionItem[]>();
  const { compilation, document } = open(textDocument.uri) ?? {};
  const found = compilation && completionsAt(compilation.reader, document!.file, document!.offsetOf(position));
  if (!found?.items.length) return own;
  const items = found.items.map(({ name, kind, text = name, detail, from, fix }): lsp.CompletionItem => ({
    label: name,
    kind: KINDS[kind],
    detail: fix?.description ?? detail,
    labelDetails: { description: from ?? detail },
    sortText: from ? "10" : "00",
    textEdit: { range: document!.rangeOf(found.span), newText: text },
    additionalTextEdits: fix && [{ range: document!.rangeOf(fix.span), newText: fix.text }],
    data: "ts-apt",
  }));
  const list = Array.isArray(own) ? { items: own } : own;
  return { isIncomplete: false, ...list, items: [...items, ...(list?.items ?? [])] };
}
