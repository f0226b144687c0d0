// Describes declarations for reflection. docs/records.md has the format.
import { FORMAT, type MetadataRecord, type RecordedDeclaration, type RecordedType } from "../../runtime/record.js";
import type * as ts from "../compiler/types.js";
import { retentionOf, targetsOf, type Annotation, type Reference } from "../model/annotations.js";
import { memo } from "../model/memo.js";
import { encodeAnnotation, encodeValue } from "../model/record-values.js";
import { isApplicable, type SiteKind } from "../model/targets.js";
import type { DeclaredElement } from "../read/annotation-elements.js";
import type { AnnotationDeclaration } from "../read/annotation-types.js";
import { hasModifier, isStatic, nameNodeOf, namePartsOf } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { declarationsIn, hasBody, membersOf, modifierWordsOf, nameOf, qualifiedNameOf } from "../read/sites.js";
import { valueBehind, writtenTypeAt, writtenTypeOf, type WrittenType } from "../read/written-types.js";
import type { Link } from "./links.js";

export interface Metadata {
  readonly record: MetadataRecord;
  readonly links: readonly Link[];
}

export interface LinkSource {
  /** A link that the metadata cannot do without. */
  required(reference: Reference, isForInterface: boolean): Link;
  /** A link to a class that is only named as a type, if it is safe. */
  optional(reference: Reference): Link | undefined;
}

const listOrNothing = <T>(items: T[] | undefined) => (items?.length ? items : undefined);

/** Builds one record, with the links that it needs. */
export class MetadataBuilder {
  /** The sites whose RUNTIME annotations are in the record. */
  readonly described = new Set<ts.Node>();
  /** Annotated members whose key cannot be computed a second time. */
  readonly keyless: ts.Node[] = [];
  private interfaceDepth = 0;
  private readonly links: Link[] = [];
  private readonly linkNames: string[] = [];
  private readonly indexes = new Map<object, number | undefined>();

  constructor(
    private readonly reader: Reader,
    private readonly source: LinkSource,
  ) {}

  finish(root: RecordedDeclaration): Metadata {
    return { record: { "ts-apt": FORMAT, ...root, links: listOrNothing(this.linkNames) }, links: this.links };
  }

  /** A class, interface, enum or type alias, with all declarations that merge into it. */
  type(node: ts.Node, enclosing: ReadonlySet<ts.Node> = new Set()): RecordedDeclaration {
    const { ts, names, uses } = this.reader;
    const kind = uses.kindOf(node)!;
    const merges = ts.isInterfaceDeclaration(node) || ts.isEnumDeclaration(node);
    const parts = (merges && names.of(node)?.declarations?.filter((part) => part.kind === node.kind)) || [node];
    const path = new Set([...enclosing, node]);
    return {
      kind: kind === "type alias" ? "interface" : kind,
      name: qualifiedNameOf(ts, node),
      modifiers: listOrNothing(modifierWordsOf(ts, node)),
      annotations: this.annotations(parts),
      typeParameters: this.typeParameters(node),
      superclass: ts.isClassLike(node)
        ? this.supertype(node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0])
        : undefined,
      interfaces: listOrNothing(parts.flatMap((part) => this.interfaces(part, path))),
      members: listOrNothing(this.members(parts.flatMap((part) => membersOf(ts, part)))),
      package: this.package(node),
    };
  }

  annotationType({ type, variable }: AnnotationDeclaration): RecordedDeclaration {
    const members = (type.elements as DeclaredElement[]).map((element) => ({
      kind: "element",
      name: element.name,
      type: element.type.text,
      annotations: this.annotations([element.node]),
      default: element.default === undefined ? undefined : encodeValue(element.default, this.link),
    }));
    return {
      kind: "annotation",
      name: type.name,
      id: type.id,
      annotations: this.annotations([variable]),
      members: listOrNothing(members),
    };
  }

  /** A function, from all its overloads. */
  function(declarations: readonly ts.Node[]): RecordedDeclaration {
    const node = declarations[0]!;
    return {
      ...this.executable(declarations),
      kind: "function",
      name: qualifiedNameOf(this.reader.ts, node),
      package: this.package(node),
    };
  }

  /** A module or namespace. Its functions and classes have records of their own. */
  container(parts: readonly (ts.SourceFile | ts.ModuleDeclaration)[]): RecordedDeclaration {
    const { ts, names, uses } = this.reader;
    const variables = parts
      .flatMap((part) => declarationsIn(ts, part))
      .filter((node) => uses.kindOf(node) === "variable");
    const module = names.module(ts.isSourceFile(parts[0]!) ? parts[0] : parts[0]!.name);
    const exports = module ? names.exportsOf(module) : [];
    const members = variables.flatMap((node) =>
      exports
        .filter((exported) => names.target(exported)?.valueDeclaration === node)
        .map(({ name }) => ({ ...this.field([node]), name, modifiers: ["static"] })),
    );
    const exported = ts.isSourceFile(parts[0]!) ? exports.map(({ name }) => name) : undefined;
    return { ...this.packageOf(parts), members: listOrNothing(members), exports: exported };
  }

  /** A class, where `reflect<T>()` names one. */
  classLink(reference: Reference): RecordedDeclaration {
    return { kind: "class", name: reference.name, link: this.link(reference) };
  }

  runtimeAnnotationsOf(site: ts.Node): Annotation[] {
    return this.reader.uses.annotationsOf(site).filter(({ type }) => retentionOf(type) === "RUNTIME");
  }

  private readonly link = (reference: Reference): number => {
    const key = reference.handle ?? reference;
    if (this.indexes.get(key) === undefined)
      this.indexes.set(key, this.add(reference.name, this.source.required(reference, this.interfaceDepth > 0)));
    return this.indexes.get(key)!;
  };

  private optionalLink(reference: Reference | undefined): number | undefined {
    if (!reference) return undefined;
    return memo(this.indexes, reference.handle!, () => {
      const link = this.source.optional(reference);
      return link && this.add(reference.name, link);
    });
  }

  private add(name: string, link: Link): number {
    this.linkNames.push(name);
    return this.links.push(link) - 1;
  }

  /** With `as`, only those that apply to that side of a parameter property. */
  private annotations(sites: readonly ts.Node[], as?: SiteKind): RecordedDeclaration["annotations"] {
    const annotations = sites
      .flatMap((site) => this.runtimeAnnotationsOf(site))
      .filter(({ type }) => !as || isApplicable(type, as));
    if (!annotations.length) return undefined;
    for (const site of sites) this.described.add(site);
    return annotations.map((annotation) => encodeAnnotation(annotation, this.link));
  }

  private package(node: ts.Node): RecordedDeclaration {
    const { ts, names } = this.reader;
    const container = ts.findAncestor(node, (outer) => ts.isModuleDeclaration(outer) || ts.isSourceFile(outer))!;
    return this.packageOf(
      ts.isSourceFile(container)
        ? [container]
        : (names.of(container)?.declarations?.filter(ts.isModuleDeclaration) ?? []),
    );
  }

  private packageOf(parts: readonly ts.Node[]): RecordedDeclaration {
    const { ts, modules } = this.reader;
    const node = parts[0]!;
    const annotations = this.annotations(parts);
    return ts.isSourceFile(node)
      ? { kind: "module", name: modules.idOf(node), annotations }
      : { kind: "namespace", name: qualifiedNameOf(ts, node), annotations };
  }

  private typeParameters(node: ts.Node): RecordedDeclaration[] | undefined {
    const parameters = (node as ts.ClassLikeDeclaration).typeParameters;
    return parameters?.map((parameter) => ({
      kind: "type parameter",
      name: parameter.name.text,
      annotations: this.annotations([parameter]),
      bounds: parameter.constraint && this.bounds(parameter.constraint),
    }));
  }

  /** An annotation before an intersection belongs to its first part, as in Java. */
  private bounds(constraint: ts.TypeNode): (RecordedType | string)[] {
    const whole = writtenTypeAt(this.reader, constraint);
    const [first, ...rest] = this.reader.ts.isIntersectionTypeNode(constraint) ? whole.parts : [];
    return (first ? [{ ...first, nodes: [constraint, ...first.nodes] }, ...rest] : [whole]).map((part) =>
      this.writtenType(part),
    );
  }

  /** Undefined where the supertype itself tells all. */
  private supertype(entry: ts.Node | undefined): RecordedType | undefined {
    const written =
      entry && this.writtenType({ ...writtenTypeAt(this.reader, entry as ts.TypeNode), value: undefined });
    return typeof written === "string" ? undefined : written;
  }

  private interfaces(node: ts.Node, enclosing: ReadonlySet<ts.Node>): RecordedDeclaration[] {
    const { ts, names, program } = this.reader;
    const clauses = (node as ts.ClassLikeDeclaration).heritageClauses ?? [];
    const parts =
      ts.isTypeAliasDeclaration(node) && ts.isIntersectionTypeNode(node.type)
        ? node.type.types
        : [(node as ts.TypeAliasDeclaration).type];
    const written = [
      ...clauses
        .filter(({ token }) => !ts.isClassLike(node) || token === ts.SyntaxKind.ImplementsKeyword)
        .flatMap(({ types }) => types.map(ts.heritageNameOf)),
      ...parts.flatMap((part) => (part && ts.isTypeReferenceNode(part) ? part.typeName : [])),
    ];
    return written.map((name) => {
      const type = this.supertype(name.parent);
      const symbol = names.target(names.at(name));
      const declaration = symbol?.declarations?.find(
        (part) => ts.isInterfaceDeclaration(part) || ts.isTypeAliasDeclaration(part),
      );
      const isClass = !!symbol && !!(symbol.flags & ts.SymbolFlags.Class);
      if (
        declaration &&
        !isClass &&
        !enclosing.has(declaration) &&
        !program.isDefaultLibrary(declaration.getSourceFile().fileName)
      ) {
        this.interfaceDepth++;
        const copy = this.type(declaration, enclosing);
        this.interfaceDepth--;
        return { ...copy, type };
      }
      const link = isClass ? this.optionalLink(valueBehind(ts, symbol)) : undefined;
      return { kind: "interface", name: symbol?.name ?? name.getText(), opaque: true, link, type };
    });
  }

  /** Overloads, and a getter with its setter, make one member. */
  private members(nodes: readonly ts.NamedDeclaration[]): RecordedDeclaration[] {
    const { ts } = this.reader;
    const groups = new Map<string, ts.NamedDeclaration[]>();
    for (const node of nodes) memo(groups, `${isStatic(ts, node)} ${nameOf(ts, node)}`, () => []).push(node);
    return [...groups.values()].flatMap((group) => {
      const node = group[0]!;
      const member = ts.isFunctionLike(node) && !ts.isAccessor(node) ? this.executable(group) : this.field(group);
      const { name } = node;
      // An abstract or declared `#name` is an error, and has nothing to access.
      const exists = () => !hasModifier(ts, node, ts.ModifierFlags.Abstract | ts.ModifierFlags.Ambient);
      if (
        name &&
        ts.isPrivateIdentifier(name) &&
        member.annotations &&
        !name.getSourceFile().isDeclarationFile &&
        exists()
      ) {
        const isWritable = group.some((part) => ts.isPropertyDeclaration(part) || ts.isSetAccessor(part));
        member.access = this.add(name.text, { kind: "private", name: name.text, isWritable });
      }
      if (!name || !ts.isComputedPropertyName(name) || ts.isLiteralExpression(name.expression)) return member;
      const key = this.keyOf(name.expression, ts.isClassLike(node.parent));
      if (key) return { ...member, ...key };
      if (member.annotations) this.keyless.push(name);
      return [];
    });
  }

  private keyOf(expression: ts.Expression, isEvaluatedHere: boolean): Partial<RecordedDeclaration> | undefined {
    const { ts, checker, names, queries } = this.reader;
    const type = queries.typeOf(expression);
    const value = checker.getLiteralValue(type);
    if (typeof value === "string" || typeof value === "number") return { name: String(value) };
    const parts = namePartsOf(ts, expression);
    if (!parts) return undefined;
    if (isEvaluatedHere || parts[0]!.text === "Symbol")
      return { key: this.add(expression.getText(), { kind: "name", path: parts.map(({ text }) => text) }) };
    const symbol = names.named(expression);
    return symbol && { key: this.link({ name: symbol.name, handle: symbol }) };
  }

  private field(declarations: readonly ts.Node[]): RecordedDeclaration {
    const { ts } = this.reader;
    const node = declarations[0]!;
    const isAccessor = ts.isAccessor(node) || hasModifier(ts, node, ts.ModifierFlags.Accessor);
    const isForMethods = ({ type }: Annotation) =>
      targetsOf(type)?.includes("METHOD") && !targetsOf(type)?.includes("FIELD");
    const modifiers = ts.isEnumMember(node) ? ["static", "readonly"] : modifierWordsOf(ts, node);
    return {
      kind: isAccessor ? "accessor" : "field",
      name: nameOf(ts, node),
      modifiers: listOrNothing(modifiers),
      type: this.writtenType(writtenTypeOf(this.reader, node)),
      annotations: this.annotations(declarations, ts.isParameter(node) ? "field" : undefined),
      method:
        (isAccessor && declarations.some((part) => this.runtimeAnnotationsOf(part).some(isForMethods))) || undefined,
    };
  }

  private executable(declarations: readonly ts.Node[]): RecordedDeclaration {
    const { ts } = this.reader;
    const signatures = declarations.filter(ts.isFunctionLike);
    const main = signatures.find(hasBody) ?? signatures[0]!;
    const overloads = signatures.length > 1 ? signatures.filter((signature) => !hasBody(signature)) : [];
    const isConstructor = ts.isConstructorDeclaration(main) || ts.isConstructSignatureDeclaration(main);
    const parametersOf = (signature: ts.SignatureDeclaration) =>
      signature.parameters.filter((parameter) => nameOf(ts, parameter) !== "this");
    return {
      kind: isConstructor ? "constructor" : "method",
      name: nameOf(ts, main),
      modifiers: listOrNothing(modifierWordsOf(ts, main)),
      type: isConstructor ? undefined : this.writtenType(writtenTypeOf(this.reader, main)),
      annotations: this.annotations(signatures),
      typeParameters: this.typeParameters(main),
      parameters: listOrNothing(
        parametersOf(main).map((parameter, index) => ({
          kind: "parameter",
          name: ts.isIdentifier(nameNodeOf(parameter)!) ? nameOf(ts, parameter) : `arg${index}`,
          modifiers: listOrNothing(modifierWordsOf(ts, parameter)),
          type: this.writtenType(writtenTypeOf(this.reader, parameter)),
          annotations: this.annotations(
            signatures.flatMap((signature) => parametersOf(signature)[index] ?? []),
            "parameter",
          ),
        })),
      ),
      overloads: listOrNothing(overloads.map((overload) => this.executable([overload]))),
    };
  }

  private writtenType({ name, nodes, value, parts }: WrittenType): RecordedType | string {
    const link = this.optionalLink(value);
    const annotations = this.annotations(nodes);
    const types = listOrNothing(parts.map((part) => this.writtenType(part)));
    return link === undefined && !annotations && !types ? name : { name, link, annotations, arguments: types };
  }
}
