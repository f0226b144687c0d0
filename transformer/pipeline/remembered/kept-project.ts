// The one rule: a result stands while everything that was read, or looked for and not found, is as it was.
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { resolvePath, upwards } from "../../model/paths.js";
import type { Compilation } from "../compilation.js";
import { hasMistake } from "../config.js";
import { Session } from "../session.js";
import { readSettings, type Settings } from "../settings.js";
import { Inputs, type Change, type SavedInputs } from "./inputs.js";
import type { Changes } from "./ledger.js";
import { relevantOptionsOf } from "./settings-key.js";

export interface ProjectRequest extends Pick<ts.OpenRequest, "memory" | "readsSources"> {
  /** Gives the program to go on with. */
  readonly prepare?: (opened: ts.Program) => ts.Program;
}

export interface SavedProject {
  readonly inputs: SavedInputs;
  readonly session: unknown;
}

interface Configuration {
  readonly config: ts.Config;
  readonly settings: Settings;
  /** The tsconfig, what it extends, and the folders that its list of files comes from. */
  readonly inputs: Inputs;
}

/** A project on disk, from one build to the next. */
export class KeptProject {
  session: Session;
  private inputs = new Inputs();
  /** The names that have changed for the last build, or by it. */
  private changed = new Set<string>();
  private configuration: Configuration | undefined;
  private last: { opened: ts.Program; key: string; compilation: Compilation } | undefined;
  /** What the last program has not read: changes by others, and the files that its build has generated. */
  private unread: Change[] = [];
  private isOutdated = true;
  /** Put off, since a project that is up to date has no use for it. */
  private restoreSession: (() => void) | undefined;

  /** A project that is not `isKept` is built once, and records nothing of its program. */
  constructor(
    private readonly ts: ts.Compiler,
    private readonly readConfig: (onLook: ts.OnLook) => ts.Config,
    public isKept = true,
  ) {
    this.session = new Session(ts);
  }

  /** As of the last `look`. */
  get config(): ts.Config {
    return this.configured.config;
  }

  /** Stands for the options, the plugin's entry, and the list of files. */
  get key(): string {
    return keyOf(this.configured);
  }

  get allInputs(): readonly Inputs[] {
    return this.configuration ? [this.configuration.inputs, this.inputs] : [this.inputs];
  }

  /** Compares all inputs with the disk. Returns whether the last build, if there is one, no longer stands. */
  look(): boolean {
    this.lookAtConfig();
    const changes = this.inputs.changes();
    this.inputs.renew(changes);
    this.unread = this.unread.concat(changes);
    return (this.isOutdated ||= changes.length > 0);
  }

  /** The same for the tsconfig and its list of files alone. Generated files that come or go are no news. */
  lookAtConfig(): boolean {
    const before = this.configuration;
    if (!before?.inputs.changes().length) return this.isOutdated;
    this.configuration = undefined;
    const { generated, written } = this.last?.compilation.processed ?? {};
    const ours = new Set([...(generated?.keys() ?? []), ...(written ?? [])]);
    const wasOutdated = this.isOutdated;
    // Also if the tsconfig cannot be read.
    this.isOutdated = true;
    return (this.isOutdated = keyOf(this.configured, ours) !== keyOf(before, ours) || wasOutdated);
  }

  /** Whether an import may have been waiting for a file that is new in the program. */
  private readonly wasSought = (fileName: string): boolean =>
    [...upwards(fileName)].some((name) => this.changed.has(name)) || this.inputs.lacks(fileName);

  /** Reads the project as of the last `look`, and runs its processors. */
  compile({ memory, readsSources, prepare }: ProjectRequest = {}): { compilation: Compilation; changes?: Changes } {
    const { ts, last, unread, isKept, key } = this;
    const { config, settings } = this.configured;
    const isSource = ({ look, name }: Change) =>
      look === "text" && !!last!.opened.sourceOf(name) && !this.inputs.lacks(name);
    const isEdit = last?.key === key && !memory?.size && unread.every(isSource);
    if (unread.some((change) => this.canMoveImports(change))) this.forget();
    else this.restoreSession?.();
    this.restoreSession = undefined;
    this.changed = new Set(unread.map(({ name }) => name));
    if (!isEdit) this.inputs = new Inputs();
    const onLook = isKept ? (look: ts.Look, name: string) => this.inputs.note(look, name) : undefined;
    for (const fileName of last?.compilation.processed.loadedFiles ?? []) onLook?.("text", fileName);
    // Should this build fail half way, the next one starts from the disk.
    [this.last, this.unread] = [undefined, []];
    const opened = ts.open({
      ...{ config, memory, readsSources, onLook, previous: last?.opened },
      directory: config.path ? path.dirname(config.path) : process.cwd(),
      edited: isEdit ? unread.map(({ name }) => name) : undefined,
    });
    const compilation = this.session.compile({
      ...{ program: prepare?.(opened) ?? opened, settings, isKept, wasSought: this.wasSought },
      mode: hasMistake(config.errors) ? "advise" : "write",
    });
    // Only now, so that the compiler could reuse what it had parsed.
    last?.opened.dispose();
    // The next program must read the disk where this one has had other texts.
    this.last = { opened, key: memory?.size ? "" : key, compilation };
    this.isOutdated = false;
    if (!isKept) return { compilation };
    this.takeInOwnWork(compilation);
    const changes = compilation.keepIn(this.session.ledger, { wasSought: this.wasSought });
    // ts-apt reads manifests by itself too, for the names of packages.
    for (const directory of compilation.reader.files.packages.keys())
      this.inputs.note("text", resolvePath(directory, "package.json"));
    return { compilation, changes };
  }

  /** Makes the next build do everything. */
  forget(): void {
    this.session = new Session(this.ts);
  }

  /** For a later process, with names relative to `directory`. */
  save(directory: string): SavedProject {
    return { inputs: this.inputs.save(), session: this.session.save(directory) };
  }

  /** Takes over from an earlier process. With the `key` of a build that would be repeated, that build may stand. */
  restore(directory: string, { inputs, session }: SavedProject, key?: string): void {
    this.inputs = new Inputs(inputs);
    this.restoreSession = () => this.session.restore(directory, session);
    this.isOutdated = key === undefined || key !== this.key;
  }

  private get configured(): Configuration {
    if (this.configuration) return this.configuration;
    const inputs = new Inputs();
    const config = this.readConfig(inputs.note);
    return (this.configuration = { config, settings: readSettings(this.ts, config.path), inputs });
  }

  /** The ledger follows sources that change, come or go. A manifest, a link or a folder can make any import lead elsewhere. */
  private canMoveImports({ look, name }: Change): boolean {
    const { program, processed } = this.last?.compilation ?? {};
    if (processed?.written?.some((written) => written === name || written.startsWith(`${name}/`))) return false;
    if (name.endsWith("/package.json")) return true;
    if (look === "text") return name.endsWith(".json") && !program?.sourceOf(name) && !processed?.generated.has(name);
    return look !== "file" || !/\.[cm]?tsx?$/.test(name);
  }

  private takeInOwnWork({ processed: { loadedFiles, generated, written = [] } }: Compilation): void {
    const { inputs } = this;
    this.unread = inputs
      .changes(new Set(written.flatMap((fileName) => [...upwards(fileName)])))
      .filter(({ look }) => look !== "listing");
    inputs.renew(this.unread);
    for (const { name } of this.unread) this.changed.add(name);
    for (const fileName of [...loadedFiles, ...generated.keys()]) inputs.note("text", fileName);
  }
}

function keyOf({ config, settings }: Configuration, without: ReadonlySet<string> = new Set()): string {
  const { options, fileNames, references, errors } = config;
  const mistakes = errors.map(({ file, start, messageText }) => [file?.text, start, messageText]);
  const listed = fileNames.filter((fileName) => !without.has(fileName));
  return hash(JSON.stringify([relevantOptionsOf(options), options.noEmit, listed, references, mistakes, settings]));
}
