import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Route } from "../src/annotations.js";

export default class RouteProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [Route];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    for (const element of round.getElementsAnnotatedWith(Route)) {
      const route = element.getAnnotation(Route)!;
      if (!route.value.startsWith("/")) this.messager.error("A route starts with a slash.", element, route, "value");
      this.filer.createSourceFile(`${element.name}Route.ts`, `export const path = ${this.filer.literal(route.value)};`);
    }
  }
}
