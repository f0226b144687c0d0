// An added member as text: for the class, and for the declarations that editors read.
import { asKey } from "../../model/spelling.js";
import type { AccessorSpec, FieldSpec, MethodSpec, SignatureSpec } from "../api/editor.js";
import type { AddedMember } from "../api/elements.js";

export interface MemberText {
  readonly description: Omit<AddedMember, "processor">;
  readonly name: string;
  readonly isStatic: boolean;
  readonly implementation: string;
  /** Members of an interface, or of a namespace if static. None for a private member. */
  readonly declarations: readonly string[];
}

type Spec = MethodSpec | AccessorSpec | FieldSpec;

const docOf = ({ doc }: Spec) => (doc ? `/** ${doc.replace(/\*\//g, "*\\/")} */\n` : "");
const modifiersOf = (spec: Spec) => (spec.private ? "private " : "") + (spec.static ? "static " : "");

function signatureOf({ typeParameters = [], parameters = [], returnType }: SignatureSpec): string {
  const list = parameters.map(
    ({ name, type, optional, rest }) => `${rest ? "..." : ""}${name}${optional ? "?" : ""}: ${type}`,
  );
  return `${typeParameters.length ? `<${typeParameters.join(", ")}>` : ""}(${list.join(", ")}): ${returnType}`;
}

function textOf(kind: AddedMember["kind"], spec: Spec, implementation: string[], declarations: string[]): MemberText {
  const all: Partial<MethodSpec & AccessorSpec & FieldSpec> = spec;
  const { typeParameters = [], parameters = [], type, returnType } = all;
  const words = ["private", "static", "readonly", "async", "get", "set"] as const;
  const modifiers = words.filter((word) => all[word] || all[word] === "");
  return {
    description: { kind, name: spec.name, modifiers, typeParameters, parameters, type, returnType },
    name: spec.name,
    isStatic: !!spec.static,
    implementation: docOf(spec) + implementation.map((member) => modifiersOf(spec) + member).join("\n"),
    declarations: spec.private ? [] : declarations.map((member, index) => (index ? "" : docOf(spec)) + member),
  };
}

function requireStrings(spec: object, ...keys: string[]): void {
  const missing = keys.find((key) => typeof (spec as Record<string, unknown> | undefined)?.[key] !== "string");
  if (missing) throw new TypeError(`An added member needs '${missing}' as a string.`);
}

export function methodText(spec: MethodSpec): MemberText {
  requireStrings(spec, "name", "returnType", "body");
  const key = asKey(spec.name);
  const overloads = (spec.overloads ?? []).map((overload) => `${key}${signatureOf(overload)};`);
  const visible = overloads.length ? overloads : [`${key}${signatureOf(spec)};`];
  const implementation = `${spec.async ? "async " : ""}${key}${signatureOf(spec)} {\n${spec.body}\n}`;
  return textOf(
    "method",
    spec,
    [...overloads, implementation],
    spec.static ? visible.map((member) => `function ${member}`) : visible,
  );
}

export function accessorText(spec: AccessorSpec): MemberText {
  requireStrings(spec, "name", "type", spec.set === undefined ? "get" : "set");
  const key = asKey(spec.name);
  const halves = [
    [`get ${key}(): ${spec.type}`, spec.get],
    [`set ${key}(value: ${spec.type})`, spec.set],
  ].filter(([, body]) => body !== undefined);
  const declarations = spec.static
    ? [`${spec.set === undefined ? "const" : "let"} ${key}: ${spec.type};`]
    : halves.map(([head]) => `${head};`);
  return textOf(
    "accessor",
    spec,
    halves.map(([head, body]) => `${head} {\n${body}\n}`),
    declarations,
  );
}

export function fieldText(spec: FieldSpec): MemberText {
  requireStrings(spec, "name", "type", "initializer");
  const typed = `${asKey(spec.name)}: ${spec.type}`;
  const readonly = spec.readonly ? "readonly " : "";
  const declaration = spec.static ? `${spec.readonly ? "const" : "let"} ${typed};` : `${readonly}${typed};`;
  return textOf("field", spec, [`${readonly}${typed} = ${spec.initializer};`], [declaration]);
}
