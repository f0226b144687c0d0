// What may have stood on a trail that is lost, and whether two forms have the same annotations inside them.
import type * as ts from "../../../compiler/types.js";
import { hash } from "../../../model/hash.js";
import { memo } from "../../../model/memo.js";
import { nameNodeOf, walk } from "../../../read/nodes.js";
import { syntacticKindOf } from "../../../read/sites.js";
import { partsOf } from "./alignment.js";
import { commonMarksOf, type Atom, type Branch, type Form, type Source } from "./form.js";
import type { Trails } from "./trails.js";

export class Losses {
  private readonly ids = new Map<object, number>();
  private readonly reached = new WeakMap<Source, ts.Node[]>();
  private readonly searched = new Map<ts.Node, ts.Node[]>();
  private readonly keys = new WeakMap<Atom, string>();

  constructor(private readonly trails: Trails) {}

  /** The annotated places that can be reached from where the trail was lost, and whose type the branch fits. */
  candidatesFor({ atoms, marks, type }: Branch): ts.Node[] {
    const { ts, checker } = this.trails.reader;
    if (!type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return [];
    const mayBeIt = (node: ts.Node) => {
      if ((node as ts.TypeAliasDeclaration).typeParameters) return true;
      const own = ts.isTypeNode(node) ? checker.getTypeFromTypeNode(node) : checker.getTypeAtLocation(node);
      const isGeneric = (part: ts.Type): boolean =>
        !!(part.flags & ts.TypeFlags.InstantiableNonPrimitive) ||
        !!(checker.isArrayType(part) && checker.isArrayType(type) && isGeneric(checker.getTypeArguments(part)![0]!));
      return partsOf(own).some(isGeneric) || checker.isTypeAssignableTo(type, own);
    };
    return atoms
      .flatMap((atom) => (atom.kind === "lost" ? this.reachedFrom(atom) : []))
      .filter((node) => !marks.some((mark) => mark.node === node) && mayBeIt(node));
  }

  /** Equal for two forms of one type if the same annotations hold inside them. */
  contentKeyOf(form: Form): string {
    const common = commonMarksOf(form);
    const keyOf = (branch: Branch) => {
      const marks = this.marksKeyOf({ ...branch, marks: branch.marks.filter((mark) => !common.includes(mark)) });
      const filled = this.trails.alignment
        .atomsOf(branch)
        .filter((atom) =>
          atom.kind === "declared" ? atom.typeArguments.length : !["plain", "key"].includes(atom.kind),
        );
      const key = marks + filled.map((atom) => this.keyOf(atom)).join("&");
      // Which member of a union it is matters only if something is said of it.
      return key && (marks ? branch.atoms.map((atom) => this.keyOf(atom)).join("&") : "") + key;
    };
    return [...new Set(form.map(keyOf))].sort().join("|");
  }

  marksKeyOf({ marks }: Branch): string {
    const annotated = new Set(marks.map(({ node }) => node).filter((node) => this.trails.isAnnotated(node)));
    return [...annotated].map((node) => `@${this.idOf(node)}`).join("");
  }

  private keyOf(atom: Atom): string {
    return memo(this.keys, atom, () => {
      if (atom.kind === "key") return JSON.stringify(atom.name ?? 0);
      if (atom.kind === "lost")
        return `?${this.reachedFrom(atom)
          .map((node) => this.idOf(node))
          .sort()
          .join()}`;
      if (atom.kind === "declared" && !atom.typeArguments.length) return String(this.idOf(atom.symbol));
      const keyOf = (branch: Branch) =>
        this.marksKeyOf(branch) + branch.atoms.map((inner) => this.keyOf(inner)).join("&");
      const inputs = this.formsIn(atom).map((form) => [...new Set(form.map(keyOf))].sort().join("|"));
      return hash(`${atom.node ? this.idOf(atom.node) : ""}(${inputs.join()})`);
    });
  }

  private idOf(thing: object): number {
    return memo(this.ids, thing, () => this.ids.size);
  }

  private formsIn({ node, scope }: Source): Form[] {
    return (node ? this.trails.variablesOf(node, scope) : [...scope.keys()]).map((name) => scope.get(name)!());
  }

  private reachedFrom(source: Source): ts.Node[] {
    return memo(this.reached, source, () => {
      const { node } = source;
      const given = this.formsIn(source)
        .flat()
        .flatMap(({ marks, atoms }) => [
          ...marks.map((mark) => mark.node).filter((one) => this.trails.isAnnotated(one)),
          ...atoms.flatMap((atom) => this.reachedFrom(atom)),
        ]);
      return [...new Set([...(node ? memo(this.searched, node, () => this.search(node)) : []), ...given])];
    });
  }

  private search(start: ts.Node): ts.Node[] {
    const { ts, names, files, program } = this.trails.reader;
    // What is said of a field does not travel with a value that is read from it.
    const isValue = !ts.isTypeNode(start);
    const [pending, found] = [new Set([start]), [] as ts.Node[]];
    const mayHaveAny = (fileName: string) =>
      files.isOwn(fileName) || !!files.record(fileName) || !program.getSourceFile(fileName)!.isDeclarationFile;
    for (const root of pending) {
      walk(ts, root, (node) => {
        const kind = syntacticKindOf(ts, node);
        const counts =
          kind === "type" ||
          kind === "type alias" ||
          (!isValue && ["field", "accessor", "parameter property"].includes(kind!));
        if (counts && this.trails.isAnnotated(node)) found.push(node);
        const outer =
          node === root ? undefined : (node.parent as Partial<Record<"type" | "body" | "initializer", ts.Node>>);
        if (ts.isDecorator(node) || (outer?.type && (node === outer.body || node === outer.initializer))) return false;
        if (
          !ts.isIdentifier(node) ||
          (nameNodeOf(node.parent) === node &&
            syntacticKindOf(ts, node.parent) &&
            !ts.isShorthandPropertyAssignment(node.parent))
        )
          return;
        for (const declaration of names.target(names.at(node))?.declarations ?? [])
          if (
            !ts.isSourceFile(declaration) &&
            !ts.isModuleDeclaration(declaration) &&
            mayHaveAny(declaration.getSourceFile().fileName)
          )
            pending.add(declaration);
      });
    }
    return found;
  }
}
