// A type as it is written, with aliases and type parameters followed. The checker's type says what it is; this says by
// which way it came to be that.
import type * as ts from "../../../compiler/types.js";

/** A union of branches. */
export type Form = readonly Branch[];
export type Lazy = () => Form;

/** What the type parameters stand for, by their names. */
export type Scope = ReadonlyMap<string, Lazy>;
export const NO_SCOPE: Scope = new Map();

/** An intersection of atoms. */
export interface Branch {
  /** Outermost first. */
  readonly marks: readonly Mark[];
  readonly atoms: readonly Atom[];
  /** The checker's type, once it is known. It is never a union. */
  readonly type?: ts.Type;
  /** What was written, where the checker has let a wider member of the union absorb it. */
  readonly narrower?: ts.Type;
  /** The `undefined` that a question mark adds. */
  readonly isImplied?: boolean;
}

/** A place on the way: an alias, an annotated use of a type, or a member that has the type. */
export interface Mark {
  readonly node: ts.Node;
  /** What it stood before. */
  readonly form: Form;
  /** Only while the type is still that alias. */
  readonly aliasArguments?: readonly Lazy[];
}

/** A node, and what the names in it mean. Without a node, all of the scope counts. */
export interface Source {
  readonly node?: ts.Node;
  readonly scope: Scope;
}

export interface Item {
  readonly form: Lazy;
  readonly isRest: boolean;
}

export type Shape =
  | { readonly kind: "array"; readonly item: Lazy; readonly isReadonly: boolean }
  /** No items if a spread cannot be followed. */
  | { readonly kind: "tuple"; readonly items: () => readonly Item[] | undefined; readonly isReadonly: boolean }
  | { readonly kind: "declared"; readonly symbol: ts.Symbol; readonly typeArguments: readonly Lazy[] }
  | { readonly kind: "object" | "function"; readonly node: ts.Node }
  | { readonly kind: "mapped"; readonly node: ts.MappedTypeNode }
  /** The name of a property. Without one, any index of an array. */
  | { readonly kind: "key"; readonly name?: string }
  /** A keyword, literal or enum, which has nothing inside. */
  | { readonly kind: "plain"; readonly node: ts.Node }
  /** A type parameter that stands for itself, or `this`. */
  | { readonly kind: "variable" }
  /** The source tells where. */
  | { readonly kind: "lost" };

export type Atom = Source & Shape;

/** An intersection of unions can have any number of branches. */
const MOST_BRANCHES = 1000;

export const formOf = (atom: Atom): Form => [{ marks: [], atoms: [atom] }];

export const lostAt = ({ node, scope }: Source): Form => formOf({ kind: "lost", node, scope });

export const sourceOf = (form: Form): Source => ({ scope: new Map([["", () => form]]) });

export const isLost = ({ atoms }: Branch): boolean => atoms.some(({ kind }) => kind === "lost");

export function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => (known ??= { value: compute() }).value;
}

export const binding = (scope: Scope, name: string, form: Form): Scope => new Map(scope).set(name, () => form);

export function marked(form: Form, node: ts.Node, aliasArguments?: readonly Lazy[]): Form {
  const mark = { node, form, aliasArguments };
  return form.map((branch) => ({ ...branch, marks: [mark, ...branch.marks] }));
}

/** Lets a type that is made from another keep that one's marks. It is no longer any of its aliases. */
export const carrying = (form: Form, marks: readonly Mark[]): Form =>
  form.map((branch) => ({
    ...branch,
    marks: [
      ...branch.marks,
      ...marks
        .filter((mark) => !branch.marks.includes(mark))
        .map((mark) => (mark.aliasArguments ? { ...mark, aliasArguments: undefined } : mark)),
    ],
  }));

export function intersect(forms: readonly Form[]): Form {
  if (forms.reduce((count, form) => count * form.length, 1) > MOST_BRANCHES && forms.length > 1)
    return lostAt(sourceOf(forms.flat()));
  return forms.reduce((all, form) =>
    all.flatMap((a) =>
      form.flatMap((b): Form => {
        if (a.isImplied || b.isImplied) return [];
        const type = a.type === b.type ? a.type : undefined;
        return [{ marks: [...a.marks, ...b.marks], atoms: [...a.atoms, ...b.atoms], type }];
      }),
    ),
  );
}

/** Those that hold for the whole type. */
export function commonMarksOf(form: Form): Mark[] {
  const written = form.filter(({ isImplied }) => !isImplied);
  return written[0]?.marks.filter((mark) => written.every(({ marks }) => marks.includes(mark))) ?? [];
}

/** `boolean` and an optional property's type are unions only to the checker. */
export const spansUnion = ({ form }: Mark): boolean =>
  new Set(form.flatMap(({ atoms, isImplied }) => (isImplied ? [] : [atoms]))).size > 1;
