// The `.tsbuildinfo` of `ts-apt build` on TypeScript 7. It is a cache: whatever does not fit is worked out anew.
import fs from "node:fs";
import path from "node:path";
import { readSource } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import { ownPackage } from "../../read/packages.js";
import type { SavedProject } from "./kept-project.js";
import type { SavedOutputs } from "./outputs.js";

type SavedWarning = Omit<ts.Related, "file"> & { fileName?: string };

export interface BuildState {
  readonly project: SavedProject;
  readonly outputs: SavedOutputs;
  /** Of a build that had no errors, and that the same inputs would repeat. */
  readonly settled?: { readonly key: string; readonly warnings: SavedWarning[] };
}

/** Names in the state are absolute, so it holds only in its place. The checksum makes a damaged file count as none. */
function headFor(fileName: string, compilerVersion: string, content: string): string {
  const owner = JSON.stringify([LAYOUT, ownPackage().manifest.version, compilerVersion, fileName]);
  return `{"ts-apt build":"${hash(owner + content)}","state":`;
}

/** Changes with the shape of the state. */
const LAYOUT = 2;

export function readBuildState(fileName: string, compilerVersion: string): BuildState | undefined {
  const text = readSource(fileName) ?? "";
  const content = text.slice(headFor(fileName, compilerVersion, "").length, -1);
  return text.startsWith(headFor(fileName, compilerVersion, content)) ? (JSON.parse(content) as BuildState) : undefined;
}

export function writeBuildState(fileName: string, compilerVersion: string, state: BuildState): void {
  const content = JSON.stringify(state);
  fs.mkdirSync(path.dirname(fileName), { recursive: true });
  fs.writeFileSync(fileName, `${headFor(fileName, compilerVersion, content)}${content}}`);
}

export const saveWarnings = (warnings: readonly ts.Diagnostic[]): SavedWarning[] =>
  warnings.map(({ file, ...warning }) => ({ ...warning, fileName: file?.fileName }));

export function restoreWarnings(saved: readonly SavedWarning[]): ts.Diagnostic[] {
  const texts = new Map<string, ts.SourceText>();
  const sourceOf = (fileName: string) => memo(texts, fileName, () => ({ fileName, text: readSource(fileName) ?? "" }));
  return saved.map(({ fileName, ...warning }) => ({
    ...warning,
    file: fileName === undefined ? undefined : sourceOf(fileName),
  }));
}
