import type { DecoratorArgument, Element, Elements, Messager } from "ts-apt/processing";

export const nest = (name: string) => `@nestjs/common#${name}`;

const VERBS = ["Get", "Post", "Put", "Patch", "Delete", "Head", "Options"];

export interface Route {
  readonly path: string;
  /** In lower case. */
  readonly verb: string;
  readonly controller: Element;
  readonly method: Element;
}

/** What `main.ts` tells Nest at run time, and so `processorOptions` must tell the processor. */
export interface Settings {
  readonly prefix?: string;
  readonly versioning?: string;
  readonly defaultVersion?: string;
}

/** Finds the routes as Nest does: of two handlers for one, the first wins. */
export class Routes {
  private readonly taken = new Map<string, Route>();

  constructor(
    private readonly elements: Elements,
    private readonly messager: Messager,
    private readonly settings: Settings,
  ) {}

  get all(): Route[] {
    return [...this.taken.values()];
  }

  add(controller: Element): void {
    const [given] = controller.getDecorator(nest("Controller"))!.arguments;
    const options = given?.properties ?? { path: given };
    if (options.host) this.messager.warning("The document does not say that this is only for one host.", controller);
    for (const method of this.elements.getAllMembers(controller)) {
      if (method.kind !== "method" || method.modifiers.includes("static")) continue;
      const name = [...VERBS, "All"].find((verb) => method.getDecorator(nest(verb)));
      this.checkDecorators(method, !!name);
      if (!name) continue;
      const version = method.getDecorator(nest("Version"))?.arguments[0] ?? options.version;
      for (const start of this.startsOf(version, method))
        for (const middle of this.textsOf(options.path, controller))
          for (const end of this.textsOf(method.getDecorator(nest(name))!.arguments[0], method))
            this.take([this.settings.prefix ?? "", start, middle, end].join("/"), name, controller, method);
    }
  }

  private take(written: string, name: string, controller: Element, method: Element): void {
    if (/[*?(){}]/.test(written))
      return this.messager.warning(
        "OpenAPI has no paths with wildcards or optional parts, so this is left out.",
        method,
      );
    const path = `/${written.split("/").filter(Boolean).join("/")}`.replace(/:(\w+)/g, "{$1}");
    for (const verb of (name === "All" ? VERBS : [name]).map((one) => one.toLowerCase())) {
      const key = `${verb} ${path.replace(/\{\w+\}/g, "{}")}`;
      const first = this.taken.get(key);
      if (!first) this.taken.set(key, { path, verb, controller, method });
      else if (first.controller !== controller)
        this.messager.error(
          `'${first.method}' handles ${verb} ${path} too, and the order of modules decides which runs.`,
          method,
        );
      else if (name !== "All" && first.method !== method)
        this.messager.warning(`'${first.method}' handles ${verb} ${path} first, so this is left out.`, method);
    }
  }

  private startsOf(version: DecoratorArgument | undefined, method: Element): string[] {
    const { versioning, defaultVersion } = this.settings;
    if (version && versioning !== "uri") {
      this.messager.error(
        'Only versions in the path can be described. If that is so, set "versioning": "uri" in processorOptions.',
        method,
      );
      return [];
    }
    if (!version) return [versioning === "uri" && defaultVersion ? `v${defaultVersion}` : ""];
    return (version.items ?? [version]).flatMap((one) =>
      /\bVERSION_NEUTRAL$/.test(one.text) ? "" : this.textsOf(one, method).map((text) => `v${text}`),
    );
  }

  private textsOf(argument: DecoratorArgument | undefined, element: Element): string[] {
    const values = argument?.isConstant === false ? [null] : [argument?.value ?? ""].flat();
    if (values.every((value) => typeof value === "string")) return values;
    this.messager.error(`${argument!.text} is not a constant string.`, element);
    return [];
  }

  /** One of the project's own decorators that has code may add a route. */
  private checkDecorators(method: Element, isRoute: boolean): void {
    const all = [...method.decorators];
    for (const { parts } of all) all.push(...(parts ?? []));
    const opaque = all.find(({ parts, element }) => !parts && !element?.isFromDependency);
    const other = ["Sse", "RequestMapping", "Search"].find((name) => method.getDecorator(nest(name)));
    if (other || (opaque && !isRoute))
      this.messager.warning(`A route that '@${other ?? opaque!.name}' adds is not in the document.`, method);
  }
}
