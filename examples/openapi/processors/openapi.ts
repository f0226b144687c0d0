import {
  AbstractProcessor,
  type Element,
  type Parameter,
  type RoundEnvironment,
  type TypeMirror,
} from "ts-apt/processing";
import { nest, Routes, type Route } from "./routes";
import { Schemas, type Member } from "./schemas";

const PLACES = { Param: "path", Query: "query", Headers: "header" };

const json = (schema: object) => ({ content: { "application/json": { schema } } });

/** Writes an OpenAPI 3.1 document for all controllers, and reports what it cannot describe. */
export default class OpenApiProcessor extends AbstractProcessor {
  readonly supportedDecorators = [nest("Controller")];
  readonly supportedOptions = ["title", "version", "prefix", "versioning", "defaultVersion"];
  readonly incremental = "aggregating";
  private readonly controllers: Element[] = [];

  process(round: RoundEnvironment): void {
    this.controllers.push(...round.getElementsDecoratedWith(nest("Controller")));
    if (!round.processingOver) return;
    const routes = new Routes(this.elements, this.messager, this.options);
    for (const controller of this.controllers) if (!controller.modifiers.includes("abstract")) routes.add(controller);
    const schemas = new Schemas(this.types, this.messager);
    const paths: Record<string, Record<string, object>> = {};
    const ids = new Set<string>();
    for (const route of routes.all) {
      let operationId = `${route.controller.name}_${route.method.name}`;
      while (ids.has(operationId)) operationId += `_${route.verb}`;
      ids.add(operationId);
      schemas.place = route.method;
      (paths[route.path] ??= {})[route.verb] = { operationId, ...this.operationOf(route, schemas) };
    }
    const { title = "API", version = "0.0.0" } = this.options;
    const document = { openapi: "3.1.0", info: { title, version }, paths, components: { schemas: schemas.named } };
    this.filer.createResource("openapi.json", `${JSON.stringify(document, null, 2)}\n`);
  }

  private operationOf({ controller, method, verb, path }: Route, schemas: Schemas): object {
    // A generic base class has its type arguments filled in here.
    const { parameters, returnType } = this.types.signaturesOf(this.types.asMemberOf(controller.type, method)).at(-1)!;
    const decorated = (name: string) => parameters.filter(({ element }) => element.getDecorator(nest(name)));
    const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    const described = Object.entries(PLACES).flatMap(([decorator, place]) =>
      decorated(decorator)
        .flatMap((parameter) => this.keyOf(parameter, decorator) ?? schemas.membersOf(parameter.type))
        .filter(({ name }) => place !== "path" || inPath.includes(name))
        .map((one) => ({
          name: one.name,
          in: place,
          required: place === "path" || one.isRequired,
          schema: schemas.ofMember(one),
        })),
    );
    const unnamed = inPath.filter((name) => !described.some((one) => one.name === name && one.in === "path"));
    const bodies = decorated("Body");
    const keys = bodies.flatMap((parameter) => this.keyOf(parameter, "Body") ?? []);
    const whole = bodies.filter((parameter) => !this.keyOf(parameter, "Body")).map(({ type }) => schemas.of(type));
    const parts = [...whole, ...(keys.length ? [schemas.ofMembers(keys)] : [])];
    const status =
      method.getDecorator(nest("HttpCode"))?.arguments[0].value ?? (method.getDecorator(nest("Post")) ? 201 : 200);
    const isByHand =
      decorated("Res").some(
        ({ element }) => !element.getDecorator(nest("Res"))!.arguments[0]?.properties?.passthrough?.value,
      ) || ["Redirect", "Render"].some((name) => method.getDecorator(nest(name)));
    if (isByHand)
      this.messager.warning("The response is not what this method returns, so it is not described.", method);
    const result = this.resultOf(returnType);
    const isEmpty = isByHand || verb === "head" || status === 204 || /^(void|undefined|never)$/.test(String(result));
    return {
      summary: method.docComment,
      parameters: [
        ...described,
        ...unnamed.map((name) => ({ name, in: "path", required: true, schema: { type: "string" } })),
      ],
      requestBody: parts.length
        ? { required: true, ...json(parts.length > 1 ? { allOf: parts } : parts[0]) }
        : undefined,
      responses: {
        [isByHand ? "default" : String(status)]: {
          description: "Success",
          ...(isEmpty ? {} : json(schemas.of(result))),
        },
      },
    };
  }

  /** The one value that `@Query("name")` takes. Without a name, the parameter gets them all as an object. */
  private keyOf({ element, type }: Parameter, decorator: string): Member | undefined {
    const [key, ...pipes] = element.getDecorator(nest(decorator))!.arguments;
    if (key && !key.isConstant && String(key.type) === "string")
      this.messager.error(`${key.text} is not a constant string.`, element);
    const hasDefault = pipes.some(({ text }) => text.includes("DefaultValuePipe"));
    const isRequired =
      !element.modifiers.includes("optional") &&
      !hasDefault &&
      !this.types.alternativesOf(type).some((one) => String(one) === "undefined");
    return typeof key?.value === "string" ? { name: key.value, type, isRequired } : undefined;
  }

  /** Nest waits for a promise, and for the last value of an observable. */
  private resultOf(returned: TypeMirror): TypeMirror {
    const type = this.types.awaited(returned);
    return type.element?.name === "Observable" && type.element.isFromDependency
      ? this.resultOf(type.typeArguments[0])
      : type;
  }
}
