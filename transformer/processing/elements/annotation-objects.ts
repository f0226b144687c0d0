import type { AnyAnnotation, AnyAnnotationType } from "../../../runtime/annotation-types.js";
import { createAnnotationType, definitions, instances } from "../../../runtime/annotation.js";
import { isAnnotationType } from "../../../runtime/definition.js";
import { FORMAT, METADATA_KEY, metadataOf, type Metadata } from "../../../runtime/record.js";
import type * as ts from "../../compiler/types.js";
import type { Annotation, AnnotationType, Reference } from "../../model/annotations.js";
import { memo } from "../../model/memo.js";
import { encodeAnnotation, encodeValue } from "../../model/record-values.js";
import { symbolOf } from "../../read/nodes.js";

/** Turns the model's annotations into the objects that reflection gives, so that both share one set of queries. */
export class AnnotationObjects {
  private readonly types = new Map<string, AnyAnnotationType>();
  private readonly models = new Map<string, AnnotationType>();
  private readonly sources = new WeakMap<object, Annotation>();

  /** `standIn` gives what takes the place of a class. */
  constructor(private readonly standIn: (declaration: ts.Node | undefined, name: string) => object) {}

  instanceOf(annotation: Annotation): AnyAnnotation {
    const links: Reference[] = [];
    const recorded = encodeAnnotation(annotation, (reference) => links.push(reference) - 1);
    const instance = instances.fromRecord(recorded, (link) =>
      typeof link === "string"
        ? definitions.builtIn(link as NonNullable<AnnotationType["builtIn"]>)
        : this.follow(links[link]!),
    );
    this.sources.set(instance, annotation);
    return instance;
  }

  /** The model behind an object that `instanceOf` made. */
  sourceOf(instance: AnyAnnotation): Annotation | undefined {
    return this.sources.get(instance);
  }

  /** Completes an annotation type that a processor imported from source, where it was built without the plugin. */
  adopt(type: AnyAnnotationType, model: AnnotationType | undefined, name: string): void {
    const unused: Metadata = () => [
      JSON.stringify({ "ts-apt": FORMAT, kind: "annotation", name, id: `unused#${name}` }),
    ];
    Object.defineProperty(type, METADATA_KEY, { value: model ? this.metadataOf(model) : unused });
    if (model && !this.types.has(model.id)) this.types.set(model.id, type);
  }

  idOf(type: AnyAnnotationType): string {
    if (!isAnnotationType(type)) throw new TypeError(`Expected an annotation type, but got ${String(type)}.`);
    if (!metadataOf(type))
      throw new TypeError(
        "An annotation type cannot be identified: its module does not export it, or was compiled without ts-apt.",
      );
    return definitions.of(type).record.id!;
  }

  /** Known once a processor has imported the type from source, or has met a use of it. */
  modelOf(type: AnyAnnotationType): AnnotationType | undefined {
    return this.models.get(this.idOf(type));
  }

  private follow(reference: Reference): object {
    if (!("id" in reference)) return this.standIn(symbolOf(reference)?.valueDeclaration, reference.name);
    const model = reference as AnnotationType;
    return memo(this.types, model.id, () => createAnnotationType(this.metadataOf(model)));
  }

  private metadataOf(model: AnnotationType): Metadata {
    this.models.set(model.id, model);
    return () => {
      const links: Reference[] = [];
      const link = (reference: Reference) => links.push(reference) - 1;
      const members = model.elements.map(({ name, type, default: value }) => ({
        kind: "element",
        name,
        type: type.text,
        // An element with an error in its declaration has been reported; it must not stop a processor as well.
        default: value === undefined ? "" : encodeValue(value, link),
      }));
      const annotations = model.metaAnnotations.map((annotation) => encodeAnnotation(annotation, link));
      const record = {
        "ts-apt": FORMAT,
        kind: "annotation",
        name: model.name,
        id: model.id,
        byId: true,
        annotations,
        members,
      };
      return [JSON.stringify(record), ...links.map((reference) => () => this.follow(reference))];
    };
  }
}
