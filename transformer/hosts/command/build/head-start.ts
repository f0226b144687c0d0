// The compiler starts, and parses the project, while this process loads its client and ts-apt.

import { startServer } from "../../../compiler/native/server.js";
import type { Transport } from "../../../compiler/native/transport.js";
import { readSource, statOf } from "../../../compiler/text-file.js";
import { resolvePath } from "../../../model/paths.js";
import type { InstalledCompiler } from "../../load-compiler.js";

export interface HeadStart {
  readonly transport: Transport;
  readonly tellsOfLooks: boolean;
}

/** All that it takes from the command line is a guess, and a wrong one costs only time. */
export function headStart({ directory }: InstalledCompiler, args: readonly string[]): HeadStart {
  const at = args.findIndex((word) => /^(-p|--project)$/i.test(word));
  const project = (at >= 0 && args[at + 1]) || ".";
  const configPath = resolvePath(project, statOf(project)?.isDirectory() ? "tsconfig.json" : "");
  const text = readSource(configPath);
  const tellsOfLooks =
    args.some((word) => /^--?(b|build|w|watch|i|incremental|composite)$/i.test(word)) ||
    /(?<!\/\/\s*)"(incremental|composite)"\s*:\s*true/.test(text ?? "");
  const transport = startServer(directory, tellsOfLooks);
  // The files of a snapshot that is never released stay parsed.
  if (text !== undefined && !tellsOfLooks)
    transport.sendAhead("createSnapshot", JSON.stringify({ openProjects: [configPath] }));

  return { transport, tellsOfLooks };
}
