// `ts-apt/typedoc`: shows `@Documented` annotations and deprecations in TypeDoc's pages.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Application, Context, Reflection } from "typedoc" with { "resolution-mode": "import" };
import type * as TypeDoc from "typedoc" with { "resolution-mode": "import" };
import type ts from "typescript";
import { classicCompiler } from "../compiler/classic/compiler.js";
import { ClassicProgram } from "../compiler/classic/program.js";
import { messageOf } from "../compiler/diagnostics.js";
import { realNameOf } from "../compiler/text-file.js";
import { unsupportedCompiler } from "../compiler/versions.js";
import { withoutTags, type DocTag } from "../model/doc-tags.js";
import { memo } from "../model/memo.js";
import type { Compilation } from "../pipeline/compilation.js";
import { Session } from "../pipeline/session.js";
import { readSettings } from "../pipeline/settings.js";
import { describeDeprecation } from "../read/deprecations.js";
import { codeBlock, documentedAnnotationsOf } from "../read/documented.js";
import type { DocComment } from "../read/scan.js";
import { patchProgram } from "./tsc/patch-program.js";

/** TypeDoc calls this for `--plugin ts-apt/typedoc`. */
export async function load(app: Application): Promise<void> {
  // The one that runs, since ts-apt does not depend on it.
  const from = /typedoc/.test(process.argv[1] ?? "") ? realNameOf(process.argv[1]!) : path.resolve("package.json");
  const typedoc = (await import(pathToFileURL(createRequire(from).resolve("typedoc")).href)) as typeof TypeDoc;
  const { Comment, CommentTag, Converter, ReflectionKind, TypeScript: ts } = typedoc;

  const objection = unsupportedCompiler(ts.version);
  if (objection) throw new Error(objection);
  const compiler = classicCompiler(ts);
  const session = new Session(compiler);
  const compilations = new WeakMap<ts.Program, Compilation>();
  const compilationOf = (program: ts.Program) =>
    memo(compilations, program, () =>
      session.check(
        new ClassicProgram(ts, program, ts.createCompilerHost(program.getCompilerOptions())),
        readSettings(compiler, undefined, {
          lint: { deprecation: "off", removal: "off", retention: "off" },
        }),
      ),
    );

  // TypeDoc stops at the compiler's errors before any event, and annotations lift some of those.
  const getEntryPoints = app.getDefinedEntryPoints.bind(app);
  app.getDefinedEntryPoints = () => {
    const entryPoints = getEntryPoints();
    for (const program of new Set(entryPoints?.map((entry) => entry.program))) patchProgram(ts, compilationOf(program));
    return entryPoints;
  };

  // TypeDoc's own watch judges a program before any plugin can reach it. This one converts anew on each change.
  app.convertAndWatch = (success) => {
    const given = app.options.getValue("tsconfig");
    const configPath = ts.sys.fileExists(given) ? given : ts.findConfigFile(given, ts.sys.fileExists)!;
    const say = ({ messageText }: ts.Diagnostic) => app.logger.info(messageOf({ messageText }));
    const host = ts.createWatchCompilerHost(configPath, {}, ts.sys, ts.createAbstractBuilder, say, say);
    let last = Promise.resolve();
    host.afterProgramCreate = (builder) => {
      last = last.then(async () => {
        const program = builder.getProgram();
        app.options.setCompilerOptions(
          program.getRootFileNames(),
          program.getCompilerOptions(),
          program.getProjectReferences(),
        );
        app.logger.resetErrors();
        app.logger.resetWarnings();
        const project = await app.convert();
        if (project) await success(project);
      });
    };
    ts.createWatchProgram(host);
    return new Promise(() => {});
  };

  app.converter.on(Converter.EVENT_BEGIN, ({ programs }: Context) => {
    for (const program of programs) hideAnnotationTags(compilationOf(program));
  });

  const annotate = (context: Context, reflection: Reflection, declarations: readonly ts.Node[]) => {
    const { reader } = compilationOf(context.program);
    const lines = [...new Set(declarations.flatMap((node) => documentedAnnotationsOf(reader, node)))];
    const deprecation = declarations.map((node) => reader.deprecations.ofDeclaration(node)).find(Boolean);
    const shown = lines.filter((line) => !deprecation || !/^@Deprecated\b/.test(line));
    if (!lines.length) return;
    const comment = (reflection.comment ??= new Comment());
    if (shown.length)
      comment.summary.push(...(comment.summary.length ? [{ kind: "text" as const, text: "\n\n" }] : []), {
        kind: "code",
        text: codeBlock(shown),
      });
    if (deprecation && !comment.getTag("@deprecated")) {
      const text = describeDeprecation(deprecation).replace(
        /[<>&\\`*_[\]]/g,
        (character) => `&#${character.charCodeAt(0)};`,
      );
      comment.blockTags.push(new CommentTag("@deprecated", [{ kind: "text", text }]));
    }
  };

  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    // A function's annotations go to its signatures.
    if (reflection.kindOf([ReflectionKind.FunctionOrMethod, ReflectionKind.Constructor, ReflectionKind.Accessor]))
      return;
    annotate(context, reflection, context.getSymbolFromReflection(reflection)?.declarations ?? []);
  });
  app.converter.on(Converter.EVENT_CREATE_SIGNATURE, (context, reflection, node) => {
    if (!node || !ts.isFunctionLike(node)) return;
    annotate(context, reflection, [node]);
    for (const parameter of reflection.parameters ?? []) {
      annotate(
        context,
        parameter,
        node.parameters.filter(({ name }) => ts.isIdentifier(name) && name.text === parameter.name),
      );
    }
  });
}

/** TypeDoc reads comments from the text, and would show each annotation there as an unknown tag. */
function hideAnnotationTags({ reader }: Compilation): void {
  const edits = [...reader.files.treesWith(reader.files.ownNames, (text) => text.includes("@"))].map((file) => {
    const tags = new Map<DocComment, DocTag[]>();
    for (const { candidate } of reader.uses.in(file))
      if (candidate.tag) memo(tags, candidate.comment, () => []).push(candidate.tag);
    return { file, tags };
  });
  for (const { file, tags } of edits) {
    for (const [comment, hidden] of tags)
      file.text =
        file.text.slice(0, comment.start) + withoutTags(file.text, comment, hidden) + file.text.slice(comment.end);
  }
}
