import type ts from "typescript";
import { lazyChecker } from "../../compiler/classic/checker.js";
import {
  internalFile,
  internalFunctions,
  withProjectSources,
  type InternalLanguageService,
  type TypeScript,
} from "../../compiler/classic/internals.js";
import { ClassicProgram } from "../../compiler/classic/program.js";
import { changedAmong, showOnly } from "../../compiler/classic/succession.js";
import { memo } from "../../model/memo.js";

/** A language service tells its host of each compiler host that it makes. */
type ServiceHost = ts.LanguageServiceHost & { setCompilerHost?(host: ts.CompilerHost): void };

/**
 * The programs of one language service. After each edit the service goes over all its files, and makes a checker that
 * merges the added members of every class. In a project with generated files, it is spared the first, and the second
 * waits for a question that needs it.
 */
export class ServicePrograms {
  /** Set once processors have generated a file. */
  hasGenerated = false;
  private readonly whole = new WeakMap<ts.Program, ClassicProgram>();
  /** Has an entry for as long as a program's checker has not been needed. */
  private readonly light = new WeakMap<ts.Program, { program?: ClassicProgram; opened: readonly string[] }>();
  private onMade: ((next: ts.Program) => void) | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly info: ts.server.PluginCreateInfo,
  ) {
    const service = info.languageService as InternalLanguageService;
    const host: ServiceHost = info.languageServiceHost;
    const setCompilerHost = host.setCompilerHost?.bind(host);
    host.setCompilerHost = (compilerHost) => {
      setCompilerHost?.(compilerHost);
      const old = service.getCurrentProgram();
      this.onMade = old && this.hasGenerated ? this.prepare(old, compilerHost) : undefined;
    };
    // This is all that the service calls between making a program and making its checker.
    const mapper = service.getSourceMapper();
    const { clearCache } = mapper;
    mapper.clearCache = () => {
      clearCache();
      const { onMade } = this;
      this.onMade = undefined;
      onMade?.(service.getCurrentProgram()!);
    };
  }

  /** The service's own program. */
  of(raw: ts.Program): ClassicProgram {
    this.light.delete(raw);
    return this.wrap(raw);
  }

  /** One that gives the same diagnostics for a file, at the least cost. */
  toCheck(raw: ts.Program, fileName: string): ClassicProgram {
    const light = this.light.get(raw);
    if (!light?.opened.includes(fileName)) return this.of(raw);
    return (light.program ??= this.wrap(raw).limitedTo(light.opened));
  }

  private wrap(raw: ts.Program): ClassicProgram {
    const { ts } = this;
    const host = () => withProjectSources(ts.createCompilerHost(raw.getCompilerOptions()));
    return memo(this.whole, raw, () => new ClassicProgram(ts, raw, host()));
  }

  private prepare(old: ts.Program, { hasInvalidatedResolutions }: ts.CompilerHost): ServicePrograms["onMade"] {
    const host = this.info.languageServiceHost;
    const changed = changedAmong(old, old.getSourceFiles(), {
      options: host.getCompilationSettings(),
      hasInvalidatedResolutions,
      hasChanged: (file) => host.getScriptVersion(file.fileName) !== internalFile(file).version,
    });
    if (!changed) return undefined;
    const complete = showOnly(old, old.getSourceFiles(), changed);
    return (next) => {
      complete(next);
      this.postponeChecker(next);
    };
  }

  private postponeChecker(raw: ts.Program): void {
    const { ts, light } = this;
    const { projectService } = this.info.project;
    const opened = [...projectService.openFiles.keys()].flatMap(
      (path) => raw.getSourceFileByPath(path)?.fileName ?? [],
    );
    light.set(raw, { opened });
    const { getTypeChecker } = raw;
    // The first call is the service's, which wants only that nodes have their parents.
    raw.getTypeChecker = () => {
      for (const file of raw.getSourceFiles())
        if (!internalFile(file).locals) internalFunctions(ts).bindSourceFile(file, raw.getCompilerOptions());
      raw.getTypeChecker = () => (light.delete(raw), getTypeChecker());
      return lazyChecker(raw.getTypeChecker);
    };
  }
}
