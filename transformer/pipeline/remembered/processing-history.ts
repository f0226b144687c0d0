// Runs the processors with what the last build has kept, until their result is that of a clean build.
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { LIMITS } from "../../model/limits.js";
import type { BodyEdit } from "../../processing/incremental/body-edits.js";
import type { Memory } from "../../processing/incremental/memory.js";
import type { Edits } from "../../processing/incremental/reuse.js";
import type { ProcessingInput, ProcessingResult } from "../../processing/rounds/rounds.js";
import { nameNodeOf, spanOf } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { EditTracker } from "./edit-tracker.js";
import type { Following } from "./ledger.js";

/* eslint-disable @typescript-eslint/no-require-imports -- a project without processors does not pay for them */
const rounds = () => require("../../processing/rounds/rounds.js") as typeof import("../../processing/rounds/rounds.js");
const memories = () =>
  require("../../processing/incremental/memory.js") as typeof import("../../processing/incremental/memory.js");
/* eslint-enable @typescript-eslint/no-require-imports */

/** After this many runs that missed something, all is processed anew. */
const ATTEMPTS = 3;

export class ProcessingHistory {
  private readonly tracker = new EditTracker();
  private memory: Memory | undefined;

  /** `settings` stands for the options. The reader is that of the program with all generated files. */
  run(
    given: ProcessingInput,
    settings: string | undefined,
    initial: Reader,
    following?: Following,
  ): { result: ProcessingResult; reader: Reader } {
    const { memory } = this;
    let input = given;
    // An exception must not leave a memory that the tracker has moved on from.
    this.memory = undefined;
    const [touched, affected] = [new Set<string>(), new Set<string>()];
    const inBodies = new Map<string, BodyEdit>();
    const affect = (fileName: string) => (affected.add(fileName), inBodies.delete(fileName));
    let followed: Reader | undefined;
    const follow = (reader: Reader): Edits | undefined => {
      if (reader === followed) return undefined;
      const found = this.tracker.advance((followed = reader), settings!, following);
      for (const fileName of found.touched) touched.add(fileName);
      for (const fileName of found.affected) affect(fileName);
      return found;
    };
    if (memory) follow(input.reader)!.inBodies.forEach((edit, fileName) => inBodies.set(fileName, edit));
    for (let attempt = 1, run = 1, isClean = !memory; ;) {
      const edits = { touched, affected, inBodies, withDependents: this.tracker.withDependents };
      const result = rounds().runProcessors({ ...input, earlier: isClean ? undefined : { memory: memory!, edits } });
      const reader = complete(input, result, result.hasFailed ? initial : result.reader);
      const isKept = settings !== undefined && (!!result.memory || !isClean);
      const missed = result.missedBy(isKept ? follow(reader) : undefined);
      if (missed.length) {
        isClean = missed === "all" || attempt++ === ATTEMPTS;
        for (const fileName of missed === "all" ? [] : missed) affect(fileName);
        continue;
      }
      const finished = (fileNames: ReadonlySet<string>) =>
        input.change(reader, { texts: new Map(), asked: [...fileNames] });
      const misjudged = hasNewSources(input.reader, reader, result) ? { reader } : result.findMisjudgement(finished);
      if (misjudged && run++ === LIMITS.runs) return { result: unsettled(result, misjudged.node), reader };
      if (misjudged) {
        const generatedBefore = new Set([...input.generatedBefore, ...result.outputs.files.keys()]);
        input = { ...input, reader: misjudged.reader, generatedBefore, doubted: undefined };
        continue;
      }
      this.memory = isKept ? result.memory : undefined;
      return { result, reader };
    }
  }

  save(directory: string): unknown {
    if (!this.memory) return undefined;
    const saved = JSON.stringify({ ...this.tracker.save(directory), memory: memories().saveMemory(this.memory) });
    return [hash(directory + saved), saved];
  }

  /** Names in it are absolute, so it holds only in its place. */
  restore(directory: string, saved: unknown): void {
    const [checksum, json] = (Array.isArray(saved) ? saved : []) as unknown[];
    if (typeof json !== "string" || checksum !== hash(directory + json)) return;
    const state = JSON.parse(json) as { memory: string };
    this.tracker.restore(directory, state);
    this.memory = memories().restoreMemory(state.memory);
  }
}

/** Gives a program the generated sources, and takes away those that are no longer generated. */
function complete(
  input: ProcessingInput,
  { outputs, hasFailed, isComplete }: ProcessingResult,
  reader: Reader,
): Reader {
  const [texts, removed] = [new Map<string, string>(), new Set<string>()];
  for (const fileName of hasFailed ? [] : outputs.pathsToSettle(input.generatedBefore)) {
    const file = outputs.files.get(fileName);
    if (file?.origin !== undefined) texts.set(fileName, file.content as string);
    else if (isComplete && input.generatedBefore.has(fileName)) removed.add(fileName);
  }
  return input.change(reader, { texts, removed });
}

/** Whether the generated files have brought in a file of the user's, which processors have so not seen. */
const hasNewSources = (before: Reader, after: Reader, { outputs }: ProcessingResult) =>
  after.program.fileNames !== before.program.fileNames &&
  after.files.ownNames.some((fileName) => !before.program.sourceOf(fileName) && !outputs.files.has(fileName));

function unsettled(result: ProcessingResult, node: ts.Node | undefined): ProcessingResult {
  const problem = node
    ? "This type is inferred from code that is generated from it. Write the type"
    : "Whether one type is assignable to another depends on code that a processor generates from the answer. Have it ask 'getAllMembers' instead";
  const message = `Generated code still changes after ${LIMITS.runs} runs of the processors, the limit. ${problem}.`;
  const place = node && { fileName: node.getSourceFile().fileName, span: spanOf(nameNodeOf(node) ?? node) };
  const findings = [...result.findings, { code: "tooManyRounds" as const, message, ...place }];
  return { ...result, findings, isComplete: false, isRepeatable: false };
}
