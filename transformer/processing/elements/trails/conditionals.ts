// Which way a conditional type goes. The checker decides wherever it knows both sides; in doubt, the trail is lost.
import type * as ts from "../../../compiler/types.js";
import { walk } from "../../../read/nodes.js";
import { binding, carrying, lostAt } from "./form.js";
import type { Atom, Branch, Form, Lazy, Scope } from "./form.js";
import { indexedOf, variableAt } from "./operators.js";
import type { Trails } from "./trails.js";

type Verdict = boolean | undefined;

const all = (verdicts: Verdict[]): Verdict =>
  verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
const any = (verdicts: Verdict[]): Verdict =>
  verdicts.includes(true) ? true : verdicts.includes(undefined) ? undefined : false;

export function conditionalOf(trails: Trails, node: ts.ConditionalTypeNode, outer: Scope): Form {
  const { ts } = trails.reader;
  let [subject, pattern]: ts.Node[] = [node.checkType, node.extendsType];
  const name = variableAt(trails, node.checkType, outer);
  // `[T] extends [U]` is how a union is kept whole.
  if ([subject, pattern].every((side) => ts.isTupleTypeNode(side!) && side.elements.length === 1))
    [subject, pattern] = [subject, pattern].map((side) => (side as ts.TupleTypeNode).elements[0]!);
  const checked = trails.alignment.split(trails.of(subject!, outer));
  const decide = (branches: Form, scope: Scope): Form => {
    const match = new Match(trails, scope);
    const verdict = all(branches.map((branch) => match.test(branch, pattern!)));
    if (verdict === undefined) return lostAt({ node, scope });
    const result = verdict ? trails.of(node.trueType, match.scope) : trails.of(node.falseType, scope);
    const [only, other] = branches;
    // A list that is made anew from a list, item by item, keeps what was said of it.
    const isRemade = (branch: Branch) =>
      only && !other && containerOf(trails, only) && containerOf(trails, only) === containerOf(trails, branch);
    return result.flatMap((branch) => (isRemade(branch) ? carrying([branch], only!.marks) : [branch]));
  };
  return name === undefined
    ? decide(checked, outer)
    : checked.flatMap((branch) => decide([branch], binding(outer, name, [branch])));
}

/** The same for a collection and its read-only form. */
function containerOf({ alignment }: Trails, branch: Branch): string | undefined {
  const [atom] = alignment.atomsOf(branch);
  return atom?.kind === "declared"
    ? atom.typeArguments.length
      ? familyOf(atom.symbol)
      : undefined
    : atom?.kind === "array"
      ? "Array"
      : undefined;
}

const familyOf = ({ name }: ts.Symbol) => name.replace(/^Readonly(?=Map$|Set$)|(?<=^Promise)Like$/, "");

/** Tests branches against a pattern, and gathers what its `infer` declarations stand for. */
class Match {
  private readonly inferred = new Map<string, Form>();

  constructor(
    private readonly trails: Trails,
    private readonly outer: Scope,
  ) {}

  get scope(): Scope {
    return [...this.inferred].reduce((scope, [name, form]) => binding(scope, name, form), this.outer);
  }

  test(branch: Branch, pattern: ts.Node): Verdict {
    const { trails, outer } = this;
    const { ts, checker } = trails.reader;
    const type = trails.alignment.typeOf(branch);
    if (type && type.flags & (ts.TypeFlags.Any | ts.TypeFlags.InstantiableNonPrimitive)) return undefined;
    let infers = false;
    walk(ts, pattern, (node) => void (infers ||= ts.isInferTypeNode(node)));
    if (type && !infers && trails.isClosed(pattern, outer))
      return checker.isTypeAssignableTo(type, checker.getTypeFromTypeNode(pattern as ts.TypeNode));
    return any(trails.of(pattern, outer).map((target) => this.fits(branch, target, infers)));
  }

  private fits(branch: Branch, target: Branch, infers: boolean): Verdict {
    const { alignment, reader } = this.trails;
    const { ts, checker } = reader;
    const [atom, other] = target.atoms;
    const [type, wanted] = [
      alignment.typeOf(branch),
      infers && atom?.kind !== "plain" ? undefined : alignment.typeOf(target),
    ];
    if (type && wanted) return checker.isTypeAssignableTo(type, wanted);
    if (!atom || other) return undefined;
    if (atom.kind === "variable") {
      const parameter = atom.node && ts.isInferTypeNode(atom.node) ? atom.node.typeParameter : undefined;
      const verdict = parameter && (!parameter.constraint || this.test(branch, parameter.constraint));
      if (verdict) this.inferred.set(parameter.name.text, [...(this.inferred.get(parameter.name.text) ?? []), branch]);
      return verdict;
    }
    const [source, second] = alignment.atomsOf(branch);
    if (!source || (type && !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))))
      return ["array", "tuple", "function"].includes(atom.kind) || (type && alignment.isNullish(type))
        ? false
        : this.lacksMember(branch, atom);
    if (second || ["lost", "variable", "key", "plain"].includes(source.kind)) return this.lacksMember(branch, atom);
    if (atom.kind !== "plain") return this.fitsObject(branch, source, atom);
    const { NonPrimitive, Unknown, Any } = ts.TypeFlags;
    return !!wanted && !!(wanted.flags & (NonPrimitive | Unknown | Any));
  }

  private fitsObject(branch: Branch, source: Atom, target: Atom): Verdict {
    const { trails } = this;
    const { alignment, members, reader } = trails;
    const type = alignment.typeOf(branch);
    const inside = (form: Form, target: Lazy) => {
      const targets = target();
      // With nothing to infer from, a variable still has to mean something.
      for (const {
        atoms: [atom],
      } of targets)
        if (atom?.node && reader.ts.isInferTypeNode(atom.node) && !form.length)
          this.inferred.set(atom.node.typeParameter.name.text, []);
      return all(alignment.split(form).map((part) => any(targets.map((one) => this.fits(part, one, true)))));
    };
    const at = (name?: string) =>
      indexedOf(trails, [branch], [{ marks: [], atoms: [{ kind: "key", name, scope: this.outer }] }]);
    if (target.kind === "array" && (source.kind === "array" || source.kind === "tuple"))
      return (target.isReadonly || !source.isReadonly) && inside(at(), target.item);
    if (target.kind === "declared" && source.kind === "declared") {
      const isBelow =
        source.symbol === target.symbol ||
        (source.symbol.name !== target.symbol.name && source.symbol.name === familyOf(target.symbol));
      const types = (type && reader.checker.getTypeArguments(type)) ?? [];
      const argument = (index: number) => {
        const form = members.typeArgument([branch], index, types.length);
        return types[index] ? alignment.align(form, types[index]) : form;
      };
      if (isBelow) return all(target.typeArguments.map((wanted, index) => inside(argument(index), wanted)));
    }
    if (target.kind === "function" && type && target.node.kind === reader.ts.SyntaxKind.FunctionType) {
      const signature = type.getCallSignatures().at(-1);
      const { parameters, type: result } = target.node as ts.SignatureDeclaration;
      const takesAll =
        parameters.length === 1 &&
        parameters[0]!.dotDotDotToken &&
        /^(any|never)(\[\])?$/.test(parameters[0]!.type?.getText() ?? "any");
      if (!signature?.declaration || !takesAll) return signature ? undefined : false;
      const returned = trails.valueOf(signature.declaration, members.scopeOfSignature([branch], signature.declaration));
      return inside(alignment.align(returned, signature.getReturnType()), () => trails.of(result!, target.scope));
    }
    const lacking = this.lacksMember(branch, target);
    if (target.kind !== "object" || lacking === false) return lacking;
    const names = members.namesOf(target)!;
    const isListed =
      names.length === members.listedIn(target.node).length && names.every((name) => members.has(branch, name));
    return isListed
      ? all(names.map((name) => inside(at(name), () => members.property([{ marks: [], atoms: [target] }], name))))
      : undefined;
  }

  /** False if the branch lacks a member that the target requires. */
  private lacksMember(branch: Branch, target: Atom): false | undefined {
    const { alignment, members, reader } = this.trails;
    const { ts, checker } = reader;
    const type = alignment.typeOf(branch);
    const declared =
      target.kind === "declared"
        ? checker.getDeclaredTypeOfSymbol(target.symbol)
        : target.kind === "object"
          ? checker.getTypeAtLocation(target.node)
          : undefined;
    const required = declared
      ?.getProperties()
      .filter(({ flags, name }) => !(flags & ts.SymbolFlags.Optional) && !name.startsWith("__@"));
    const names =
      target.kind === "array" || target.kind === "tuple"
        ? ["concat", "flatMap"]
        : (required ?? []).map(({ name }) => name);
    // A primitive has the members of its wrapper, which no type here lists.
    const isText = type && type.flags & ts.TypeFlags.StringLike;
    const lacks = (name: string) =>
      !(name in Object.prototype) &&
      !(isText && name in String.prototype) &&
      (type
        ? !type.getProperty(name)
        : alignment.atomsOf(branch).every(({ kind }) => kind !== "array" && kind !== "tuple") &&
          !members.has(branch, name));
    return names.some(lacks) ? false : undefined;
  }
}
