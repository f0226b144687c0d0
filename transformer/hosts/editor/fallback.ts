import type ts from "typescript";
import type { TypeScript } from "../../compiler/classic/internals.js";
import { CODES, internalFailure } from "../../model/findings.js";

/** The service with one more warning at the top of each file, for as long as there is a text for it. */
export function withWarning(
  ts: TypeScript,
  service: ts.LanguageService,
  code: number,
  text: () => string | undefined,
): ts.LanguageService {
  return {
    ...service,
    getSemanticDiagnostics(fileName) {
      const found = service.getSemanticDiagnostics(fileName);
      const messageText = text();
      if (!messageText) return found;
      const file = service.getProgram()?.getSourceFile(fileName);
      return [...found, { file, start: 0, length: 0, code, category: ts.DiagnosticCategory.Warning, messageText }];
    },
  };
}

/** Lays ts-apt's methods over the service. Where one throws, the service answers alone, and a warning says so. */
export function withFallback(
  ts: TypeScript,
  service: ts.LanguageService,
  methods: Partial<ts.LanguageService>,
): ts.LanguageService {
  let failure: string | undefined;
  const guarded = Object.entries(methods as Record<string, (...args: unknown[]) => unknown>).map(([name, method]) => [
    name,
    (...args: unknown[]) => {
      try {
        return method(...args);
      } catch (error) {
        if (error instanceof ts.OperationCanceledException) throw error;
        const answer = (service as unknown as Record<string, typeof method>)[name]!(...args);
        failure = `${internalFailure(error, "the editor").message} Its findings may be missing until you restart TypeScript's server.`;
        return answer;
      }
    },
  ]);
  return withWarning(
    ts,
    { ...service, ...(Object.fromEntries(guarded) as object) },
    CODES.internalFailure,
    () => failure,
  );
}
