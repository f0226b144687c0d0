// From a type as it is written to what it demands of a value. What cannot be checked is reported, and lets nothing pass.
import type { Element, Elements, TypeMirror, Types } from "../../../transformer/processing/api/index.js";
import { Schema } from "../annotations.js";
import { CONSTRAINTS, type Demand, type Demands } from "./demands.js";
import { isAbsent, NEVER, primitiveOf } from "./model.js";
import type { Hole, Node, Primitive, Shape } from "./model.js";
import { objectOf } from "./objects.js";

/** A generic type can unfold for ever. */
const MOST_DEPTH = 100;

const INSTANCES =
  /^((Big)?(Int|Uint|Float)\d+(Clamped)?Array|ArrayBuffer|DataView|Buffer|RegExp|URL|URLSearchParams|Blob|File|Error)$/;
const KEYWORDS: Record<string, Shape> = {
  any: { kind: "any" },
  unknown: { kind: "any" },
  never: NEVER.shape,
  object: { kind: "reference" },
  void: { kind: "primitive", type: "undefined" },
};

/** Where a type stands. */
export interface Place {
  /** What a message points at: the nearest member in the file of the schema. */
  readonly site: Element;
  /** For messages: `User.address.zip`. */
  readonly path: string;
  readonly rejects: boolean;
  readonly depth: number;
}

export class Unresolved extends Error {}

interface Member extends Node {
  readonly type: TypeMirror;
  readonly demands: readonly Demand[];
}

export class Shapes {
  /** For messages about a union. */
  readonly places = new Map<Shape, { place: Place; type: TypeMirror }>();
  private readonly known = new Map<string, Shape>();
  private isEndless = false;

  constructor(
    readonly elements: Elements,
    readonly types: Types,
    readonly demands: Demands,
  ) {}

  /** Whether `undefined` or `void` is one of the type's alternatives. */
  acceptsUndefined(type: TypeMirror): boolean {
    return this.types
      .alternativesOf(type)
      .some((one) => one.kind === "primitive" && /^(undefined|void)$/.test(one.toString()));
  }

  refuse({ site, path }: Place, problem: string): Node {
    this.demands.error(`'${path}' cannot be checked: ${problem}.`, site);
    return NEVER;
  }

  /** `inherited` are further elements whose constraints hold. */
  nodeOf(type: TypeMirror, place: Place, inherited: readonly Element[] = [], withoutUndefined = false): Node {
    if (!place.depth) this.isEndless = false;
    const all = this.membersOf(type, place, inherited);
    const nodes = all.map((member) => ({
      shape: member.shape,
      rules: isAbsent(member)
        ? []
        : member.demands.filter((demand) => this.demands.fits(demand, member.shape, member.type)),
    }));
    for (const demand of new Set(
      all.flatMap((member) => (isAbsent(member) || member.shape.kind === "never" ? [] : member.demands)),
    ))
      if (!nodes.some(({ rules }) => rules.includes(demand)) && !this.misfitsAtHome(demand))
        this.demands.reportMisfit(demand, type);
    const members = merged(
      nodes.filter(({ shape }) => shape.kind !== "never" && !(withoutUndefined && primitiveOf(shape) === "undefined")),
    );
    if (members.length < 2) return members[0] ?? NEVER;
    const shape: Shape = { kind: "union", members, name: nameOf(type, place) };
    this.places.set(shape, { place, type });
    return { shape, rules: [] };
  }

  /** Whether a constraint fails to fit the very type that it is written on. That is reported there, schema or not. */
  misfitsAtHome(demand: Demand): boolean {
    const { site, use } = demand;
    if (!CONSTRAINTS.some((type) => use instanceof type)) return false;
    const types = this.types
      .alternativesOf(site.type)
      .filter((one) => one.kind !== "primitive" || !/^(null|undefined|void)$/.test(one.toString()));
    return (
      types.length > 0 &&
      !types.some((type) => {
        const shape = this.outlineOf(type);
        return !shape || shape.kind === "never" || this.demands.fits(demand, shape, type);
      })
    );
  }

  /** Enough of a shape to tell which constraints fit. Undefined if that depends on a type argument. */
  private outlineOf(type: TypeMirror): Shape | undefined {
    const core = type.kind === "intersection" ? (type.parts.find((part) => !this.isObject(part)) ?? type) : type;
    const simple = this.simpleOf(core);
    if (simple || ["type parameter", "other", "unresolved"].includes(core.kind)) return simple;
    if (!this.isObject(core) && core.kind !== "intersection") return { kind: "array", item: NEVER };
    const indexes = this.types
      .indexSignaturesOf(core)
      .map(() => ({ key: NEVER, node: NEVER, acceptsUndefined: false }));
    return {
      kind: "object",
      fields: [],
      indexes,
      memberNames: [],
      rejectsUnknownKeys: false,
      construction: undefined,
      isNamed: false,
    };
  }

  private membersOf(type: TypeMirror, outer: Place, inherited: readonly Element[]): Member[] {
    if (type.kind === "unresolved") throw new Unresolved();
    const trail = [...new Set([...type.trail, ...inherited, ...this.declarationsOf(type)])];
    const place = {
      ...outer,
      rejects: outer.rejects || trail.some((one) => one.getAnnotation(Schema)?.unknownKeys === "reject"),
    };
    const { variants } = type;
    const isPlural = type.kind === "union" || (type.kind === "declared" && type.element?.kind === "enum");
    if (!variants.length && !isPlural) return [this.memberOf(type, place, trail)];
    const alternatives = variants.length ? variants : this.types.alternativesOf(type);
    // An enum with one member is that member, and one with computed members is any number.
    const isWhole =
      !variants.length &&
      alternatives.some((one) => one.key === type.key || (type.kind === "declared" && one.value === undefined));
    return isWhole
      ? [this.memberOf(type, place, trail)]
      : alternatives.flatMap((one) => this.membersOf(one, place, trail));
  }

  private memberOf(type: TypeMirror, place: Place, trail: readonly Element[]): Member {
    const lost = type.isWritten
      ? undefined
      : type.lostTrail.find((element) => !trail.includes(element) && this.demands.on(element).length);
    const problem =
      lost &&
      `its type is inferred or computed, so the constraints of '${lost.qualifiedName}' cannot be followed. Write the type out`;
    const shape = problem ? this.refuse(place, problem).shape : (this.simpleOf(type) ?? this.compositeOf(type, place));
    return { shape, rules: [], type, demands: trail.flatMap((element) => this.demands.on(element)) };
  }

  /** A class or interface, and all above it. */
  private declarationsOf(type: TypeMirror): Element[] {
    const types = new Set([type]);
    const found = new Set<Element>();
    for (const one of types) {
      const element = one.kind === "declared" ? one.element : undefined;
      const isNew = element && !element.isBuiltIn && !found.has(element) && found.add(element);
      for (const above of isNew ? this.types.directSupertypes(one) : one.kind === "intersection" ? one.parts : [])
        types.add(above);
    }
    return [...found];
  }

  private isObject(type: TypeMirror): boolean {
    return type.kind === "object" || (type.kind === "declared" && !type.element?.isBuiltIn && !this.simpleOf(type));
  }

  /** A shape that has no other inside it. */
  private simpleOf(type: TypeMirror): Shape | undefined {
    const { kind, value } = type;
    if (value !== undefined) return { kind: "literal", values: [value] };
    if (kind === "primitive")
      return KEYWORDS[type.toString()] ?? { kind: "primitive", type: type.toString() as Primitive };
    if (kind === "declared") {
      const { name = "", isBuiltIn, fileName = "" } = type.element ?? {};
      if (isBuiltIn && name === "Date") return { kind: "date" };
      return (isBuiltIn || fileName.includes("@types/node/")) && INSTANCES.test(name)
        ? { kind: "instance", global: name }
        : undefined;
    }
    const parts = kind === "other" ? this.types.templatePartsOf(type) : [];
    const holes = parts.flatMap((part) => (typeof part === "string" ? [] : this.holeOf(part)));
    const texts = parts.filter((part) => typeof part === "string");
    return parts.length && holes.length === texts.length - 1 ? { kind: "template", texts, holes } : undefined;
  }

  private holeOf(type: TypeMirror): Hole | [] {
    const text = String(type.parts.find(({ kind }) => kind === "primitive") ?? type).replace(/^any$/, "string");
    const hasConstraints = [...type.trail, ...type.lostTrail].some((element) => this.demands.on(element).length);
    return /^(string|number|bigint)$/.test(text) && !hasConstraints ? (text as Hole) : [];
  }

  private compositeOf(type: TypeMirror, outer: Place): Shape {
    if (type.kind === "intersection") {
      if (type.toString() === "never") return NEVER.shape;
      const [core, other] = type.parts.filter((part) => !this.isObject(part));
      if (core)
        return !other && type.parts.every((part) => part.key === core.key || this.isBrand(part, core))
          ? (this.simpleOf(core) ?? this.compositeOf(core, outer))
          : this.refuse(outer, `'${type.toString()}' joins types that no one test can tell`).shape;
    }
    if (outer.depth > MOST_DEPTH && !this.isEndless)
      this.refuse({ ...outer, path: outer.path.split(/[.[]/)[0]! }, "its type unfolds without end");
    if ((this.isEndless ||= outer.depth > MOST_DEPTH)) return NEVER.shape;
    const key = `${outer.rejects} ${type.writtenKey}`;
    const known = this.known.get(key);
    if (known) return known;
    // A type that contains itself meets this object while it is still being filled.
    const shape = { ...(this.outlineOf(type) ?? NEVER.shape), name: nameOf(type, outer) };
    if (type.kind === "declared" && /^(Readonly)?(Set|Map)$/.test(type.element?.name ?? "") && type.element!.isBuiltIn)
      Object.assign(shape, { kind: type.element!.name.endsWith("Set") ? "set" : "map" });
    this.known.set(key, shape);
    return Object.assign(shape, this.contentOf(type, { ...outer, depth: outer.depth + 1 }));
  }

  /** An object type that only marks another, and has nothing at run time. */
  private isBrand(part: TypeMirror, core: TypeMirror): boolean {
    const isPrimitive = core.kind === "primitive" || core.kind === "literal" || core.kind === "other";
    const isMark = (name: string) =>
      isPrimitive ? !(name in String.prototype || name in Number.prototype) : /^_|brand/i.test(name);
    return this.types.propertiesOf(part).every(({ name }) => isMark(name));
  }

  private contentOf(type: TypeMirror, place: Place): Shape {
    const inner = (item: TypeMirror, step: string, withoutUndefined = false) =>
      this.nodeOf(item, { ...place, path: place.path + step }, [], withoutUndefined);
    const { kind, element } = type;
    if (kind === "array") return { kind, item: inner(type.typeArguments[0]!, "[]") };
    if (kind === "tuple") {
      const items = this.types.tupleItemsOf(type);
      return {
        kind,
        items: items.map(({ type, isOptional, isRest }, index) => ({
          node: inner(type, `[${index}]`, isOptional),
          isOptional,
          isRest,
        })),
      };
    }
    const builtIn = kind === "declared" && element?.isBuiltIn ? element.name.replace(/^Readonly/, "") : undefined;
    if (builtIn === "Set") return { kind: "set", item: inner(type.typeArguments[0]!, "[]") };
    if (builtIn === "Map")
      return { kind: "map", key: inner(type.typeArguments[0]!, "[key]"), item: inner(type.typeArguments[1]!, "[]") };
    if (kind === "intersection" || (this.isObject(type) && element?.kind !== "enum"))
      return objectOf(this, type, place);
    const reason =
      kind === "function"
        ? "no test can tell what a function takes and returns"
        : `no test can tell a '${type.toString()}'`;
    return this.refuse(place, `${reason}. Leave it out with Omit, or make it 'unknown'`).shape;
  }
}

/** For generated functions. */
function nameOf(type: TypeMirror, { path }: Place): string {
  const own = type.kind === "declared" ? type.element : type.aliases.find(({ isBuiltIn }) => !isBuiltIn);
  const words =
    own && !own.isBuiltIn
      ? [own.name]
      : path
          .replaceAll("[]", ".item")
          .match(/[\p{ID_Continue}$]+/gu)!
          .slice(-3);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** Makes one member of the literals that have the same type and rules. */
function merged(nodes: readonly Node[]): Node[] {
  const members: Node[] = [];
  for (const node of nodes) {
    const { shape, rules } = node;
    const isAlike = (other: Node) =>
      (other.shape === shape ||
        (other.shape.kind === shape.kind &&
          shape.kind !== "template" &&
          primitiveOf(shape) &&
          primitiveOf(other.shape) === primitiveOf(shape))) &&
      other.rules.length === rules.length &&
      other.rules.every((rule) => rules.includes(rule));
    const index = members.findIndex(isAlike);
    const other = members[index]?.shape;
    if (!other) members.push(node);
    else if (other.kind === "literal" && shape.kind === "literal")
      members[index] = { rules, shape: { kind: "literal", values: [...new Set([...other.values, ...shape.values])] } };
  }
  return members;
}
