import { AbstractProcessor, type Element, type RoundEnvironment } from "ts-apt/processing";
import { AliasFor, RequestMapping } from "../src/annotations.js";
import { problemOf, variablesOf } from "./paths.js";

/** Collects the mapped methods of every round, and writes the route table in the last. */
export default class RouteTableProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [RequestMapping];
  readonly incremental = "aggregating";
  private readonly methods: Element[] = [];

  process(round: RoundEnvironment): void {
    this.methods.push(...round.getElementsAnnotatedWith(RequestMapping).filter(({ kind }) => kind === "method"));
    if (!round.processingOver) return;
    const { filer } = this;
    const controllers = [...new Set(this.methods.map((method) => method.enclosingElement!))];
    const prefixes = controllers.map((controller) => this.pathOf(controller));
    const routes = this.methods.flatMap((method) => {
      const index = controllers.indexOf(method.enclosingElement!);
      const mapping = method.getAnnotation(RequestMapping)!;
      const path = prefixes[index] + this.pathOf(method);
      const problem = problemOf(method, mapping.method, path);
      if (problem) {
        this.messager.error(problem, method, mapping);
        return [];
      }
      const args = method.parameters.map(({ name }) =>
        variablesOf(path).includes(name) ? `variables[${filer.literal(name)}]` : "body",
      );
      const handle = `(variables, body) => controller${index}[${filer.literal(method.name)}](${args.join(", ")})`;
      return `  { method: ${filer.literal(mapping.method)}, path: ${filer.literal(path)}, handle: ${handle} },`;
    });
    filer.createSourceFile(
      "routes.ts",
      [
        ...controllers.map(
          (controller, index) => `const controller${index} = new ${filer.valueReference(controller)}();`,
        ),
        `export const routes: ${filer.typeReference(this.elements.getElement("./src/http.ts#Route")!)}[] = [`,
        ...routes,
        "];",
      ].join("\n"),
    );
  }

  /** The value of `path`, or of the element that `@AliasFor` makes its other name. */
  private pathOf(element: Element): string {
    const mapping = element.getAnnotation(RequestMapping);
    if (!mapping) return "";
    const declared = this.elements.getAnnotationElement(RequestMapping)!.enclosedElements;
    const names = declared.filter((one) => one.name === "path" || one.getAnnotation(AliasFor)?.value === "path");
    const [path = "", other] = new Set(names.map(({ name }) => Reflect.get(mapping, name) as string).filter(Boolean));
    if (other)
      this.messager.error(`'value' and 'path' are aliases, and cannot be '${path}' and '${other}'.`, element, mapping);
    return path;
  }
}
