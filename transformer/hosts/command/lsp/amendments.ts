import type * as lsp from "vscode-languageserver-protocol";

import { memo } from "../../../model/memo.js";

import { hasDeclarations } from "../../../pipeline/lowered-program.js";
import { readSettings, type Settings } from "../../../pipeline/settings.js";
import { codeBlock } from "../../../read/documented.js";
import { EditorProject, liftSuggestions, needsItsImports, ownDiagnosticsOf } from "../../editor/editor-project.js";
import { fixesAt } from "../../editor/fixes.js";
import { hoverAt } from "../../editor/hover.js";
import type { Ask, Context, Opened } from "./context.js";
import { Document, HINT } from "./document.js";
import { completion, definition, prepareRename, references, rename } from "./navigation.js";
import type { Programs } from "./server.js";

const METHODS: Record<string, (context: Context, params: never) => Promise<unknown>> = {
  "textDocument/diagnostic": diagnostics,
  "textDocument/hover": hover,
  "textDocument/codeAction": codeActions,
  "textDocument/completion": completion,
  "textDocument/definition": definition,
  "textDocument/references": references,
  "textDocument/prepareRename": prepareRename,
  "textDocument/rename": rename,
};

export const isAmended = (method: string): boolean => Object.hasOwn(METHODS, method);

export const emptyAnswerTo = (method: string): unknown =>
  METHODS[method] === diagnostics ? { kind: "full", items: [] } : null;

/** What `ts-apt/editor` does to tsserver's answers, done to those of a language server. */
export class Amendments {
  private readonly projects = new Map<string, EditorProject>();
  private readonly settings = new Map<string, Settings>();

  constructor(
    private readonly programs: Programs,
    private readonly isAlone: boolean,
  ) {}

  of(method: string, params: { textDocument: { uri: string } }, askServer: Ask): Promise<unknown> {
    const { isAlone, open } = this;
    const ask: Ask = (...question) => askServer(...question).finally(() => this.programs.outdate?.());
    // The cheapest question that makes the server bring the document's program up to date.
    const synchronize = () => ask("textDocument/selectionRange", { textDocument: params.textDocument, positions: [] });
    const original = async <T>() => (isAlone ? (await synchronize(), null) : ((await ask(method, params)) as T));
    return METHODS[method]!({ ask, isAlone, open, original, synchronize }, params as never);
  }

  private readonly open = (uri: string, processes = false): Opened | undefined => {
    const { ts } = this.programs;
    const { program, fileName } = this.programs.find(uri) ?? {};
    if (!program || !fileName) return undefined;
    const configPath = program.configPath!;
    const settings = readSettings(ts, configPath);
    if (JSON.stringify(settings) !== JSON.stringify(this.settings.get(configPath)))
      this.settings.set(configPath, settings);
    const project = memo(this.projects, configPath, () => new EditorProject(ts));
    const compilation = project.open(program, this.settings.get(configPath)!, fileName, processes);
    if (!processes) compilation?.reader.bind();
    return compilation && { compilation, program, document: new Document(uri, program.getSourceFile(fileName)!) };
  };
}

async function diagnostics(
  { open, original, isAlone }: Context,
  { textDocument }: lsp.DocumentDiagnosticParams,
): Promise<lsp.FullDocumentDiagnosticReport> {
  const items = (await original<lsp.FullDocumentDiagnosticReport>())?.items ?? [];
  const opened = open(textDocument.uri, true);
  if (!opened) return { kind: "full", items };
  const { compilation, document } = opened;
  const own = ownDiagnosticsOf(compilation, document.file.fileName).map((found) => document.toLsp(found, "ts-apt"));
  return { kind: "full", items: isAlone ? own : [...compilerDiagnostics(opened, items), ...own] };
}

function compilerDiagnostics({ compilation, program, document }: Opened, items: lsp.Diagnostic[]): lsp.Diagnostic[] {
  const { fileName } = document.file;
  const [hints, errors] = [true, false].map((isHint) =>
    items.filter(({ severity }) => (severity === HINT) === isHint).map((item) => document.fromLsp(item)),
  );
  const compilerErrors =
    compilation.loweredFor(fileName).reader.program === program
      ? compilation.compilerErrors(fileName, errors)
      : [
          ...compilation.syntaxErrors(fileName),
          ...compilation.compilerErrors(fileName),
          ...(hasDeclarations(program.options) ? compilation.declarationErrors(fileName) : []),
        ];
  // The server's own item has the language and the severity that the user has chosen.
  const known = new Map(items.map((item) => [`${item.code} ${document.offsetOf(item.range.start)}`, item]));
  const ofCompiler = [...compilerErrors, ...liftSuggestions(compilation, fileName, hints!)];
  return ofCompiler.map((found) => known.get(`${found.code} ${found.start}`) ?? document.toLsp(found, "ts"));
}

async function hover(
  { open, original, isAlone }: Context,
  { textDocument, position }: lsp.HoverParams,
): Promise<lsp.Hover | null> {
  const own = await original<lsp.Hover>();
  const { compilation, document } = open(textDocument.uri) ?? {};
  if (!compilation || !document) return own;
  const added = hoverAt(compilation.reader, document.file, document.offsetOf(position));
  if (added?.whole) {
    const { title, span, documentation } = added.whole;
    const value = `${codeBlock([title])}\n${added.code}${documentation}`;
    return { range: document.rangeOf(span), contents: { kind: "markdown", value } };
  }
  if (isAlone) return added?.code ? { contents: { kind: "markdown", value: added.code } } : null;
  if (!added || !own) return own;
  const { kind, value } = own.contents as lsp.MarkupContent;
  // The signature comes first, and each tag is a paragraph of its own.
  const [signature] = /^(`{3,})[^]*?\n\1\n?|^/.exec(value)!;
  const isShown = (paragraph: string) => !added.hiddenTags?.includes(/^\s*\*?@([\w$]+)/.exec(paragraph)?.[1] ?? "");
  const rest = value
    .slice(signature.length)
    .split(/(?=\n\n\*?@)/)
    .filter(isShown)
    .join("");
  return { ...own, contents: { kind, value: signature + added.code + rest } };
}

async function codeActions(
  { open, original }: Context,
  { textDocument, range, context }: lsp.CodeActionParams,
): Promise<lsp.CodeAction[] | null> {
  const own = await original<lsp.CodeAction[]>();
  const { compilation, document } = open(textDocument.uri, true) ?? {};
  if (!compilation || !document) return own;
  const { fileName } = document.file;
  const span = { start: document.offsetOf(range.start), end: document.offsetOf(range.end) };
  const wantsFixes = context.only?.some((kind) => kind === "" || kind === "quickfix") ?? true;
  const fixes = (wantsFixes ? fixesAt(compilation, fileName, span) : []).map(({ description, span, text }) => ({
    title: description,
    kind: "quickfix",
    edit: { changes: { [document.uri]: [{ range: document.rangeOf(span), newText: text }] } },
  }));
  const removesImports = ({ kind = "" }: lsp.CodeAction) => /^source\.(organizeImports|removeUnusedImports)/.test(kind);
  const isHarmful = (action: lsp.CodeAction) => removesImports(action) && needsItsImports(compilation, fileName);
  return [...fixes, ...(own ?? []).filter((action) => !isHarmful(action))];
}
