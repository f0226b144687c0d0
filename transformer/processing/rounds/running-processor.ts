import { isAnnotationType } from "../../../runtime/definition.js";
import { definitions } from "../../../runtime/annotation.js";
import type { Element } from "../api/elements.js";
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
  private isStarted = false;
  private deferred = new Set<Element>();
  private readonly offered = new Set<Element>();
  private readonly recent = new Set<Element>();
  private lastOrigins: Element[] = [];

  constructor(
    private readonly loaded: LoadedProcessor,
    private readonly services: Services,
  ) {
    this.name = loaded.name;
    this.isUniversal = loaded.isUniversal;
  }

  get supportedOptions(): readonly string[] {
    return this.loaded.instance.supportedOptions ?? [];
  }

  init(): void {
    const { services, name } = this;
    const { instance } = this.loaded;
    const { elements, types, options, reports, edits } = services;
    const filer = new ProcessorFiler(services, name, () => this.takeOrigins());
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
    const deferred = [...this.deferred];
    this.deferred = new Set();
    const round = createRound(table, contents, {
      number,
      processingOver,
      errorRaised: reports.hasErrors,
      deferred,
      offer: (elements) => {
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

  private isTriggeredBy(contents: RoundContents): boolean {
    const { annotations } = this.services.table;
    const { isUniversal, instance } = this.loaded;
    const types = [...instance.supportedAnnotations].filter(isAnnotationType);
    return isUniversal || types.some((type) => contents.has(annotations.idOf(type), definitions.of(type).isInherited));
  }

  /** A file comes from the elements that were looked at since the file before it. */
  private takeOrigins(): Element[] {
    if (this.recent.size) this.lastOrigins = [...this.recent];
    this.recent.clear();
    return this.lastOrigins;
  }

  private call(method: string, action: () => unknown): void {
    if (isPromise(action()))
      throw new LoadError(`Its '${method}' returned a promise, but the compiler is synchronous. Remove 'async'.`);
  }
}
