import { erasuresOf } from "../../lowering/blanks.js";
import type { Reader } from "../../read/reader.js";
import type { Entry } from "./entry.js";
import type { Ledger } from "./ledger.js";

/** Tells which candidates become blanks. That takes a checker besides the lowered program's, unless a ledger knows. */
export class Erasures {
  ledger: Ledger | undefined;

  /** Its program has the sources as they are written, and may lack added members. */
  constructor(readonly reader: Reader) {}

  has(fileName: string): boolean {
    return !!this.ledger?.entryOf(fileName).erasures;
  }

  of(fileName: string): readonly boolean[] {
    const { reader } = this;
    const entry: Pick<Entry, "erasures"> = this.ledger?.entryOf(fileName) ?? {};
    // The annotations themselves are read from the written tree.
    if (entry.erasures) reader.program.bind(fileName);
    return (entry.erasures ??= erasuresOf(reader, reader.program.getSourceFile(fileName)!));
  }
}
