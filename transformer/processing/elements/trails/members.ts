// From the form of a type to the forms of what is inside it.
import type * as ts from "../../../compiler/types.js";
import { groupBy, memo } from "../../../model/memo.js";
import { childrenOf, isStatic, nameNodeOf } from "../../../read/nodes.js";
import { nameOf } from "../../../read/sites.js";
import { binding, formOf, intersect, lostAt, marked, sourceOf } from "./form.js";
import type { Atom, Branch, Form, Lazy, Scope } from "./form.js";
import type { Trails } from "./trails.js";

/** A declaration with members, and the meaning of its type parameters. */
interface Layer {
  readonly node: ts.Node;
  readonly scope: Scope;
}

export interface Index {
  readonly key: Branch;
  readonly value: Lazy;
}

type Mapped = Extract<Atom, { kind: "mapped" }>;

/** An alias may be a promise of itself. */
const MOST_PROMISES = 10;

export class Members {
  private readonly byName = new Map<ts.Node, Map<string | undefined, ts.Node[]>>();
  private readonly mappedKeys = new WeakMap<Atom, Map<string, Form> | undefined>();
  private readonly layers = new WeakMap<Atom, Layer[]>();
  private readonly bases = new WeakMap<Atom, Branch[]>();
  /** Interfaces may extend each other in a circle. */
  private readonly open = new Set<ts.Symbol>();

  constructor(private readonly trails: Trails) {}

  /** The instance members that a declaration writes itself. */
  listedIn(node: ts.Node): ts.Node[] {
    const { ts } = this.trails.reader;
    const isMember = (child: ts.Node) =>
      ts.isClassElement(child) || ts.isTypeElement(child) || ts.isObjectLiteralElement(child);
    return childrenOf(ts, node)
      .filter((child) => isMember(child) && !isStatic(ts, child))
      .flatMap((member) =>
        ts.isConstructorDeclaration(member)
          ? member.parameters.filter((one) => ts.isParameterPropertyDeclaration(one, member))
          : member,
      );
  }

  /** The name that a branch gives a property, if it is one literal. */
  keyOf(branch: Branch): string | undefined {
    const { alignment, reader } = this.trails;
    const key = branch.atoms.find((atom) => atom.kind === "key");
    if (key) return key.name;
    const types = branch.type
      ? [branch.type]
      : branch.atoms.map((atom) => alignment.typeOf({ marks: [], atoms: [atom] }));
    return types
      .map((type) => type && reader.checker.getLiteralValue(type)?.toString())
      .find((name) => name !== undefined);
  }

  /** Undefined if they are not known. */
  namesOf(atom: Atom): string[] | undefined {
    const { checker, ts } = this.trails.reader;
    if (atom.kind === "lost" || atom.kind === "variable") return undefined;
    if (atom.kind === "mapped") return this.keysIn(atom) && [...this.keysIn(atom)!.keys()];
    if (atom.kind === "declared")
      return checker
        .getDeclaredTypeOfSymbol(atom.symbol)
        .getProperties()
        .map(({ name }) => name);
    if (atom.kind !== "object") return [];
    const named = this.namedIn(atom.node);
    return ts.isObjectLiteralExpression(atom.node) && named.has(undefined)
      ? undefined
      : [...named.keys()].filter((name) => name !== undefined);
  }

  /** The caller knows that the type has the property. */
  property(form: Form, name: string): Form {
    return this.across(form, (atom, isAlone) => {
      if (!isAlone && this.namesOf(atom)?.includes(name) === false) return undefined;
      if (atom.kind === "mapped") {
        const key = atom.node.nameType ? this.keysIn(atom)?.get(name) : formOf({ kind: "key", name, scope: new Map() });
        return key ? this.templateOf(atom, key) : lostAt(atom);
      }
      for (const { node, scope } of this.layersOf(atom)) {
        const [first, ...others] = this.namedIn(node).get(name) ?? [];
        // A setter may stand before its getter.
        const main = others.find((other) => other.kind === this.trails.reader.ts.SyntaxKind.GetAccessor) ?? first;
        if (!main) continue;
        const rest = [first!, ...others].filter((other) => other !== main);
        return rest.reduce((form, other) => marked(form, other), this.trails.ofDeclaration(main, scope));
      }
      return (
        this.inherited(atom, (base) => (this.has(base, name) ? this.property([base], name) : undefined)) ?? lostAt(atom)
      );
    });
  }

  has(branch: Branch, name: string): boolean {
    return this.trails.alignment.atomsOf(branch).some((atom) => this.namesOf(atom)?.includes(name) !== false);
  }

  /** For an array or tuple, of its items. */
  typeArgument(form: Form, index: number, count: number): Form {
    return this.across(form, (atom) => {
      if (atom.kind === "array") return atom.item();
      if (atom.kind === "tuple") return atom.items()?.length === count ? atom.items()![index]!.form() : lostAt(atom);
      if (atom.kind !== "declared") return undefined;
      const declaration = atom.symbol.declarations!.find((node) => (node as ts.ClassLikeDeclaration).typeParameters);
      return declaration && [...this.trails.scopeIn(declaration, atom.typeArguments).values()][index]?.();
    });
  }

  indexesOf(atom: Atom): Index[] {
    const { trails } = this;
    const { ts } = trails.reader;
    if (atom.kind === "mapped") {
      const keys = this.constraintOf(atom).filter((key) => this.keyOf(key) === undefined);
      return keys.map((key) => ({
        key,
        value: () => (atom.node.nameType ? lostAt(atom) : this.templateOf(atom, [key])),
      }));
    }
    const own = this.layersOf(atom).flatMap(({ node, scope }) =>
      (this.namedIn(node).get(undefined) ?? []).filter(ts.isIndexSignatureDeclaration).flatMap((member) => {
        const value = () => marked(trails.valueOf(member, scope), member);
        return trails.valueOf(member.parameters[0] ?? member, scope).map((key) => ({ key, value }));
      }),
    );
    const signOf = ({ key }: Index) => trails.alignment.typeOf(key);
    const above = this.guarded(atom, () =>
      this.basesOf(atom)
        .flatMap((base) => trails.alignment.atomsOf(base))
        .flatMap((one) => this.indexesOf(one)),
    );
    return [...own, ...(above ?? []).filter((index) => !own.some((other) => signOf(other) === signOf(index)))];
  }

  /** The key or the value of the index signature for the checker's type of a key. */
  index(form: Form, keyType: ts.Type, side: "key" | "value"): Form {
    const { alignment } = this.trails;
    return this.across(form, (atom) => {
      if (atom.kind === "array") return side === "value" ? atom.item() : undefined;
      const isIt = ({ key }: Index) => (alignment.typeOf(key) ?? alignment.align([key], keyType)[0]?.type) === keyType;
      const found = this.indexesOf(atom).filter(isIt);
      return found.length ? found.flatMap(({ key, value }) => (side === "key" ? [key] : value())) : undefined;
    });
  }

  awaited(form: Form, depth = 0): Form {
    const { program } = this.trails.reader;
    return form.flatMap((branch) => {
      const [atom] = this.trails.alignment.atomsOf(branch);
      const isPromise =
        atom?.kind === "declared" &&
        /^Promise(Like)?$/.test(atom.symbol.name) &&
        program.isDefaultLibrary(atom.symbol.declarations![0]!.getSourceFile().fileName);
      return isPromise && depth < MOST_PROMISES ? this.awaited(this.typeArgument([branch], 0, 1), depth + 1) : [branch];
    });
  }

  /** What the type parameters mean in a signature of a type. Its own stand for themselves. */
  scopeOfSignature(form: Form, signature: ts.Node): Scope {
    const { alignment } = this.trails;
    const find = (branches: readonly Branch[]): Scope | undefined =>
      branches
        .flatMap((branch) => alignment.atomsOf(branch))
        .map((atom) => {
          if (atom.kind === "function") return atom.node.parent === signature.parent ? atom.scope : undefined;
          const own = this.layersOf(atom).find(({ node }) => node === signature.parent);
          return own?.scope ?? this.guarded(atom, () => find(this.basesOf(atom)));
        })
        .find(Boolean);
    const isOne = form.filter(({ type }) => !type || !alignment.isNullish(type)).length === 1;
    const scope = new Map((isOne ? find(form) : undefined) ?? alignment.lostScopeOf(signature, sourceOf(form)));
    for (const { name } of (signature as ts.SignatureDeclaration).typeParameters ?? []) scope.delete(name.text);
    return scope;
  }

  templateOf({ node, scope }: Pick<Mapped, "node" | "scope">, key: Form): Form {
    return node.type
      ? this.trails.of(node.type, binding(scope, node.typeParameter.name.text, key))
      : lostAt({ node, scope });
  }

  /** A union of the answers for the branches, each an intersection of those for its atoms. */
  private across(form: Form, answer: (atom: Atom, isAlone: boolean) => Form | undefined): Form {
    const { alignment } = this.trails;
    return form.flatMap((branch) => {
      if (branch.type && alignment.isNullish(branch.type)) return [];
      const atoms = alignment.atomsOf(branch);
      const forms = atoms
        .map((atom) => (atom.kind === "lost" ? lostAt(atom) : answer(atom, atoms.length === 1)))
        .filter((one) => !!one);
      return forms.length ? intersect(forms) : lostAt(sourceOf([{ marks: [], atoms }]));
    });
  }

  /** Under `undefined` are the members without a name, and those whose name is not known. */
  private namedIn(node: ts.Node): Map<string | undefined, ts.Node[]> {
    const { ts, checker } = this.trails.reader;
    const keyOf = (member: ts.Node) => {
      const name = nameNodeOf(member);
      if (!name || !ts.isComputedPropertyName(name)) return name && nameOf(ts, member);
      return checker.getLiteralValue(checker.getTypeAtLocation(name.expression))?.toString();
    };
    return memo(this.byName, node, () => groupBy(this.listedIn(node), keyOf));
  }

  private layersOf(atom: Atom): Layer[] {
    const { ts } = this.trails.reader;
    if (atom.kind !== "declared") return atom.kind === "object" ? [atom] : [];
    return memo(this.layers, atom, () =>
      atom.symbol
        .declarations!.filter((node) => ts.isClassLike(node) || ts.isInterfaceDeclaration(node))
        .map((node) => ({ node, scope: this.trails.scopeIn(node, atom.typeArguments) })),
    );
  }

  private basesOf(atom: Atom): Branch[] {
    const { ExtendsKeyword } = this.trails.reader.ts.SyntaxKind;
    return memo(this.bases, atom, () =>
      this.layersOf(atom).flatMap(({ node, scope }) =>
        ((node as ts.ClassLikeDeclaration).heritageClauses ?? [])
          .filter(({ token }) => token === ExtendsKeyword)
          .flatMap(({ types }) => types.flatMap((entry) => this.trails.of(entry, scope))),
      ),
    );
  }

  /** What several supertypes say of a member holds together. */
  private inherited(atom: Atom, answer: (base: Branch) => Form | undefined): Form | undefined {
    const forms = this.guarded(atom, () =>
      this.basesOf(atom)
        .map(answer)
        .filter((form) => !!form),
    );
    return forms?.length ? intersect(forms) : undefined;
  }

  private guarded<T>(atom: Atom, work: () => T): T | undefined {
    if (atom.kind !== "declared" || this.open.has(atom.symbol)) return undefined;
    this.open.add(atom.symbol);
    try {
      return work();
    } finally {
      this.open.delete(atom.symbol);
    }
  }

  private constraintOf({ node, scope }: Mapped): Form {
    return this.trails.alignment.split(this.trails.of(node.typeParameter.constraint!, scope));
  }

  /** For each name of a mapped type, the keys that it is made from. */
  private keysIn(atom: Mapped): Map<string, Form> | undefined {
    const { node, scope } = atom;
    return memo(this.mappedKeys, atom, () => {
      const keys = new Map<string, Form>();
      for (const key of this.constraintOf(atom)) {
        const names = node.nameType
          ? this.trails.of(node.nameType, binding(scope, node.typeParameter.name.text, [key]))
          : [key];
        for (const branch of this.trails.alignment.split(names)) {
          const name = this.keyOf(branch);
          if (name !== undefined) keys.set(name, [...(keys.get(name) ?? []), key]);
          else if (!branch.type) return undefined;
        }
      }
      return keys;
    });
  }
}
