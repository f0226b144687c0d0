/** Undefined if ts-apt supports this compiler. */
export function unsupportedCompiler(version: string): string | undefined {
  if (/^(5\.9|6\.\d+)\./.test(version)) return undefined;
  const advice =
    parseInt(version) >= 7
      ? "It has no API for transformers; run 'npx ts-apt init' for a set-up beside it"
      : "Install 'typescript@6'";
  return `ts-apt needs TypeScript 5.9 or 6, and this is ${version}. ${advice}.`;
}
