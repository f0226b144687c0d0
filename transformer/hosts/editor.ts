// `ts-apt/editor`: the language-service plugin.
import type { Diagnostic } from "../compiler/diagnostics.js";
import type ts from "typescript";
import { asClassic, classicCompiler } from "../compiler/classic/compiler.js";
import {
  internalFunctions,
  internalOptions,
  announceFixes,
  type InternalLanguageService,
  type TypeScript,
} from "../compiler/classic/internals.js";
import { ClassicProgram } from "../compiler/classic/program.js";
import { unsupportedCompiler } from "../compiler/versions.js";
import { CODES } from "../model/findings.js";
import { memo } from "../model/memo.js";
import { SCRIPT_EXTENSION } from "../model/paths.js";

import type { Compilation } from "../pipeline/compilation.js";
import { othersAmong, entryAmong, type PluginEntry } from "../pipeline/config.js";
import { toDiagnostic } from "../pipeline/diagnostics.js";
import { hasDeclarations } from "../pipeline/lowered-program.js";
import { readSettings, type Settings } from "../pipeline/settings.js";
import { EditorProject, liftSuggestions, needsItsImports, ownDiagnosticsOf } from "./editor/editor-project.js";
import { withFallback, withWarning } from "./editor/fallback.js";
import { fixesAt } from "./editor/fixes.js";
import { hoverAt, type Hover } from "./editor/hover.js";
import { changesOf, navigation, textSpanOf } from "./editor/navigation.js";

interface Opened {
  readonly compilation: Compilation;
  readonly file: ts.SourceFile;
  /** Before processing. */
  readonly program: ClassicProgram;
}

function hasOtherPlugins(program: ts.Program): boolean {
  const { plugins } = program.getCompilerOptions();
  return othersAmong(plugins).some((plugin) => plugin.name);
}

/** When a tsconfig changes, tsserver enables its plugins again, around the service that has them already. */
const enabled = new WeakSet<ts.server.Project>();

function create(ts: TypeScript, info: ts.server.PluginCreateInfo): ts.LanguageService {
  const service = info.languageService as InternalLanguageService;
  if (enabled.has(info.project)) return service;
  enabled.add(info.project);
  const objection = unsupportedCompiler(ts.version);
  if (objection)
    return withWarning(
      ts,
      service,
      CODES.unsupportedSetUp,
      () => `${objection} Let the editor use the project's TypeScript.`,
    );
  const compiler = classicCompiler(ts);
  const project = new EditorProject(compiler);
  const programs = new WeakMap<ts.Program, ClassicProgram>();
  const known = new WeakMap<ts.CompilerOptions, Settings>();

  /** tsserver keeps a plugin when the tsconfig changes, so the entry is taken from the current options. */
  const settings = (options = info.project.getCompilerOptions()) =>
    memo(known, options, () =>
      readSettings(
        compiler,
        internalOptions(options).configFilePath,
        entryAmong(options.plugins) ?? (info.config as PluginEntry),
      ),
    );

  function currentProgram(): ClassicProgram | undefined {
    const raw = service.getProgram();
    return raw && memo(programs, raw, () => ClassicProgram.ofService(ts, raw));
  }

  /** Undefined unless the file is the project's own. Other plugins add files such as `.vue`, which stay theirs. */
  function open(fileName: string, processes: boolean): Opened | undefined {
    const program = currentProgram();
    const file = program?.raw.getSourceFile(fileName);
    if (!program || !file || !SCRIPT_EXTENSION.test(fileName)) return undefined;
    const compilation = project.open(program, settings(), file.fileName, processes);
    return compilation && { compilation, file, program };
  }

  /** Whether the service's own check of a file is the one that a build makes. */
  const isCheckedAsWritten = (compilation: Compilation, { fileName }: ts.SourceFile) =>
    (compilation.loweredFor(fileName).reader.program as ClassicProgram).raw === service.getProgram();

  function compilerErrors(compilation: Compilation, file: ts.SourceFile): readonly Diagnostic[] {
    const { fileName } = file;
    if (isCheckedAsWritten(compilation, file))
      return compilation.compilerErrors(fileName, service.getSemanticDiagnostics(fileName));
    const program = compilation.program as ClassicProgram;
    // What other plugins add is only to be had with the service's own errors.
    const all = hasOtherPlugins(program.raw) ? service.getSemanticDiagnostics(fileName) : [];
    const own = all.length ? ts.getPreEmitDiagnostics(service.getProgram()!, file) : [];
    return [
      ...program.withInclusionErrors(file, asClassic(compilation.compilerErrors(fileName))),
      ...(hasDeclarations(program.options) ? compilation.declarationErrors(fileName) : []),
      ...all.filter(({ code, start }) => !own.some((error) => error.code === code && error.start === start)),
    ];
  }

  const proxy: Partial<InternalLanguageService> = {
    ...navigation(ts, service, (program = currentProgram()) => program && project.readerOf(program, settings())),

    getSemanticDiagnostics(fileName) {
      const { compilation, file } = open(fileName, true) ?? {};
      if (!compilation || !file) return service.getSemanticDiagnostics(fileName);
      return asClassic([...compilerErrors(compilation, file), ...ownDiagnosticsOf(compilation, file.fileName)]);
    },

    getRegionSemanticDiagnostics(fileName, ranges) {
      const { compilation, file } = open(fileName, true) ?? {};
      if (compilation && !isCheckedAsWritten(compilation, file!)) return undefined;
      const region = service.getRegionSemanticDiagnostics(fileName, ranges);
      return region && compilation
        ? { ...region, diagnostics: asClassic(compilation.compilerErrors(file!.fileName, region.diagnostics)) }
        : region;
    },

    getSuggestionDiagnostics(fileName) {
      const { compilation, file, program } = open(fileName, true) ?? {};
      const suggestions =
        program && program.raw !== service.getProgram()
          ? internalFunctions(ts).computeSuggestionDiagnostics(file!, program.raw)
          : service.getSuggestionDiagnostics(fileName);
      return compilation ? asClassic(liftSuggestions(compilation, file!.fileName, suggestions)) : suggestions;
    },

    getCompilerOptionsDiagnostics: () => [
      ...service.getCompilerOptionsDiagnostics(),
      ...asClassic(settings().findings.map((finding) => toDiagnostic(finding, undefined, false))),
    ],

    getQuickInfoAtPosition(fileName, position, ...rest) {
      const { compilation, file } = open(fileName, false) ?? {};
      const own = service.getQuickInfoAtPosition(fileName, position, ...rest);
      const added = compilation && hoverAt(compilation.reader, file!, position);
      return added ? withHover(ts, own, added) : own;
    },

    getCodeFixesAtPosition(fileName, start, end, codes, ...rest) {
      const { compilation, file } = open(fileName, true) ?? {};
      const fixes = (compilation ? fixesAt(compilation, file!.fileName, { start, end }, codes) : []).map((fix) => ({
        fixName: "ts-apt",
        description: fix.description,
        changes: changesOf(file!.fileName, fix),
      }));
      return [...fixes, ...service.getCodeFixesAtPosition(fileName, start, end, codes, ...rest)];
    },

    organizeImports(args, ...rest) {
      const { compilation, file } = open(args.fileName, false) ?? {};
      const keepsAll = compilation && needsItsImports(compilation, file!.fileName);
      return service.organizeImports(
        keepsAll ? { ...args, mode: ts.OrganizeImportsMode.SortAndCombine } : args,
        ...rest,
      );
    },
  };
  return withFallback(ts, service, proxy);
}

const textParts = (...texts: string[]) => texts.filter(Boolean).map((text) => ({ kind: "text", text }));

function withHover(
  ts: TypeScript,
  own: ts.QuickInfo | undefined,
  { code, whole, hiddenTags = [], isDeprecated }: Hover,
): ts.QuickInfo | undefined {
  if (whole) {
    return {
      kind: ts.ScriptElementKind.constElement,
      kindModifiers: "",
      textSpan: textSpanOf(whole.span),
      displayParts: textParts(whole.title),
      documentation: textParts(code, whole.documentation),
    };
  }
  return (
    own && {
      ...own,
      kindModifiers: [...new Set([...own.kindModifiers.split(","), isDeprecated && "deprecated"])]
        .filter(Boolean)
        .join(),
      documentation: [...textParts(code), ...(own.documentation ?? [])],
      tags: own.tags?.filter(({ name }) => !hiddenTags.includes(name)),
    }
  );
}

const init: ts.server.PluginModuleFactory = ({ typescript }) => {
  announceFixes(typescript, Object.values(CODES));
  return { create: (info) => create(typescript, info) };
};

export = init;
