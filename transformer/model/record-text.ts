// Records as text: written into emitted files, found there again, and validated.
import { isBuiltInName } from "../../runtime/built-in-records.js";
import { FORMAT } from "../../runtime/record.js";
import type { MetadataRecord, RecordedAnnotation, RecordedValue } from "../../runtime/record.js";
import { LIMITS } from "./limits.js";

/** Where a file record's link leads. Without `path`, the declaration cannot be reached from outside. */
export interface RecordedLink {
  name: string;
  /** Of an annotation type, for `inspect`, which reads no other file. */
  retention?: string;
  /** A module specifier as seen from the file. Without it, `path` starts in the file's own scope. */
  from?: string;
  /** Of an annotation type, in a part. A bundler may rename it, or move it to another file. */
  id?: string;
  path?: string[];
}

export interface RecordedSite {
  kind: string;
  /** From the file to the declaration: `["User", "save", "(0)"]`. */
  path: string[];
  annotations?: RecordedAnnotation[];
  /** Of an annotation type. */
  id?: string;
  defaults?: Record<string, RecordedValue>;
}

/** The record at the end of a `.js` or `.d.ts` file. */
export interface FileRecord {
  "ts-apt": number;
  /** Set on the copy of a top-level declaration's sites that stands before it, where bundlers keep it. */
  part?: true;
  links: RecordedLink[];
  sites: RecordedSite[];
}

export class RecordError extends Error {
  constructor(
    message: string,
    readonly isNewer = false,
  ) {
    super(message);
  }
}

const MARK = "//# ts-apt=";

/** JSON in printable ASCII without `'`, `<` and backticks, which stays text in a comment, in a single-quoted string and in an HTML script element. */
const toSafeJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[^ -&(-;=-_a-~]|\*(?=\/)/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const printFileRecord = (record: FileRecord): string => MARK + toSafeJson(record);

/** The record at the end of an emitted file, if there is one. Throws a `RecordError`. */
export function parseFileRecord(text: string): FileRecord | undefined {
  const start = Math.max(text.lastIndexOf(`\n${MARK}`), text.lastIndexOf(`\r${MARK}`));
  if (start < 0) return undefined;
  const record = recordAt(text, start + 1);
  return record.part ? undefined : record;
}

/** The parts in a declaration file, each with the offset at which its line ends. Throws a `RecordError`. */
export function parseRecordParts(text: string): { part: FileRecord; end: number }[] {
  const lines = text.includes(MARK) ? text.matchAll(/\/\/# ts-apt=\{"ts-apt":\d+,"part":true,.*/g) : [];
  return [...lines].flatMap(({ index, 0: line }) =>
    /(^|[\n\r;}])[ \t]*$/.test(text.slice(Math.max(0, index - 40), index))
      ? { part: recordAt(text, index), end: index + line.length }
      : [],
  );
}

function recordAt(text: string, start: number): FileRecord {
  const record = parseVersioned(/.*/.exec(text.slice(start + MARK.length))![0]);
  const { links, sites } = record;
  expect(Array.isArray(links) && Array.isArray(sites), "it lacks its links or sites");
  for (const link of links as unknown[]) {
    expect(isObject(link) && typeof link.name === "string", "a link has no name");
    expect(link.from === undefined || typeof link.from === "string", "a link's module is not a string");
    expect(link.id === undefined || typeof link.id === "string", "a link's id is not a string");
    expect(link.path === undefined || isStrings(link.path), "a link's path is not a list of names");
  }
  for (const site of sites as unknown[]) {
    expect(isObject(site) && typeof site.kind === "string" && isStrings(site.path), "a site has no kind or path");
    expect(site.kind !== "annotation type" || typeof site.id === "string", "an annotation type has no id");
    checkAnnotations(site.annotations, links.length);
    if (site.defaults !== undefined) checkValues(site.defaults, links.length, 0);
  }
  return record as unknown as FileRecord;
}

/** The string literal in which emitted JavaScript holds RUNTIME metadata. */
export const printMetadataLiteral = (record: MetadataRecord): string =>
  `'${toSafeJson(record).replace(/\\/g, "\\\\")}'`;

/** All RUNTIME metadata in emitted JavaScript. Throws a `RecordError`. */
export function parseMetadataLiterals(text: string): MetadataRecord[] {
  return [...text.matchAll(/\['(\{"ts-apt":[^'\n]*)/g)].map(([, literal]) => {
    const record = parseVersioned(literal!.replace(/\\\\/g, "\\"));
    const links = record.links ?? [];
    expect(isStrings(links), "its links are not names");
    checkDeclaration(record, links.length, 0);
    return record as unknown as MetadataRecord;
  });
}

function parseVersioned(json: string): Record<string, unknown> {
  let record: unknown;
  try {
    record = JSON.parse(json);
  } catch {
    throw new RecordError("it is not valid JSON");
  }
  expect(isObject(record), "it is not an object");
  const version = record["ts-apt"];
  expect(typeof version === "number" && Number.isInteger(version) && version >= 1, "it has no format version");
  if (version > FORMAT) {
    throw new RecordError(`it has format ${version}, and this version of ts-apt reads up to ${FORMAT}`, true);
  }
  return record;
}

function checkDeclaration(declaration: unknown, links: number, depth: number): void {
  expect(depth <= LIMITS.nesting, "it is nested too deeply");
  if (typeof declaration === "string") return;
  expect(isObject(declaration) && typeof declaration.name === "string", "a declaration has no name");
  expect(declaration.modifiers === undefined || isStrings(declaration.modifiers), "modifiers are not words");
  checkAnnotations(declaration.annotations, links);
  if (declaration.default !== undefined) checkValue(declaration.default, links, 0);
  if (declaration.type !== undefined) checkDeclaration(declaration.type, links, depth + 1);
  for (const key of ["members", "parameters", "typeParameters", "overloads", "arguments"]) {
    const parts = declaration[key] ?? [];
    expect(Array.isArray(parts), `'${key}' is not a list`);
    for (const part of parts) checkDeclaration(part, links, depth + 1);
  }
}

function checkAnnotations(annotations: unknown = [], links: number): void {
  expect(Array.isArray(annotations), "annotations are not a list");
  for (const use of annotations) {
    expect(isObject(use) && "annotation" in use, "an annotation has no type");
    checkValue(use, links, 0);
  }
}

function checkValues(values: unknown, links: number, depth: number): void {
  expect(isObject(values), "values are not an object");
  for (const value of Object.values(values)) checkValue(value, links, depth + 1);
}

function checkValue(value: unknown, links: number, depth: number): void {
  expect(depth <= 2 * LIMITS.nesting, "a value is nested too deeply");
  if (["string", "number", "boolean"].includes(typeof value)) return;
  if (Array.isArray(value)) return value.forEach((item) => checkValue(item, links, depth + 1));
  expect(isObject(value), "a value is null");
  const isLink = (link: unknown) =>
    typeof link === "string"
      ? isBuiltInName(link)
      : Number.isInteger(link) && Number(link) >= 0 && Number(link) < links;
  const is = (text: unknown, pattern: RegExp) => typeof text === "string" && pattern.test(text);
  if ("annotation" in value) {
    expect(isLink(value.annotation), "an annotation's link leads nowhere");
    expect(Object.keys(value).length === ("values" in value ? 2 : 1), "an annotation has unknown parts");
    checkValues("values" in value ? value.values : {}, links, depth);
    checkMetaAnnotation(value as unknown as RecordedAnnotation);
  } else if ("enum" in value) {
    expect(
      typeof value.enum === "string" && is(typeof value.value, /^(string|number)$/),
      "an enum value is incomplete",
    );
  } else if ("number" in value) expect(is(value.number, /^(NaN|-0|-?Infinity)$/), "a number is misspelt");
  else if ("bigint" in value) expect(is(value.bigint, /^-?\d+$/), "a bigint is misspelt");
  else expect(isLink(value.class), "a value is of no known kind");
}

/** The compiler acts on these values, so their shape must be right, not only their encoding. */
function checkMetaAnnotation({ annotation, values }: RecordedAnnotation): void {
  const value = values?.value;
  const isEnum = (item: unknown, pattern: RegExp) =>
    isObject(item) && "enum" in item && pattern.test(String(item.value));
  if (annotation === "Retention") expect(isEnum(value, /^(SOURCE|CLASS|RUNTIME)$/), "a retention is unknown");
  if (annotation === "Target") {
    expect(Array.isArray(value) && value.every((item) => isEnum(item, /^[A-Z_]+$/)), "a target is unknown");
  }
}

function expect(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new RecordError(problem);
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const isStrings = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

export const describeRecordError = (error: RecordError, fileName: string): string =>
  error.isNewer
    ? `The ts-apt record in '${fileName}' is too new: ${error.message}. Upgrade ts-apt.`
    : `The ts-apt record in '${fileName}' is damaged: ${error.message}. Rebuild or reinstall that file.`;
