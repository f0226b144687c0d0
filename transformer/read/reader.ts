import type * as ts from "../compiler/types.js";
import { AnnotationElements } from "./annotation-elements.js";
import { AnnotationTypes } from "./annotation-types.js";
import { DeprecableNameCache, type DeprecableNames } from "./deprecable-names.js";
import { Deprecations } from "./deprecations.js";
import { FileCache, Files, type Lift } from "./files.js";
import { Hierarchy } from "./hierarchy.js";
import { ImportGraph } from "./import-graph.js";
import { Modules } from "./modules.js";
import { Names } from "./names.js";
import { Records } from "./records.js";
import { RuntimeCalls } from "./runtime-calls.js";
import { TypeQueries } from "./type-queries.js";
import { Uses } from "./uses.js";
import { ValueTypes } from "./value-types.js";
import { Values } from "./values.js";

/** What readers keep from one program to the next. */
export class ReaderCache {
  readonly files = new FileCache();
  readonly deprecableNames: DeprecableNameCache;

  constructor(ts: ts.Compiler) {
    this.deprecableNames = new DeprecableNameCache(ts);
  }
}

/** How a program whose annotations are blanks leads back to them. */
export interface Original {
  readonly lift: Lift;
  readonly program: ts.Program;
}

/** Reads one program into the model. Each part uses only those before it. Everything is read on demand, and once. */
export class Reader {
  readonly files: Files;
  readonly graph: ImportGraph;
  readonly modules = new Modules(this);
  readonly hierarchy = new Hierarchy(this);
  readonly calls = new RuntimeCalls(this);
  readonly types: AnnotationTypes = new AnnotationTypes(this, {
    declaredElements: (type, elementsClass) => this.elements.declared(type, elementsClass),
    recordedElements: (type, variable, site) => this.elements.recorded(type, variable, site),
    metaAnnotations: (variable) => this.uses.annotationsOf(variable),
  });
  readonly records = new Records(this);
  readonly valueTypes = new ValueTypes(this);
  readonly values: Values;
  readonly elements = new AnnotationElements(this);
  readonly uses = new Uses(this);
  readonly deprecations = new Deprecations(this);
  private deprecable: DeprecableNames | undefined;
  private checked: { checker: ts.TypeChecker; names: Names; queries: TypeQueries } | undefined;

  constructor(
    readonly ts: ts.Compiler,
    readonly program: ts.Program,
    readonly cache: ReaderCache,
    private readonly original?: Original,
  ) {
    this.files = new Files(ts, program, cache.files, original?.lift, original?.program);
    this.graph = new ImportGraph(ts, program);
    this.values = new Values(this);
  }

  get checker(): ts.TypeChecker {
    return this.bind().checker;
  }

  get names(): Names {
    return this.bind().names;
  }

  get queries(): TypeQueries {
    return this.bind().queries;
  }

  /** Of the whole program. */
  get deprecableNames(): DeprecableNames {
    const { program, files, original } = this;
    const written = (fileName: string) => original?.program.sourceOf(fileName) ?? program.sourceOf(fileName)!;
    return (this.deprecable ??= this.cache.deprecableNames.collect(program, files, written));
  }

  /** Creates the checker, which gives nodes their parents and symbols. */
  bind(): NonNullable<Reader["checked"]> {
    if (!this.checked) {
      const { checker } = this.program;
      this.checked = { checker, names: new Names(this.ts, checker), queries: new TypeQueries(this.ts, checker) };
    }
    return this.checked;
  }
}
