import { AbstractProcessor, type Element, type RoundEnvironment } from "ts-apt/processing";
import { BindView } from "../src/bind-view.js";

/** Adds `bindViews()` to each class that has a `@BindView` field. */
export default class BindViewProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [BindView];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    const fields = round.getElementsAnnotatedWith(BindView);
    for (const page of new Set(fields.map((field) => field.enclosingElement!))) {
      const body = fields.filter((field) => field.enclosingElement === page).flatMap((field) => this.lookUp(field));
      this.editor.addMethod(page, { name: "bindViews", returnType: "void", body: body.join("\n") });
    }
  }

  private lookUp(field: Element): string[] {
    const { filer, elements, types } = this;
    const binding = field.getAnnotation(BindView)!;
    const { element: view } = field.type;
    if (!view || !types.isAssignable(field.type, elements.getElement("Element")!.type)) {
      this.messager.error(
        `'${field.name}' must have the type of a DOM element, such as HTMLInputElement.`,
        field,
        binding,
      );
      return [];
    }
    const findView = filer.valueReference(elements.getElement("./src/bind-view.ts#findView")!);
    return [
      `this[${filer.literal(field.name)}] = ${findView}(${filer.literal(binding.value)}, ${filer.valueReference(view)});`,
    ];
  }
}
