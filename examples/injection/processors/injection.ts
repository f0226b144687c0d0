import { AbstractProcessor, type Element, type RoundEnvironment } from "ts-apt/processing";
import { Component, Inject, PostConstruct } from "../src/annotations.js";

/** Writes a function that makes every component, each after what it depends on. */
export default class InjectionProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [Component];
  readonly incremental = "aggregating";
  private readonly components: Element[] = [];
  private readonly variables = new Map<Element, string>();
  private readonly statements: string[] = [];

  process(round: RoundEnvironment): void {
    this.components.push(...round.getElementsAnnotatedWith(Component));
    if (!round.processingOver) return;
    for (const component of this.components) this.make([component]);
    const body = [...this.statements, `return { ${[...this.variables.values()].join(", ")} };`];
    this.filer.createSourceFile("container.ts", `export function createContainer() {\n  ${body.join("\n  ")}\n}`);
  }

  /** Returns the variable of the last component in `path`; those before it are waiting for it. */
  private make(path: Element[]): string {
    const { filer, elements } = this;
    const component = path.at(-1)!;
    if (this.variables.has(component)) return this.variables.get(component)!;
    const members = elements.getAllMembers(component);
    const injected = members.filter((member) => member.isAnnotationPresent(Inject));
    const args = injected.flatMap((member) => member.parameters).map((parameter) => this.supply(parameter, path));
    const fields = injected
      .filter(({ kind }) => kind === "field")
      .map((field) => [field.name, this.supply(field, path)]);

    let variable = component.name.replace(/^./, (first) => first.toLowerCase());
    while ([...this.variables.values()].includes(variable)) variable += "_";
    this.variables.set(component, variable);
    this.statements.push(
      `const ${variable} = new ${filer.valueReference(component)}(${args.join(", ")});`,
      ...fields.map(([name, value]) => `${variable}[${filer.literal(name)}] = ${value};`),
      ...members
        .filter((member) => member.isAnnotationPresent(PostConstruct))
        .map(({ name }) => `${variable}[${filer.literal(name)}]();`),
    );
    return variable;
  }

  private supply(dependency: Element, path: Element[]): string {
    const candidates = this.components.filter((component) => this.provides(component, dependency.type.element));
    const [provider] = candidates;
    if (candidates.length === 1 && !path.includes(provider)) return this.make([...path, provider]);
    const names = (components: Element[], separator: string) => components.map(({ name }) => name).join(separator);
    if (!provider) this.messager.error(`No @Component provides '${dependency.type}'.`, dependency);
    else if (candidates.length > 1)
      this.messager.error(`${names(candidates, " and ")} both provide '${dependency.type}'.`, dependency);
    else
      this.messager.error(
        `A circular dependency: ${names([...path.slice(path.indexOf(provider)), provider], " -> ")}.`,
        dependency,
      );
    // The build has failed; this keeps the generated file from adding errors of its own.
    return "undefined as never";
  }

  /** By what a class says it extends or implements, since any two types of one shape are assignable. */
  private provides(type: Element, wanted: Element | undefined): boolean {
    return (
      type === wanted ||
      this.types.directSupertypes(type.type).some(({ element }) => element && this.provides(element, wanted))
    );
  }
}
