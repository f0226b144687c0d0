import fs from "node:fs";
import path from "node:path";
import { isNativeVersion } from "../../../compiler/versions.js";
import { findInstalled } from "../../../read/packages.js";
import type { Edits } from "./edits.js";
import { withValue } from "./json-edit.js";
import { programOf, valuesOf, type Word } from "./shell.js";
import { managerIn } from "./workspace.js";

export interface Manifest extends Partial<Record<"jest" | "mocha" | "nyc" | "nodemonConfig", object>> {
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/** What `init` will do in one package. */
export class SetUp {
  /** What still compiles TypeScript without ts-apt, and what to do about it: a paragraph each. */
  readonly without: string[] = [];
  /** What else the user may do. */
  readonly steps: string[] = [];
  /** As they will be. */
  readonly scripts: Record<string, string>;
  /** Those of the scripts, each with its program first. */
  readonly commands: Word[][] = [];
  readonly manager: string;
  /** The installed version. */
  readonly typescript: string | undefined;
  needsInstall = false;

  constructor(
    /** That of package.json. */
    readonly directory: string,
    readonly manifest: Manifest,
    private readonly edits: Edits,
  ) {
    this.scripts = Object.fromEntries(
      Object.entries(manifest.scripts ?? {}).filter(([, script]) => typeof script === "string"),
    );
    this.manager = managerIn(directory);
    this.typescript = findInstalled("typescript", directory)?.manifest.version as string | undefined;
  }

  get isNative(): boolean {
    return isNativeVersion(this.typescript ?? "6");
  }

  get hasSharedStore(): boolean {
    return this.manager === "pnpm" || this.manager === "bun";
  }

  pathOf(name: string): string {
    return path.relative(".", path.resolve(this.directory, name));
  }

  /** The files in the package's folder whose names match. */
  filesLike(pattern: RegExp): string[] {
    return fs.readdirSync(this.directory).flatMap((name) => (pattern.test(name) ? this.pathOf(name) : []));
  }

  has(dependency: string): boolean {
    return dependency in { ...this.manifest.dependencies, ...this.manifest.devDependencies };
  }

  runs(pattern: RegExp): boolean {
    return Object.values(this.scripts).some((script) => pattern.test(script));
  }

  commandsOf(program: string): Word[][] {
    const isIt = (word: Word) => programOf(word) === program || new RegExp(`node_modules/${program}/`).test(word.text);
    return this.commands.filter((words) => isIt(words[0]!) || (words[0]!.text === "node" && words.some(isIt)));
  }

  /** The files that scripts give a program with one of some flags. */
  namedBy(program: string, ...flags: string[]): string[] {
    const names = this.commandsOf(program).flatMap((words) => valuesOf(words, ...flags));
    return names
      .map((name) => this.pathOf(name))
      .filter((name) => fs.statSync(name, { throwIfNoEntry: false })?.isFile());
  }

  textOf(fileName: string): string {
    return this.edits.textOf(fileName);
  }

  edit(fileName: string, note: string, change: (text: string) => string): boolean {
    return this.edits.edit(fileName, note, change);
  }

  create(fileName: string, text: string): void {
    this.edits.create(fileName, text);
  }

  set(fileName: string, keys: readonly string[], value: unknown, told = keys): void {
    this.edit(fileName, `Set "${told.join(".")}" in ${fileName}.`, (text) => withValue(fileName, text, keys, value));
  }

  setScript(name: string, script: string): void {
    if (script !== this.scripts[name]) this.set(this.pathOf("package.json"), ["scripts", name], script);
    this.scripts[name] = script;
  }

  depend(name: string, range: string): void {
    this.set(
      this.pathOf("package.json"),
      [name in (this.manifest.dependencies ?? {}) ? "dependencies" : "devDependencies", name],
      range,
    );
    this.needsInstall = true;
  }
}
