// TypeScript 7's client, from the user's own installation: it must be of the same version as the binary.
import { realpathSync } from "node:fs";
import Module from "node:module";
import path from "node:path";
import type * as ast from "typescript7/ast" with { "resolution-mode": "import" };
import type * as fs from "typescript7/fs" with { "resolution-mode": "import" };
import type * as sync from "typescript7/sync" with { "resolution-mode": "import" };
import { SYNTAX_NAMES } from "../syntax.js";
import { INSTALL_ADVICE } from "../versions.js";

export type { ast, sync };

export interface Client {
  readonly version: string;
  readonly directory: string;
  readonly sync: typeof sync;
  readonly ast: typeof ast;
  readonly fs: typeof fs;
}

/** The methods that ts-apt calls, by class. A version that lacks one is refused before any work starts. */
const CALLED = {
  API: "batch close createModuleResolver createSnapshot createSourceFile getCurrentLanguageServerSnapshot getTsBuildInfoEmitOutputFilePath parseCommandLine parseConfigFile parseJsonConfigFileContent readConfigFile transpileModule",
  Snapshot: "dispose getConfiguredProject getDefaultProjectForFile getProgram update",
  Program:
    "emit getConfigFileParsingDiagnostics getDeclarationDiagnostics getDeclarationEmit getGlobalDiagnostics getJavaScriptEmit getProgramDiagnostics getResolvedModuleFromModuleSpecifier getSemanticDiagnostics getSourceFile getSourceFileMetadata getSourceFileNames getSuggestionDiagnostics getSyntacticDiagnostics",
  Checker:
    "getAliasedSymbol getAwaitedType getBaseConstraintOfType getBaseTypeOfLiteralType getConstantValue getContextualType getDeclaredTypeOfSymbol getDocumentationCommentOfSymbol getExportSpecifierLocalTargetSymbol getExportsOfModule getImmediateAliasedSymbol getJsDocTagsOfSymbol getMemberInModuleExports getNullableType getResolvedSignature getShorthandAssignmentValueSymbol getSignatureFromDeclaration getSymbolAtLocation getSymbolOfNode getTypeArguments getTypeAtLocation getTypeFromTypeNode getTypeOfAssignmentPattern getTypeOfSymbol getStringLiteralType getUndefinedType getUnknownType isArrayType isReadonlySymbol isTypeAssignableTo isUnknownSymbol resolveName signatureToString symbolToString typeToString",
};

/** TypeScript 7's names for what 6 calls otherwise. */
export const RENAMED: Readonly<Record<string, string>> = {
  isAccessor: "isAccessorDeclaration",
  isClassLike: "isClassLikeDeclaration",
  isGetAccessor: "isGetAccessorDeclaration",
  isParameter: "isParameterDeclaration",
  isPropertySignature: "isPropertySignatureDeclaration",
  isSetAccessor: "isSetAccessorDeclaration",
  isStringLiteralLike: "isStringLiteralLikeNode",
};

export const syntaxOf = ({ ast, sync }: Client, name: string): unknown =>
  (Reflect.get(ast, RENAMED[name] ?? name) as unknown) ?? Reflect.get(sync, name);

/** Loads the package in `directory`. Throws a sentence that says what to install. */
export function loadClient(directory: string, { name, version }: { name: string; version: string }): Client {
  const refuse = (problem: string, cause?: unknown) =>
    new Error(`ts-apt cannot use TypeScript ${version}: ${problem}. ${INSTALL_ADVICE}`, { cause });
  // Jest gives code a `require` of its own, which does not load ES modules.
  const { createRequire } =
    Object.getPrototypeOf(Module) === Function.prototype ? Module : (Object.getPrototypeOf(Module) as typeof Module);
  const load = createRequire(path.join(directory, "package.json"));
  let client: Client;
  try {
    // Node would go on to another TypeScript further up.
    if (!load.resolve(`${name}/sync`).startsWith(realpathSync(directory))) throw new Error("It has no entry 'sync'.");
    const [sync, ast, fs] = ["sync", "ast", "fs"].map((entry) => load(`${name}/${entry}`) as never);
    client = { version, directory, sync: sync!, ast: ast!, fs: fs! };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_REQUIRE_ESM") throw refuse("its API cannot be loaded", error);
    throw new Error(`On TypeScript 7, ts-apt needs Node 20.19, 22.12 or later, and this is ${process.version}.`, {
      cause: error,
    });
  }
  const lacks = (owner: string, method: string) =>
    !(method in ((Reflect.get(client.sync, owner) as { prototype?: object } | undefined)?.prototype ?? {}));
  const [missing] = [
    ...Object.entries(CALLED).flatMap(([owner, methods]) =>
      methods.split(" ").flatMap((method) => (lacks(owner, method) ? `${owner}.${method}` : [])),
    ),
    ...SYNTAX_NAMES.filter((name) => !syntaxOf(client, name)),
  ];
  if (missing) throw refuse(`its API lacks '${missing}'`);
  return client;
}

/** Whether an exception says that the compiler's process is gone. */
export function isLostProcess(error: unknown): boolean {
  const { code, message } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  return (
    code === "EPIPE" || code === "ECONNRESET" || /reading from child process|Channel is closed/.test(message ?? "")
  );
}
