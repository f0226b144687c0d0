import { AbstractProcessor, type Element, type RoundEnvironment } from "ts-apt/processing";
import { Schemas } from "./schemas";

const nest = (name: string) => `@nestjs/common#${name}`;
const VERBS = ["Get", "Post", "Put", "Patch", "Delete"];
const PLACES = { Param: "path", Query: "query", Headers: "header" };

/** Writes an OpenAPI 3.1 document for all controllers. */
export default class OpenApiProcessor extends AbstractProcessor {
  readonly supportedDecorators = [nest("Controller")];
  readonly supportedOptions = ["title", "version"];
  readonly incremental = "aggregating";
  private readonly controllers: Element[] = [];

  process(round: RoundEnvironment): void {
    this.controllers.push(...round.getElementsDecoratedWith(nest("Controller")));
    if (!round.processingOver) return;
    const schemas = new Schemas(this.types);
    const paths: Record<string, Record<string, object>> = {};
    for (const controller of this.controllers) {
      for (const method of this.elements.getAllMembers(controller)) {
        const verb = VERBS.find((name) => method.getDecorator(nest(name)));
        if (!verb) continue;
        const steps = [this.pathOf(controller, "Controller"), this.pathOf(method, verb)].join("/").split("/");
        const path = `/${steps.filter(Boolean).join("/")}`.replace(/:(\w+)/g, "{$1}");
        (paths[path] ??= {})[verb.toLowerCase()] = this.operationOf(controller, method, verb, schemas);
      }
    }
    const { title = "API", version = "0.0.0" } = this.options;
    const document = { openapi: "3.1.0", info: { title, version }, paths, components: { schemas: schemas.named } };
    this.filer.createResource("openapi.json", `${JSON.stringify(document, null, 2)}\n`);
  }

  private pathOf(element: Element, decorator: string): string {
    const [argument] = element.getDecorator(nest(decorator))!.arguments;
    const path = argument?.properties ? argument.properties.path : argument;
    if (path && typeof path.value !== "string")
      this.messager.error(`The path ${path.text} is not one constant string.`, element);
    return String(path?.value ?? "");
  }

  private operationOf(controller: Element, method: Element, verb: string, schemas: Schemas): object {
    const json = (schema: object) => ({ content: { "application/json": { schema } } });
    const parameters = method.parameters.flatMap((parameter) =>
      Object.entries(PLACES).flatMap(([decorator, place]) => {
        const found = parameter.getDecorator(nest(decorator));
        if (!found) return [];
        const name = found.arguments[0]?.value;
        // Without a name, the parameter gets them all as one object.
        const properties =
          typeof name === "string"
            ? [{ name, type: parameter.type, isOptional: parameter.modifiers.includes("optional"), element: parameter }]
            : this.types.propertiesOf(parameter.type);
        return properties.map((one) => ({
          name: one.name,
          in: place,
          required: place === "path" || !one.isOptional,
          schema: schemas.ofProperty(one),
        }));
      }),
    );
    const body = method.parameters.find((parameter) => parameter.getDecorator(nest("Body")));
    const result = this.types.awaited(method.returnType!);
    const status = method.getDecorator(nest("HttpCode"))?.arguments[0].value ?? (verb === "Post" ? 201 : 200);
    return {
      operationId: `${controller.name}_${method.name}`,
      summary: method.docComment,
      parameters,
      requestBody: body && { required: true, ...json(schemas.of(body.type)) },
      responses: {
        [String(status)]: { description: "Success", ...(String(result) === "void" ? {} : json(schemas.of(result))) },
      },
    };
  }
}
