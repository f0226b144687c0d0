import fs from "node:fs";
import { isErrorDiagnostic } from "../../../compiler/diagnostics.js";
import type { NativeCompiler } from "../../../compiler/native/compiler.js";
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import { isDeclarationName, relativePath } from "../../../model/paths.js";
import { Builder, type BuildResult } from "../../../pipeline/building/builder.js";
import { configChainOf } from "../../../pipeline/config.js";
import { toDiagnostic } from "../../../pipeline/diagnostics.js";
import type { Inputs } from "../../../pipeline/remembered/inputs.js";
import { CommandLineError, generalError, type CommandLine } from "./command-line.js";
import { otherTransformersIn } from "./other-plugins.js";
import type { Reporter } from "./reporter.js";

/** tsc's exit codes. */
export const EXIT = { success: 0, outputsSkipped: 1, outputsGenerated: 2, cycle: 4 } as const;

export interface Outcome {
  readonly diagnostics: readonly ts.Diagnostic[];
  readonly exitCode: number;
  readonly written: readonly string[];
}

interface Member {
  config: ts.Config;
  readonly builder: Builder;
  readonly statePath: string | undefined;
  last?: BuildResult;
}

/** The projects that one command builds, each after those that it references. */
export class Solution {
  private readonly members = new Map<string | undefined, Member>();
  private order: Member[] = [];

  constructor(
    private readonly ts: NativeCompiler,
    private readonly line: CommandLine,
    private readonly reporter: Reporter,
  ) {}

  get projects(): readonly { config: ts.Config; inputs: Inputs | undefined }[] {
    return this.order.map(({ config, builder }) => ({ config, inputs: builder.inputs }));
  }

  /** Whether the next build must start with `load`. */
  get hasOtherFiles(): boolean {
    return this.order.some(({ builder }) => builder.regenerated.hasOtherFiles);
  }

  /** Reads every tsconfig anew. Throws a `CommandLineError`. */
  load(): void {
    const { ts, line } = this;
    const order: Member[] = [];
    const visit = (configPath: string | undefined, above: readonly string[]) => {
      if (above.includes(configPath!)) {
        throw new CommandLineError([
          generalError(6202, `Project references may not form a circular graph. Cycle detected: ${above.join("\n")}`),
        ]);
      }
      if (order.some(({ config }) => config.path === configPath)) return;
      if (configPath !== undefined && !fs.existsSync(configPath))
        throw new CommandLineError([generalError(6053, `File '${configPath}' not found.`)]);
      const read =
        configPath === undefined
          ? { path: undefined, options: {}, fileNames: line.fileNames, references: [], errors: [] }
          : ts.readConfig(configPath);
      const config = { ...read, options: { ...read.options, ...line.options } };
      for (const reference of line.build ? config.references : []) visit(reference, [...above, configPath!]);
      const { options } = config;
      const isKept = line.build ?? options.incremental ?? options.composite;
      const statePath = isKept
        ? ts.api.getTsBuildInfoEmitOutputFilePath({ ...options, incremental: true } as never)
        : undefined;
      if (this.members.get(configPath)?.statePath !== statePath) this.members.delete(configPath);
      const member = memo(this.members, configPath, () => ({
        config,
        statePath,
        builder: new Builder(ts, statePath, !!line.options.watch),
      }));
      order.push(Object.assign(member, { config }));
    };
    for (const configPath of line.projects.length ? line.projects : [undefined]) visit(configPath, []);
    if (!line.build) this.reporter.follow(order[0]!.config.options);
    // A tsconfig that only lists other projects compiles nothing itself.
    this.order = order.filter(
      ({ config }) => !line.build || config.fileNames.length || !config.references.length || config.errors.length,
    );
  }

  /** `edited`, if given, is all that has happened on disk since the last build. */
  build(edited?: readonly string[]): Outcome {
    const { line, reporter } = this;
    const { verbose, dry, force, stopBuildOnErrors } = line.build ?? {};
    const nameOf = ({ path }: ts.Config) => relativePath(".", path!);
    if (verbose)
      reporter.status(
        `Projects in this build: ${this.order.map(({ config }) => `\r\n    * ${nameOf(config)}`).join("")}`,
      );
    const failed = new Set<string | undefined>();
    const results: BuildResult[] = [];
    let changed = edited;
    for (const member of this.order) {
      const { config, builder, statePath } = member;
      const blocker = stopBuildOnErrors && config.references.find((reference) => failed.has(reference));
      if (blocker) {
        failed.add(config.path);
        if (verbose)
          reporter.status(
            `Skipping build of project '${nameOf(config)}' because its dependency '${relativePath(".", blocker)}' has errors`,
          );
        continue;
      }
      if (force && !dry && !member.last) fs.rmSync(statePath!, { force: true });
      const own = changed?.filter((fileName) => builder.inputs?.states.has(fileName));
      const lists = config.options.listFiles || config.options.diagnostics || config.options.extendedDiagnostics;
      const known =
        own?.length === 0
          ? member.last?.diagnostics
          : own || force || (lists && !line.build)
            ? undefined
            : builder.upToDate(config);
      if (dry)
        reporter.status(
          known ? `Project '${config.path}' is up to date` : `A non-dry build would build project '${config.path}'`,
        );
      else if (verbose)
        reporter.status(
          known
            ? `Project '${nameOf(config)}' is up to date because none of its inputs has changed`
            : `Building project '${nameOf(config)}'...`,
        );
      if (dry) continue;
      const start = performance.now();
      const result = known ? { diagnostics: known, isEmitSkipped: false, written: [] } : builder.build(config, own);
      if (!known && !own) reporter.diagnostics(this.otherTransformersOf(config));
      reporter.diagnostics(result.diagnostics);
      if (!known) reporter.details(result, config.options, performance.now() - start);
      member.last = { ...result, compilation: undefined };
      results.push(result);
      if (result.diagnostics.some(isErrorDiagnostic)) failed.add(config.path);
      // A new output may be what a later project has been missing.
      const isRead = (fileName: string) =>
        !isDeclarationName(fileName) || this.order.some(({ builder }) => builder.inputs?.states.has(fileName));
      changed = changed && result.written.every(isRead) ? [...changed, ...result.written] : undefined;
      if (changed && own?.length && result.compilation?.processed.generated.size) changed = undefined;
    }
    const wrong = results.filter(({ diagnostics }) => diagnostics.some(isErrorDiagnostic));
    return {
      diagnostics: results.flatMap(({ diagnostics }) => diagnostics),
      written: results.flatMap(({ written }) => written),
      exitCode: !wrong.length
        ? EXIT.success
        : wrong.every(({ isEmitSkipped }) => isEmitSkipped)
          ? EXIT.outputsSkipped
          : EXIT.outputsGenerated,
    };
  }

  private otherTransformersOf({ path }: ts.Config): ts.Diagnostic[] {
    const plugins = path === undefined ? [] : configChainOf(this.ts, path).find(({ plugins }) => plugins)?.plugins;
    return otherTransformersIn(plugins).map((finding) => toDiagnostic(finding, undefined, false));
  }
}
