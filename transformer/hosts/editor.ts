// `ts-apt/editor`: the language-service plugin.
import type ts from "typescript";
import { CODES } from "../model/findings.js";
import type { Compilation } from "../pipeline/compilation.js";
import { unsupportedCompiler } from "../pipeline/settings.js";
import type { Compiler } from "../read/nodes.js";
import type { InternalLanguageService } from "../compiler/classic/internals.js";
import { EditorProject } from "./editor/editor-project.js";
import { fixesAt } from "./editor/fixes.js";
import { hoverAt } from "./editor/hover.js";

const DEPRECATED: number[] = [CODES.deprecation, CODES.removal];

function create(ts: Compiler, info: ts.server.PluginCreateInfo): ts.LanguageService {
  const service = info.languageService as InternalLanguageService;
  const objection = unsupportedCompiler(ts.version);
  if (objection) {
    const diagnostic = {
      start: 0,
      length: 0,
      code: CODES.unsupportedSetUp,
      category: ts.DiagnosticCategory.Warning,
      messageText: `${objection} Let the editor use the project's TypeScript.`,
    };
    return {
      ...service,
      getSemanticDiagnostics: (fileName) => [
        ...service.getSemanticDiagnostics(fileName),
        { ...diagnostic, file: service.getProgram()?.getSourceFile(fileName) },
      ],
    };
  }
  const project = new EditorProject(ts, info);

  /** Calls the service itself, and lets `adjust` change the answer if the file is the project's own. */
  function answer<T>(
    fileName: string,
    ask: () => T,
    adjust: (result: T, compilation: Compilation, file: ts.SourceFile) => T,
    processes = false,
  ): T {
    const opened = project.open(fileName, processes);
    opened?.compilation.prepare(opened.file);
    return opened ? adjust(ask(), opened.compilation, opened.file) : ask();
  }

  const proxy: InternalLanguageService = {
    ...service,
    getSemanticDiagnostics: (fileName) =>
      answer(
        fileName,
        () => service.getSemanticDiagnostics(fileName),
        (errors, compilation, file) => {
          // A problem of the whole project has no place of its own, and must not go unseen.
          const general = compilation
            .projectDiagnostics()
            .map((diagnostic) => ({ ...diagnostic, file, start: 0, length: 0 }));
          const own = compilation.diagnosticsOf(file).map((diagnostic) => ({
            ...diagnostic,
            reportsDeprecated: DEPRECATED.includes(diagnostic.code) || undefined,
            reportsUnnecessary: diagnostic.code === CODES.unused || undefined,
          }));
          return [...general, ...compilation.filter(file, errors), ...own];
        },
        true,
      ),

    getRegionSemanticDiagnostics: (fileName, ranges) =>
      answer(
        fileName,
        () => service.getRegionSemanticDiagnostics(fileName, ranges),
        (region, compilation, file) =>
          region && { ...region, diagnostics: compilation.filter(file, region.diagnostics) },
      ),

    getSuggestionDiagnostics: (fileName) =>
      answer(
        fileName,
        () => service.getSuggestionDiagnostics(fileName),
        (suggestions, compilation, file) => {
          const warned = suggestions.some(({ reportsDeprecated }) => reportsDeprecated)
            ? compilation.diagnosticsOf(file).filter(({ code }) => DEPRECATED.includes(code))
            : [];
          const fresh = suggestions.filter(
            ({ reportsDeprecated, start }) => !reportsDeprecated || !warned.some((warning) => warning.start === start),
          );
          return [...compilation.filter(file, fresh)] as ts.DiagnosticWithLocation[];
        },
        true,
      ),

    getCompilerOptionsDiagnostics: () => [...service.getCompilerOptionsDiagnostics(), ...project.optionDiagnostics()],

    getQuickInfoAtPosition: (fileName, position, ...rest) =>
      answer(
        fileName,
        () => service.getQuickInfoAtPosition(fileName, position, ...rest),
        (hover, { reader }, file) => hoverAt(reader, file, position, hover),
      ),

    getSupportedCodeFixes: (fileName) => [
      ...service.getSupportedCodeFixes(fileName),
      ...Object.values(CODES).map(String),
    ],

    getCodeFixesAtPosition: (fileName, start, end, codes, ...rest) =>
      answer(
        fileName,
        () => service.getCodeFixesAtPosition(fileName, start, end, codes, ...rest),
        (fixes, compilation, file) => [...fixesAt(compilation, file, { start, end }, codes), ...fixes],
        true,
      ),

    organizeImports(args, ...rest) {
      // The service finds no use in a doc comment, and would remove the import.
      const opened = project.open(args.fileName, false);
      const isNeeded = opened?.compilation.reader.uses
        .in(opened.file)
        .some((use) => use.candidate.tag && use.mentions.length);
      return service.organizeImports(
        isNeeded ? { ...args, mode: ts.OrganizeImportsMode.SortAndCombine } : args,
        ...rest,
      );
    },
  };
  return proxy;
}

const init: ts.server.PluginModuleFactory = ({ typescript }) => ({ create: (info) => create(typescript, info) });

export = init;
