// TypeScript 5.9 and 6 have no language server. For ts-apt's part, their programs, references and renames are enough.
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type ts from "typescript";
import type * as lsp from "vscode-languageserver-protocol";
import { classicCompiler } from "../../../compiler/classic/compiler.js";
import { withProjectSources, type TypeScript } from "../../../compiler/classic/internals.js";
import { ClassicProgram } from "../../../compiler/classic/program.js";
import { stateOf } from "../../../compiler/text-file.js";
import { memo } from "../../../model/memo.js";
import { toSlashes } from "../../../model/paths.js";
import { nearestConfig, referencesOf } from "../../../pipeline/config.js";
import { Inputs } from "../../../pipeline/remembered/inputs.js";
import { Document } from "./document.js";
import { localServer, type StartServer } from "./server.js";

type Texts = Map<string, { text: string; version: string }>;

const PREFERENCES = { providePrefixAndSuffixTextForRename: true };

class Service {
  private readonly programs = new WeakMap<ts.Program, ClassicProgram>();
  private inputs = new Inputs();
  private config!: ts.ParsedCommandLine;
  readonly service: ts.LanguageService;

  constructor(
    private readonly ts: TypeScript,
    private readonly configPath: string,
    texts: Texts,
  ) {
    this.readConfig();
    const readFile = (fileName: string) => texts.get(fileName)?.text ?? ts.sys.readFile(fileName);
    const host: ts.LanguageServiceHost = {
      ...ts.sys,
      readFile,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      getCurrentDirectory: () => path.posix.dirname(configPath),
      getCompilationSettings: () => this.config.options,
      getProjectReferences: () => this.config.projectReferences,
      getScriptFileNames: () => this.config.fileNames,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptVersion: (fileName) => texts.get(fileName)?.version ?? stateOf(fileName),
      getScriptSnapshot: (fileName, text = readFile(fileName)) =>
        text === undefined ? undefined : ts.ScriptSnapshot.fromString(text),
    };
    this.service = ts.createLanguageService(withProjectSources(host));
  }

  get program(): ClassicProgram {
    if (this.inputs.changes().length) this.readConfig();
    const raw = this.service.getProgram()!;
    return memo(this.programs, raw, () => ClassicProgram.ofService(this.ts, raw));
  }

  private readConfig(): void {
    const { ts, configPath } = this;
    this.inputs = new Inputs();
    const { options, fileNames, references } = classicCompiler(ts).readConfig(configPath, this.inputs.note);
    this.config = {
      options,
      fileNames: [...fileNames],
      projectReferences: references.map((path) => ({ path })),
      errors: [],
    };
  }
}

export const classicServer =
  (ts: TypeScript): StartServer =>
  (client) => {
    const texts: Texts = new Map();
    const services = new Map<string, Service>();
    let count = 0;
    const nameOf = (uri: string) => (uri.startsWith("file:") ? toSlashes(fileURLToPath(uri)) : uri);
    const keep = (uri: string, text: string) => void texts.set(nameOf(uri), { text, version: `edit ${++count}` });

    function find(uri: string) {
      const fileName = nameOf(uri);
      const nearest = uri.startsWith("file:") && nearestConfig(path.dirname(fileName));
      const configs = new Set(nearest ? [nearest] : []);
      for (const configPath of configs) {
        const one = memo(services, configPath, () => new Service(ts, configPath, texts));
        const { program } = one;
        const file = program.raw.getSourceFile(fileName);
        if (file && !program.isOfReference(file.fileName))
          return { program, fileName: file.fileName, service: one.service };
        for (const reference of referencesOf(configPath)) configs.add(reference);
      }
      return undefined;
    }

    function search(method: string, { textDocument: { uri }, position, newName }: lsp.RenameParams): unknown {
      const { program, fileName, service } = find(uri) ?? {};
      if (!program || !service || !fileName) return null;
      const documentOf = (name: string) => new Document(pathToFileURL(name).href, program.getSourceFile(name)!);
      const locationOf = (
        { fileName, textSpan: { start, length } }: ts.DocumentSpan,
        document = documentOf(fileName),
      ) => ({
        uri: document.uri,
        range: document.rangeOf({ start, end: start + length }),
      });
      const offset = documentOf(fileName).offsetOf(position);
      if (method === "textDocument/references")
        return service.getReferencesAtPosition(fileName, offset)?.map((one) => locationOf(one));
      const info = service.getRenameInfo(fileName, offset, PREFERENCES);
      if (!info.canRename) throw new Error(info.localizedErrorMessage);
      if (method === "textDocument/prepareRename") return locationOf({ fileName, textSpan: info.triggerSpan }).range;
      const changes: Record<string, lsp.TextEdit[]> = {};
      for (const found of service.findRenameLocations(fileName, offset, false, false, PREFERENCES) ?? []) {
        const { uri, range } = locationOf(found);
        (changes[uri] ??= []).push({ range, newText: (found.prefixText ?? "") + newName + (found.suffixText ?? "") });
      }
      return { changes };
    }

    function answer(
      method: string,
      params: lsp.DidOpenTextDocumentParams & lsp.DidChangeTextDocumentParams & lsp.RenameParams,
    ): unknown {
      if (method === "textDocument/didOpen") return keep(params.textDocument.uri, params.textDocument.text);
      if (method === "textDocument/didChange") return keep(params.textDocument.uri, params.contentChanges.at(-1)!.text);
      if (method === "textDocument/didClose") return texts.delete(nameOf(params.textDocument.uri));
      return /^textDocument\/(references|rename|prepareRename)$/.test(method) ? search(method, params) : null;
    }

    return localServer(client, answer, { ts: classicCompiler(ts), find });
  };
