import fs from "node:fs";
import { isErrorDiagnostic } from "../../../compiler/diagnostics.js";
import type { NativeCompiler } from "../../../compiler/native/compiler.js";
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import { relativePath } from "../../../model/paths.js";
import { Builder, type BuildResult } from "../../../pipeline/building/builder.js";
import { configChainOf } from "../../../pipeline/config.js";
import { toDiagnostic } from "../../../pipeline/diagnostics.js";
import type { Inputs } from "../../../pipeline/remembered/inputs.js";
import { KeptProject } from "../../../pipeline/remembered/kept-project.js";
import { CommandLineError, generalError, refusalsIn, type CommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import { otherTransformersIn } from "./other-plugins.js";
import type { Reporter } from "./reporter.js";

export interface Outcome {
  readonly diagnostics: readonly ts.Diagnostic[];
  readonly exitCode: number;
}

interface Member {
  readonly project: KeptProject;
  builder?: Builder;
  statePath?: string;
}

/** The projects that one command builds, each after those that it references. */
export class Solution {
  private readonly members = new Map<string | undefined, Member>();
  private order: Member[] = [];
  private outdated = new Set<Member>();
  private readonly warned = new WeakSet<ts.Config>();

  constructor(
    private readonly ts: NativeCompiler,
    private readonly line: CommandLine,
    private readonly reporter: Reporter,
  ) {}

  get inputs(): Inputs[] {
    return [...this.members.values()].flatMap(({ project }) => project.allInputs);
  }

  /** Also those that cannot be read. */
  get configPaths(): string[] {
    return [...this.members.keys()].filter((name) => name !== undefined);
  }

  /** Whether a later build goes by what this one reads. */
  get isKept(): boolean {
    return this.order.some(({ project }) => project.isKept);
  }

  /** Compares every input with the disk, and returns whether there is something to build. Throws a `CommandLineError`. */
  look(): boolean {
    const { line, members } = this;
    const order: Member[] = [];
    const visit = (configPath: string | undefined, above: readonly string[]) => {
      if (above.includes(configPath!)) {
        throw new CommandLineError([
          generalError(6202, `Project references may not form a circular graph. Cycle detected: ${above.join("\n")}`),
        ]);
      }
      const member = memo(members, configPath, () => ({
        project: new KeptProject(this.ts, (onLook) => this.readConfig(configPath, onLook)),
      }));
      if (order.includes(member)) return;
      member.project.lookAtConfig();
      for (const reference of line.build ? member.project.config.references : [])
        visit(reference, [...above, configPath!]);
      this.equip(member);
      order.push(member);
    };
    for (const configPath of line.projects.length ? line.projects : [undefined]) visit(configPath, []);
    for (const [configPath, member] of members) if (!order.includes(member)) members.delete(configPath);
    if (!line.build) this.reporter.follow(order[0]!.project.config.options);
    const before = this.order;
    // A tsconfig that only lists other projects compiles nothing itself.
    this.order = order.filter(
      ({ project: { config } }) =>
        !line.build || config.fileNames.length || !config.references.length || config.errors.length,
    );
    this.outdated = new Set(this.order.filter((member) => member.project.look()));
    return this.outdated.size > 0 || before.length !== this.order.length;
  }

  /** Builds what the last `look` has found. */
  build(): Outcome {
    const { line, reporter } = this;
    const { verbose, dry, stopBuildOnErrors } = line.build ?? {};
    const nameOf = ({ path }: ts.Config) => relativePath(".", path ?? ".");
    const tell = (message: string) => verbose && reporter.status(message);
    tell(`Projects in this build: ${this.order.map(({ project }) => `\r\n    * ${nameOf(project.config)}`).join("")}`);
    const failed = new Set<string | undefined>();
    const results: BuildResult[] = [];
    for (const member of this.order) {
      const { project, builder } = member;
      // What an earlier project has just written may be an input.
      const isOutdated = results.some(({ compilation }) => compilation) ? project.look() : this.outdated.has(member);
      const { config } = project;
      const blocker = stopBuildOnErrors && config.references.find((reference) => failed.has(reference));
      if (blocker) {
        failed.add(config.path);

        tell(
          `Skipping build of project '${nameOf(config)}' because its dependency '${relativePath(".", blocker)}' has errors`,
        );
        continue;
      }
      const lists = config.options.listFiles || config.options.diagnostics || config.options.extendedDiagnostics;
      const known = isOutdated || (lists && !line.build) ? undefined : builder!.lastResult();
      if (dry) {
        reporter.status(
          known ? `Project '${config.path}' is up to date` : `A non-dry build would build project '${config.path}'`,
        );
        continue;
      }
      tell(
        known
          ? `Project '${nameOf(config)}' is up to date because none of its inputs has changed`
          : `Building project '${nameOf(config)}'...`,
      );
      const start = performance.now();
      const result = known ?? builder!.build();
      if (!known && !this.warned.has(config)) reporter.diagnostics(this.otherTransformersOf(config));
      this.warned.add(config);
      reporter.diagnostics(result.diagnostics);
      if (!known) reporter.details(result, config.options, performance.now() - start);
      results.push(result);
      if (result.diagnostics.some(isErrorDiagnostic)) failed.add(config.path);
    }
    const wrong = results.filter(({ diagnostics }) => diagnostics.some(isErrorDiagnostic));
    return {
      diagnostics: results.flatMap(({ diagnostics }) => diagnostics),
      exitCode: !wrong.length
        ? EXIT.success
        : wrong.every(({ isEmitSkipped }) => isEmitSkipped)
          ? EXIT.outputsSkipped
          : EXIT.outputsGenerated,
    };
  }

  private readConfig(configPath: string | undefined, onLook: ts.OnLook): ts.Config {
    const { ts, line } = this;
    if (configPath === undefined)
      return { path: undefined, options: line.options, fileNames: line.fileNames, references: [], errors: [] };
    if (!fs.existsSync(configPath)) throw new CommandLineError([generalError(6053, `File '${configPath}' not found.`)]);
    const read = ts.readConfig(configPath, onLook);
    const config = { ...read, options: { ...read.options, ...line.options } };
    const refusals = refusalsIn(config, configChainOf(ts, configPath));
    if (refusals.length) throw new CommandLineError(refusals);
    return config;
  }

  /** Gives a project its builder, which keeps its state where the tsconfig says. */
  private equip(member: Member): void {
    const { ts, line } = this;
    const { options } = member.project.config;
    const hasState = line.build ?? options.incremental ?? options.composite;
    const statePath = hasState
      ? ts.api.getTsBuildInfoEmitOutputFilePath({ ...options, incremental: true } as never)
      : undefined;
    if (member.builder && member.statePath === statePath) return;
    const isFirst = !member.builder;
    member.project.isKept = !!line.options.watch || statePath !== undefined;
    Object.assign(member, { statePath, builder: new Builder(ts, member.project, statePath) });
    if (!isFirst) member.project.forget();
    else if (!line.build?.force) member.builder!.restore();
  }

  private otherTransformersOf({ path }: ts.Config): ts.Diagnostic[] {
    const plugins = path === undefined ? [] : configChainOf(this.ts, path).find(({ plugins }) => plugins)?.plugins;
    return otherTransformersIn(plugins).map((finding) => toDiagnostic(finding, undefined, false));
  }
}
