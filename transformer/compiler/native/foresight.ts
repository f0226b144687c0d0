// A processor that reads types asks a dozen small questions for each. They are asked here for all at once, level by level.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import type { Symbol } from "../checker.js";
import type { sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";
import { asNative, type NativeSymbol, type NativeType, type Wrappers } from "./types.js";

/** Object types within object types. */
const MOST_LEVELS = 8;
const FEW = 8;

/** The answers that the client does not keep itself. */
export class Foresight {
  readonly typesOfSymbols = new Map<Symbol, NativeType>();
  readonly typesOfNodes = new Map<ts.Node, NativeType>();
  readonly typeArguments = new Map<sync.Type, readonly sync.Type[]>();
  private readonly met = new Set<sync.Type>();

  constructor(
    private readonly ts: NativeCompiler,
    private readonly wrap: Wrappers,
  ) {}

  /** A question about a type. Once it has been put for a few of the foreseen types, it is put for all that it `suits`. */
  inBulk<R>(
    question: ((type: sync.Type) => R) & { gen: (type: sync.Type) => Generator<unknown, R, never> },
    suits: (type: sync.Type) => boolean,
  ): (type: sync.Type) => R {
    const answers = new Map<sync.Type, R>();
    let count = 0;
    return (type) => {
      if (!answers.has(type) && this.met.has(type) && ++count % FEW === 0) {
        const open = [...this.met].filter((other) => !answers.has(other) && suits(other));
        this.ts.batch(open, question.gen).forEach((answer, index) => answers.set(open[index]!, answer));
      }
      return memo(answers, type, () => question(type));
    };
  }

  members(symbols: readonly Symbol[]): sync.Type[] {
    const fresh = symbols.filter((symbol) => !this.typesOfSymbols.has(symbol)) as NativeSymbol[];
    const types = fresh.length > 1 ? this.wrap.project.checker.getTypeOfSymbol(fresh.map(({ raw }) => raw)) : [];
    types.forEach((type, index) => this.typesOfSymbols.set(fresh[index]!, this.wrap.type(type)));
    return types;
  }

  declarations(nodes: readonly ts.Node[]): void {
    const { ts, wrap } = this;
    const { checker } = wrap.project;
    const fresh = nodes.filter((node) => !this.typesOfNodes.has(node));
    if (fresh.length)
      checker
        .getTypeAtLocation(fresh.map((node) => asNative(node)))
        .forEach((type, index) => this.typesOfNodes.set(fresh[index]!, wrap.type(type)));
    const roots = new Set(nodes.map((node) => this.typesOfNodes.get(node)!.raw));
    let level = [...roots];
    for (let depth = 0; level.length && depth < MOST_LEVELS; depth++) {
      const types = level.filter((type) => !this.met.has(type) && this.met.add(type));
      const lists = types.filter((type) => type.isUnionType() || type.isIntersectionType());
      const references = types.filter((type) => type.isTypeReference());
      const unnamed = types.filter(
        (type) => type.isObjectType() && !type.isTypeReference() && !type.isClassOrInterface(),
      );
      const opened = [...unnamed, ...types.filter((type) => roots.has(type) && type.isClassOrInterface())];
      ts.batch(types, (type) => type.getSymbol.gen());
      ts.batch(types, (type) => type.getAliasSymbol.gen());
      ts.batch(opened, (type) => type.getCallSignatures.gen());
      const parts = ts.batch(lists, (type) => type.getTypes.gen());
      const typeArguments = ts.batch(references, (type) => checker.getTypeArguments.gen(type));
      typeArguments.forEach((list, index) => this.typeArguments.set(references[index]!, list));
      const properties = ts.batch(opened, (type) => type.getProperties.gen());
      level = [...parts.flat(), ...typeArguments.flat(), ...this.members(properties.flat().map(wrap.symbol))];
    }
  }
}
