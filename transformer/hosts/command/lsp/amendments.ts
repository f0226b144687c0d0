import type { RequestMessage } from "vscode-jsonrpc/node";
import type * as lsp from "vscode-languageserver-protocol";
import type { ServerPrograms } from "../../../compiler/native/server-programs.js";
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import type { Compilation } from "../../../pipeline/compilation.js";
import { hasDeclarations } from "../../../pipeline/lowered-program.js";
import { readSettings, type Settings } from "../../../pipeline/settings.js";
import { codeBlock } from "../../../read/documented.js";
import { EditorProject, liftSuggestions, needsItsImports, ownDiagnosticsOf } from "../../editor/editor-project.js";
import { fixesAt } from "../../editor/fixes.js";
import { hoverAt } from "../../editor/hover.js";
import { Document, HINT } from "./document.js";

const METHODS = {
  "textDocument/diagnostic": diagnostics,
  "textDocument/hover": hover,
  "textDocument/codeAction": codeActions,
};

export const isAmended = (method: string): boolean => Object.hasOwn(METHODS, method);

/** What `ts-apt/editor` does to tsserver's answers, done to those of a language server. */
export class Amendments {
  private readonly projects = new Map<string, EditorProject>();
  private readonly settings = new Map<string, Settings>();

  constructor(
    private readonly ts: ts.Compiler,
    private readonly programs: ServerPrograms,
  ) {}

  of({ method, params }: RequestMessage, result: unknown): unknown {
    const { uri } = (params as { textDocument: { uri: string } }).textDocument;
    const found = this.programs.find(uri);
    if (!found) return result;
    const { program, fileName } = found;
    const configPath = program.configPath!;
    const settings = readSettings(this.ts, configPath);
    if (JSON.stringify(settings) !== JSON.stringify(this.settings.get(configPath)))
      this.settings.set(configPath, settings);
    const project = memo(this.projects, configPath, () => new EditorProject(this.ts));
    const compilation = project.open(
      program,
      this.settings.get(configPath)!,
      fileName,
      method !== "textDocument/hover",
    );
    if (!compilation) return result;
    const document = new Document(uri, program.getSourceFile(fileName)!);
    return METHODS[method as keyof typeof METHODS](
      { compilation, program, document },
      params as never,
      result as never,
    );
  }
}

interface Context {
  readonly compilation: Compilation;
  /** The server's own. */
  readonly program: ts.Program;
  readonly document: Document;
}

function diagnostics(
  { compilation, program, document }: Context,
  _: unknown,
  { items }: lsp.FullDocumentDiagnosticReport,
): lsp.FullDocumentDiagnosticReport {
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
  return {
    kind: "full",
    items: [
      ...ofCompiler.map((found) => known.get(`${found.code} ${found.start}`) ?? document.toLsp(found, "ts")),
      ...ownDiagnosticsOf(compilation, fileName).map((found) => document.toLsp(found, "ts-apt")),
    ],
  };
}

function hover(
  { compilation, document }: Context,
  { position }: lsp.HoverParams,
  own: lsp.Hover | null,
): lsp.Hover | null {
  const added = hoverAt(compilation.reader, document.file, document.offsetOf(position));
  if (added?.whole) {
    const { title, span, documentation } = added.whole;
    const value = `${codeBlock([title])}\n${added.code}${documentation}`;
    return { range: document.rangeOf(span), contents: { kind: "markdown", value } };
  }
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

function codeActions(
  { compilation, document }: Context,
  { range, context }: lsp.CodeActionParams,
  own: lsp.CodeAction[] | null,
): lsp.CodeAction[] {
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
