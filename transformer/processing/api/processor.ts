import type { AnyAnnotationType } from "../../../runtime/annotation-types.js";
import type { Editor } from "./editor.js";
import type { Element, Elements } from "./elements.js";
import type { Filer } from "./filer.js";
import type { Messager } from "./messager.js";
import type { Types } from "./types.js";

/**
 * One round. The first holds the project's own files; each later one holds the sources that the round before it
 * generated. After a round that generates none comes the last, which holds no files.
 */
export interface RoundEnvironment {
  /** Counts from 1. */
  readonly number: number;
  /** True in the last round. Sources generated in it are compiled, but not processed. */
  readonly processingOver: boolean;
  /** Whether a processor has reported an error so far. */
  readonly errorRaised: boolean;
  /** The top-level declarations of this round's files. */
  readonly rootElements: readonly Element[];
  /**
   * This round's elements that have the annotation, also by inheritance or inside its container, and those that this
   * processor deferred in the round before. Ordered by file name, then by position.
   */
  getElementsAnnotatedWith(type: AnyAnnotationType): Element[];
  /** The same for any annotation at all. */
  getAnnotatedElements(): Element[];
  /** Asks for the element again in the next round, when its types may have been generated. An error in the last. */
  defer(element: Element): void;
}

/**
 * The base class of a processor, which is its file's default export. Each build makes a new instance. It is called
 * from the first round that has one of its annotations, and from then on in every round. If it throws, the build gets
 * one error, and no generated file is changed.
 */
export abstract class AbstractProcessor {
  /** The annotations that start this processor. With `"*"` it always runs. */
  abstract readonly supportedAnnotations: readonly (AnyAnnotationType | "*")[] | "*";
  /** The keys of `processorOptions` that it reads. A key that no processor names gets a warning. */
  readonly supportedOptions: readonly string[] = [];

  // The compiler sets these after construction, before `init`.
  /** `processorOptions` from tsconfig. */
  declare protected readonly options: Readonly<Record<string, unknown>>;
  declare protected readonly filer: Filer;
  declare protected readonly messager: Messager;
  declare protected readonly editor: Editor;
  declare protected readonly elements: Elements;
  declare protected readonly types: Types;

  /** Called once, before the first round. */
  init(): void {}

  /** Must be synchronous, as the compiler is. */
  abstract process(round: RoundEnvironment): void;
}
