import type ts from "typescript";
import { isPluginEntry } from "../../model/options.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { toDiagnostic } from "../../pipeline/diagnostics.js";
import { Session } from "../../pipeline/session.js";
import { readSettings, type Settings } from "../../pipeline/settings.js";
import type { Compiler } from "../../read/nodes.js";
import { internalOptions, unpatchedCreateProgram, withProjectSources } from "../../compiler/classic/internals.js";

/** Follows the language service from one program to the next. It runs processors for their messages, and writes nothing. */
export class EditorProject {
  private readonly session: Session;
  private known: { options: ts.CompilerOptions; settings: Settings } | undefined;
  private current: { program: ts.Program; plain: Compilation; processed?: Compilation } | undefined;
  private mayBeUniversal = true;

  constructor(
    private readonly ts: Compiler,
    private readonly info: ts.server.PluginCreateInfo,
  ) {
    this.session = new Session(ts);
  }

  /** Undefined for a file that is not the project's own. */
  open(fileName: string, processes: boolean): { compilation: Compilation; file: ts.SourceFile } | undefined {
    const { ts, session } = this;
    const program = this.info.languageService.getProgram();
    const file = program?.getSourceFile(fileName);
    if (!program || !file) return undefined;
    const settings = this.settings();
    if (this.current?.program !== program) this.current = { program, plain: session.check(program, settings) };
    const { plain } = this.current;
    if (!plain.reader.isOwn(file)) return undefined;
    const concernsProcessors = () =>
      this.mayBeUniversal || plain.reader.scan(file).candidates.size > 0 || file.text.includes("extends");
    if (!processes || !concernsProcessors()) return { compilation: plain, file };
    if (!this.current.processed) {
      const host = withProjectSources(ts.createCompilerHost(program.getCompilerOptions()));
      this.current.processed = session.compile({
        program,
        factory: { host, create: unpatchedCreateProgram(ts) },
        settings,
        mode: "advise",
      });
      this.mayBeUniversal = this.current.processed.processed.isUniversal;
    }
    return { compilation: this.current.processed, file };
  }

  optionDiagnostics(): ts.Diagnostic[] {
    return this.settings().findings.map((finding) => toDiagnostic(this.ts, finding, undefined, false));
  }

  /** tsserver keeps a plugin when the tsconfig changes, so the entry is taken from the current options. */
  private settings(): Settings {
    const options = this.info.project.getCompilerOptions();
    if (this.known?.options !== options) {
      const { plugins } = internalOptions(options);
      const entry =
        (Array.isArray(plugins) && plugins.find(isPluginEntry)) || (this.info.config as Record<string, unknown>);
      this.known = { options, settings: readSettings(this.ts, options, entry) };
      this.mayBeUniversal = true;
    }
    return this.known.settings;
  }
}
