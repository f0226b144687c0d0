import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { resolvePath, upwards } from "../../model/paths.js";
import type { Compiler, Config, OpenRequest } from "../compiler.js";
import type { Diagnostic, SourceText } from "../diagnostics.js";
import type { OnLook } from "../looks.js";
import { SYNTAX_NAMES, type SharedSyntax } from "../syntax.js";
import { readSource } from "../text-file.js";
import { isLostProcess, syntaxOf, type ast, type Client, type sync } from "./client.js";
import { formatNative, fromNativeDiagnostic } from "./diagnostics.js";
import { NativeProgram, type Origin } from "./program.js";
import { Sources } from "./sources.js";
import { inSteps, stepsOf } from "./steps.js";
import type { Transport } from "./transport.js";
import { asNative, fromNative } from "./types.js";

/** A batch is given as arguments, of which a call takes only so many. */
const BATCH = 2000;

type ProgramRequest = sync.CreateSnapshotProgramParams;

/** With what programs, the command and the language server need of TypeScript 7 beyond the interface. */
export interface NativeCompiler extends Compiler {
  readonly client: Client;
  readonly api: sync.API<boolean>;
  /** The answers to many questions, in few requests. */
  batch<T, R>(items: readonly T[], ask: (item: T) => Generator<never, R, never> | Generator<unknown, R, never>): R[];
  /** Has the compiler start on a question that will be asked later, in the same words. */
  sendAhead(question: unknown): void;
  /** Runs requests for which the compiler may look at the disk. */
  looking<T>(onLook: OnLook | undefined, requests: () => T): T;
  /** Remembers where a tree's syntax errors can be had. */
  noteTree(file: ts.SourceFile, program: NativeProgram): void;
  toConfig(configPath: string | undefined, parsed: sync.ParsedCommandLine): Config;
  programRequest(config: Config, origin: Pick<Origin, "directory" | "readsSources">): ProgramRequest;
  /** The program after some changes. With `isSame` options and roots, the compiler only swaps the files that differ. */
  update(
    base: NativeProgram,
    request: ProgramRequest,
    changes: readonly sync.CreateSnapshotParams[],
    isSame: boolean,
  ): { snapshot: sync.Snapshot; raw: sync.Program };
  readonly sources: Sources;
}

/** TypeScript 7 as a `Compiler`. */
export function nativeCompiler(client: Client, transport: Transport): NativeCompiler {
  const { NodeFlags, SyntaxKind } = client.ast;
  const homes = new WeakMap<ts.SourceFile, NativeProgram>();
  const convert = (diagnostics: readonly sync.Diagnostic[] = [], source?: SourceText): Diagnostic[] =>
    diagnostics.map((diagnostic) => fromNativeDiagnostic(diagnostic, () => source));
  const hasError = (root: ast.Node): boolean => {
    const pending = [root];
    for (const node of pending) node.forEachChild((child) => void pending.push(child));
    return pending.some(({ flags }) => flags & NodeFlags.ThisNodeHasError);
  };

  const ts: NativeCompiler = {
    ...(Object.fromEntries(SYNTAX_NAMES.map((name) => [name, syntaxOf(client, name)])) as SharedSyntax),
    client,
    version: client.version,
    sources: new Sources(),
    api: new client.sync.API({ transport }),

    forEachChild(node, visit) {
      const own = asNative(node);
      if (!(own.flags & NodeFlags.JavaScriptFile)) return own.forEachChild(visit as never);
      // In JavaScript, the parser adds nodes for what doc comments say.
      return own.forEachChild((child) => (child.flags & NodeFlags.Reparsed ? undefined : visit(fromNative(child))));
    },
    heritageNameOf: (entry) =>
      ts.isTypeReferenceNode(entry) ? entry.typeName : (entry as ts.ExpressionWithTypeArguments).expression,
    hasQuestionToken(node) {
      const { postfixToken, questionToken } = node as { postfixToken?: ast.Node; questionToken?: ast.Node };
      return (postfixToken ?? questionToken)?.kind === SyntaxKind.QuestionToken;
    },
    defaultOf: (parameter) => fromNative(asNative<ast.TypeParameterDeclaration>(parameter).defaultType),
    textOfName: (name) => name.text,
    importsOf: (file) => asNative<ast.SourceFile>(file).imports as unknown as ts.StringLiteralLike[],
    augmentedBy: (file) =>
      asNative<ast.SourceFile>(file)
        .moduleAugmentations.map((name) => fromNative(name))
        .filter(ts.isStringLiteral),
    // Without the parser's set of names: a doc tag is worth a look only if its name also stands without the `@`.
    mentionsName: (file, name) => new RegExp(`(?<![@\\w$])${name.replaceAll("$", "\\$")}(?![\\w$])`).test(file.text),

    parse(fileName, text) {
      const retained = ts.api.createSourceFile(resolvePath(fileName), text);
      retained.dispose();
      return fromNative(retained.sourceFile);
    },
    parseErrorsOf(file) {
      const program = homes.get(file);
      if (program) return program.syntaxErrors(file.fileName);
      return hasError(asNative(file)) ? ts.transpile(file.fileName, file.text, {}).errors : [];
    },
    transpile(fileName, text, options) {
      const result = ts.api.transpileModule(text, {
        fileName,
        compilerOptions: options as never,
        reportDiagnostics: true,
      });
      const errors = convert(
        result.diagnostics?.filter((error) => error.fileName),
        { fileName, text },
      );
      return { code: result.outputText, map: result.sourceMapText, errors };
    },
    readConfig(configPath, onLook) {
      onLook?.("text", configPath);
      if (readSource(configPath) === undefined) throw new Error(`Cannot read file '${configPath}'.`);
      const parsed = ts.looking(onLook, () => ts.api.parseConfigFile(configPath));
      if (!ts.api.readConfigFile(configPath).error) return ts.toConfig(configPath, parsed);
      // Only a project that the compiler has opened gives all the syntax errors.
      const snapshot = ts.api.createSnapshot({ openProjects: [configPath] });
      const errors = [...snapshot.getConfiguredProject(configPath)!.program.getConfigFileParsingDiagnostics()];
      snapshot.dispose();
      return ts.toConfig(configPath, { ...parsed, errors });
    },
    readJson: (fileName) => ts.api.readConfigFile(fileName).config,
    convertOptions: (compilerOptions, configDirectory) =>
      ts.toConfig(
        undefined,
        ts.api.parseJsonConfigFileContent({ compilerOptions, files: ["none.ts"] }, { configDirectory }),
      ),
    open: (request) => ts.looking(request.onLook, () => open(ts, request)),
    looking(onLook, requests) {
      const outer = transport.onLook;
      transport.onLook = onLook ?? outer;
      try {
        return requests();
      } finally {
        transport.onLook = outer;
      }
    },
    format: (diagnostics, pretty = false, directory = process.cwd()) =>
      formatNative(client, diagnostics, pretty, directory),
    isInterruption: isLostProcess,

    batch(items, ask) {
      const answers: never[] = [];
      for (let start = 0; start < items.length; start += BATCH) {
        const questions: unknown[] = items.slice(start, start + BATCH).map(ask);
        answers.push(...ts.api.batch<never[]>(...(questions as never[])));
      }
      return answers;
    },
    sendAhead(question) {
      const { done, value } = (
        question as Generator<{ method: string; params: unknown }>
      ).next() as IteratorYieldResult<{ method: string; params: unknown }>;
      if (!done) transport.sendAhead(value.method, JSON.stringify(value.params));
    },
    noteTree: (file, program) => void homes.set(file, program),
    toConfig: (configPath, { options, fileNames, projectReferences, errors }) => ({
      path: configPath,
      options: options as unknown as ts.CompilerOptions,
      fileNames,
      references: (projectReferences ?? []).map(({ path }) =>
        path.endsWith(".json") ? path : `${path}/tsconfig.json`,
      ),
      errors: convert(errors),
    }),
    programRequest: ({ options, fileNames, references }, { directory, readsSources }) => ({
      rootFiles: fileNames,
      compilerOptions: {
        // Types are looked for from there.
        ...(!options.configFilePath &&
          !options.typeRoots && {
            typeRoots: [...upwards(directory)].map((above) => resolvePath(above, "node_modules/@types")),
          }),
        ...(options.paths && { pathsBasePath: directory }),
        ...options,
        // The compiler would go by errors that annotations lift.
        noEmitOnError: false,
        disableSourceOfProjectReferenceRedirect: !readsSources,
      } as never,
      options: { projectReferences: references.map((reference) => ({ path: reference })) },
    }),
    update({ snapshot: before, raw: { id } }, request, changes, isSame) {
      // Only a program that was made by a request can be changed by one.
      if (id.endsWith(".json")) {
        const made = changes.map((change, at) =>
          at === changes.length - 1 ? { ...change, createPrograms: [request] } : change,
        );
        const snapshot = inSteps(before, made);
        return { snapshot, raw: snapshot.operation.createdPrograms![0]! };
      }
      const reconfigurePrograms = isSame ? undefined : [{ ...request, id: id as sync.SyntheticProjectId }];
      const snapshot = inSteps(
        before,
        changes.map((change) => ({ ...change, reconfigurePrograms, ensurePrograms: [id] })),
      );
      return { snapshot, raw: snapshot.getProgram(id)! };
    },
  };
  return ts;
}

function open(ts: NativeCompiler, request: OpenRequest): NativeProgram {
  const {
    config,
    directory,
    memory = new Map<string, string>(),
    readsSources = false,
    previous,
    edited,
    onLook,
  } = request;
  const before = previous as NativeProgram | undefined;
  const isEdit = before && edited;
  // Read before the compiler does: a file that changes in between then seems to have changed since the build.
  const texts = new Map<string, SourceText | undefined>(
    [...memory].map(([fileName, text]) => [fileName, { fileName, text }]),
  );
  for (const fileName of isEdit ? before.fileNames : [])
    if (!edited!.includes(fileName)) texts.set(fileName, before!.sourceOf(fileName));
  const sourceOf = (fileName: string) =>
    memo(texts, fileName, () => (onLook?.("text", fileName), ts.sources.read(fileName)));
  config.fileNames.forEach(sourceOf);
  const metadata = new Map(isEdit ? before.origin.metadata : []);
  const origin: Origin = {
    config,
    directory: resolvePath(directory),
    memory,
    readsSources,
    sourceOf,
    metadata,
    onLook,
  };
  const program = ts.programRequest(config, origin);
  if (isEdit) {
    const changes = stepsOf(edited, true, before.fileNames.length).map((some) => ({
      fileNotifications: { changed: [...some] },
    }));
    const { snapshot, raw } = ts.update(before, program, changes, true);
    return new NativeProgram(ts, snapshot, raw, origin);
  }
  const fileSystem = memory.size ? ts.client.fs.createFileSystemLayer([...memory]) : undefined;
  const snapshot = ts.api.createSnapshot({ createPrograms: [program], fileSystem });
  return new NativeProgram(ts, snapshot, snapshot.operation.createdPrograms[0], origin);
}
