import path from "node:path";
import { isDeclarationName, resolvePath, SCRIPT_EXTENSION } from "../../model/paths.js";
import type { Compiler } from "../compiler.js";
import { stateOf } from "../text-file.js";

/** Which declaration file comes from which source, in the projects that one references. TypeScript 7 does not tell. */
export class ReferencedProjects {
  /** By source: its declaration file. */
  readonly sources = new Map<string, string>();
  private readonly declarations = new Map<string, string>();

  constructor(ts: Pick<Compiler, "readConfig">, references: readonly string[]) {
    const configs = new Set(references);
    for (const configPath of configs) {
      if (!stateOf(configPath)) continue;
      const { options, fileNames, references } = ts.readConfig(configPath);
      for (const reference of references) configs.add(reference);
      const root = options.rootDir ?? path.dirname(configPath);
      const output = options.declarationDir ?? options.outDir ?? root;
      for (const source of fileNames.filter((name) => !isDeclarationName(name))) {
        const declaration = resolvePath(output, path.relative(root, source)).replace(SCRIPT_EXTENSION, ".d.$2ts");
        this.sources.set(source, declaration);
        this.declarations.set(declaration, source);
      }
    }
  }

  sourceOf(declaration: string): string | undefined {
    return this.declarations.get(declaration);
  }

  /** Of a source and its declaration file, the other one, if it is among `names`. */
  counterpartOf(fileName: string, names: ReadonlySet<string>): string | undefined {
    const other = this.sources.get(fileName) ?? this.declarations.get(fileName);
    return other !== undefined && names.has(other) ? other : undefined;
  }
}
