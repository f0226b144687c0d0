// Notes who does what while processors run, repeats what they did before, and tells when that was not enough.
import { groupBy, memo } from "../../model/memo.js";
import type { Edited } from "../../model/processed.js";
import type { Element } from "../api/elements.js";
import type { RunningProcessor, Services } from "../rounds/running-processor.js";
import { AFTER_ROUNDS, LAST_ROUND, type Deed, type FileWork, type Memory } from "./memory.js";
import type { Reuse } from "./reuse.js";

/** Any other finding depends on the order in which files were met, or on what else was created. */
const OWN_FINDINGS: readonly string[] = ["processorError", "processorWarning", "processorNote", "neverResolved"];

interface Gathered {
  readonly files: Set<string>;
  readonly questions: Set<string>;
  readonly deeds: Deed[];
}

const gathered = (): Gathered => ({ files: new Set(), questions: new Set(), deeds: [] });

export class Journal {
  /** Files that were passed over, and have turned out to be needed. The run must be made again with them. */
  readonly missed = new Set<string>();
  /** Set by what cannot be told apart by element: nothing of this run can be kept, and nothing of the last be used. */
  isVolatile = false;
  private readonly works = new Map<string, FileWork>();
  private readonly searched = gathered();
  private readonly aggregated = new Map<number, Gathered>();
  private readonly shared = new Set<string>();
  private readonly editedBy = new Map<number, Set<string>>();
  /** By turn. */
  private readonly earlier: Map<number, Deed[]>;
  private round = 0;
  private index = -1;

  constructor(
    private readonly services: Services,
    private readonly processors: readonly RunningProcessor[],
    private readonly reuse: Reuse | undefined,
  ) {
    const { table, outputs, reports, edits } = services;
    const kept = reuse?.stale && reuse.memory.outputs;
    const isTakenOver = kept && outputs.takeOver(kept, ({ owner }) => owner !== undefined && this.skips(owner));
    const done: Deed[] = [];
    reuse?.memory.files.forEach((earlier, fileName) => {
      if (!this.skips(fileName)) return;
      const work = reuse.moved.get(fileName) ?? earlier;
      this.works.set(fileName, work);
      // No round shows the declarations of added members, so their turn does not matter.
      for (const deed of work.deeds) if (!(isTakenOver && deed.file && deed.round === AFTER_ROUNDS)) done.push(deed);
    });
    for (const index of reuse?.resting ?? [])
      for (const deed of reuse!.memory.aggregated.get(index)!.deeds) done.push(deed);
    this.earlier = groupBy(done, ({ round, processor }) => this.turnOf(round, processor));
    table.view.mayHave = (search) =>
      reuse?.stale && reuse.memory.searched.questions.includes(search) ? reuse.searchable : undefined;
    for (const [index, processor] of processors.entries())
      processor.isStarted ||= this.keptStartersOf(index).length > 0;
    outputs.onCreated = (file, origin) => this.note({ file }, origin && table.fileOf(origin));
    reports.onAdded = (finding) => {
      const { current } = this.processors[this.index] ?? {};
      if (!OWN_FINDINGS.includes(finding.code)) this.isVolatile = true;
      else this.note({ finding }, finding.fileName ?? (current && table.fileOf(current)));
    };
    table.onSearch = (search, found) => {
      const interest =
        this.kind === "isolating" ? this.searched : this.kind && memo(this.aggregated, this.index, gathered);
      if (search) interest?.questions.add(search);
      for (const element of found) interest?.files.add(table.fileOf(element));
    };
    edits.onTouched = (element, isEdit) => this.touch(element, isEdit);
  }

  /** Whether the isolating processors pass over a file. */
  skips(fileName: string): boolean {
    return this.reuse?.stale ? !this.reuse.stale.has(fileName) : false;
  }

  rests(index: number): boolean {
    return !!this.reuse?.resting.has(index);
  }

  /** Says whose turn it is, and repeats what that one did in this round for what is passed over. Round 0 is `init`. */
  begin(round: number, isLast: boolean, index: number): void {
    const { outputs, reports } = this.services;
    [this.round, this.index] = [isLast ? LAST_ROUND : round, index];
    const key = this.turnOf(this.round, index);
    for (const { file, finding } of this.earlier.get(key) ?? []) {
      if (finding) reports.findings.push(finding);
      else if (!outputs.repeat(file!)) this.isVolatile = true;
    }
    this.earlier.delete(key);
  }

  /** The edits of all files, given how to finish those of this run. */
  finish(finishEdits: () => Map<string, Edited>): Map<string, Edited> {
    this.begin(AFTER_ROUNDS, false, -1);
    // The rounds were fewer than before.
    this.isVolatile ||= this.earlier.size > 0;
    const edited = finishEdits();
    for (const [fileName, one] of edited) if (!this.skips(fileName)) this.workOf(fileName).edited = one;
    this.works.forEach((work, fileName) => work.edited && edited.set(fileName, work.edited));
    return edited;
  }

  /** Undefined if nothing can be kept. */
  toMemory(key: string): Memory | undefined {
    const { table, reports, outputs } = this.services;
    const before = this.reuse?.memory;
    const readsErrors =
      !!before?.readsErrors || this.processors.some(({ incremental, hasReadErrors }) => incremental && hasReadErrors);
    const starters = this.processors.flatMap(({ incremental, asksMore, startingFiles }, index) => {
      if (incremental !== "isolating" || !(asksMore || before?.starters.some(([other]) => other === index))) return [];
      const kept = this.keptStartersOf(index);
      // It may be started for the first time, or no longer, which changes its work for every file.
      this.isVolatile ||= !!this.reuse?.stale && !kept.length;
      return [[index, [...kept, ...startingFiles]] as [number, string[]]];
    });
    if ((this.isVolatile ||= readsErrors && reports.hasErrors)) return undefined;
    // Whoever has asked may have been passed over this time.
    for (const fileName of this.reuse?.stale ?? before?.files.keys() ?? [])
      if (before!.files.get(fileName)?.isConsulted && table.view.reader.program.sourceOf(fileName))
        this.workOf(fileName).isConsulted = true;
    const aggregated = new Map([...(before?.aggregated ?? [])].filter(([index]) => this.rests(index)));
    for (const [index, { incremental, offered, questions }] of this.processors.entries()) {
      const files = new Set([...offered].map((element) => table.fileOf(element)));
      if (incremental === "isolating") {
        for (const fileName of files) this.workOf(fileName);
        for (const fileName of this.editedBy.get(index) ?? [])
          if (!files.has(fileName)) this.workOf(fileName).isEntangled = true;
      }
      // An edit is merged with those of other processors, and cannot be repeated by itself.
      if (incremental !== "aggregating" || this.rests(index) || this.editedBy.has(index)) continue;
      const own = memo(this.aggregated, index, gathered);
      aggregated.set(index, {
        files: [...new Set([...files, ...own.files])],
        questions: [...questions, ...own.questions],
        deeds: own.deeds,
      });
    }
    const earlier = this.reuse?.stale ? before!.searched : { files: [], questions: [] };
    const searched = {
      files: [...new Set([...earlier.files, ...this.searched.files])],
      questions: [...new Set([...earlier.questions, ...this.searched.questions])],
    };
    const shared = [...new Set([...(this.reuse?.stale ? before!.shared : []), ...this.shared])];
    const kept = { files: outputs.files, foldedNames: outputs.foldedNames };
    return { key, files: this.works, searched, aggregated, shared, readsErrors, starters, outputs: kept };
  }

  private get kind(): RunningProcessor["incremental"] {
    return this.processors[this.index]?.incremental;
  }

  /** One number for a round and a processor, whose index is -1 after the rounds. */
  private turnOf(round: number, index: number): number {
    return round * (this.processors.length + 1) + index + 1;
  }

  private keptStartersOf(index: number): string[] {
    const [, fileNames = []] = this.reuse?.memory.starters.find(([other]) => other === index) ?? [];
    return fileNames.filter((fileName) => this.skips(fileName));
  }

  private workOf(fileName: string): FileWork {
    if (!this.skips(fileName)) return memo(this.works, fileName, () => ({ deeds: [] }));
    // What is in memory stays as it is.
    this.missed.add(fileName);
    return { deeds: [] };
  }

  private note(done: Pick<Deed, "file" | "finding">, owner: string | undefined): void {
    const deed = { ...done, round: this.round, processor: this.index };
    // `init` runs in every build.
    if (this.round === 0) return;
    if (this.kind === "aggregating") {
      const { deeds, files } = memo(this.aggregated, this.index, gathered);
      deeds.push(deed);
      if (owner) files.add(owner);
    } else if (this.kind === "isolating" || this.round === AFTER_ROUNDS) {
      const { table } = this.services;
      if (owner === undefined || !table.view.reader.files.isOwn(owner)) return void (this.isVolatile = true);
      const work = this.workOf(owner);
      work.deeds.push(deed);
      if (done.file) done.file.owner = owner;
      const isOffered = () =>
        [...this.processors[this.index]!.offered].some((element) => table.fileOf(element) === owner);
      const { current } = this.processors[this.index] ?? {};
      if (done.finding || (this.kind && !(current && table.fileOf(current) === owner) && !isOffered()))
        work.isEntangled = true;
    }
  }

  private touch(element: Element, isEdit: boolean): void {
    const { table } = this.services;
    const fileName = table.fileOf(element);
    if (!table.view.reader.files.isOwn(fileName)) return;
    if (isEdit) memo(this.editedBy, this.index, () => new Set<string>()).add(fileName);
    if (this.kind === "aggregating") memo(this.aggregated, this.index, gathered).files.add(fileName);
    if (!this.kind || (isEdit && this.kind !== "isolating")) this.shared.add(fileName);
    if (this.skips(fileName)) this.missed.add(fileName);
    const before = this.reuse?.memory;
    const wasConsulted = before?.files.get(fileName)?.isConsulted;
    if (this.kind && !isEdit) this.workOf(fileName).isConsulted = true;
    // Those that have asked did not reckon with this processor.
    if (isEdit && this.kind !== "isolating" && wasConsulted && !before.shared.includes(fileName))
      this.isVolatile = true;
  }
}
