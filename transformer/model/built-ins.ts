import { builtInRecord, type BuiltInName } from "../../runtime/built-in-records.js";
import { ElementType, RetentionPolicy } from "../../runtime/enums.js";
import type { Annotation, AnnotationType, EnumValue, ValueType } from "./annotations.js";
import { decodeAnnotation, decodeValue, type ResolveLink } from "./record-values.js";

const constantsOf = (name: string, members: object): EnumValue[] =>
  Object.keys(members).map((value) => ({ kind: "enum", name: `${name}.${value}`, value }));

/** The enums of the built-in annotations. A doc comment needs no import for them. */
export const BUILT_IN_ENUMS: ReadonlyMap<string, EnumValue[]> = new Map([
  ["ElementType", constantsOf("ElementType", ElementType)],
  ["RetentionPolicy", constantsOf("RetentionPolicy", RetentionPolicy)],
]);

const choice = (text: string): ValueType => ({ kind: "choice", text, choices: BUILT_IN_ENUMS.get(text)! });
const arrayOf = (item: ValueType): ValueType => ({ kind: "array", text: `${item.text}[]`, item });
const STRING: ValueType = { kind: "primitive", text: "string" };

const ELEMENT_TYPES: Record<string, ValueType> = {
  "Deprecated.since": STRING,
  "Deprecated.forRemoval": { kind: "primitive", text: "boolean" },
  "Deprecated.reason": STRING,
  "SuppressWarnings.value": arrayOf(STRING),
  "Retention.value": choice("RetentionPolicy"),
  "Target.value": arrayOf(choice("ElementType")),
  "Repeatable.value": { kind: "class", text: "AnyAnnotationType", accepts: (value) => !!value.annotationType },
};

/** The built-in annotation types, from the table that the runtime uses too. */
export class BuiltIns {
  private readonly types = new Map<BuiltInName, AnnotationType>();

  get(name: BuiltInName): AnnotationType {
    const known = this.types.get(name);
    if (known) return known;
    const record = builtInRecord(name);
    const resolve: ResolveLink = (link) => {
      const annotationType = this.get(link as BuiltInName);
      return { kind: "class", reference: annotationType, annotationType };
    };
    let metaAnnotations: Annotation[] | undefined;
    const type: AnnotationType = {
      name,
      id: name,
      builtIn: name,
      handle: undefined,
      elements: record.members!.map((member) => ({
        name: member.name,
        handle: undefined,
        type: ELEMENT_TYPES[`${name}.${member.name}`]!,
        required: member.default === undefined,
        get default() {
          return member.default === undefined ? undefined : decodeValue(member.default, resolve);
        },
      })),
      get metaAnnotations() {
        return (metaAnnotations ??= record.annotations!.map((use) => decodeAnnotation(use, resolve)));
      },
    };
    this.types.set(name, type);
    return type;
  }
}
