// The `.tsbuildinfo` of `ts-apt build` on TypeScript 7. It is a cache: whatever does not fit is worked out anew.
import fs from "node:fs";
import path from "node:path";
import { readSource, stateOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import { resolvePath, upwards } from "../../model/paths.js";
import { ownPackage } from "../../read/packages.js";
import { Inputs, statesOf } from "./inputs.js";
import { relevantOptionsOf } from "./ledger.js";
import type { Session } from "../session.js";
import type { OutputHashes } from "../building/output-writer.js";

/** A build that had no errors, and that the same inputs would repeat. */
export interface Settled {
  readonly config: ts.Config;
  readonly inputs: Inputs;
  readonly warnings: readonly ts.Diagnostic[];
}

interface Saved {
  session: unknown;
  signatures: [string, string][];
  outputs: [string, Record<string, string>][];
  settled?: {
    config: string;
    inputs: [string, string][];
    /** Folders and outputs. */
    others: [string, string][];
    warnings: (Omit<ts.Related, "file"> & { fileName?: string })[];
  };
}

const keyOf = ({ options, fileNames, references }: ts.Config) =>
  hash(JSON.stringify([relevantOptionsOf(options), options.noEmit, fileNames, references]));

export class BuildState {
  /** By source file: the hash of its declarations. */
  readonly signatures: Map<string, string>;
  readonly outputs: OutputHashes;
  private saved: Saved | undefined;
  /** Names in the state are absolute, so it holds only in its place, and only for these versions. */
  private readonly owner: string;

  constructor(
    private readonly fileName: string | undefined,
    compilerVersion: string,
  ) {
    this.owner = JSON.stringify([ownPackage().manifest.version, compilerVersion, fileName]);
    this.saved = this.read();
    this.signatures = new Map(this.saved?.signatures);
    this.outputs = new Map(this.saved?.outputs);
  }

  restore(session: Session): void {
    if (this.saved) session.restore(path.dirname(this.fileName!), this.saved.session);
  }

  unchangedSince(config: ts.Config): { inputs: Inputs; warnings: ts.Diagnostic[] } | undefined {
    const { settled } = this.saved ?? {};
    if (settled?.config !== keyOf(config) || config.errors.length) return undefined;
    if ([...settled.inputs, ...settled.others].some(([name, state]) => stateOf(name) !== state)) return undefined;
    const texts = new Map<string, ts.SourceText>();
    const warnings = settled.warnings.map(({ fileName, ...warning }) => ({
      ...warning,
      file:
        fileName === undefined
          ? undefined
          : memo(texts, fileName, () => ({ fileName, text: readSource(fileName) ?? "" })),
    }));
    return { inputs: new Inputs(new Map(settled.inputs)), warnings };
  }

  save(session: Session, settled: Settled | undefined): void {
    const fileName = this.fileName!;
    const directory = path.dirname(fileName);
    // Made first, since that changes its folder.
    fs.mkdirSync(directory, { recursive: true });
    fs.appendFileSync(fileName, "");
    this.saved = {
      session: session.save(directory),
      signatures: [...this.signatures],
      outputs: [...this.outputs],
      settled: settled && {
        config: keyOf(settled.config),
        inputs: [...settled.inputs.states],
        others: [
          ...statesOf([...foldersOf(settled.inputs, directory), ...[...this.outputs.values()].flatMap(Object.keys)]),
        ],
        warnings: settled.warnings.map(({ file, ...warning }) => ({ ...warning, fileName: file?.fileName })),
      },
    };
    const content = JSON.stringify(this.saved);
    fs.writeFileSync(fileName, `${this.headFor(content)}${content}}`);
  }

  /** The checksum makes a damaged file, or a half-written one, count as none. */
  private headFor(content: string): string {
    return `{"ts-apt build":"${hash(this.owner + content)}","state":`;
  }

  private read(): Saved | undefined {
    const text = (this.fileName && readSource(this.fileName)) || "";
    const content = text.slice(this.headFor("").length, -1);
    return text.startsWith(this.headFor(content)) ? (JSON.parse(content) as Saved) : undefined;
  }
}

/** Where a new file, package or manifest could change what an import leads to. */
function foldersOf(inputs: Inputs, directory: string): string[] {
  const own = new Set(inputs.fileNames.map((fileName) => path.posix.dirname(fileName)));
  const above = new Set([directory, ...own].flatMap((folder) => [...upwards(folder)]));
  return [
    ...own,
    ...[...above].flatMap((folder) => [resolvePath(folder, "node_modules"), resolvePath(folder, "package.json")]),
  ];
}
