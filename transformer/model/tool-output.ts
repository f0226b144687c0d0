export interface SourceMap {
  version: number;
  mappings: string;
  names: string[];
  sources: string[];
  sourcesContent?: string[];
}

/** One module, as a test runner or bundler takes it. */
export interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

export const inlineMapOf = (map: SourceMap): string =>
  `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}\n`;
