import { randomUUID } from "node:crypto";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { ownNameOf } from "../../read/sites.js";
import type { View } from "../elements/view.js";

type Named = { isType: boolean } & ({ declaration: ts.Node } | { module: string | { fileName: string }; name: string });

/** A choice stands for the first of its texts, or for the second where the first names something out of reach. */
type Target = Named | { choice: readonly [string, string] };

/** Where a text with placeholders ends up. */
export interface Destination {
  readonly fileName: string;
  /** The existing file that the text goes into, whose own declarations need no import. */
  readonly file?: ts.SourceFile;
  /** The source that a generated file comes from. */
  readonly origin?: string;
  /** Names that mean something else where the text stands, as a wrapped method's parameters do. */
  readonly hidden?: ReadonlySet<string>;
  /** Writes types as `import("…").Name`, for a place where an import statement would be in the way. */
  readonly inlineTypes?: boolean;
}

/** A declaration that generated code cannot name. */
export class UnreachableError extends Error {}

const STRINGS_AND_COMMENTS = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\*[^]*?\*\/|\/\/.*/g;

/** Hands out placeholders for declarations, and turns them into names and imports once their place is known. */
export class References {
  // Random, so that no text of a user's can be mistaken for a placeholder. None reaches the output.
  private readonly prefix = `$ref${randomUUID().slice(-12)}_`;
  private readonly pattern = new RegExp(`\\${this.prefix}(\\d+)\\$`, "g");
  private readonly targets: Target[] = [];

  constructor(private readonly view: View) {}

  to(target: Target): string {
    return `${this.prefix}${this.targets.push(target) - 1}$`;
  }

  /** For messages and resources, which have no imports. */
  withPlainNames(text: string): string {
    return this.replace(text, (target) =>
      "choice" in target ? this.withPlainNames(target.choice[0]) : this.nameOf(target),
    );
  }

  /** Throws an `UnreachableError`. The texts share one set of imports. */
  resolve(
    given: readonly string[],
    destination: Destination,
  ): { texts: string[]; imports: string[]; wantedNames: string[] } {
    const texts = given.map((text) => this.choose(text, destination));
    const imports = new Map<string, Map<string, { local: string; isType: boolean }>>();
    const aliases = new Map<string, string>();
    const wantedNames: string[] = [];
    let taken: Set<string> | undefined;
    const freeName = (wanted: string) => {
      wantedNames.push(wanted);
      const code = () =>
        [...texts, destination.file?.text ?? ""]
          .join("\n")
          .replace(this.pattern, " ")
          .replace(STRINGS_AND_COMMENTS, " ");
      taken ??= new Set([
        ...(code().match(/(?<![\w$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? []),
        ...this.globalsIn(texts),
      ]);
      let name = wanted;
      for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
      taken.add(name);
      return name;
    };
    const spell = (target: Named): string => {
      const { specifier, path } = this.locate(target, destination);
      if (specifier === undefined) {
        const isHidden = !target.isType && destination.hidden?.has(path[0]!);
        return [isHidden ? `(${memo(aliases, path[0]!, () => freeName(path[0]!))}())` : path[0], ...path.slice(1)].join(
          ".",
        );
      }
      if (target.isType && destination.inlineTypes) return [`import(${JSON.stringify(specifier)})`, ...path].join(".");
      const names = memo(imports, specifier, () => new Map<string, { local: string; isType: boolean }>());
      const wanted = path[0] === "default" ? this.nameOf(target).replace(/^default$/, "Default") : path[0]!;
      const entry = memo(names, path[0]!, () => ({ local: freeName(wanted), isType: true }));
      entry.isType &&= target.isType;
      return [entry.local, ...path.slice(1)].join(".");
    };
    const resolved = texts.map((text) => this.replace(text, (target) => spell(target as Named)));
    const statements = [...imports].flatMap(([specifier, names]) =>
      [false, true].flatMap((isType) => {
        const list = [...names]
          .filter(([, entry]) => entry.isType === isType)
          .map(([name, { local }]) => (name === local ? name : `${name} as ${local}`));
        return list.length
          ? `import ${isType ? "type " : ""}{ ${list.join(", ")} } from ${JSON.stringify(specifier)};`
          : [];
      }),
    );
    return {
      texts: resolved,
      wantedNames,
      imports: [...statements, ...[...aliases].map(([name, alias]) => `function ${alias}() { return ${name}; }`)],
    };
  }

  private replace(text: string, replacement: (target: Target, placeholder: string) => string): string {
    return text.replace(this.pattern, (placeholder, index: string) =>
      replacement(this.targets[Number(index)]!, placeholder),
    );
  }

  private choose(text: string, destination: Destination): string {
    return this.replace(text, (target, placeholder) => {
      if (!("choice" in target)) return placeholder;
      const first = this.choose(target.choice[0], destination);
      try {
        this.replace(first, (named) => this.locate(named as Named, destination).path.join());
        return first;
      } catch (error) {
        if (!(error instanceof UnreachableError)) throw error;
        return this.choose(target.choice[1], destination);
      }
    });
  }

  private nameOf(target: Named): string {
    return "name" in target ? target.name : ownNameOf(this.view.ts, target.declaration);
  }

  /** An import must not hide a global that the text refers to. */
  private globalsIn(texts: readonly string[]): string[] {
    const { names, modules } = this.view.reader;
    return [...texts.join().matchAll(this.pattern)].flatMap(([, index]) => {
      const target = this.targets[Number(index)]!;
      const symbol = "declaration" in target && names.of(target.declaration);
      return (symbol && modules.globalPathOf(symbol)?.[0]) || [];
    });
  }

  private locate(
    target: Named,
    { fileName, file, origin = file?.fileName }: Destination,
  ): { specifier?: string; path: readonly string[] } {
    const { names, modules } = this.view.reader;
    if ("module" in target) {
      const { module, name } = target;
      return {
        specifier:
          typeof module === "string" ? modules.runtimeEntry(module, origin) : modules.specifier(fileName, module),
        path: [name],
      };
    }
    const symbol = names.of(target.declaration)!;
    if (target.declaration.getSourceFile() === file) {
      const [outermost, rest] = [...modules.outwards(symbol)].at(-1)!;
      return { path: [ownNameOf(this.view.ts, outermost.declarations![0]!), ...rest] };
    }
    const global = modules.globalPathOf(symbol);
    // The user's file may have a name of its own for it.
    const isHidden = () =>
      file &&
      file.text.includes(global![0]!) &&
      names.inScope(global![0]!, file) !==
        this.view.reader.checker.resolveName(global![0]!, undefined, this.view.ts.SymbolFlags.All);
    if (global) return { path: isHidden() ? ["globalThis", ...global] : global };
    const exported = modules.exportPathOf(symbol);
    if (exported) return { specifier: modules.specifier(fileName, exported.module), path: exported.path };
    throw new UnreachableError(
      `'${this.nameOf(target)}' is not exported, so generated code cannot name it. Export it.`,
    );
  }
}
