import type * as ts from "../../compiler/types.js";
import type { ProjectFinding } from "../../model/findings.js";
import { isGenerated } from "../../model/generated-header.js";
import { hash } from "../../model/hash.js";
import { LIMITS } from "../../model/limits.js";
import { memo } from "../../model/memo.js";
import type { Processed, ProcessorRun } from "../../model/processed.js";
import { didYouMean } from "../../model/spelling.js";
import type { Reader } from "../../read/reader.js";
import { ClassEdits } from "../editing/class-edits.js";
import { createElements } from "../elements/element-queries.js";
import { ElementTable } from "../elements/element.js";
import type { Misjudgement } from "../elements/inferences.js";
import { createTypes } from "../elements/type-queries.js";
import { View } from "../elements/view.js";
import type { GeneratedDirectory } from "../files/generated-directory.js";
import { Outputs } from "../files/outputs.js";
import { References } from "../files/references.js";
import { Journal } from "../incremental/journal.js";
import { LAYOUT, type Memory } from "../incremental/memory.js";
import { findReuse, type Edits, type Reuse } from "../incremental/reuse.js";
import type { ProcessorSource } from "../loading/discovery.js";
import type { CompiledModules } from "../loading/module-loader.js";
import { ProcessorLoader, withoutExit } from "../loading/processor-loader.js";
import { Reports } from "./reports.js";
import { RoundContents } from "./round.js";
import { RunningProcessor, type Services } from "./running-processor.js";

export interface ProcessingInput {
  readonly reader: Reader;
  readonly sources: readonly ProcessorSource[];
  readonly options: Readonly<Record<string, unknown>>;
  readonly directory: GeneratedDirectory;
  readonly projectDirectory: string;
  readonly compiled: CompiledModules;
  /** What an earlier build has left, and what has happened since. */
  readonly earlier?: { readonly memory: Memory; readonly edits: Edits };
  /** The paths of what an earlier build or run has generated, on disk or in the program. */
  readonly generatedBefore: ReadonlySet<string>;
  /** Those at which the disk or the program may not be as the last build has left them. Undefined means all. */
  readonly doubted: ReadonlySet<string> | undefined;
  /** Gives a program with these changes; the same one if it has them already. */
  change(reader: Reader, changes: ts.Changes): Reader;
}

export interface ProcessingResult extends Pick<
  Processed,
  "edited" | "loadedFiles" | "isUniversal" | "isRepeatable" | "runs"
> {
  /** The program of the last round. */
  readonly reader: Reader;
  readonly findings: ProjectFinding[];
  readonly hasFailed: boolean;
  /** False if a processor failed, or a source has a syntax error: the disk then stays as it is. */
  readonly isComplete: boolean;
  readonly outputs: Outputs;
  /** For the next build. Undefined if nothing can be kept. */
  readonly memory: Memory | undefined;
  /**
   * Given what the generated files have changed besides: those that were passed over and must not be, or `all`. The
   * result holds only if there are none.
   */
  missedBy(edits: Edits | undefined): readonly string[] | "all";
  /** Nor does it hold if there is one of these. `finished` gives the whole program, for questions about some files. */
  findMisjudgement(finished: (fileNames: ReadonlySet<string>) => Reader): Misjudgement | undefined;
}

/** Runs all processors in rounds. Nothing is written. */
export function runProcessors(input: ProcessingInput): ProcessingResult {
  const { directory, reader, generatedBefore } = input;
  const isRoot = (fileName: string) => !generatedBefore.has(fileName);
  const services = createServices(input, new View(reader, input.projectDirectory, generatedBefore));
  const { table, reports, outputs, edits } = services;
  const { view } = table;
  const loader = new ProcessorLoader(table, input.compiled);

  let hasFailed = false;
  const attempt = (code: "processorNotLoaded" | "processorFailed", intro: string, action: () => void) => {
    try {
      withoutExit(action);
    } catch (error) {
      if (view.ts.isInterruption(error)) throw error;
      hasFailed = true;
      reports.add(code, `${intro} ${loader.describe(error)}`);
    }
  };
  const processors: RunningProcessor[] = [];
  for (const source of input.sources) {
    attempt("processorNotLoaded", `Cannot load the processor '${source.label}'.`, () => {
      const loaded = loader.load(source);
      if (loaded) processors.push(new RunningProcessor(loaded, services));
    });
  }
  if (!hasFailed) reportUnknownOptions(input.options, processors, reports);

  const loadedFiles = [...loader.modules.fileNames, ...loader.missing];
  const isAnyIncremental = processors.some(({ incremental }) => incremental);
  const codes = isAnyIncremental
    ? [reader.modules.extensionStyle, loadedFiles.map((name) => reader.program.readFile(name))]
    : [];
  const key = hash(JSON.stringify([LAYOUT, input.sources.map(({ label }) => label), directory.root, codes]));
  const reuse =
    !hasFailed && input.earlier?.memory.key === key
      ? findReuse(table, input.earlier.memory, input.earlier.edits)
      : undefined;
  const journal = new Journal(services, processors, reuse);
  const each = (number: number, isLast: boolean, action: (processor: RunningProcessor) => void) => {
    for (const [index, processor] of processors.entries()) {
      journal.begin(number, isLast, index);
      if (!hasFailed && !(number && journal.rests(index)))
        attempt("processorFailed", `The processor ${processor.name} failed.`, () => action(processor));
    }
  };
  each(0, false, (processor) => processor.init());

  let files: readonly string[] = reader.files.ownNames;
  // Of the whole round, and of the part that isolating processors get.
  let held = new Map<boolean, readonly ts.Node[]>();
  for (let number = 1, isLast = false; !hasFailed; number++) {
    const contents = new Map<boolean, RoundContents>();
    const contentsOf = (isPart: boolean) =>
      memo(
        contents,
        isPart,
        () =>
          new RoundContents(
            table,
            files.filter((name) => !(isPart && journal.skips(name)) && (number > 1 || isRoot(name))),
            held.get(isPart) ?? [],
            isLast,
          ),
      );
    each(number, isLast, (processor) =>
      processor.process(contentsOf(!!reuse?.stale && processor.incremental === "isolating"), number, isLast),
    );
    const fresh = outputs.takeFresh();
    if (isLast || hasFailed) break;
    if (fresh.size && number >= LIMITS.rounds) {
      const [latest] = fresh.keys();
      reports.add(
        "tooManyRounds",
        `Processors still generate sources after ${LIMITS.rounds} rounds, the limit. The latest is '${latest}'. ${outputs.files.get(latest!)!.origin!}`,
      );
      hasFailed = true;
      break;
    }
    view.reader = input.change(view.reader, { texts: fresh });
    for (const fileName of fresh.keys()) view.reveal(fileName);
    files = [...fresh.keys()].filter((fileName) => view.reader.program.sourceOf(fileName));
    [held, isLast] = [new Map([...contents].map(([isPart, { held }]) => [isPart, held])), fresh.size === 0];
  }
  const edited = hasFailed ? new Map<string, never>() : journal.finish(() => edits.finish());
  const memory = hasFailed || !isAnyIncremental ? undefined : journal.toMemory(key);
  return {
    ...{ edited, loadedFiles, hasFailed, outputs, memory },
    reader: view.reader,
    findings: reports.findings,
    isUniversal: processors.some((processor) => processor.isUniversal),
    isRepeatable: !hasFailed && processors.every(({ incremental }) => incremental),
    isComplete: !hasFailed && !reader.files.brokenNames.some(isRoot),
    runs: processors.map((processor, index) => describeRun(processor, journal.rests(index), reuse, !!input.earlier)),
    findMisjudgement: (finished) =>
      hasFailed ? undefined : table.inferences.findMisjudgement(() => finished(table.fileNames)),
    missedBy(later) {
      if (!reuse || hasFailed) return [];
      if (journal.isVolatile) return "all";
      const now = later && findReuse(table, reuse.memory, later);
      if (now && ((reuse.stale && !now.stale) || [...reuse.resting].some((index) => !now.resting.has(index))))
        return [...later.affected];
      // A file that had no elements, and has none now, need not be offered.
      const isNeeded = (name: string) =>
        journal.skips(name) &&
        (reuse.memory.files.has(name) || (!!view.reader.program.sourceOf(name) && mayHaveElements(view.reader, name)));
      return [...journal.missed, ...[...(now?.stale ?? [])].filter(isNeeded)];
    },
  };
}

const mayHaveElements = ({ program, files }: Reader, fileName: string) =>
  files.isOwn(fileName) &&
  (isGenerated(program.sourceOf(fileName)!.text)
    ? files.scan(program.getSourceFile(fileName)!).candidates.size > 0 ||
      /\b(extends|implements)\b/.test(program.sourceOf(fileName)!.text)
    : true);

function createServices({ directory, options, doubted }: ProcessingInput, view: View): Services {
  const table = new ElementTable(view);
  const references = new References(view);
  const reports = new Reports(table, (message) => references.withPlainNames(message));
  const shared = { table, references, reports, outputs: new Outputs(directory, reports, doubted) };
  const edits = new ClassEdits(shared);
  const elements = createElements(table, (type) => edits.addedTo(type));
  return { ...shared, edits, elements, types: createTypes(table), options: Object.freeze({ ...options }) };
}

function describeRun(
  processor: RunningProcessor,
  isResting: boolean,
  reuse: Reuse | undefined,
  hadMemory: boolean,
): ProcessorRun {
  const { name, milliseconds, incremental, offered } = processor;
  const reason = !incremental
    ? "it does not declare 'incremental'"
    : !reuse
      ? hadMemory
        ? "a processor changed"
        : "nothing is kept from an earlier build"
      : isResting || !offered.size
        ? "no edit affects it"
        : reuse.cause;
  return { name, milliseconds, elements: offered.size, reason };
}

function reportUnknownOptions(options: object, processors: readonly RunningProcessor[], reports: Reports): void {
  const supported = processors.flatMap((processor) => processor.supportedOptions);
  for (const key of Object.keys(options).filter((key) => !supported.includes(key))) {
    const message = `No processor names '${key}' of 'processorOptions' in its 'supportedOptions'.${didYouMean(key, supported)}`;
    reports.add("processorWarning", message, {}, "warning");
  }
}
