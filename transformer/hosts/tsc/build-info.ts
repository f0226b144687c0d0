// What ts-apt keeps in tsc's `.tsbuildinfo`, and what `ts-apt build` makes of that before tsc reads it.
import { Inputs, type SavedInputs } from "../../pipeline/remembered/inputs.js";
import { Outputs, type SavedOutputs } from "../../pipeline/remembered/outputs.js";

export interface Saved {
  readonly outputs?: SavedOutputs;
  readonly repairs?: [sourceName: string, count: number][];
  /** Under `-b`, which goes by the listed files alone: all else that the result follows from. */
  readonly inputs?: SavedInputs;
  /** Whether tsc itself has left the project unchecked. */
  readonly isUnchecked?: boolean;
}

export const BUILD_INFO_KEY = "tsApt";

function parse(text: string | undefined): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text ?? "") as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

const pairsIn = <T>(list: T[] | undefined) =>
  Array.isArray(list)
    ? list.filter((pair) => Array.isArray(pair) && typeof pair[0] === "string" && pair[1])
    : undefined;

/** Whatever cannot be understood is only a cache miss. */
function savedIn(info: Record<string, unknown> | undefined): Saved {
  const saved = (info?.[BUILD_INFO_KEY] ?? {}) as Saved;
  return { ...saved, outputs: pairsIn(saved.outputs), repairs: pairsIn(saved.repairs), inputs: pairsIn(saved.inputs) };
}

export const readSaved = (text: string | undefined): Saved => savedIn(parse(text));

/** Undefined for any other file. A `.tsbuildinfo` can have any name. */
export function buildInfoIn(text: string | undefined, version: string): Record<string, unknown> | undefined {
  const info = text && /^\{"(fileNames|root)":\[/.test(text) ? parse(text) : undefined;
  return info?.version === version ? info : undefined;
}

/** The text to show tsc, if any. */
export function reviewed(info: Record<string, unknown>, isBuild: boolean): string | undefined {
  // A compiler without ts-apt has left it.
  if (!info[BUILD_INFO_KEY]) return undefined;
  if (!isBuild) return JSON.stringify(info);
  const { inputs, outputs, isUnchecked } = savedIn(info);
  const stands = inputs && !new Inputs(inputs).changes().length && !new Outputs(outputs).damaged().length;
  if (isUnchecked) return stands ? JSON.stringify(info) : undefined;
  // A project that seems to have had errors is not skipped, and its file is written anew.
  return JSON.stringify({ ...info, checkPending: undefined, ...(!stands && { errors: true }) });
}
