// Mapped types, `T[K]`, `keyof`, and the templates that name keys.
import type * as ts from "../../../compiler/types.js";
import { childrenOf } from "../../../read/nodes.js";
import { binding, carrying, formOf, isLost, lostAt, NO_SCOPE, once, sourceOf } from "./form.js";
import type { Branch, Form, Scope } from "./form.js";
import type { Trails } from "./trails.js";

const keyNamed = (name?: string): Form => formOf({ kind: "key", name, scope: NO_SCOPE });

/** The type parameter that a node is, if it has a meaning in the scope. */
export function variableAt({ reader: { ts } }: Trails, node: ts.Node, scope: Scope): string | undefined {
  const name = ts.isTypeReferenceNode(node) && ts.isIdentifier(node.typeName) ? node.typeName.text : undefined;
  return name !== undefined && scope.has(name) ? name : undefined;
}

/** One over `keyof T` leaves a primitive as it is, keeps an array an array, and takes a union member by member. */
export function mappedOf(trails: Trails, node: ts.MappedTypeNode, scope: Scope): Form {
  const { alignment, members, reader } = trails;
  const { ts } = reader;
  const { constraint } = node.typeParameter;
  const isOverKeys =
    constraint && ts.isTypeOperatorNode(constraint) && constraint.operator === ts.SyntaxKind.KeyOfKeyword;
  const name = isOverKeys ? variableAt(trails, constraint.type, scope) : undefined;
  if (name === undefined) return constraint ? formOf({ kind: "mapped", node, scope }) : lostAt({ node, scope });
  return scope.get(name)!().flatMap((branch) => {
    const source = { node, scope: binding(scope, name, [branch]) };
    const [atom, other] = alignment.atomsOf(branch);
    const { Object, Any, Unknown, NonPrimitive, Instantiable, Intersection, StringLike } = ts.TypeFlags;
    const flags =
      !other && (!atom || ["plain", "key", "lost"].includes(atom.kind)) ? alignment.typeOf(branch)?.flags : Object;
    if (flags === undefined) return isLost(branch) ? lostAt(source) : [branch];
    if (flags & StringLike || !(flags & (Object | Any | Unknown | NonPrimitive | Instantiable | Intersection)))
      return [branch];
    const at = (key?: string) => once(() => members.templateOf(source, keyNamed(key)));
    if (other || node.nameType || (atom?.kind !== "array" && atom?.kind !== "tuple")) {
      // What an alias says of an object need not hold for another that is made from it.
      const kept = branch.marks.filter(({ node }) => !ts.isTypeAliasDeclaration(node));
      return carrying(formOf({ kind: "mapped", ...source }), kept);
    }
    const isReadonly = node.readonlyToken ? node.readonlyToken.kind !== ts.SyntaxKind.MinusToken : atom.isReadonly;
    const list =
      atom.kind === "array"
        ? formOf({ kind: "array", item: at(), isReadonly, ...source })
        : formOf({
            kind: "tuple",
            items: once(() => atom.items()?.map(({ isRest }, index) => ({ form: at(String(index)), isRest }))),
            isReadonly,
            ...source,
          });
    return carrying(list, branch.marks);
  });
}

export function indexedOf(trails: Trails, objects: Form, keys: Form): Form {
  return trails.alignment.split(keys).flatMap((key) => objects.flatMap((object) => valueAt(trails, object, key)));
}

function valueAt(trails: Trails, object: Branch, key: Branch): Form {
  const { alignment, members, reader } = trails;
  const { ts, checker } = reader;
  const lost = () => lostAt(sourceOf([{ ...object, marks: [] }]));
  if (isLost(key) && !key.type) return lost();
  const [name, type, atoms] = [members.keyOf(key), alignment.typeOf(object), alignment.atomsOf(object)];
  const list = atoms.length === 1 && (name === undefined || /^\d+$/.test(name)) ? atoms[0] : undefined;
  if (list?.kind === "array") {
    const [item] = (type && checker.getTypeArguments(type)) ?? [];
    return item ? alignment.align(list.item(), item) : list.item();
  }
  if (list?.kind === "tuple") {
    const items = list.items();
    return (
      (name === undefined ? items?.flatMap(({ form }) => form()) : (items?.[Number(name)] ?? items?.at(-1))?.form()) ??
      lost()
    );
  }
  if (name !== undefined && members.has(object, name)) {
    const [form, symbol] = [members.property([object], name), type?.getProperty(name)];
    return symbol ? alignment.align(form, checker.getTypeOfSymbol(symbol)) : form;
  }
  const known = atoms.flatMap((atom) => members.indexesOf(atom)).flatMap((index) => alignment.typeOf(index.key) ?? []);
  const keyType = alignment.typeOf(key);
  const fitting = known.filter(
    (one) => one.flags & ts.TypeFlags.String || (keyType && checker.isTypeAssignableTo(keyType, one)),
  );
  const chosen = fitting.find((one) => !(one.flags & ts.TypeFlags.String)) ?? fitting[0];
  if (!chosen) return lost();
  const [form, info] = [
    members.index([object], chosen, "value"),
    type && checker.getIndexInfosOfType(type).find((one) => one.keyType === chosen),
  ];
  return info ? alignment.align(form, info.type) : form;
}

export function keysOf({ alignment, members }: Trails, form: Form): Form {
  const atoms = form.map((branch) => alignment.atomsOf(branch));
  const lists = atoms.map((all) =>
    all.map((atom) => (["array", "tuple", "plain"].includes(atom.kind) ? undefined : members.namesOf(atom))),
  );
  // No annotation reaches the name of a property, so nothing is lost with it.
  if (lists.flat().includes(undefined)) return lostAt({ scope: NO_SCOPE });
  const [first = [], ...others] = lists.map((list) => list.flatMap((names) => names!));
  const common = [...new Set(first)].filter((name) => others.every((names) => names.includes(name)));
  const indexes = form.length === 1 ? atoms[0]!.flatMap((atom) => members.indexesOf(atom)) : [];
  return [...common.flatMap((name) => keyNamed(name)), ...indexes.map(({ key }) => key)];
}

/** Undefined unless all its parts are literals. */
export function templateOf(trails: Trails, node: ts.Node, scope: Scope): Form | undefined {
  const textOf = (piece: ts.Node) => (piece as ts.StringLiteral).text;
  const [head, ...spans] = childrenOf(trails.reader.ts, node);
  let names = [textOf(head!)];
  for (const span of spans) {
    const [type, tail] = childrenOf(trails.reader.ts, span);
    const values = literalsOf(trails, trails.of(type!, scope));
    if (!values) return undefined;
    names = names.flatMap((name) => values.map((value) => name + value + textOf(tail!)));
  }
  return names.flatMap((name) => keyNamed(name));
}

const CASES: Record<string, (text: string) => string> = {
  Uppercase: (text) => text.toUpperCase(),
  Lowercase: (text) => text.toLowerCase(),
  Capitalize: (text) => text.charAt(0).toUpperCase() + text.slice(1),
  Uncapitalize: (text) => text.charAt(0).toLowerCase() + text.slice(1),
};

export const withCase = (trails: Trails, operator: string, form: Form): Form | undefined =>
  literalsOf(trails, form)?.flatMap((name) => keyNamed(CASES[operator]!(name)));

function literalsOf({ alignment, members }: Trails, form: Form): string[] | undefined {
  const names = alignment.split(form).map((branch) => members.keyOf(branch));
  return names.every((name) => name !== undefined) ? names : undefined;
}
