import path from "node:path";
import { fileURLToPath } from "node:url";
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import { toSlashes } from "../../../model/paths.js";
import { Project } from "../../../pipeline/tools/project.js";
import { Workspace } from "../../../pipeline/tools/workspace.js";
import { compilerOf, findCompiler } from "../../load-compiler.js";

/** Writes generated files from what is on disk, as a build would. */
export class Generator {
  private readonly compilers = new Map<string, ts.Compiler>();
  private readonly workspace = new Workspace(process.cwd(), undefined, (configPath) => {
    const installed = findCompiler(path.dirname(configPath));
    return new Project(
      memo(this.compilers, installed.directory, () => compilerOf(installed)),
      configPath,
      { format: "esm" },
    );
  });

  /** For the projects that have these documents, and those that they reference. */
  run(uris: Iterable<string>): void {
    const { workspace } = this;
    workspace.refresh();
    for (const uri of uris) {
      const fileName = toSlashes(fileURLToPath(uri));
      const [configPath] = workspace.configsFor(fileName);
      for (const project of configPath ? workspace.below(configPath).reverse() : []) project.prepare();
    }
  }
}
