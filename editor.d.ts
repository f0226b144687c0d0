import type ts from "typescript";

declare const init: ts.server.PluginModuleFactory;
export = init;
