// What a copy may take over from the original, and what its constructor has to work out anew.
import type { AnyAnnotation } from "../../runtime/index.js";
import type { ComputedField, Element } from "../../transformer/processing/api/index.js";
import { isParameter, type Input } from "./creation.js";
import { has, plainNameOf, type Tools } from "./fields.js";
import { lineageOf } from "./state.js";

export class Copying {
  /** Whether a new object is frozen, or may be by a library's class. */
  readonly mayBeFrozen: boolean;
  /** A frozen object is changed through a clone, which can have neither private names nor closures of its own. */
  private readonly isStuck: boolean;
  private readonly freezes: boolean;
  private readonly computed = new Map<string, ComputedField>();

  constructor(
    private readonly tools: Tools,
    private readonly type: Element,
    private readonly inputs: readonly Input[],
  ) {
    const lineage = lineageOf(type);
    const classes = lineage.flatMap(({ element }) => (element?.kind === "class" ? element : []));
    const constructions = classes.map((one) => tools.elements.getConstruction(one));
    for (const construction of constructions.toReversed())
      for (const [name, field] of construction?.computed ?? []) this.computed.set(plainNameOf({ name }), field);
    const hasPrivateNames = classes
      .flatMap(({ enclosedElements }) => enclosedElements)
      .some(
        (member) =>
          !has(member, "static") &&
          (member.name.startsWith("#") || (member.kind === "accessor" && !has(member, "get") && !has(member, "set"))),
      );
    const isClonable =
      !hasPrivateNames &&
      ![...this.computed.values()].some(({ isBound }) => isBound) &&
      !lineage.some(({ element }) => element?.isBuiltIn);
    this.freezes = constructions.some((construction) => construction?.freezes);
    this.mayBeFrozen = isClonable && (this.freezes || constructions.includes(undefined));
    this.isStuck = this.freezes && !isClonable;
  }

  /** Whether generated code can give a new object this value. */
  canSet(input: Input): boolean {
    return isParameter(input) || !this.isStuck || input.element.name.startsWith("#");
  }

  /** Whether a copy takes the original's value. Without `changed`, any input may differ. */
  keeps(input: Input, changed?: Input): boolean {
    if (isParameter(input) || input === changed) return true;
    const { element, type } = input;
    // A `.d.ts` does not show that a field holds a bound method. One that is always there must have been set by its class.
    const isOwnFunction = element.isFromDependency && type.kind === "function";
    if (!this.canSet(input) || isOwnFunction || this.computed.get(input.name)?.isBound) return false;
    return !this.sourcesOf(input).some((source) => !changed || source === changed);
  }

  warn(site: Element, use: AnyAnnotation): void {
    const { type, tools } = this;
    for (const input of this.inputs.filter((one) => !isParameter(one))) {
      const problem = this.problemOf(input);
      if (problem)
        tools.messager.warning(`In a copy of '${type.name}', '${input.element.name}' ${problem}.`, site, use, {
          key: "copy",
        });
    }
  }

  private problemOf(input: Input): string | undefined {
    if (this.computed.get(input.name)?.isBound) return undefined;
    const sources = this.sourcesOf(input);
    const late = sources.find(
      (source) => !isParameter(source) && !this.sourcesOf(source).length && !this.computed.get(source.name)?.isBound,
    );
    if (late && this.computed.get(input.name)!.sources.some((name) => plainNameOf({ name }) === late.name))
      return `cannot follow '${late.element.name}', which is set after the constructor has run. Make it a getter`;
    if (!sources.length)
      return this.canSet(input) ? undefined : "cannot be set, since the object is frozen. Take it in the constructor";
    return this.freezes || has(input.element, "readonly")
      ? undefined
      : "is computed anew, so a value that was assigned to it is lost. Make it read-only, or a getter";
  }

  /** The inputs that a field is computed from, also through other fields. */
  private sourcesOf(input: Input): Input[] {
    const names = new Set([input.name]);
    for (const name of names) {
      const isTaken = this.inputs.some((other) => other.name === name && isParameter(other));
      for (const source of isTaken ? [] : (this.computed.get(name)?.sources ?? []))
        names.add(plainNameOf({ name: source }));
    }
    // A method or a getter may read anything.
    const isOpen = [...names].some((name) => !this.inputs.some((other) => other.name === name));
    return this.inputs.filter((other) => other.name !== input.name && (isOpen || names.has(other.name)));
  }
}
