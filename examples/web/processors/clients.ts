import { AbstractProcessor, type Element, type RoundEnvironment } from "ts-apt/processing";
import { GET, POST } from "../src/annotations.js";
import { problemOf, variablesOf } from "./paths.js";

/** Writes a class that implements an interface by HTTP requests. */
export default class ClientProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [GET, POST];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    const methods = this.supportedAnnotations.flatMap((verb) => round.getElementsAnnotatedWith(verb));
    for (const api of new Set(methods.map((method) => method.enclosingElement!))) {
      this.filer.createSourceFile(
        `${api.name}Client.ts`,
        (file) => {
          const client = file.addClass({
            name: `${api.name}Client`,
            isExported: true,
            implements: [this.filer.typeReference(api)],
          });
          client.addConstructor({ parameters: [{ name: "baseUrl", type: "string", isReadonly: true }] });
          client.addMethods(api.enclosedElements.flatMap((method) => this.methodFor(method)));
        },
        api,
      );
    }
  }

  private methodFor(method: Element) {
    const { filer } = this;
    const request = method.getAnnotation(GET) ?? method.getAnnotation(POST);
    const verb = request?.annotationType().name ?? "";
    const problem = request ? problemOf(method, verb, request.value) : "A client's method needs @GET or @POST.";
    if (problem) this.messager.error(problem, method, request);
    if (problem || !request) return [];
    // Splitting at a group leaves the variables at the odd places.
    const url = request.value
      .split(/\{(.+?)\}/)
      .flatMap((part, index) => (index % 2 ? `encodeURIComponent(${part})` : part ? filer.literal(part) : []));
    const body = method.parameters.map(({ name }) => name).filter((name) => !variablesOf(request.value).includes(name));
    const send = filer.valueReference(this.elements.getElement("./src/http.ts#send")!);
    return {
      name: method.name,
      parameters: method.parameters.map(({ name, type }) => ({ name, type: filer.typeReference(type) })),
      returnType: filer.typeReference(method.returnType!),
      statements: `return ${send}(${[filer.literal(verb), ["this.baseUrl", ...url].join(" + "), ...body].join(", ")});`,
    };
  }
}
