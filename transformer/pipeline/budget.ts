import { retentionOf } from "../model/annotations.js";
import type { Finding } from "../model/findings.js";
import { LIMITS } from "../model/limits.js";
import type { Use } from "../read/uses.js";
import type { Entry } from "./remembered/entry.js";

/** Counts what annotations add to the output of a whole build. A constant can be used any number of times. */
export class Budget {
  private readonly weights = new Map<string, number>();
  private total = 0;
  private ledger: { entryOf(fileName: string): Entry } | undefined;

  get isSpent(): boolean {
    return this.total > LIMITS.emitted;
  }

  /** Files that an earlier build has emitted count too. */
  takeOver(fileNames: readonly string[], ledger: NonNullable<Budget["ledger"]>): void {
    for (const fileName of fileNames) {
      const { weight } = ledger.entryOf(fileName);
      if (weight) this.count(fileName, weight);
    }
    this.ledger = ledger;
  }

  /** The error, if the annotations of a file are more than there is room for. Nothing is emitted for them then. */
  charge(fileName: string, uses: readonly Use[]): Finding | undefined {
    const retained = uses.filter(({ type }) => retentionOf(type) !== "SOURCE");
    const weight = retained.reduce((sum, { size }) => sum + size, 0);
    this.count(fileName, weight);
    const entry = this.ledger?.entryOf(fileName);
    if (entry) entry.weight = this.isSpent ? undefined : weight;
    if (!this.isSpent || !weight) return undefined;
    const largest = retained.reduce((a, b) => (b.size > a.size ? b : a));
    const message = `With this file's, the values of the build's CLASS and RUNTIME annotations pass the limit of ${LIMITS.emitted} characters or parts. Each use repeats its values, so refer to large data by a name.`;
    return { code: "tooLarge", message, span: largest.nameSpan };
  }

  private count(fileName: string, weight: number): void {
    this.total += weight - (this.weights.get(fileName) ?? 0);
    this.weights.set(fileName, weight);
  }
}
