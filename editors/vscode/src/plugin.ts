// The plugin that VS Code gives to every tsserver. It hands each project to that project's own `ts-apt/editor`.
import { createRequire } from "node:module";
import path from "node:path";
import type ts from "typescript";
import { installationFor } from "./project.js";

const CODES = Array.from({ length: 1000 }, (_, index) => 71_000 + index);

const init: ts.server.PluginModuleFactory = (modules) => {
  // VS Code asks once which codes have fixes, perhaps before it has met a project with ts-apt.
  const { codefix } = modules.typescript as { codefix?: { registerCodeFix(fix: object): void } };
  if (!modules.typescript.getSupportedCodeFixes().includes(String(CODES.at(-1)! - 1)))
    codefix?.registerCodeFix({ errorCodes: CODES, getCodeActions: () => undefined });
  return {
    create(info) {
      const { project } = info;
      const isConfigured = project.projectKind === modules.typescript.server.ProjectKind.Configured;
      const found = isConfigured ? installationFor(path.dirname(project.getProjectName())) : undefined;
      if (found?.state !== "ready") return info.languageService;
      // If this throws, tsserver goes on without the plugin, and the extension reports the broken package.
      const editor = createRequire(__filename)(
        path.join(found.directory, "editor.js"),
      ) as ts.server.PluginModuleFactory;
      return editor(modules).create({ ...info, config: { name: "ts-apt/editor" } });
    },
  };
};

export = init;
