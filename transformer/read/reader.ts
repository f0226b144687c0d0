import type ts from "typescript";
import type { ProjectFinding } from "../model/findings.js";
import { RecordError } from "../model/record-text.js";
import { AnnotationTypes } from "./annotation-types.js";
import { memo, type Compiler } from "./nodes.js";
import { Evaluator } from "./constants/evaluator.js";
import { deprecableNames, Deprecations, type DeprecableNames } from "./deprecations.js";
import { Hierarchy } from "./hierarchy.js";
import { ImportGraph } from "./import-graph.js";
import { internalProgram, originalNameOf } from "../compiler/classic/internals.js";
import { Modules } from "./modules.js";
import { isRuntimeFile, Names } from "./names.js";
import { indexRecord, recordFinding, Records, type IndexedRecord } from "./records.js";
import { RuntimeCalls } from "./runtime-calls.js";
import { scanFile, type Scan } from "./scan.js";
import { TypeQueries } from "./type-queries.js";
import { Uses } from "./uses.js";
import { ValueTypes } from "./value-types.js";
import { Values } from "./values.js";

/** What is known of parsed files without a checker. It outlives programs, which share their unchanged files. */
export class SyntaxCache {
  readonly scans = new WeakMap<ts.SourceFile, Scan>();
  readonly records = new WeakMap<ts.SourceFile, IndexedRecord | RecordError | undefined>();
  readonly deprecableNames = new WeakMap<ts.SourceFile, DeprecableNames>();
}

/** Reads one program into the model. Everything is read on demand, and once. */
export class Reader {
  readonly graph: ImportGraph;
  readonly calls = new RuntimeCalls(this);
  readonly types = new AnnotationTypes(this);
  readonly valueTypes = new ValueTypes(this);
  readonly values = new Values(this);
  readonly uses = new Uses(this);
  readonly records = new Records(this);
  readonly deprecations = new Deprecations(this);
  readonly hierarchy = new Hierarchy(this);
  readonly modules = new Modules(this);
  readonly constants: Evaluator;
  /** Without ts-apt's runtime in the program, the only annotations are built-in ones in doc comments. */
  readonly usesRuntime: boolean;
  private roots: Set<string> | undefined;
  private own: ts.SourceFile[] | undefined;
  private checked: { checker: ts.TypeChecker; names: Names; queries: TypeQueries } | undefined;

  constructor(
    readonly ts: Compiler,
    readonly program: ts.Program,
    private readonly cache: SyntaxCache,
    /** As tsconfig has them. A bundler's program may have another module format. */
    readonly options: ts.CompilerOptions = program.getCompilerOptions(),
  ) {
    this.graph = new ImportGraph(program);
    this.constants = new Evaluator(this);
    this.usesRuntime = program.getSourceFiles().some(isRuntimeFile);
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

  /** Creates the checker, which gives nodes their parents and symbols. */
  bind(): NonNullable<Reader["checked"]> {
    if (!this.checked) {
      const checker = this.program.getTypeChecker();
      this.checked = { checker, names: new Names(this.ts, checker), queries: new TypeQueries(this.ts, checker) };
    }
    return this.checked;
  }

  scan(file: ts.SourceFile): Scan {
    return memo(this.cache.scans, file, () => scanFile(this.ts, file));
  }

  record(file: ts.SourceFile): IndexedRecord | RecordError | undefined {
    return memo(this.cache.records, file, () => indexRecord(file));
  }

  deprecableNames(file: ts.SourceFile): DeprecableNames {
    return memo(this.cache.deprecableNames, file, () => deprecableNames(this.ts, file, this.scan(file)));
  }

  /** Whether a file is the project's to answer for. Nothing is reported in any other. */
  isOwn(file: ts.SourceFile): boolean {
    const { program } = this;
    if (file.fileName.endsWith(".json") || program.isSourceFileFromExternalLibrary(file)) return false;
    if (!file.isDeclarationFile) return !internalProgram(program).isSourceOfProjectReferenceRedirect(file.fileName);
    return (this.roots ??= new Set(program.getRootFileNames())).has(file.fileName) && !this.record(file);
  }

  ownFiles(): ts.SourceFile[] {
    return (this.own ??= this.program.getSourceFiles().filter((file) => this.isOwn(file)));
  }

  /** The source that a referenced project's declaration file comes from; any other name as it is. */
  sourceNameOf(fileName: string): string {
    const file = this.program.getSourceFile(fileName);
    return file ? originalNameOf(file) : fileName;
  }

  /** Records of dependencies that cannot be read. */
  recordFindings(): ProjectFinding[] {
    return this.program.getSourceFiles().flatMap((file) => {
      const record = file.isDeclarationFile && !this.program.isSourceFileDefaultLibrary(file) && this.record(file);
      return record instanceof RecordError ? recordFinding(record, file.fileName) : [];
    });
  }
}
