// A loader is a bare function, so what it remembers is kept here, where ts-apt's webpack plugin finds it too.
import path from "node:path";
import { memo } from "../../model/memo.js";
import { Bundle, type Report } from "./bundle.js";
import type { LoaderOptions } from "./options.js";

/** A look for changes takes at most this share of the time, where the tool does not tell when a build starts. */
const SHARE = 0.1;

class SharedBundle {
  private build: object | undefined;
  private quietUntil = 0;
  private told = new Set<string>();
  private known: { files: string[]; trees: string[] } | undefined;

  constructor(readonly bundle: Bundle) {}

  /** Checks whole projects, for a build that has a plugin. */
  start(): Report {
    const report = this.bundle.start();
    [this.told, this.known] = [new Set(report.warnings), undefined];
    return report;
  }

  /** Takes in edits, before a module of `build` is transformed. */
  update(build: object | undefined, id: string): void {
    const start = performance.now();
    if (build ? build === this.build : start < this.quietUntil) return build ? undefined : this.bundle.refreshFor(id);
    this.bundle.refresh();
    const end = performance.now();
    [this.build, this.known, this.quietUntil] = [build, undefined, end + Math.min(100, (end - start) / SHARE)];
  }

  withoutTold(warnings: readonly string[]): string[] {
    return warnings.filter((warning) => !this.told.has(warning));
  }

  /** The folders of sources, and the inputs outside them. */
  watched(): { files: string[]; trees: string[] } {
    if (this.known) return this.known;
    const trees = this.bundle.sourceTrees();
    const isOutside = (file: string) => !trees.some((tree) => file.startsWith(tree + path.sep));
    // A tool's own folder, such as `.next`, has declarations that it writes in each build.
    const files = this.bundle
      .inputs()
      .files.filter((file) => isOutside(file) && !/^\.[^./\\]/.test(path.relative(this.bundle.directory, file)));
    return (this.known = { trees, files });
  }
}

const bundles = new Map<string, SharedBundle>();

export const bundleFor = (directory: string, { tsconfig, output }: LoaderOptions): SharedBundle =>
  memo(bundles, JSON.stringify([directory, tsconfig, output]), () => {
    const bundle = new Bundle({ tsconfig }, { hasCompiler: output === "typescript" });
    return new SharedBundle(Object.assign(bundle, { directory }));
  });
