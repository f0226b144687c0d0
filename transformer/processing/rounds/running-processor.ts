import { definitions } from "../../../runtime/annotation.js";
import { isAnnotationType } from "../../../runtime/definition.js";
import type * as ts from "../../compiler/types.js";
import type { Element } from "../api/elements.js";
import type { AbstractProcessor } from "../api/processor.js";
import type { Types } from "../api/types.js";
import type { ClassEdits } from "../editing/class-edits.js";
import { isPromise, ProcessorFiler, type FilerServices } from "../files/filer.js";
import { LoadError } from "../loading/module-loader.js";
import type { LoadedProcessor } from "../loading/processor-loader.js";
import { createRound, type RoundContents } from "./round.js";

export interface Services extends FilerServices {
  readonly types: Types;
  readonly edits: ClassEdits;
  readonly options: Readonly<Record<string, unknown>>;
}

/** One processor within one build. */
export class RunningProcessor {
  readonly name: string;
  readonly isUniversal: boolean;
  readonly incremental: AbstractProcessor["incremental"];
  /** What it has asked of the rounds, or would have been started by. */
  readonly questions = new Set<string>();
  readonly offered = new Set<Element>();
  milliseconds = 0;
  hasReadErrors = false;
  /** Those of its elements that start it lie in these. */
  readonly startingFiles = new Set<string>();
  isStarted = false;
  private readonly triggers = new Set<string>();
  private deferred = new Set<Element>();
  private readonly recent = new Set<Element>();
  private lastOrigins: Element[] = [];

  constructor(
    private readonly loaded: LoadedProcessor,
    private readonly services: Services,
  ) {
    this.name = loaded.name;
    this.isUniversal = loaded.isUniversal;
    this.incremental = loaded.instance.incremental;
  }

  get supportedOptions(): readonly string[] {
    return this.loaded.instance.supportedOptions ?? [];
  }

  init(): void {
    const { services, name } = this;
    const { instance } = this.loaded;
    const { elements, types, options, reports, edits } = services;
    const filer = new ProcessorFiler(services, name, (file, given) => this.originsOf(file, given));
    Object.assign(instance, {
      filer,
      messager: reports.messager(),
      editor: edits.editor(name),
      elements,
      types,
      options,
    });
    this.call("init", () => instance.init?.());
  }

  process(contents: RoundContents, number: number, processingOver: boolean): void {
    const { table, reports } = this.services;
    if (!(this.isStarted ||= this.isTriggeredBy(contents))) return;
    const { hasErrors } = reports;
    const deferred = [...this.deferred];
    this.deferred = new Set();
    const round = createRound(table, contents, {
      number,
      processingOver,
      errorRaised: () => ((this.hasReadErrors = true), hasErrors),
      deferred,
      offer: (elements, question) => {
        this.questions.add(question);
        for (const element of this.triggers.has(question) ? elements : [])
          this.startingFiles.add(table.fileOf(element));
        for (const element of elements) this.offered.add(element);
        this.recent.clear();
      },
      defer: (element) => this.deferred.add(element),
    });
    table.onRead = (element) => void (this.offered.has(element) && this.recent.add(element));
    this.call("process", () => this.loaded.instance.process(round));
    table.onRead = () => {};
    for (const element of processingOver ? this.deferred : []) {
      const message = `${this.name} waited for the types of '${element.name}' until the last round, and they were never generated. Declare or import them.`;
      reports.add("neverResolved", message, { element });
    }
  }

  /** Whether it asks for other elements than those that start it. What it does for these depends on its being started. */
  get asksMore(): boolean {
    return !this.isUniversal && this.questions.size > this.triggers.size;
  }

  /** The offered element that it has last looked at. */
  get current(): Element | undefined {
    return [...this.recent].at(-1) ?? this.lastOrigins.at(-1);
  }

  private isTriggeredBy(contents: RoundContents): boolean {
    const { annotations } = this.services.table;
    const { isUniversal, instance } = this.loaded;
    const { supportedAnnotations = [], supportedDecorators = [] } = instance;
    const types = [...supportedAnnotations].filter(isAnnotationType);
    for (const type of types) this.triggers.add(`id ${annotations.idOf(type)}`);
    for (const name of supportedDecorators) this.triggers.add(`decorator ${name}`);
    for (const trigger of this.triggers) this.questions.add(trigger);
    return (
      isUniversal ||
      types.some((type) => contents.has(annotations.idOf(type), definitions.of(type).isInherited)) ||
      supportedDecorators.some((name) => contents.decoratedWith(name).length)
    );
  }

  /** Unless they are given, a file comes from the elements that were looked at since the file before it. */
  private originsOf(file: string, given: readonly Element[]): readonly Element[] | undefined {
    const { table, reports } = this.services;
    if (this.recent.size) this.lastOrigins = [...this.recent];
    const origins = given.length ? given : this.lastOrigins;
    // A class and its members count as one.
    const tops = new Set(
      this.incremental === "isolating"
        ? origins.map((element) => topLevelOf(table.view.ts, table.nodeOf(element)))
        : [],
    );
    this.recent.clear();
    if (this.incremental !== "isolating" || tops.size === 1) return origins;
    const problem = tops.size ? `several origins: ${reports.describe(origins.slice(0, 3))}` : "no origin";
    const advice = `Give the one element that it follows from after its content, or declare the processor "aggregating"`;
    reports.add("fileRefused", `${this.name} is "isolating", and '${file}' has ${problem}. ${advice}.`, {
      element: origins[0],
    });
    return undefined;
  }

  private call(method: string, action: () => unknown): void {
    const start = performance.now();
    const result = action();
    this.milliseconds += performance.now() - start;
    if (isPromise(result))
      throw new LoadError(`Its '${method}' returned a promise, but the compiler is synchronous. Remove 'async'.`);
  }
}

const topLevelOf = (ts: ts.Compiler, node: ts.Node) =>
  ts.findAncestor(node, ({ parent }) => !parent || ts.isSourceFile(parent) || ts.isModuleBlock(parent));
