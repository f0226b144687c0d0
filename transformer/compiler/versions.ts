export const INSTALL_ADVICE = "Install 'typescript@~7.1', or 'typescript@6'.";

export const isNativeVersion = (version: string): boolean => parseInt(version) >= 7;

/** Undefined if ts-apt may support this compiler. A later version than 7.1 is judged by its API, when that is loaded. */
export function unsupportedCompiler(version: string): string | undefined {
  const isSupported = isNativeVersion(version) ? !version.startsWith("7.0.") : /^(5\.9|6\.\d+)\./.test(version);
  return isSupported ? undefined : `ts-apt needs TypeScript 5.9, 6 or 7.1, and this is ${version}. ${INSTALL_ADVICE}`;
}
