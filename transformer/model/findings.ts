/** docs/diagnostics.md explains each code. A code never changes its meaning. */
export const CODES = {
  overridesNothing: 71001,
  narrowedParameter: 71002,
  notFunctional: 71003,
  unsafeVarargsTarget: 71004,

  wrongTarget: 71100,
  misplaced: 71101,
  repeated: 71102,
  notAnAnnotationType: 71103,
  malformedUse: 71104,
  unknownElement: 71105,
  repeatedElement: 71106,
  missingElement: 71107,
  wrongValueType: 71108,
  notConstant: 71109,
  unreachableFromMetadata: 71110,
  tooLarge: 71111,

  malformedDeclaration: 71200,
  invalidElement: 71201,
  invalidElementType: 71202,
  annotationCycle: 71203,
  repeatedTarget: 71204,
  invalidContainer: 71205,
  unreflectableType: 71206,

  deprecation: 71300,
  removal: 71301,
  retention: 71302,
  unchecked: 71303,
  rawtypes: 71304,
  cast: 71305,
  overrides: 71306,
  "dep-ann": 71307,
  finally: 71308,
  varargs: 71309,
  unused: 71310,
  fallthrough: 71311,
  misspeltKey: 71320,
  notImported: 71321,

  processorError: 71400,
  processorWarning: 71401,
  processorNote: 71402,
  processorNotLoaded: 71403,
  processorFailed: 71404,
  tooManyRounds: 71405,
  fileRefused: 71406,
  editRefused: 71407,
  neverResolved: 71408,

  invalidOption: 71900,
  unsupportedSetUp: 71901,
  damagedRecord: 71902,
  newerRecord: 71903,
  internalFailure: 71999,
} as const;

export type CodeName = keyof typeof CODES;
export type Severity = "error" | "warning" | "note";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An edit that an editor can offer. */
export interface Fix {
  readonly description: string;
  readonly span: Span;
  readonly text: string;
}

/** A diagnostic within a file that the context gives. */
export interface Finding {
  readonly code: CodeName;
  readonly message: string;
  readonly span: Span;
  /** An error unless given. */
  readonly severity?: Severity;
  /** The key with which `@SuppressWarnings` silences it. */
  readonly key?: string;
  readonly fix?: Fix;
}

/** A diagnostic of the project as a whole, or of a file that it names. */
export interface ProjectFinding extends Omit<Finding, "span"> {
  readonly fileName?: string;
  readonly span?: Span;
}

export const contains = (span: Span, position: number): boolean => span.start <= position && position < span.end;

export const isError = (finding: { severity?: Severity }): boolean => (finding.severity ?? "error") === "error";

export function internalFailure(error: unknown, where: string): Omit<Finding, "span"> {
  const { message = String(error), stack = "" } = (error ?? {}) as Partial<Error>;
  const place = /transformer[/\\]([\w./\\-]+\.js:\d+)/.exec(stack)?.[1];
  return {
    code: "internalFailure",
    message: `ts-apt failed in ${where}: ${message}${place ? ` (at ${place})` : ""}. This is a fault of ts-apt; please report it.`,
  };
}
