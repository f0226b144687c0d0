import type { AnyAnnotation } from "../../../runtime/annotation-types.js";
import { isAnnotation } from "../../../runtime/instance.js";
import type * as ts from "../../compiler/types.js";
import { isError, type CodeName, type ProjectFinding, type Severity, type Span } from "../../model/findings.js";
import { memo } from "../../model/memo.js";
import { nameNodeOf, spanOf } from "../../read/nodes.js";
import { Suppressions } from "../../read/suppressions.js";
import type { Element } from "../api/elements.js";
import type { Messager, WarningOptions } from "../api/messager.js";
import type { ElementTable } from "../elements/element.js";

export interface Place {
  readonly element?: Element | undefined;
  readonly annotation?: AnyAnnotation | undefined;
  readonly value?: string | undefined;
}

/** Collects the diagnostics of processing. */
export class Reports {
  readonly findings: ProjectFinding[] = [];
  onAdded: (finding: ProjectFinding) => void = () => {};
  private readonly suppressions = new Map<ts.SourceFile, Suppressions>();

  constructor(
    private readonly table: ElementTable,
    private readonly clean: (message: string) => string,
  ) {}

  get hasErrors(): boolean {
    return this.findings.some(isError);
  }

  add(code: CodeName, text: string, place: Place = {}, severity: Severity = "error", key?: string): void {
    const { reader } = this.table.view;
    const message = this.clean(String(text));
    const { element } = place;
    if (!element) return void this.push({ code, message, severity, key });
    const file = this.table.nodeOf(element).getSourceFile();
    // Nothing is reported inside a dependency, so the message names the element instead.
    if (!reader.files.isOwn(file.fileName)) {
      return void this.push({
        code,
        message: `${message} (at '${element.qualifiedName}' in ${element.fileName})`,
        severity,
        key,
      });
    }
    const span = this.spanOf({ ...place, element });
    if (key && memo(this.suppressions, file, () => new Suppressions(reader, file)).silences(key, span.start)) return;
    this.push({ code, message, severity, key, fileName: file.fileName, span });
  }

  push(finding: ProjectFinding): void {
    this.findings.push(finding);
    this.onAdded(finding);
  }

  /** Elements in a message. This is no look at them by a processor. */
  describe(elements: readonly Element[]): string {
    const { onRead } = this.table;
    this.table.onRead = () => {};
    const text = elements.map((element) => `'${element.qualifiedName}' in ${element.fileName}`).join(", ");
    this.table.onRead = onRead;
    return text;
  }

  spanOf({ element, annotation, value }: Place & { element: Element }): Span {
    const { ts, reader } = this.table.view;
    const node = this.table.nodeOf(element);
    if (annotation) {
      const { annotations } = this.table;
      const uses = reader.uses.on(node).filter(({ type }) => type.id === annotations.idOf(annotation.annotationType()));
      const source = annotations.sourceOf(annotation);
      // An annotation from an earlier round's program is found by its values.
      const use =
        uses.find((use) => use.annotation === source) ??
        uses.find((use) => use.annotation && annotations.instanceOf(use.annotation).equals(annotation));
      if (use) return (value !== undefined && use.valueSpans.get(value)) || use.nameSpan;
    }
    return ts.isSourceFile(node) ? { start: 0, end: 0 } : spanOf(nameNodeOf(node) ?? node);
  }

  /** `this.messager` */
  messager(): Messager {
    return {
      error: (message, element, annotation, value) =>
        this.add("processorError", message, { element, annotation, value }),
      note: (message, element, annotation, value) =>
        this.add("processorNote", message, { element, annotation, value }, "note"),
      warning: (
        message: string,
        element?: Element,
        ...rest: (AnyAnnotation | string | WarningOptions | undefined)[]
      ) => {
        const annotation = rest.find(isAnnotation);
        const value = rest.find((argument) => typeof argument === "string");
        const options = rest.find(
          (argument): argument is WarningOptions => typeof argument === "object" && !isAnnotation(argument),
        );
        // With no annotation before it, a string can only be meant as the key.
        const key = options?.key ?? (annotation ? undefined : value);
        this.add("processorWarning", message, { element, annotation, value }, "warning", key);
      },
    };
  }
}
