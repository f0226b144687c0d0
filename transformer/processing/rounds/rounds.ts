import type * as ts from "../../compiler/types.js";
import type { ProjectFinding } from "../../model/findings.js";
import { LIMITS } from "../../model/limits.js";
import type { Processed } from "../../model/processed.js";
import { didYouMean } from "../../model/spelling.js";
import type { Reader } from "../../read/reader.js";
import { ClassEdits } from "../editing/class-edits.js";
import { createElements } from "../elements/element-queries.js";
import { ElementTable } from "../elements/element.js";
import { createTypes } from "../elements/type-queries.js";
import { View } from "../elements/view.js";
import type { GeneratedDirectory } from "../files/generated-directory.js";
import { Outputs } from "../files/outputs.js";
import { References } from "../files/references.js";
import type { ProcessorSource } from "../loading/discovery.js";
import type { CompiledModules } from "../loading/module-loader.js";
import { ProcessorLoader } from "../loading/processor-loader.js";
import { Reports } from "./reports.js";
import { RoundContents } from "./round.js";
import { RunningProcessor, type Services } from "./running-processor.js";

export interface ProcessingInput {
  readonly reader: Reader;
  readonly sources: readonly ProcessorSource[];
  readonly options: Readonly<Record<string, unknown>>;
  readonly directory: GeneratedDirectory;
  readonly projectDirectory: string;
  readonly rootDir: string;
  readonly compiled: CompiledModules;
  /** Gives a program that has these texts; the same one if it has them already. */
  extend(reader: Reader, texts: ReadonlyMap<string, string>): Reader;
}

export interface ProcessingResult {
  /** The program of the last round. */
  readonly reader: Reader;
  readonly findings: ProjectFinding[];
  /** The files that processors were loaded from. */
  readonly loadedFiles: readonly string[];
  readonly hasFailed: boolean;
  /** Whether a processor looks at declarations that have no annotation. */
  readonly isUniversal: boolean;
  /** False if a processor failed, or a source has a syntax error: the disk then stays as it is. */
  readonly isComplete: boolean;
  readonly outputs: Outputs;
  /** Every generated source, by path. */
  readonly sources: ReadonlyMap<string, string>;
  readonly edited: Processed["edited"];
}

/** Runs all processors in rounds. Nothing is written. */
export function runProcessors(input: ProcessingInput): ProcessingResult {
  const { directory, reader } = input;
  const earlier = new Set(directory.generatedNames().map((name) => directory.pathOf(name)));
  const roots = reader.files.ownNames.filter((fileName) => !earlier.has(fileName));
  const view = new View(reader, input.projectDirectory, earlier);
  const table = new ElementTable(view);
  const references = new References(view);
  const reports = new Reports(table, (message) => references.withPlainNames(message));
  const outputs = new Outputs(directory, reports);
  const filerServices = { table, references, reports, outputs, elements: createElements(table) };
  const edits = new ClassEdits(filerServices, input.rootDir);
  const services: Services = {
    ...filerServices,
    edits,
    types: createTypes(table),
    options: Object.freeze({ ...input.options }),
  };
  const loader = new ProcessorLoader(table, input.compiled);
  const sources = new Map<string, string>();

  let hasFailed = false;
  const attempt = (code: "processorNotLoaded" | "processorFailed", intro: string, action: () => void) => {
    try {
      action();
    } catch (error) {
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
  const each = (action: (processor: RunningProcessor) => void) => {
    for (const processor of processors)
      if (!hasFailed) attempt("processorFailed", `The processor ${processor.name} failed.`, () => action(processor));
  };
  if (!hasFailed) reportUnknownOptions(input.options, processors, reports);
  each((processor) => processor.init());

  let files: readonly string[] = roots;
  let held: readonly ts.Node[] = [];
  for (let number = 1, isLast = false; !hasFailed; number++) {
    const contents: RoundContents = new RoundContents(table, files, held, isLast);
    each((processor) => processor.process(contents, number, isLast));
    const fresh = outputs.takeFresh();
    for (const [fileName, text] of fresh) sources.set(fileName, text);
    if (isLast || hasFailed) break;
    if (fresh.size && number >= LIMITS.rounds) {
      const [latest] = fresh.keys();
      reports.add(
        "tooManyRounds",
        `Processors still generate sources after ${LIMITS.rounds} rounds, the limit. The latest is '${latest}'. ${outputs.origins.get(latest!)!()}`,
      );
      hasFailed = true;
      break;
    }
    view.reader = input.extend(view.reader, fresh);
    for (const fileName of fresh.keys()) view.reveal(fileName);
    files = [...fresh.keys()].filter((fileName) => view.reader.program.sourceOf(fileName));
    [held, isLast] = [contents.held, fresh.size === 0];
  }
  const edited = hasFailed ? new Map<string, never>() : edits.finish();
  for (const [fileName, text] of outputs.takeFresh()) sources.set(fileName, text);
  return {
    edited,
    reader: view.reader,
    findings: reports.findings,
    loadedFiles: [...loader.modules.fileNames, ...loader.missing],
    hasFailed,
    isUniversal: processors.some((processor) => processor.isUniversal),
    isComplete: !hasFailed && roots.every((fileName) => !reader.program.syntaxErrors(fileName).length),
    outputs,
    sources: hasFailed ? new Map() : sources,
  };
}

function reportUnknownOptions(options: object, processors: readonly RunningProcessor[], reports: Reports): void {
  const supported = processors.flatMap((processor) => processor.supportedOptions);
  for (const key of Object.keys(options).filter((key) => !supported.includes(key))) {
    const message = `No processor names '${key}' of 'processorOptions' in its 'supportedOptions'.${didYouMean(key, supported)}`;
    reports.add("processorWarning", message, {}, "warning");
  }
}
