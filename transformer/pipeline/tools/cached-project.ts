// A project whose results stay on disk, for tools that start many processes. While nothing changes, no compiler is loaded.
import os from "node:os";
import path from "node:path";
import { isErrorDiagnostic } from "../../compiler/diagnostics.js";
import { readSource, realNameOf, stateOf, writeCacheFile } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { relativePath, upwards } from "../../model/paths.js";
import type { Output } from "../../model/tool-output.js";
import { ownPackage } from "../../read/packages.js";
import type { Compilation } from "../compilation.js";
import { Inputs, type SavedInputs } from "../remembered/inputs.js";
import type { SavedProject } from "../remembered/kept-project.js";
import { settingsKeyOf } from "../remembered/settings-key.js";
import type { Project } from "./project.js";
import type { ScriptTarget } from "./tool-script.js";
import type { Member } from "./workspace.js";

/** One file, ready to run. */
export interface Module extends Output {
  /** As tsc prints them: of the file, of the files of types that it imports, and of the project. */
  readonly errors: string;
  readonly warnings: readonly string[];

  /** The stamp of the file, or of the whole project, for which this holds. */
  readonly stamp: string;
}

interface Index {
  readonly inputs: SavedInputs[];
  readonly isRepeatable: boolean;
  readonly stamp: string;
  /** By own file: the hash of its text, and a stamp for all that its module depends on. */
  readonly files: Record<string, [version: string, stamp: string]>;
  /** The own files that a symbolic link leads to, by their real names. */
  readonly linked: Record<string, string>;
  /** Where a build would put the JavaScript of what lies in `rootDir`. */
  readonly folders?: { rootDir: string; outDir: string };
}

export interface CacheOptions {
  readonly target: ScriptTarget;
  /** Stands for the compiler, and for what `adapt` does. */
  readonly key: string;
  readonly readsCache: boolean;
  compiler(): ts.Compiler;
  adapt?(ts: ts.Compiler, fileName: string, output: Output): Output;
}

export class CachedProject implements Member {
  private readonly directory: string;
  private readonly modules = new Map<string, Module>();
  private state: { index: Index; inputs: readonly Inputs[]; compilation?: Compilation } | undefined;
  private built: Project | undefined;

  constructor(
    private readonly configPath: string,
    private readonly options: CacheOptions,
  ) {
    const homes = [...upwards(path.dirname(configPath))].map((above) => path.join(above, "node_modules"));
    const home = homes.find(stateOf) ?? os.homedir();
    const key = JSON.stringify([
      configPath,
      options.key,
      options.target,
      ownPackage().manifest.version,
      stateOf(__filename),
    ]);
    this.directory = path.join(home, ".cache/ts-apt", fileNameFor(key));
  }

  /** The files that it has read, installed ones aside. */
  get fileNames(): string[] {
    return this.current.inputs
      .flatMap((inputs) => inputs.found("text"))
      .filter((name) => !name.includes("/node_modules/"));
  }

  prepare(): void {
    void this.current;
  }

  refresh(): void {
    if (!this.built && !this.state?.inputs.some((inputs) => inputs.changes().length)) return;
    this.built?.refresh();
    this.state = this.built && this.follow(this.built);
  }

  nameOf(fileName: string): string | undefined {
    const { files, linked } = this.current.index;
    return files[fileName] ? fileName : linked[fileName];
  }

  /** The path among the sources that stands for one among the outputs, with the output's extension. */
  amongSources(fileName: string): string | undefined {
    const { rootDir, outDir } = this.current.index.folders ?? {};
    return fileName.startsWith(`${outDir}/`) ? path.join(rootDir!, relativePath(outDir!, fileName)) : undefined;
  }

  take(fileName: string, text?: string): string | undefined {
    const isCurrent = (name = this.nameOf(fileName)) =>
      name !== undefined &&
      (text === undefined || this.current.index.files[name]![0] === hash(text.replace(/^\uFEFF/, "")));
    if (isCurrent()) return this.nameOf(fileName);
    this.refresh();
    if (this.nameOf(fileName) && !isCurrent()) {
      this.live.take(fileName, text);
      // This text is not on disk, so no other process may go by it.
      this.state = this.follow(this.live, false);
    }
    return this.nameOf(fileName);
  }

  /** `isFresh` tells that it has been compiled just now. */
  moduleOf(fileName: string): Module & { isFresh?: boolean } {
    const { index } = this.current;
    const holds = (module: Module | undefined) =>
      module?.stamp === index.files[fileName]![1] || module?.stamp === index.stamp;
    const known = this.modules.get(fileName);
    const kept = holds(known) ? known : this.read<Module>(fileName);
    const module = holds(kept) ? kept! : this.compile(fileName);
    this.modules.set(fileName, module);
    return module === kept ? module : { ...module, isFresh: true };
  }

  /** The project itself, with its compiler. */
  get live(): Project {
    if (!this.built) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- not loaded while the cache holds
      const { Project } = require("./project.js") as typeof import("./project.js");
      const project = new Project(this.options.compiler(), this.configPath, this.options.target);
      const saved = this.read<SavedProject>("session");
      if (saved) project.kept.restore(this.directory, saved);
      project.kept.look();
      this.state = this.follow(project);
      this.built = project;
    }
    return this.built;
  }

  private get current(): NonNullable<CachedProject["state"]> {
    const index = this.state ? undefined : this.read<Index>("index");
    const inputs = index?.isRepeatable && index.inputs.map((saved) => new Inputs(saved));
    if (inputs && !inputs.some((some) => some.changes().length)) this.state = { index, inputs };
    if (!this.state) void this.live;
    return this.state!;
  }

  private follow(project: Project, isShared = true): NonNullable<CachedProject["state"]> {
    const { compilation, kept } = project;
    if (this.state?.compilation === compilation) return this.state;
    const { program, reader, options, processed } = compilation;
    const reported = hash(JSON.stringify([processed.findings, reader.ts.format(project.projectDiagnostics())]));
    const versions = program.fileNames.map((name) => [
      name,
      project.entryOf(name).version,
      project.entryOf(name).imports,
    ]);
    // Generated files may have joined the list. Anything else that has, the next look takes in.
    const isSettled = !kept.lookAtConfig();
    const inputs = kept.allInputs;
    const saved = inputs.map((some) => some.save());
    const manifests = saved
      .flat()
      .flatMap(([name, { text }]) => (name.endsWith("/package.json") && text ? name + text : []));
    const stamp = hash(JSON.stringify([settingsKeyOf(reader, options), reported, versions, manifests.sort()]));
    const { outDir } = program.options;
    const index: Index = {
      inputs: saved,
      isRepeatable: isSettled && processed.isRepeatable,
      stamp,
      files: {},
      linked: {},
      folders: outDir ? { rootDir: project.rootDir, outDir } : undefined,
    };
    for (const name of reader.files.ownNames) {
      // An entry keeps the stamp of the build in which something that it depends on last changed.
      index.files[name] = [hash(program.sourceOf(name)!.text), (project.entryOf(name).stamp ??= stamp) + reported];
      if (realNameOf(name) !== name) index.linked[realNameOf(name)] = name;
    }
    if (isShared) {
      this.write("session", kept.save(this.directory));
      this.write("index", index);
    }
    return { index, inputs, compilation };
  }

  private compile(fileName: string): Module {
    const project = this.live;
    const { ts } = project;
    const { index } = this.state!;
    // A file of interfaces is never loaded, so its diagnostics go with the files that import it.
    const files = [fileName, ...project.typeOnlyImportsOf(fileName)];
    const found = [...project.projectDiagnostics(), ...files.flatMap((name) => project.diagnosticsOf(name))];
    const print = (diagnostics: readonly ts.Diagnostic[]) => ts.format(diagnostics);
    const errors = print(found.filter(isErrorDiagnostic));
    const output = errors ? { code: "", map: undefined! } : project.emit(fileName);
    const module = {
      ...((!errors && this.options.adapt?.(ts, fileName, output)) || output),
      errors,
      warnings: found.flatMap((one) => (isErrorDiagnostic(one) ? [] : print([one]))),

      stamp: files.every((name) => project.entryOf(name).findings) ? index.files[fileName]![1] : index.stamp,
    };
    this.write(fileName, module);
    return module;
  }

  /** The checksum makes a damaged file count as none. */
  private read<T>(name: string): T | undefined {
    const text = (this.options.readsCache && readSource(path.join(this.directory, fileNameFor(name)))) || "";
    const json = text.slice(text.indexOf("\n") + 1);
    return text.startsWith(`${hash(json)}\n`) ? (JSON.parse(json) as T) : undefined;
  }

  private write(name: string, value: unknown): void {
    const json = JSON.stringify(value);
    writeCacheFile(path.join(this.directory, fileNameFor(name)), `${hash(json)}\n${json}`);
  }
}

/** Distinct also where file names ignore case. */
export const fileNameFor = (key: string): string => Buffer.from(hash(key), "base64url").toString("hex");
