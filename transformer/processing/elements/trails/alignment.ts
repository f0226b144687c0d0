// Holds a form against the checker's type: which branch is which member of a union, and where the two part ways.
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import { commonMarksOf, isLost, lostAt, once, sourceOf } from "./form.js";
import type { Atom, Branch, Form, Lazy, Scope, Source } from "./form.js";
import type { Trails } from "./trails.js";

/** Equal for equal types. The checker has several objects for one literal, and for `undefined`. */
type Sign = string | ts.Type;

/** How far two members of a union are searched for a difference. */
const MOST_DEPTH = 3;

export const partsOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);
const piecesOf = (type: ts.Type) => (type.isIntersection() ? type.types : [type]);

export class Alignment {
  private readonly recovered = new WeakMap<Branch, readonly Atom[]>();

  constructor(private readonly trails: Trails) {}

  isNullish(type: ts.Type): boolean {
    const { Null, Undefined, Void } = this.trails.reader.ts.TypeFlags;
    return !!(type.flags & (Null | Undefined | Void));
  }

  /** Gives each branch its type. Branches that the type does not have are dropped, and what no branch explains is lost. */
  align(form: Form, type: ts.Type): Form {
    if (type.flags & this.trails.reader.ts.TypeFlags.Never) return [];
    const parts = partsOf(type);
    const lost = (among: Form, part: ts.Type): Branch => ({
      ...lostAt(among.length === 1 && among[0]!.atoms.length === 1 ? among[0]!.atoms[0]! : sourceOf(among))[0]!,
      marks: commonMarksOf(among),
      type: part,
    });
    const [only] = form.length === 1 ? form : [];
    // The common case needs no question to the checker.
    const isWhole = parts.length === 1 || (!only?.type && !parts.some((part) => this.isNullish(part)));
    if (isWhole && only?.atoms.length === 1 && only.atoms[0]!.kind === "plain")
      return parts.map((part) => ({ ...only, type: part }));
    const sure = new Map<Sign, Branch[]>(parts.map((part) => [this.signOf(part), []]));
    const loose = form.filter((branch) => {
      const signs = (only && !only.type && only.atoms[0]?.kind !== "plain" ? undefined : this.signsOf(branch)) ?? [];
      return !signs.filter((sign) => sure.get(sign)?.push(branch)).length;
    });
    const [unknown, known] = [loose.filter(isLost), loose.filter((branch) => !isLost(branch) && !branch.isImplied)];
    const places = new Map(
      known.map((branch) => {
        const fitting = parts.filter((part) => this.fits(branch, part, 0));
        return [
          branch,
          form.length > 1 && parts.length > 1 ? fitting.filter((part) => this.fits(branch, part, MOST_DEPTH)) : fitting,
        ];
      }),
    );
    return parts.flatMap((part): Form => {
      const likely = known.filter((branch) => places.get(branch)!.includes(part));
      const found = [...sure.get(this.signOf(part))!, ...likely];
      if (this.isNullish(part))
        return found.length ? [{ ...found[0]!, type: part }] : [{ marks: [], atoms: [], type: part, isImplied: true }];
      const isAmbiguous =
        found.length > 1 && likely.some((branch) => places.get(branch)!.length > 1 && !this.isPlain(branch));
      if (!found.length || unknown.length || isAmbiguous)
        return [lost(found.length + unknown.length ? [...found, ...unknown] : form, part)];
      return found.map((branch) => ({
        ...branch,
        type: part,
        narrower:
          branch.narrower ?? (likely.includes(branch) && this.isPlain(branch) ? this.typeOf(branch) : undefined),
      }));
    });
  }

  /** The same, with the types that are known without an answer from outside: `boolean` becomes two branches. */
  split(form: Form): Form {
    return form.flatMap((branch) => {
      const type = branch.type ? undefined : this.typeOf(branch);
      return type ? partsOf(type).map((part) => ({ ...branch, type: part })) : [branch];
    });
  }

  typeOf(branch: Branch): ts.Type | undefined {
    const { checker } = this.trails.reader;
    if (branch.type) return branch.type;
    const key = branch.atoms.find((atom) => atom.kind === "key");
    if (key)
      return key.name === undefined || /^\d+$/.test(key.name) ? undefined : checker.getStringLiteralType(key.name);
    const [atom, other] = branch.atoms;
    if (!atom?.node || other || atom.kind === "lost" || !this.trails.isClosed(atom.node, atom.scope)) return undefined;
    return this.trails.typeAt(atom.node);
  }

  /** Where the way to a type is lost, its own declaration still tells how its members are written. */
  atomsOf(branch: Branch): readonly Atom[] {
    const lost = branch.atoms.find(({ kind }) => kind === "lost");
    if (!lost || !branch.type) return branch.atoms;
    return memo(this.recovered, branch, () => piecesOf(branch.type!).flatMap((piece) => this.recover(piece, lost)));
  }

  /** A scope in which each type parameter around a node is lost. */
  lostScopeOf(node: ts.Node, source: Source): Scope {
    const { ts } = this.trails.reader;
    const scope = new Map<string, Lazy>();
    const lose = (inner: ts.Node): undefined => {
      if (ts.isTypeParameterDeclaration(inner)) scope.set(inner.name.text, () => lostAt(source));
      else ts.forEachChild(inner, lose);
    };
    for (let outer = node.parent; outer; outer = outer.parent) {
      if (ts.isConditionalTypeNode(outer)) lose(outer.extendsType);
      else if (ts.isMappedTypeNode(outer)) lose(outer.typeParameter);
      else (outer as ts.ClassLikeDeclaration).typeParameters?.forEach(lose);
    }
    return scope;
  }

  /** Whether an atom can be a type, or a part of that intersection. */
  fitsAtom(atom: Atom, whole: ts.Type, depth = MOST_DEPTH): boolean {
    const { ts, checker } = this.trails.reader;
    const Flag = ts.TypeFlags;
    if (atom.kind === "lost") return true;
    if (atom.kind === "object" && !this.trails.members.listedIn(atom.node).length) return !this.isNullish(whole);
    const allFit = (forms: readonly Lazy[], type: ts.Type) =>
      !depth ||
      checker
        .getTypeArguments(type)!
        .every((argument, index) => !forms[index] || this.fitsForm(forms[index](), argument, depth - 1));
    return piecesOf(whole).some((type) => {
      switch (atom.kind) {
        case "array":
          return checker.isArrayType(type) && allFit([atom.item], type);
        case "tuple":
          return checker.isTupleType(type)
            ? !depth ||
                (atom.items()?.length === checker.getTypeArguments(type)!.length &&
                  allFit(
                    atom.items()!.map(({ form }) => form),
                    type,
                  ))
            : checker.isArrayType(type) && !!atom.items()?.every(({ isRest }) => isRest);
        case "declared": {
          const symbol = type.getSymbol();
          const isSame = symbol === atom.symbol || symbol?.declarations?.[0] === atom.symbol.declarations?.[0];
          return isSame && !!checker.getTypeArguments(type) && allFit(atom.typeArguments, type);
        }
        case "variable":
          return !!(type.flags & Flag.TypeParameter);
        case "key":
          return atom.name === undefined
            ? !!(type.flags & Flag.Number)
            : String(checker.getLiteralValue(type)) === atom.name;
        case "plain": {
          const own = this.typeOf({ marks: [], atoms: [atom] });
          if (!own) return !!(type.flags & Flag.StringLike);
          if (this.isNullish(own) || this.isNullish(type)) return own.flags === type.flags;
          return checker.isTypeAssignableTo(own, type) || checker.isTypeAssignableTo(type, own);
        }
        default:
          return (
            !!type.getSymbol()?.declarations?.includes(atom.node as ts.Declaration) &&
            (!depth || this.fitsMembers(atom, type, depth))
          );
      }
    });
  }

  private isPlain({ atoms }: Branch): boolean {
    return atoms.every(({ kind }) => kind === "plain" || kind === "key");
  }

  private fits(branch: Branch, type: ts.Type, depth: number): boolean {
    const { checker } = this.trails.reader;
    if (!branch.atoms.every((atom) => this.fitsAtom(atom, type, depth))) return false;
    // A wider type may absorb a narrower one, which is no more than the parts of an intersection.
    const owns = branch.atoms.flatMap(
      (atom) => (atom.kind === "plain" && this.typeOf({ marks: [], atoms: [atom] })) || [],
    );
    return branch.atoms.length > 1
      ? owns.every((own) => checker.isTypeAssignableTo(type, own))
      : owns.every((own) => partsOf(own).some((part) => checker.isTypeAssignableTo(part, type)));
  }

  private fitsForm(form: Form, type: ts.Type, depth: number): boolean {
    const fits = (branch: Branch, part: ts.Type) =>
      this.signsOf(branch)?.includes(this.signOf(part)) || (!branch.isImplied && this.fits(branch, part, depth));
    return partsOf(type).every((part) => this.isNullish(part) || form.some((branch) => fits(branch, part)));
  }

  private fitsMembers(atom: Atom, type: ts.Type, depth: number): boolean {
    const { members, reader } = this.trails;
    const names = members.namesOf(atom);
    const properties = type.getProperties().filter(({ name }) => !name.startsWith("__@"));
    if (!names || atom.kind === "function") return true;
    const fits = (symbol: ts.Symbol) =>
      names.includes(symbol.name) &&
      this.fitsForm(
        members.property([{ marks: [], atoms: [atom] }], symbol.name),
        reader.checker.getTypeOfSymbol(symbol),
        depth - 1,
      );
    return names.length === properties.length && properties.every(fits);
  }

  private signOf(type: ts.Type): Sign {
    const { ts, checker } = this.trails.reader;
    const Flag = ts.TypeFlags;
    if (type.flags & Flag.EnumLike) return type;
    if (type.flags & Flag.Literal) {
      const value = checker.getLiteralValue(type);
      return `${typeof value} ${value}`;
    }
    return type.flags & (Flag.Undefined | Flag.Null | Flag.String | Flag.Number) ? `flags ${type.flags}` : type;
  }

  private signsOf(branch: Branch): Sign[] | undefined {
    const { ts } = this.trails.reader;
    const [atom, other] = branch.atoms;
    if (!branch.type && !other && atom?.kind === "key" && atom.name !== undefined)
      return [`string ${atom.name}`, `number ${atom.name}`];
    if (!branch.type && !other && atom?.kind === "plain") {
      const node = ts.isLiteralTypeNode(atom.node) ? atom.node.literal : atom.node;
      if (ts.isStringLiteral(node)) return [`string ${node.text}`];
      const { StringKeyword, NumberKeyword, NullKeyword, UndefinedKeyword } = ts.SyntaxKind;
      const { String, Number, Null, Undefined } = ts.TypeFlags;
      const flags = [String, Number, Null, Undefined][
        [StringKeyword, NumberKeyword, NullKeyword, UndefinedKeyword].indexOf(node.kind)
      ];
      if (flags) return [`flags ${flags}`];
    }
    const type = this.typeOf(branch);
    return type && partsOf(type).map((part) => this.signOf(part));
  }

  private recover(type: ts.Type, lost: Atom): readonly Atom[] {
    const { ts, checker } = this.trails.reader;
    const { scope } = sourceOf(lostAt(lost));
    const losing = (types: readonly ts.Type[]) => types.map((type) => once(() => this.align(lostAt(lost), type)));
    if (!(type.flags & ts.TypeFlags.Object)) return [lost];
    const typeArguments = losing(checker.getTypeArguments(type) ?? []);
    const [symbol, tuple] = [type.getSymbol(), checker.getTupleShape(type)];
    if (tuple) {
      const items = tuple.items.map(({ isRest }, index) => ({ form: typeArguments[index]!, isRest }));
      return [{ kind: "tuple", items: () => items, isReadonly: tuple.isReadonly, scope }];
    }
    if (checker.isArrayType(type))
      return [{ kind: "array", item: typeArguments[0]!, isReadonly: symbol!.name !== "Array", scope }];
    if (symbol && checker.getTypeArguments(type)) return [{ kind: "declared", symbol, typeArguments, scope }];
    const node = symbol?.declarations?.[0];
    if (!node) return [lost];
    if (ts.isTypeLiteralNode(node) || ts.isObjectLiteralExpression(node))
      return [{ kind: "object", node, scope: this.lostScopeOf(node, lost) }];
    if (!ts.isMappedTypeNode(node)) return [lost];
    const alias = type.aliasSymbol?.declarations?.find(ts.isTypeAliasDeclaration);
    const expanded = alias ? this.trails.expand(alias, losing(type.aliasTypeArguments ?? [])) : [];
    const atoms = expanded.flatMap(({ atoms }) => atoms).filter((atom) => atom.node === node && atom.kind === "mapped");
    return atoms.length === 1 ? atoms : [{ kind: "mapped", node, scope: this.lostScopeOf(node, lost) }];
  }
}
