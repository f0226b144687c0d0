// Tells processing what has changed since it last ran.
import type * as ts from "../../compiler/types.js";
import { declaresMembers } from "../../model/generated-header.js";

import { bodyEditOf, type BodyEdit } from "../../processing/incremental/body-edits.js";
import type { Edits } from "../../processing/incremental/reuse.js";
import type { Reader } from "../../read/reader.js";
import { Ledger, type Following } from "./ledger.js";

/** More files than this are not changed by typing. */
const FEW_FILES = 16;

export class EditTracker {
  /** Its own, since it follows the program before processors edit it, and counts what bodies do to inferred types. */
  private readonly ledger = new Ledger(true);

  private packages = "";
  /** The texts that the ledger has last seen, if it has in this process. */
  private seen: Pick<ts.Program, "fileNames" | "sources"> | undefined;

  readonly withDependents: Edits["withDependents"] = (fileNames) => this.ledger.withDependents(fileNames);

  /** Moves on to a program. `settings` stands for the options. */
  advance(reader: Reader, settings: string, following?: Following): Edits {
    const { ledger, withDependents } = this;
    const { fileNames, sources } = reader.program;
    const { changed, affected, gone, isSameGraph } = ledger.advance(reader, settings, new Map(), following);
    // Generated code names a dependency's declaration by the first package that the project imports it from.
    const packages = isSameGraph ? this.packages : [...reader.modules.entries().keys()].join();
    const all = packages === this.packages ? affected : new Set(fileNames);
    const touched = new Set([...changed, ...gone].filter((name) => !declaresMembers(name)));
    const inBodies = new Map<string, BodyEdit>();
    for (const fileName of touched.size > FEW_FILES ? [] : touched) {
      const edit = !all.has(fileName) && this.bodyEditIn(reader, fileName);
      if (edit) inBodies.set(fileName, edit);
    }
    [this.packages, this.seen] = [packages, { fileNames, sources }];
    return { touched, affected: new Set([...all, ...touched]), inBodies, withDependents };
  }

  save(directory: string): object {
    return { ledger: this.ledger.save(directory), packages: this.packages };
  }

  restore(directory: string, saved: object): void {
    const { ledger, packages } = saved as { ledger: unknown; packages: string };
    this.ledger.restore(directory, ledger);
    [this.packages, this.seen] = [packages, undefined];
  }

  private bodyEditIn({ ts, program, files, cache }: Reader, fileName: string): BodyEdit | undefined {
    const before = this.seen?.sources[this.seen.fileNames.indexOf(fileName)];
    if (!before || !files.isOwn(fileName) || cache.files.broken.get(before) || files.hasSyntaxErrors(fileName))
      return undefined;
    return bodyEditOf(ts, before.text, program.getSourceFile(fileName)!);
  }
}
