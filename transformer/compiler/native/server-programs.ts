import path from "node:path";
import { fileURLToPath } from "node:url";
import { memo } from "../../model/memo.js";
import { toSlashes } from "../../model/paths.js";
import type { SourceText } from "../diagnostics.js";
import type { sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";
import { NativeProgram } from "./program.js";

/** The programs of a language server, which have the editor's unsaved text. */
export class ServerPrograms {
  private snapshot: sync.Snapshot | undefined;
  private isCurrent = false;
  private programs = new Map<string, NativeProgram>();

  constructor(
    private readonly ts: NativeCompiler,
    /** By their URIs. */
    private readonly openDocuments: ReadonlySet<string>,
  ) {}

  /** Lets go of all programs. The next `find` gets the server's current ones. */
  outdate(): void {
    this.isCurrent = false;
  }

  /** The same program until `outdate`. Undefined for a document that no tsconfig has. */
  find(uri: string): { program: NativeProgram; fileName: string } | undefined {
    if (!uri.startsWith("file:")) return undefined;
    const snapshot = this.advance();
    const project = snapshot.getDefaultProjectForFile({ uri });
    const configPath = project?.configFileName;
    if (!configPath?.endsWith(".json")) return undefined;
    const program = memo(this.programs, configPath, () => this.programOf(snapshot, project!, configPath));
    const fileName = project!.program.getSourceFile({ uri })?.fileName;
    return fileName === undefined ? undefined : { program, fileName };
  }

  private advance(): sync.Snapshot {
    const before = this.snapshot;
    if (before && this.isCurrent) return before;
    this.isCurrent = true;
    const next = (this.ts.api as sync.API<true>).getCurrentLanguageServerSnapshot(undefined, before);
    if (next.id === before?.id) {
      if (next !== before) next.dispose();
      return before;
    }
    for (const program of this.programs.values()) program.dispose();
    before?.dispose();
    this.programs = new Map();
    return (this.snapshot = next);
  }

  private programOf(snapshot: sync.Snapshot, project: sync.Project, configPath: string): NativeProgram {
    const { ts } = this;
    const keyOf = (fileName: string) => toSlashes(fileName).toLowerCase();
    const open = new Set(
      [...this.openDocuments].flatMap((uri) => (uri.startsWith("file:") ? keyOf(fileURLToPath(uri)) : [])),
    );
    const texts = new Map<string, SourceText | undefined>();
    return new NativeProgram(ts, snapshot, project.program, {
      config: ts.toConfig(configPath, project.parsedCommandLine),
      directory: path.posix.dirname(configPath),
      memory: new Map(),
      readsSources: true,
      // The text of an open document comes with its tree.
      sourceOf: (fileName) =>
        memo(texts, fileName, () => (open.has(keyOf(fileName)) ? undefined : ts.sources.read(fileName))),
      metadata: new Map(),
    });
  }
}
