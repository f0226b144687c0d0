// The generated files on disk. docs/records.md describes how they are told from the user's own.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { threadId } from "node:worker_threads";
import { FORMAT } from "../../../runtime/record.js";
import { replaceFile } from "../../compiler/text-file.js";
import { hasHeaderFor } from "../../model/generated-header.js";
import { memo } from "../../model/memo.js";
import type { Processed } from "../../model/processed.js";
import { fold, isAbsent, type Listing } from "./listing.js";

export const SOURCE_EXTENSION = /\.([cm]?ts|tsx)$/;
const MANIFEST = ".ts-apt.json";
const TEMPORARY = /^\..*\.(\d+)\.ts-apt-tmp$/;

const hashOf = (content: string | Uint8Array) => createHash("sha256").update(content).digest("hex").slice(0, 32);

const withLineFeeds = (content: string | Uint8Array) => Buffer.from(content).toString().replaceAll("\r\n", "\n");

/** Without what Git and formatters change: white space, the kind of quotes, and commas and semicolons. */
const withoutLayout = (content: string | Uint8Array) =>
  Buffer.from(content)
    .toString()
    .replace(/[\s"'`,;]+/g, "");

/** The hashes by which a resource is known: as it is, with line feeds, and without its layout. */
function formsOf(content: string | Uint8Array): string[] {
  if (typeof content !== "string" && !isUtf8(content)) return [hashOf(content)];
  return [...new Set([content, withLineFeeds(content), withoutLayout(content)].map(hashOf))];
}

/** A resource has no header, so a manifest lists the contents that ts-apt may have left under its name. */
type Manifest = Map<string, string[]>;

export class ManifestError extends Error {}

/** What one build has made of the directory. */
export interface Verdicts {
  readonly entries: Listing["entries"];
  readonly generated: ReadonlySet<string>;
  /** The names of the files for which no text in the program could vouch. */
  readonly unsure: ReadonlySet<string>;
}

export class GeneratedDirectory {
  readonly root: string;
  /** The paths of the files that an earlier build generated. */
  generated: ReadonlySet<string> = new Set();
  /** The paths that `commit` has written or removed. */
  readonly written: string[] = [];
  private entries: Listing["entries"] = new Map();
  private foldedNames: Listing["names"] = new Map();
  /** What this build has read from disk. */
  private readonly contents = new Map<string, string | Buffer | undefined>();
  private readonly unsure = new Set<string>();
  private manifest: Manifest = new Map();

  /** `knownText` spares reading a file that the compiler has read. */
  constructor(
    readonly listing: Listing,
    private readonly knownText: (fileName: string) => string | undefined,
  ) {
    this.root = listing.root;
  }

  /**
   * Until this is called, the directory counts as empty. `replaced` are the files for which the program has other texts
   * than after the earlier build. Returns the only paths that can differ since, if it knows. Throws a `ManifestError`.
   */
  read(earlier?: Verdicts & { readonly replaced: readonly string[] }): Set<string> | undefined {
    this.listing.read(!!earlier);
    [this.entries, this.foldedNames] = [this.listing.entries, this.listing.names];
    this.manifest = this.readManifest();
    const isGenerated = (name: string) => !!this.entries.get(name)?.isFile() && this.judge(name);
    if (earlier?.entries === this.entries) {
      const within = earlier.replaced.filter((fileName) => fileName.startsWith(`${this.root}/`));
      const doubted = new Set([...[...earlier.unsure].map((name) => this.pathOf(name)), ...within]);
      this.generated = earlier.generated;
      if ([...doubted].every((one) => isGenerated(this.nameOf(one)) === this.generated.has(one))) return doubted;
    }
    this.generated = new Set([...this.entries.keys()].filter(isGenerated).map((name) => this.pathOf(name)));
    return undefined;
  }

  get verdicts(): Verdicts {
    return { entries: this.entries, generated: this.generated, unsure: this.unsure };
  }

  pathOf(name: string): string {
    return this.listing.placeOf(name).path;
  }

  /** Why a processor may not create this file, given the names created so far by their lower-case form. */
  objectionTo(name: string, created: ReadonlyMap<string, string>): string | undefined {
    const steps = name.split("/");
    if (path.win32.isAbsolute(name) || /^[a-z]:/i.test(name))
      return "it is an absolute path. Give a name within generatedDir";
    if (name.split(/[/\\]/).includes("..")) return "it has '..', and must stay within generatedDir";
    // eslint-disable-next-line no-control-regex -- they are what is refused
    if (/[\\<>:"|?*\x00-\x1f]/.test(name) || steps.some((step) => step === "" || /[. ]$/.test(step))) {
      return "it is not a file name on every system. Use '/' between names, and none of \\ < > : \" | ? *";
    }
    if (steps.some((step) => /^(con|prn|aux|nul|(com|lpt)[0-9¹²³]|con(in|out)\$) *(\.|$)/i.test(step)))
      return "Windows keeps that name for a device, whatever its extension. Choose another";
    if (name === MANIFEST) return "ts-apt keeps its own record under that name";
    for (let length = 1; length <= steps.length; length++) {
      const prefix = steps.slice(0, length).join("/");
      const isFile = length === steps.length;
      const earlier = created.get(fold(prefix));
      if (earlier !== undefined && earlier !== (isFile ? prefix : `${prefix}/`))
        return `it clashes with '${earlier}', or differs from it only in case`;
      if (earlier === name) return "it was created before. Each file is created once in a build";
      const existing = this.foldedNames.get(fold(prefix));
      const entry = existing === undefined ? undefined : this.entries.get(existing)!;
      if (entry?.isSymbolicLink()) return `'${existing}' is a symbolic link, which may lead out of generatedDir`;
      if (!entry || (entry.isDirectory() && !isFile) || this.generated.has(this.pathOf(existing!))) continue;
      return `'${this.pathOf(existing!)}' exists and was not generated by ts-apt. Move it away, or choose another name`;
    }
    return undefined;
  }

  /**
   * Makes the directory hold `files`, in an order that leaves a state from which the next build is right. It does so
   * already, but for `paths`, among which are all resources.
   */
  commit(files: Processed["generated"], paths: readonly string[]): void {
    const [wanted, stale] = [new Map<string, string | Uint8Array>(), [] as string[]];
    for (const one of paths) {
      if (files.has(one)) wanted.set(this.nameOf(one), files.get(one)!.content);
      else if (this.generated.has(one)) stale.push(this.nameOf(one));
    }
    const resources = [...wanted.keys()].filter((name) => !SOURCE_EXTENSION.test(name));
    const current: Manifest = new Map(resources.sort().map((name) => [name, formsOf(wanted.get(name)!)]));
    const changed = [...wanted.keys()].filter((name) => !this.holds(name, wanted.get(name)!));
    const both = new Map(this.manifest);
    for (const [name, hashes] of current) both.set(name, [...new Set([...(both.get(name) ?? []), ...hashes])]);
    this.writeManifest(both);
    for (const name of [...stale, ...this.abandoned()]) this.remove(name);
    const directories = new Set(changed.map((name) => path.dirname(this.pathOf(name))));
    for (const directory of directories) fs.mkdirSync(directory, { recursive: true });
    for (const name of changed) this.write(name, wanted.get(name)!);
    this.writeManifest(current);
  }

  private nameOf(fileName: string): string {
    return fileName.slice(this.root.length + 1);
  }

  private judge(name: string): boolean {
    const place = this.listing.placeOf(name);
    if (!place.headed && !SOURCE_EXTENSION.test(name)) {
      this.unsure.add(name);
      if (!this.manifest.has(name)) return false;
    }
    const content = this.contentOf(name);
    // Another build has just removed it, which it does only to generated files.
    if (content === undefined || content === place.headed) return true;
    if (SOURCE_EXTENSION.test(name) && hasHeaderFor(name, content.toString())) return !!(place.headed = content);
    const hashes = this.manifest.get(name);
    return (
      !!hashes && (formsOf(content).some((hash) => hashes.includes(hash)) || hasHeaderFor(name, content.toString()))
    );
  }

  private holds(name: string, content: string | Uint8Array): boolean {
    const existing = this.entries.has(name) ? this.contentOf(name) : undefined;
    if (existing === content || existing === undefined) return existing === content;
    // Line ends are the checkout's business.
    return typeof content === "string"
      ? withLineFeeds(existing) === withLineFeeds(content)
      : Buffer.from(existing).equals(content);
  }

  private contentOf(name: string): string | Buffer | undefined {
    const fileName = this.pathOf(name);
    const known = this.knownText(fileName);
    if (known === undefined) this.unsure.add(name);
    return known ?? memo(this.contents, name, () => readIfPresent(fileName));
  }

  /** The temporary files of builds that were killed. */
  private abandoned(): string[] {
    return [...this.unsure].filter((name) => {
      const pid = !this.generated.has(this.pathOf(name)) && TEMPORARY.exec(path.posix.basename(name))?.[1];
      return pid && !isRunning(Number(pid));
    });
  }

  private write(name: string, content: string | Uint8Array): void {
    const target = this.pathOf(name);
    const temporary = path.join(
      path.dirname(target),
      `.${hashOf(name).slice(0, 8)}-${threadId}.${process.pid}.ts-apt-tmp`,
    );
    fs.writeFileSync(temporary, content);
    replaceFile(temporary, target);
    this.written.push(target);
    this.unsure.add(name);
  }

  private remove(name: string): void {
    fs.rmSync(this.pathOf(name), { force: true });
    this.written.push(this.pathOf(name));
    this.unsure.add(name);
    try {
      for (let directory = path.posix.dirname(name); directory !== "."; directory = path.posix.dirname(directory))
        fs.rmdirSync(this.pathOf(directory));
    } catch {
      // The directory holds other files.
    }
  }

  private readManifest(): Manifest {
    const text = this.entries.has(MANIFEST) ? this.contentOf(MANIFEST)?.toString() : undefined;
    if (text === undefined) return new Map();
    let record: { "ts-apt"?: unknown; resources?: unknown } | undefined;
    try {
      record = JSON.parse(text.replace(/^\uFEFF/, "")) as typeof record;
    } catch {
      // Reported below.
    }
    const version = record?.["ts-apt"];
    if (typeof version === "number" && version > FORMAT)
      throw new ManifestError(
        `'${this.pathOf(MANIFEST)}' has format ${version}, and this version of ts-apt reads up to ${FORMAT}. Upgrade ts-apt`,
      );
    const resources = Object.entries(record?.resources ?? {});
    if (typeof version !== "number" || !resources.every(([, hashes]) => Array.isArray(hashes))) {
      throw new ManifestError(`'${this.pathOf(MANIFEST)}' is damaged. Delete it together with the generated resources`);
    }
    return new Map(resources as [string, string[]][]);
  }

  private writeManifest(manifest: Manifest): void {
    const text = `${JSON.stringify({ "ts-apt": FORMAT, resources: Object.fromEntries(manifest) }, null, 2)}\n`;
    const existing = this.contents.get(MANIFEST)?.toString();
    if (!manifest.size) return existing === undefined ? undefined : this.remove(MANIFEST);
    if (existing !== undefined && withoutLayout(existing) === withoutLayout(text)) return;
    fs.mkdirSync(this.root, { recursive: true });
    this.write(MANIFEST, text);
    this.contents.set(MANIFEST, text);
  }
}

function readIfPresent(fileName: string): Buffer | undefined {
  try {
    return fs.readFileSync(fileName);
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
