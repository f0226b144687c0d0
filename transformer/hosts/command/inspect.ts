import type {
  MetadataRecord,
  RecordedAnnotation,
  RecordedDeclaration,
  RecordedType,
  RecordedValue,
} from "../../../runtime/record.js";
import { readTextFile } from "../../compiler/text-file.js";
import {
  describeRecordError,
  parseFileRecord,
  parseMetadataLiterals,
  parseRecordParts,
  RecordError,
  type FileRecord,
} from "../../model/record-text.js";

interface Listed {
  readonly name: string;
  readonly retention: "CLASS" | "RUNTIME";
  /** Whether `reflect` sees it. */
  readonly visibility: "visible" | "invisible";
  /** As they were written, in the record's encoding, with names in place of links. */
  readonly values: Record<string, unknown>;
  readonly text: string;
}

interface Listing {
  readonly kind: string;
  readonly name: string;
  readonly annotations: Listed[];
}

type Names = (link: number | string) => string;

/** Lists what emitted files record, as text or JSON. Nothing in them is run. */
export function inspect(fileNames: readonly string[], asJson: boolean): string {
  const files = fileNames.map((file) => ({ file, declarations: listingsOf(file) }));
  if (asJson) return JSON.stringify(files.length === 1 ? files[0] : files, null, 2);
  return files
    .flatMap(({ file, declarations }) => [
      declarations.length ? file : `${file}: no annotations are recorded`,
      ...declarations.flatMap(({ kind, name, annotations }) => [
        `  ${kind} ${name}`.trimEnd(),
        ...annotations.map(({ visibility, text }) => `    ${visibility.padEnd(9)} ${text}`),
      ]),
    ])
    .join("\n");
}

function listingsOf(fileName: string): Listing[] {
  const { text } = readTextFile(fileName);
  const isDeclarations = /\.d\.[cm]?ts$/.test(fileName);
  if (!isDeclarations && !/\.[cm]?jsx?$/.test(fileName))
    throw new Error(`'${fileName}' is not an emitted file. Give a .js or .d.ts file.`);
  const listings = new Map<string, Listing>();
  const add = (kind: string, name: string, annotations: Listed[]) => {
    if (!annotations.length) return;
    const key = JSON.stringify([kind.replace("parameter property", "field"), name]);
    listings.set(key, { kind, name, annotations: [...(listings.get(key)?.annotations ?? []), ...annotations] });
  };
  try {
    for (const record of isDeclarations ? [] : parseMetadataLiterals(text)) addMetadata(record, add);
    // A bundler of declarations keeps only the parts.
    const whole = parseFileRecord(text);
    for (const record of whole ? [whole] : parseRecordParts(text).map(({ part }) => part)) addSites(record, add);
  } catch (error) {
    throw error instanceof RecordError ? new Error(describeRecordError(error, fileName)) : error;
  }
  // The two kinds of records are read apart, and a declaration should still come before its members.
  const ordered: Listing[] = [];
  for (const listing of listings.values()) {
    const index = ordered.findIndex(
      ({ name }) => name.startsWith(listing.name) && /^[.(<:#]/.test(name.slice(listing.name.length)),
    );
    ordered.splice(index < 0 ? ordered.length : index, 0, listing);
  }
  return ordered;
}

function addSites({ links, sites }: FileRecord, add: Parameters<typeof addMetadata>[1]): void {
  const names: Names = (link) => (typeof link === "string" ? link : links[link]!.name);
  const isRuntime = ({ annotation }: RecordedAnnotation) =>
    typeof annotation === "string" || links[annotation]!.retention === "RUNTIME";
  for (const { kind, path, annotations = [] } of sites) {
    add(
      kind,
      path.reduce((name, step) => (!name || /^([(<:]|#\d)/.test(step) ? name + step : `${name}.${step}`), ""),
      annotations.map((use) => list(use, names, isRuntime(use))),
    );
  }
}

function addMetadata(record: MetadataRecord, add: (kind: string, name: string, annotations: Listed[]) => void): void {
  const names: Names = (link) => (typeof link === "string" ? link : record.links![link]!);
  const addOwn = (kind: string, name: string, { annotations = [] }: { annotations?: RecordedAnnotation[] }) =>
    add(
      kind,
      name,
      annotations.map((use) => list(use, names, true)),
    );
  const addType = (name: string, type: RecordedType | string | undefined) => {
    if (typeof type !== "object") return;
    addOwn("type", name, type);
    type.arguments?.forEach((argument, index) => addType(`${name}:${index}`, argument));
  };
  const visit = (declaration: RecordedDeclaration, name: string) => {
    const { kind, members = [], parameters = [], typeParameters = [] } = declaration;
    addOwn({ annotation: "annotation type", element: "field" }[kind] ?? kind, name, declaration);
    addType(`${name}:0`, declaration.type);
    for (const parameter of typeParameters) visit(parameter, `${name}<${parameter.name}>`);
    parameters.forEach((parameter, index) => visit(parameter, `${name}(${index})`));
    for (const member of members) {
      const step = kind === "class" && member.modifiers?.includes("static") ? `static ${member.name}` : member.name;
      visit(member, name ? `${name}.${step}` : step);
    }
  };
  // The copy that `reflect<T>()` makes of a type belongs to the file that declares it.
  if (!record.copy) visit(record, record.kind === "module" ? "" : record.name);
}

function list(use: RecordedAnnotation, names: Names, isRuntime: boolean): Listed {
  const { annotation: name, values } = plain(use, names) as { annotation: string; values: Record<string, unknown> };
  return {
    name,
    retention: isRuntime ? "RUNTIME" : "CLASS",
    visibility: isRuntime ? "visible" : "invisible",
    values,
    text: show(use, names),
  };
}

function plain(value: RecordedValue, names: Names): unknown {
  if (Array.isArray(value)) return value.map((item) => plain(item, names));
  if (typeof value !== "object") return value;
  if ("class" in value) return { class: names(value.class) };
  if (!("annotation" in value)) return value;
  return {
    annotation: names(value.annotation),
    values: Object.fromEntries(Object.entries(value.values ?? {}).map(([key, item]) => [key, plain(item, names)])),
  };
}

/** As reflection prints it, but with only the values that were written. */
function show(value: RecordedValue, names: Names): string {
  if (Array.isArray(value)) return `{${value.map((item) => show(item, names)).join(", ")}}`;
  if (typeof value !== "object") return JSON.stringify(value);
  if ("enum" in value) return value.enum;
  if ("number" in value) return value.number;
  if ("bigint" in value) return `${value.bigint}n`;
  if ("class" in value) return `${names(value.class)}.class`;
  return `@${names(value.annotation)}(${Object.entries(value.values ?? {})
    .map(([key, item]) => `${key}=${show(item, names)}`)
    .join(", ")})`;
}
