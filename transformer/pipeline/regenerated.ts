import type * as ts from "../compiler/types.js";
import type { Compilation } from "./compilation.js";

/** What the last build has done to the generated sources on disk. The program that it opened has them as they were. */
export class Regenerated {
  /** Whether one was made or removed, so that the tsconfig now lists other files. */
  hasOtherFiles = false;
  /** Those whose text is another. */
  rewritten: readonly string[] = [];
  private names: readonly string[] | undefined;

  note(opened: ts.Program, { program, processed }: Compilation): void {
    const names = [...processed.generated.keys()].filter((name) => program.sourceOf(name));
    const isOpened = (name: string) => !!opened.sourceOf(name);
    const before = this.names ?? names.filter(isOpened);
    this.hasOtherFiles = before.length !== names.length || before.some((name) => !processed.generated.has(name));
    this.rewritten = names.filter(
      (name) => isOpened(name) && opened.sourceOf(name)!.text !== program.sourceOf(name)!.text,
    );
    this.names = names;
  }
}
