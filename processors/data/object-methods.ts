import type { Element, TypeMirror } from "../../transformer/processing/api/index.js";
import { EqualsAndHashCode, ToString } from "./annotations.js";
import { access, declares, fieldsAlong, lineageOf, type Tools } from "./fields.js";

const imported = ({ filer }: Tools, name: string) => filer.importReference("ts-apt/data", name);
const isOneOf = (type: TypeMirror, ...names: string[]) => type.kind === "primitive" && names.includes(type.toString());

export function addToString(tools: Tools, type: Element): void {
  if (declares(type, "toString")) return;
  const { filer } = tools;
  const parts = fieldsAlong(lineageOf(type), ToString).map((field, index) => {
    const value = access(tools, type, "this", field);
    const text = isOneOf(field.type, "string", "number", "boolean", "bigint")
      ? value
      : `${imported(tools, "textOf")}(${value})`;
    return { label: `${index ? ", " : ""}${field.name.replace(/^#/, "")}=`, text };
  });
  const [first, ...rest] = parts;
  const pieces = [
    filer.literal(`${type.name}(${first?.label ?? ""}`),
    first?.text ?? [],
    rest.map(({ label, text }) => [filer.literal(label), text]),
    '")"',
  ];
  tools.editor.addMethod(type, {
    name: "toString",
    returnType: "string",
    body: `return ${pieces.flat(2).join(" + ")};`,
  });
}

export function addEqualsAndHashCode(tools: Tools, type: Element): void {
  const lineage = lineageOf(type);
  // A superclass that compares itself knows best how, and it alone reaches its #private fields.
  const comparing = lineage.findIndex(
    (base, index) => index > 0 && (base.isAnnotationPresent(EqualsAndHashCode) || declares(base, "equals")),
  );
  const fields = fieldsAlong(comparing < 0 ? lineage : lineage.slice(0, comparing), EqualsAndHashCode);
  const hasBaseHash =
    comparing > 0 &&
    (lineage[comparing]!.isAnnotationPresent(EqualsAndHashCode) || declares(lineage[comparing]!, "hashCode"));
  const [hasEquals, hasHashCode] = [declares(type, "equals"), declares(type, "hashCode")];
  if (hasEquals && !hasHashCode) {
    const message = `'${type.name}' has an 'equals' of its own, with which the generated 'hashCode' may disagree. Write 'hashCode' too.`;
    tools.messager.warning(message, type, type.getAnnotation(EqualsAndHashCode)!, { key: "hashCode" });
  }
  if (!hasEquals) {
    const comparisons = fields.map((field) => {
      const [own, others] = [access(tools, type, "this", field), access(tools, type, "that", field)];
      if (isOneOf(field.type, "string", "boolean", "bigint")) return `${own} === ${others}`;
      // As in Java, NaN equals itself.
      if (isOneOf(field.type, "number"))
        return `(${own} === ${others} || (${own} !== ${own} && ${others} !== ${others}))`;
      return `${imported(tools, "areEqual")}(${own}, ${others})`;
    });
    const body = [
      "if (other === this) return true;",
      `if (!(other instanceof ${tools.filer.valueReference(type)}) || other.constructor !== this.constructor) return false;`,
      ...(comparisons.length ? ["const that = other as this;"] : []),
      `return ${[...(comparing > 0 ? ["super.equals(other)"] : []), ...comparisons].join(" && ") || "true"};`,
    ];
    tools.editor.addMethod(type, {
      name: "equals",
      parameters: [{ name: "other", type: "unknown" }],
      returnType: "boolean",
      body: body.join("\n"),
    });
  }
  if (!hasHashCode) {
    const steps = fields.map((field) => hashStep(tools, field, access(tools, type, "this", field)));
    const body = [`let hash = ${hasBaseHash ? "super.hashCode()" : "1"};`, ...steps, "return hash;"].join("\n");
    tools.editor.addMethod(type, { name: "hashCode", returnType: "number", body });
  }
}

/** The common types are written out: a call through a CommonJS re-export would cost more than the sum itself. */
function hashStep(tools: Tools, { type }: Element, value: string): string {
  // Times 31, in 32-bit arithmetic, and without `Math`, which the user's file may shadow.
  const add = (term: string) => `hash = ((hash << 5) - hash + ${term}) | 0;`;
  if (isOneOf(type, "boolean")) return add(`(${value} ? 1231 : 1237)`);
  const general = `${imported(tools, "hashOf")}(${value})`;
  if (isOneOf(type, "number")) return add(`((${value} | 0) === ${value} ? ${value} : ${general})`);
  if (!isOneOf(type, "string")) return add(general);
  // A field that is declared with `!` may still be unset.
  return `for (let text = ${value} ?? "", index = 0; index < text.length; index++) ${add("text.charCodeAt(index)")}\n${add("1")}`;
}
