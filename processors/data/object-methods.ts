import type { AnyAnnotationType } from "../../runtime/index.js";
import type { Element, TypeMirror } from "../../transformer/processing/api/index.js";
import { EqualsAndHashCode, ToString } from "./annotations.js";
import { access, declares, freeName, has, useOf, type Tools } from "./fields.js";
import { builtInStateOf, fieldsAlong, lineageOf, type Layer } from "./state.js";

/** A piece of an object's state. */
interface Part {
  readonly label: string;
  /** Undefined where nothing is known of it. */
  readonly type?: TypeMirror | undefined;
  /** The code that reads it. */
  readonly of: (owner: string) => string;
  /** The code that tells whether it is there. */
  readonly isThere?: ((owner: string) => string) | undefined;
  readonly isMasked?: boolean;
}

const imported = ({ filer }: Tools, name: string) => filer.importReference("ts-apt/data", name);
const isOneOf = (type: TypeMirror | undefined, ...names: string[]) =>
  type?.kind === "primitive" && names.includes(type.toString());

/** Those of the first `count` layers. */
function partsOf(
  tools: Tools,
  type: Element,
  annotation: AnyAnnotationType,
  lineage: readonly Layer[],
  count = lineage.length,
): Part[] {
  const fields = fieldsAlong(tools, lineage, annotation, count).map(
    ({ element, type: mirror, isOpaque, isMasked }): Part => {
      const read = (owner: string) => access(tools, type, owner, element);
      const isThere = isOpaque ? (owner: string) => `typeof ${read(owner)} !== "function"` : undefined;
      const of = isThere ? (owner: string) => `(${isThere(owner)} ? ${read(owner)} : undefined)` : read;
      return { label: element.name.replace(/^#/, ""), type: isOpaque ? undefined : mirror, of, isThere, isMasked };
    },
  );
  const { kind, name } = builtInStateOf(lineage.slice(0, count)) ?? {};
  if (kind === "content")
    return [{ label: "content", of: (owner) => `${imported(tools, "contentOf")}(${owner})` }, ...fields];
  if (kind === "none") {
    const message = `'${type.name}' extends '${name}', whose state '@${annotation.name}' cannot see, and leaves out.`;
    tools.messager.warning(message, type, useOf(type, annotation)!, { key: "inheritedState" });
  }
  const isDeclared = (label: string) =>
    lineage.some(({ element }) => element?.kind === "class" && declares(element, label));
  const ofError = (kind === "error" ? ["message", "cause"] : [])
    .filter((label) => !isDeclared(label))
    .map((label): Part => {
      const of = (owner: string) => `(${owner} as { ${label}?: unknown }).${label}`;
      return { label, of, isThere: label === "cause" ? (owner) => `${of(owner)} !== undefined` : undefined };
    });
  return [...ofError, ...fields];
}

/** The names of a numeric enum's members by value, if every number that a type holds is one of them. */
function enumNamesOf({ types }: Tools, root: TypeMirror | undefined): Record<number, string> | undefined {
  const names = new Map<number, string>();
  const visit = (whole: TypeMirror, depth: number): boolean =>
    types.alternativesOf(whole).every((type) => {
      const { value } = type;
      const isCollection =
        type.kind === "array" || type.kind === "tuple" || /^(Readonly)?(Set|Map)$/.test(type.element?.name ?? "");
      if (isCollection) return depth < 4 && type.typeArguments.every((item) => visit(item, depth + 1));
      if (typeof value !== "number")
        return value !== undefined || isOneOf(type, "string", "boolean", "bigint", "null", "undefined");
      const name = type.element?.kind === "enum" ? type.element.enclosedElements[0]?.name : type.element?.name;
      return !!name && (names.get(value) ?? name) === name && !!names.set(value, name);
    });
  return root && visit(root, 0) && names.size ? Object.fromEntries(names) : undefined;
}

export function addToString(tools: Tools, type: Element): void {
  if (declares(type, "toString")) return;
  const { filer } = tools;
  const parts = partsOf(tools, type, ToString, lineageOf(type));
  const isPlain = (part: Part) => part.isMasked || isOneOf(part.type, "string", "number", "boolean", "bigint");
  const textOf = (part: Part) => {
    if (isPlain(part)) return part.isMasked ? `"***"` : part.of("this");
    const names = enumNamesOf(tools, part.type);
    return `${imported(tools, "textOf")}(${part.of("this")}${names ? `, ${filer.literal(names)}` : ""})`;
  };
  const joined = () => {
    const items = parts.map(
      (part) =>
        `${part.isThere ? `${part.isThere("this")} && ` : ""}${filer.literal(`${part.label}=`)} + ${textOf(part)}`,
    );
    return [filer.literal(`${type.name}(`), `[${items.join(", ")}].filter((item$) => item$).join(", ")`];
  };
  const pieces = parts.some(({ isThere }) => isThere)
    ? joined()
    : parts.flatMap((part, index) => [filer.literal(`${index ? ", " : `${type.name}(`}${part.label}=`), textOf(part)]);
  const text = parts.length ? [...pieces, '")"'].join(" + ") : filer.literal(`${type.name}()`);
  const body = `return ${parts.every(isPlain) ? text : `${imported(tools, "printed")}(this, () => ${text})`};`;
  tools.editor.addMethod(type, { name: "toString", returnType: "string", body });
}

/** Whether a layer has a method that `super` can call. */
const implementsMethod = ({ element }: Layer, name: string) =>
  element?.kind === "class" &&
  (!!useOf(element, EqualsAndHashCode) ||
    element.enclosedElements.some(
      (member) =>
        member.name === name && member.kind === "method" && !has(member, "static") && !has(member, "abstract"),
    ));

export function addEqualsAndHashCode(tools: Tools, type: Element): void {
  const lineage = lineageOf(type);
  // A superclass that compares itself knows best how, and it alone reaches its #private fields.
  const comparing = lineage.findIndex((layer, index) => index > 0 && implementsMethod(layer, "equals"));
  const parts = partsOf(tools, type, EqualsAndHashCode, lineage, comparing < 0 ? undefined : comparing);
  const hasBaseHash = comparing > 0 && implementsMethod(lineage[comparing]!, "hashCode");
  const [hasEquals, hasHashCode] = [declares(type, "equals"), declares(type, "hashCode")];
  if (hasEquals !== hasHashCode) {
    const [own, other] = hasEquals ? ["an 'equals'", "'hashCode'"] : ["a 'hashCode'", "'equals'"];
    const message = `'${type.name}' has ${own} of its own, with which the generated ${other} may disagree. Write ${other} too.`;
    tools.messager.warning(message, type, useOf(type, EqualsAndHashCode)!, { key: "hashCode" });
  }
  if (!hasEquals) {
    const comparisons = parts.map(({ type, of }) => {
      const [own, others] = [of("this"), of("that$")];
      if (isOneOf(type, "string", "boolean", "bigint")) return `${own} === ${others}`;
      // As in Java, NaN equals itself.
      if (isOneOf(type, "number")) return `(${own} === ${others} || (${own} !== ${own} && ${others} !== ${others}))`;
      return `${imported(tools, "areEqual")}(${own}, ${others})`;
    });
    const other = freeName(type, "other");
    const body = [
      `if (${other} === this) return true;`,
      `if (!(${other} instanceof ${tools.filer.valueReference(type)}) || ${other}.constructor !== this.constructor) return false;`,
      ...(comparisons.length ? [`const that$ = ${other} as this;`] : []),
      `return ${[...(comparing > 0 ? [`super.equals(${other} as never)`] : []), ...comparisons].join(" && ") || "true"};`,
    ];
    tools.editor.addMethod(type, {
      name: "equals",
      parameters: [{ name: other, type: "unknown" }],
      returnType: "boolean",
      body: body.join("\n"),
    });
  }
  if (!hasHashCode) {
    const steps = parts.map(
      ({ type, of, isThere }) => (isThere ? `if (${isThere("this")}) ` : "") + hashStep(tools, type, of("this")),
    );
    const body = [`let hash = ${hasBaseHash ? "super.hashCode()" : "1"};`, ...steps, "return hash;"].join("\n");
    tools.editor.addMethod(type, { name: "hashCode", returnType: "number", body });
  }
}

/** The common types are written out: a call through a CommonJS re-export would cost more than the sum itself. */
function hashStep(tools: Tools, type: TypeMirror | undefined, value: string): string {
  // Times 31, in 32-bit arithmetic, and without `Math`, which the user's file may shadow.
  const add = (term: string) => `hash = ((hash << 5) - hash + ${term}) | 0;`;
  if (isOneOf(type, "boolean")) return add(`(${value} ? 1231 : 1237)`);
  const general = `${imported(tools, "hashOf")}(${value})`;
  if (isOneOf(type, "number")) return add(`((${value} | 0) === ${value} ? ${value} : ${general})`);
  if (!isOneOf(type, "string")) return add(general);
  // A field that is declared with `!` may still be unset.
  return `for (let text = ${value} ?? "", index = 0; index < text.length; index++) ${add("text.charCodeAt(index)")}\n${add("1")}`;
}
