// The format of what the compiler records. docs/records.md describes it; every later release must read it.

export const FORMAT = 1;

/** The property under which a class, function, enum, namespace or annotation type keeps its metadata. */
export const METADATA_KEY = "@ts-apt";

/** Starts the name of the export under which a module keeps its metadata. */
export const MODULE_METADATA_PREFIX = "__tsApt_";

export type RecordedValue =
  | string
  | number
  | boolean
  | RecordedValue[]
  | { number: string }
  | { bigint: string }
  | { enum: string; value: string | number }
  | { class: number | string }
  | RecordedAnnotation;

export interface RecordedAnnotation {
  /** The index of a link, or the name of a built-in annotation. */
  annotation: number | string;
  /** Only the values that were written: defaults belong to the annotation type. */
  values?: Record<string, RecordedValue>;
}

export interface RecordedType {
  name: string;
  link?: number;
  annotations?: RecordedAnnotation[];
  arguments?: (RecordedType | string)[];
}

export interface RecordedDeclaration {
  kind: string;
  name: string;
  modifiers?: string[];
  annotations?: RecordedAnnotation[];
  members?: RecordedDeclaration[];
  parameters?: RecordedDeclaration[];
  typeParameters?: RecordedDeclaration[];
  overloads?: RecordedDeclaration[];
  interfaces?: RecordedDeclaration[];
  package?: RecordedDeclaration;
  /** Of an interface in `interfaces`: how it is written there, if that says more than its name. */
  type?: RecordedType | string;
  /** The same for what a class extends. */
  superclass?: RecordedType | string;
  /** Of a type parameter. */
  bounds?: (RecordedType | string)[];
  /** An annotation element's default. */
  default?: RecordedValue;
  /** Links to the key of a computed member. */
  key?: number;
  /** Links to the getter and setter of a `#private` member. */
  access?: number;
  /** Links to the class that stands where an interface is expected. */
  link?: number;
  /** Marks an accessor that carries an annotation meant for methods only. */
  method?: boolean;
  /** Marks a type of which only the name was recorded. */
  opaque?: boolean;
  /** A module's exports, which tell it from a barrel that re-exports its metadata. */
  exports?: string[];
  /** Identifies an annotation type among all packages. */
  id?: string;
  /** Marks an annotation type that equals any other object with its `id`. */
  byId?: boolean;
}

export interface MetadataRecord extends RecordedDeclaration {
  "ts-apt": number;
  /** Marks the description that `reflect<T>()` copies into its call. */
  copy?: boolean;
  /** The name of each link. */
  links?: string[];
}

/** A record as JSON, then one function for each link. Nothing is evaluated before the first query. */
export type Metadata = () => [string, ...(() => unknown)[]];

/** Gives what a link points to. */
export type Follow = (link: number | string) => unknown;

export interface Description {
  record: RecordedDeclaration;
  follow: Follow;
}

export const metadataOf = (target: object): Metadata | undefined =>
  Object.hasOwn(target, METADATA_KEY) ? (target as Record<string, Metadata>)[METADATA_KEY] : undefined;

export function open(metadata: Metadata, builtIn: (name: string) => unknown): Description {
  const [json, ...links] = metadata();
  const record = JSON.parse(json) as MetadataRecord;
  if (record["ts-apt"] > FORMAT) {
    throw new Error(`'${record.name}' has metadata of the newer format ${record["ts-apt"]}. Upgrade ts-apt.`);
  }
  const follow: Follow = (link) => {
    const target = typeof link === "string" ? builtIn(link) : links[link]?.();
    if (target === undefined) {
      const name = record.links?.[link as number] ?? link;
      throw new Error(`'${record.name}' needs '${name}', which is not exported or not loaded.`);
    }
    return target;
  };
  return { record, follow };
}
