import type ts from "typescript";
import { memo } from "../../model/memo.js";
import type { Compiler, Config, OpenRequest } from "../compiler.js";
import { messageOf, type Diagnostic } from "../diagnostics.js";
import type { OnLook } from "../looks.js";
import type { SharedSyntax } from "../syntax.js";
import { stateOf } from "../text-file.js";
import {
  internalFile,
  standaloneOptions,
  unpatchedCreateProgram,
  withProjectSources,
  type TypeScript,
} from "./internals.js";
import { looking } from "./looking.js";
import { withTexts } from "./overlay.js";
import { ClassicProgram } from "./program.js";

/** TypeScript 5.9 or 6 as a `Compiler`. */
export function classicCompiler(ts: TypeScript): Compiler {
  const parsed: ParsedFiles = new Map();
  const own: Omit<Compiler, keyof SharedSyntax> = {
    version: ts.version,
    forEachChild: ts.forEachChild,
    heritageNameOf: (entry) => (entry as ts.ExpressionWithTypeArguments).expression,
    hasQuestionToken: (node) => !!(node as ts.ParameterDeclaration).questionToken,
    defaultOf: (parameter) => parameter.default,
    textOfName(name) {
      // An identifier's `text` is a getter; its escaped text differs only after `__`.
      const { escapedText } = name as { escapedText?: string };
      return escapedText === undefined || escapedText[0] === "_" ? name.text : escapedText;
    },
    importsOf: (file) => internalFile(file).imports ?? [],
    augmentedBy: (file) => internalFile(file).moduleAugmentations.filter(ts.isStringLiteral),
    mentionsName: (file, name) => internalFile(file as ts.SourceFile).identifiers?.has(name) ?? true,

    parse: (fileName, text) =>
      ts.createSourceFile(
        fileName,
        text,
        { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
        true,
      ),
    parseErrorsOf: (file) => internalFile(file).parseDiagnostics,
    transpile(fileName, text, options) {
      const compilerOptions = standaloneOptions(options);
      const result = ts.transpileModule(text, { fileName, compilerOptions, reportDiagnostics: true });
      const errors = result.diagnostics!.filter(({ file }) => file);
      return { code: result.outputText, map: result.sourceMapText, errors };
    },
    readConfig: (configPath, onLook) => readConfig(ts, configPath, onLook),
    readJson: (fileName) => ts.readConfigFile(fileName, ts.sys.readFile).config as unknown,
    convertOptions: (json, directory) => ts.convertCompilerOptionsFromJson(json, directory),
    open: (request) => open(ts, request, parsed),
    format: (diagnostics, pretty = false, directory = process.cwd()) => format(ts, diagnostics, pretty, directory),
    isInterruption: (error) => error instanceof ts.OperationCanceledException,
  };
  return Object.setPrototypeOf(own, ts) as Compiler;
}

function readConfig(ts: TypeScript, path: string, onLook?: OnLook): Config {
  const onUnRecoverableConfigFileDiagnostic = (diagnostic: ts.Diagnostic) => {
    throw new Error(messageOf(diagnostic));
  };
  const config = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...looking(ts, ts.sys, onLook),
    onUnRecoverableConfigFileDiagnostic,
  })!;
  return {
    path,
    options: config.options,
    fileNames: config.fileNames,
    references: config.projectReferences?.map(ts.resolveProjectReferencePath) ?? [],
    errors: ts.getConfigFileParsingDiagnostics(config),
  };
}

/** Files from disk, by name and by the options on which parsing and binding depend. All programs share them. */
type ParsedFiles = Map<string, { state: string; file: ts.SourceFile | undefined }>;

function open(ts: TypeScript, request: OpenRequest, parsed: ParsedFiles): ClassicProgram {
  const { config, directory, memory = new Map<string, string>(), readsSources, previous, onLook } = request;
  const { options } = config;
  const disk = ts.createCompilerHost(options);
  const { target, strict, alwaysStrict, allowUnreachableCode, allowUnusedLabels, moduleDetection, jsx } = options;
  const binding = [target, strict, alwaysStrict, allowUnreachableCode, allowUnusedLabels, moduleDetection, jsx];
  const settings = [...binding, options.noFallthroughCasesInSwitch, options.module, options.jsxImportSource].join();
  const host: ts.CompilerHost = {
    ...withTexts(looking(ts, disk, onLook), memory),
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getCurrentDirectory: () => directory,
    getSourceFile(fileName, language) {
      const text = memory.get(fileName);
      const held = text === undefined ? undefined : previous?.getSourceFile(fileName);
      if (text !== undefined) return held?.text === text ? held : ts.createSourceFile(fileName, text, language);
      const key = `${fileName} ${settings} ${options.importHelpers} ${(language as ts.CreateSourceFileOptions).impliedNodeFormat}`;
      onLook?.("text", fileName);
      const state = stateOf(fileName);
      if (parsed.get(key)?.state !== state) parsed.delete(key);
      return memo(parsed, key, () => ({ state, file: disk.getSourceFile(fileName, language) })).file;
    },
  };
  if (readsSources) withProjectSources(host);
  const projectReferences = config.references.map((path) => ({ path }));
  const program = unpatchedCreateProgram(ts)({ rootNames: config.fileNames, options, host, projectReferences });
  return new ClassicProgram(ts, program, host, memory);
}

function format(ts: TypeScript, diagnostics: readonly Diagnostic[], pretty: boolean, directory: string): string {
  const host = {
    getCurrentDirectory: () => directory,
    getCanonicalFileName: (name: string) => name,
    getNewLine: () => ts.sys.newLine,
  };
  const all = asClassic(diagnostics);
  if (!pretty) return ts.formatDiagnostics(all, host);
  return all.map((diagnostic) => ts.formatDiagnosticsWithColorAndContext([diagnostic], host) + ts.sys.newLine).join("");
}

/** The files in a classic program's diagnostics are its trees, so the diagnostics are the compiler's own kind. */
export const asClassic = (diagnostics: readonly Diagnostic[]): ts.DiagnosticWithLocation[] =>
  diagnostics as ts.DiagnosticWithLocation[];
