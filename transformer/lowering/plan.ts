// Decides what to change in the output of one file. Edits to its text, and to its output, only carry it out.
import { createHash } from "node:crypto";
import { MODULE_METADATA_PREFIX, type RecordedDeclaration } from "../../runtime/record.js";
import type * as ts from "../compiler/types.js";
import { findBuiltIn, retentionOf, type Reference } from "../model/annotations.js";
import type { Finding } from "../model/findings.js";
import type { FileRecord, RecordedSite } from "../model/record-text.js";
import { describeDeprecation } from "../read/deprecations.js";
import { functionalShapeOf } from "../read/functional.js";
import type { ImportBinding } from "../read/imports.js";
import { boundNamesOf, isInAmbient, nameNodeOf, spanOf, symbolOf } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { pathOf } from "../read/site-paths.js";
import { hasBody, nameOf, signaturesOf, syntacticKindOf } from "../read/sites.js";
import { buildFileRecord, retainedSitesOf, type RetainedSite } from "./file-record.js";
import { ImportUsage } from "./import-usage.js";
import { Linker, type Link } from "./links.js";
import { MetadataBuilder, type Metadata } from "./metadata.js";

export interface Plan {
  /** By class, function, enum, namespace, module, or call of `annotation` or `reflect`. */
  readonly metadata: ReadonlyMap<ts.Node, Metadata>;
  /** The name of the export that holds the module's own metadata. */
  readonly moduleExport: string;
  /** The key of the method that each call of `lambda` implements; null for a call signature. */
  readonly lambdas: ReadonlyMap<ts.CallExpression, string | Link | null>;
  readonly droppedImports: readonly ImportBinding[];
  /** What the JavaScript file records beside its metadata. */
  readonly scriptRecord: FileRecord | undefined;
  /** Given the names that the `.d.ts` declares. */
  declarationRecord(isDeclared: (name: string) => boolean): FileRecord | undefined;
  /** The declarations that need a JSDoc tag in the `.d.ts`. */
  readonly deprecations: readonly DeprecatedSite[];
  readonly findings: readonly Finding[];
}

export interface DeprecatedSite extends Pick<RecordedSite, "kind" | "path"> {
  readonly description: string;
}

export const planFile = (reader: Reader, file: ts.SourceFile): Plan => new Planner(reader, file).plan();

/** Adds nothing to the output, for the reason given. */
export const refusedPlan = (finding: Finding): Plan => ({
  ...{ metadata: new Map(), moduleExport: "", lambdas: new Map(), droppedImports: [], deprecations: [] },
  ...{ scriptRecord: undefined, declarationRecord: () => undefined, findings: [finding] },
});

class Planner {
  private readonly metadata = new Map<ts.Node, Metadata>();
  private readonly lambdas = new Map<ts.CallExpression, string | Link | null>();
  private readonly keptImports = new Set<ts.Node>();
  private readonly described = new Set<ts.Node>();
  private readonly findings: Finding[] = [];
  private readonly linker: Linker;
  private readonly usage: ImportUsage;

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
  ) {
    this.linker = new Linker(reader, file);
    this.usage = new ImportUsage(reader, file, this.linker.bindings);
  }

  plan(): Plan {
    const { reader, file, linker } = this;
    const retained = retainedSitesOf(reader, file);
    const isRuntime = ({ type }: RetainedSite["annotations"][number]) => retentionOf(type) === "RUNTIME";
    for (const { site, annotations } of retained) if (annotations.some(isRuntime)) this.describeOwnerOf(site);
    for (const { name, call } of reader.calls.in(file)) this[name](call);
    const rest = retained.map(({ site, annotations }) => ({
      site,
      annotations: this.described.has(site) ? annotations.filter((annotation) => !isRuntime(annotation)) : annotations,
    }));
    const dropped = this.usage.servingOnlyAnnotations().filter(({ node }) => !this.keptImports.has(node));
    return {
      metadata: this.metadata,
      moduleExport: this.metadata.has(file)
        ? MODULE_METADATA_PREFIX + createHash("sha256").update(reader.modules.idOf(file)).digest("hex").slice(0, 8)
        : "",
      lambdas: this.lambdas,
      droppedImports: dropped,
      scriptRecord: buildFileRecord(
        reader,
        file,
        rest.filter(({ annotations }) => annotations.length),
      ),
      declarationRecord: (isDeclared) =>
        buildFileRecord(
          reader,
          file,
          retained.filter(({ site }) => this.isInDeclarations(site, isDeclared)),
          linker,
        ),
      deprecations: this.deprecations(retained),
      findings: this.findings,
    };
  }

  /** Gives metadata to the value through which reflection reaches `site`, if there is one. */
  private describeOwnerOf(site: ts.Node): void {
    const { ts, names, types, uses } = this.reader;
    const isOwner = (node: ts.Node) =>
      ts.isClassLike(node) ||
      ts.isEnumDeclaration(node) ||
      ts.isFunctionDeclaration(node) ||
      ts.isModuleDeclaration(node) ||
      ts.isSourceFile(node);
    const isBarrier = (node: ts.Node) =>
      ts.isBlock(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      (ts.isExpression(node) && !ts.isHeritageClause(node.parent)) ||
      !!types.declarationAt(node);
    const owner = ts.findAncestor(
      site,
      (node) => (isOwner(node) && !types.declarationAt(node)) || (isBarrier(node) && "quit"),
    );
    if (!owner || isInAmbient(ts, owner) || uses.kindOf(site) === "export") return;
    if (ts.isClassLike(owner)) return this.describe(owner, (builder) => builder.type(owner));
    if (ts.isSourceFile(owner)) {
      const canExport =
        ts.isExternalModule(owner) &&
        !owner.statements.some((node) => ts.isExportAssignment(node) && node.isExportEquals);
      const isVisible = site === owner || uses.kindOf(site) !== "variable" || this.isExported(site);
      if (canExport && isVisible) this.describe(owner, (builder) => builder.container([owner]));
      return;
    }
    if (ts.isFunctionDeclaration(owner)) {
      const signatures = signaturesOf(ts, owner);
      const implementation = signatures.find(hasBody);
      if (implementation) this.describe(implementation, (builder) => builder.function(signatures));
      return;
    }
    // A namespace that merges with a class, function or enum leaves the value's metadata to that declaration.
    const symbol = names.of(owner);
    const { RegularEnum, ValueModule, Class, Function } = ts.SymbolFlags;
    const parts =
      symbol?.declarations?.filter((part) => part.kind === owner.kind && part.getSourceFile() === this.file) ?? [];
    if (ts.isEnumDeclaration(owner) && symbol && symbol.flags & RegularEnum)
      this.describe(parts.at(-1)!, (builder) => builder.type(owner));
    else if (
      symbol &&
      symbol.flags & ValueModule &&
      !(symbol.flags & (RegularEnum | Class | Function)) &&
      !this.reader.checker.isConstEnumOnly(symbol)
    ) {
      this.describe(parts.at(-1)!, (builder) => builder.container(parts as ts.ModuleDeclaration[]));
    }
  }

  private isExported(variable: ts.Node): boolean {
    const { names, modules } = this.reader;
    return modules.exportNameOf(names.of(variable)!, names.module(this.file)!) !== undefined;
  }

  private annotation(call: ts.CallExpression): void {
    const declaration = this.reader.types.declaredIn(this.file).find((declared) => declared.call === call);
    if (declaration) this.describe(call, (builder) => builder.annotationType(declaration));
  }

  private reflect(call: ts.CallExpression): void {
    const { ts, names } = this.reader;
    const written = call.typeArguments?.[0];
    const name =
      written &&
      (ts.isTypeReferenceNode(written)
        ? written.typeName
        : ts.isImportTypeNode(written)
          ? written.qualifier
          : undefined);
    const symbol = name && names.target(names.at(name));
    if (name && !symbol?.declarations) return;
    if (symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.RegularEnum)) {
      return this.describe(call, (builder) => builder.classLink({ name: symbol.name, handle: symbol }));
    }
    const declaration = symbol?.declarations?.find(
      (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node),
    );
    if (declaration) return this.describe(call, (builder) => ({ ...builder.type(declaration), copy: true }));
    const problem = symbol
      ? `'${symbol.name}' is a type parameter, which is unknown at compile time`
      : "it is given none";
    this.findings.push({
      code: "unreflectableType",
      message: `reflect<T>() needs the name of an interface, type alias, class or enum, and ${problem}. Name one, or pass a value.`,
      span: spanOf(written ?? call.expression),
    });
  }

  private lambda(call: ts.CallExpression): void {
    const { ts, names, queries } = this.reader;
    const shape = functionalShapeOf(this.reader, queries.typeOf(call));
    if (shape.kind !== "functional" || call.arguments.length !== 1) return;
    const name = shape.method?.valueDeclaration && ts.getNameOfDeclaration(shape.method.valueDeclaration);
    const key =
      name && ts.isComputedPropertyName(name) && shape.method.name.startsWith("__@")
        ? names.named(name.expression)
        : undefined;
    if (!key) return void this.lambdas.set(call, shape.method?.name ?? null);
    const isWellKnown = /^\[Symbol\.\w+\]$/.test(name!.getText());
    this.lambdas.set(
      call,
      isWellKnown ? { kind: "name", path: ["Symbol", key.name] } : this.required({ name: key.name, handle: key }, call),
    );
  }

  private describe(node: ts.Node, build: (builder: MetadataBuilder) => RecordedDeclaration): void {
    if (this.metadata.has(node)) return;
    const { ts } = this.reader;
    const scope = scopeOfMetadata(ts, node);
    const builder = new MetadataBuilder(this.reader, {
      // A class need not fail to compile for what its interface keeps private; only a query for that throws.
      required: (reference, isForInterface) => this.required(reference, node, isForInterface && ts.isClassLike(node)),
      optional: (reference) => {
        const link = this.linker.link(reference, scope);
        return this.linker.isSafeForType(link, symbolOf(reference)!, (binding) => this.usage.isUsedAsValue(binding))
          ? this.keep(link)
          : undefined;
      },
    });
    this.metadata.set(node, builder.finish(build(builder)));
    // Interfaces are copied into whatever implements them, and still need an entry of their own.
    for (const site of builder.described) if (this.isDescribedBy(site, node)) this.described.add(site);
    for (const name of builder.keyless) {
      if (name.getSourceFile() !== this.file) continue;
      const message = `Reflection cannot compute this member's name a second time. Put the key into a 'const'.`;
      this.findings.push({ code: "unreachableFromMetadata", message, span: spanOf(name) });
    }
  }

  private isDescribedBy(site: ts.Node, owner: ts.Node): boolean {
    const { ts } = this.reader;
    if (ts.isSourceFile(site) || ts.isModuleDeclaration(site)) return site.kind === owner.kind;
    return !ts.findAncestor(
      site,
      (node) =>
        ts.isInterfaceDeclaration(node) ||
        ts.isTypeAliasDeclaration(node) ||
        (ts.isEnumDeclaration(node) && node.kind !== owner.kind),
    );
  }

  private required(reference: Reference, node: ts.Node, mayBeMissing = false): Link {
    const { ts } = this.reader;
    const link = this.linker.link(reference, scopeOfMetadata(ts, node));
    if (link.kind === "missing" && !mayBeMissing) {
      const message = `The metadata for reflection needs '${reference.name}', which cannot be reached from here. Export it.`;
      const at = ts.isCallExpression(node) ? node.expression : (nameNodeOf(node) ?? node.getFirstToken()!);
      this.findings.push({ code: "unreachableFromMetadata", message, span: spanOf(at) });
    }
    return this.keep(link);
  }

  private keep(link: Link): Link {
    if (link.kind === "name" && link.binding) this.keptImports.add(link.binding.node);
    return link;
  }

  private isInDeclarations(site: ts.Node, isDeclared: (name: string) => boolean): boolean {
    const { ts } = this.reader;
    const [top] = pathOf(ts, site);
    return top === undefined || (isDeclared(top) && !ts.findAncestor(site, ts.isBlock));
  }

  private deprecations(retained: readonly RetainedSite[]): DeprecatedSite[] {
    const { ts, deprecations, types } = this.reader;
    return retained.flatMap(({ site, annotations }) => {
      if (!findBuiltIn(annotations, "Deprecated")) return [];
      const description = describeDeprecation(deprecations.ofDeclaration(site)!);
      return [site, types.declarationAt(site)?.elementsClass ?? []].flat().flatMap((node) => {
        const kind = syntacticKindOf(ts, node)!;
        const path = pathOf(ts, node);
        // A `.d.ts` has a field for a parameter property, and a variable for each name that is destructured.
        const paths =
          kind === "parameter property"
            ? [[...path.slice(0, -2), nameOf(ts, node)]]
            : ts.isVariableDeclaration(node)
              ? boundNamesOf(ts, node.name).map(({ text }) => path.with(-1, text))
              : [path];
        return kind === "parameter" ? [] : paths.map((path) => ({ kind, path, description }));
      });
    });
  }
}

/** Metadata stands inside a class, at a call, and beside any other declaration. */
const scopeOfMetadata = (ts: ts.Compiler, node: ts.Node): ts.Node =>
  ts.isClassLike(node) || ts.isCallExpression(node) || ts.isSourceFile(node) ? node : node.parent;
