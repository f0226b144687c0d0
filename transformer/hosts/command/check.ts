// `ts-apt check`: runs processors, and reports syntax errors and what ts-apt finds. Like `javac -proc:only`, it emits nothing.
import path from "node:path";
import { parseArgs } from "node:util";
import { isErrorDiagnostic, sortDiagnostics } from "../../compiler/diagnostics.js";
import { statOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { resolvePath } from "../../model/paths.js";
import { nearestConfig } from "../../pipeline/config.js";
import { Project } from "../../pipeline/tools/project.js";
import { loadCompiler } from "../load-compiler.js";
import { Reporter } from "./build/reporter.js";
import { Watcher } from "./build/watcher.js";

const OPTIONS = {
  project: { type: "string", short: "p" },
  build: { type: "boolean", short: "b" },
  watch: { type: "boolean", short: "w" },
  pretty: { type: "boolean" },
  preserveWatchOutput: { type: "boolean" },
} as const;

/** The projects that one command checks. */
class Checked {
  private readonly projects = new Map<string, Project>();

  constructor(
    private readonly ts: ts.Compiler,
    private readonly roots: readonly string[],
    private readonly followsReferences: boolean,
  ) {}

  /** Each after those that it references, which may generate what it imports. */
  refresh(): Project[] {
    const [seen, order] = [new Set<string>(), [] as Project[]];
    const visit = (configPath: string) => {
      if (seen.has(configPath)) return;
      seen.add(configPath);
      const project = memo(this.projects, configPath, () => new Project(this.ts, configPath, { format: "esm" }));
      project.kept.lookAtConfig();
      const { references, fileNames } = project.kept.config;
      // A tsconfig that only lists other projects stands for them.
      if (this.followsReferences || !fileNames.length) references.forEach(visit);
      project.refresh();
      project.prepare();
      order.push(project);
    };
    this.roots.forEach(visit);
    return order;
  }

  follow(watcher: Watcher): void {
    watcher.followInputs(
      [...this.projects.keys()],
      [...this.projects.values()].flatMap(({ kept }) => kept.allInputs),
    );
  }
}

function diagnosticsOf(project: Project): ts.Diagnostic[] {
  const { compilation } = project;
  const { ownNames } = compilation.reader.files;
  const syntax = ownNames.flatMap((fileName) => compilation.syntaxErrors(fileName));
  if (!syntax.length) compilation.check(compilation.unknownNames);
  return [
    ...project.projectDiagnostics(),
    ...(syntax.length ? syntax : ownNames.flatMap((name) => compilation.diagnosticsOf(name))),
  ];
}

function configAt(name: string | undefined): string {
  const found =
    name === undefined
      ? nearestConfig(process.cwd())
      : resolvePath(name, statOf(name)?.isDirectory() ? "tsconfig.json" : "");
  if (!found || !statOf(found)) throw new Error(`There is no '${found ?? "tsconfig.json"}'. Name one with -p.`);
  return found;
}

/** Sets the exit code, or in a watch goes on running. */
export function check(args: string[]): void {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: args.some((word) => /^(-b|--build)$/.test(word)),
  });
  const roots = (positionals.length ? positionals : [values.project]).map(configAt);
  const ts = loadCompiler(path.dirname(roots[0]!));
  const reporter = new Reporter(ts, { pretty: values.pretty, preserveWatchOutput: values.preserveWatchOutput });
  const checked = new Checked(ts, roots, !!values.build);
  const report = (projects: readonly Project[]) => {
    const diagnostics = sortDiagnostics(projects.flatMap(diagnosticsOf));
    reporter.diagnostics(diagnostics);
    return diagnostics;
  };
  if (!values.watch) {
    const diagnostics = report(checked.refresh());
    reporter.summary(diagnostics);
    return void (process.exitCode = Number(diagnostics.some(isErrorDiagnostic)));
  }
  let last: unknown[] | undefined;
  const look = () => {
    try {
      const projects = checked.refresh();
      const compilations = projects.map(({ compilation }) => compilation);
      if (last?.length !== compilations.length || compilations.some((one, index) => one !== last![index])) {
        reporter.startWatchBuild(!last);
        reporter.endWatchBuild(report(projects));
      }
      last = compilations;
    } catch (error) {
      if (ts.isInterruption(error)) throw error;
      reporter.status((error as Error).message);
    }
    checked.follow(watcher);
  };
  const watcher = new Watcher(look);
  look();
}
