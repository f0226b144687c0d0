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
  /** This round's classes that extend or implement something, wherever they are declared. */
  readonly derivedClasses: readonly Element[];
  /**
   * This round's elements that have the annotation, also by inheritance or inside its container, and those that this
   * processor deferred in the round before. Ordered by file name, then by position.
   */
  getElementsAnnotatedWith(type: AnyAnnotationType): Element[];
  /** The same for any annotation at all. */
  getAnnotatedElements(): Element[];
  /** The same for an ordinary decorator, named as for `elements.getElement`: `"@nestjs/common#Get"`. */
  getElementsDecoratedWith(decorator: string): Element[];
  /** Asks for the element again in the next round, when its types may have been generated. An error in the last. */
  defer(element: Element): void;
}

/** What a processor may say of itself. As abstract members they need no `override`, and through `Partial` none is required. */
declare abstract class Traits {
  /** The annotations that start this processor. With `"*"` it always runs. */
  abstract readonly supportedAnnotations: readonly (AnyAnnotationType | "*")[] | "*";
  /** The ordinary decorators that start it. A processor names these, or annotations, or both. */
  abstract readonly supportedDecorators: readonly string[];
  /**
   * How its outputs depend on the project. Without it, it sees the whole project in every build.
   *
   * - `"isolating"`: each follows from one element, and what is reachable from that. After an edit, it gets only the
   *   elements that the edit can affect.
   * - `"aggregating"`: they follow from all its elements, and what is reachable from those. It runs, on all of them,
   *   only if an edit can affect one.
   */
  abstract readonly incremental: "isolating" | "aggregating";
}

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging -- see Traits */
export interface AbstractProcessor extends Partial<Traits> {}

/**
 * The base class of a processor, which is its file's default export. Each build makes a new instance. It is called
 * from the first round that has one of its annotations, and from then on in every round. If it throws, the build gets
 * one error, and no generated file is changed.
 */
export abstract class AbstractProcessor {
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
