import type { AnyAnnotationType } from "./annotation-types.js";
import { builtInRecord, isBuiltInName, type BuiltInName } from "./built-in-records.js";
import { missingPlugin } from "./missing-plugin.js";
import { FORMAT, metadataOf, open, type Description, type Metadata } from "./record.js";

/** What the metadata of an annotation type says about it. */
export interface Definition extends Description {
  isRuntime: boolean;
  isInherited: boolean;
  container(): AnyAnnotationType | undefined;
}

/** Reads metadata, with built-in annotations resolved by `builtIn`. */
export class Definitions {
  readonly #definitions = new WeakMap<object, Definition>();
  readonly #builtIns = new Map<string, AnyAnnotationType>();

  constructor(private readonly create: (metadata: Metadata) => AnyAnnotationType) {}

  builtIn(name: BuiltInName): AnyAnnotationType {
    let type = this.#builtIns.get(name);
    if (!type) {
      type = this.create(() => [JSON.stringify({ "ts-apt": FORMAT, ...builtInRecord(name) })]);
      this.#builtIns.set(name, type);
    }
    return type;
  }

  open(metadata: Metadata): Description {
    return open(metadata, (name) => (isBuiltInName(name) ? this.builtIn(name) : undefined));
  }

  of(type: AnyAnnotationType): Definition {
    let definition = this.#definitions.get(type);
    if (!definition) this.#definitions.set(type, (definition = this.#read(type)));
    return definition;
  }

  same(a: AnyAnnotationType, b: AnyAnnotationType | undefined): boolean {
    if (a === b || !b) return a === b;
    const first = this.of(a).record;
    const second = this.of(b).record;
    return first.id === second.id && !!(first.byId || second.byId);
  }

  #read(type: AnyAnnotationType): Definition {
    if (!isAnnotationType(type)) throw new TypeError("Expected an annotation type.");
    const metadata = metadataOf(type);
    if (!metadata) throw missingPlugin();
    const { record, follow } = this.open(metadata);
    const meta = (name: BuiltInName) => record.annotations?.find((use) => use.annotation === name);
    const container = meta("Repeatable")?.values?.value as { class: number | string } | undefined;
    return {
      record,
      follow,
      isRuntime: (meta("Retention")?.values?.value as { value: string } | undefined)?.value === "RUNTIME",
      isInherited: !!meta("Inherited"),
      container: () =>
        container && container.class !== "Repeatable" ? (follow(container.class) as AnyAnnotationType) : undefined,
    };
  }
}

export const ANNOTATION_TYPE = Symbol.for("ts-apt.annotationType");

export const isAnnotationType = (value: unknown): value is AnyAnnotationType =>
  typeof value === "function" && Object.hasOwn(value, ANNOTATION_TYPE);
