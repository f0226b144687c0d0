// A small application that needs every stage: checks, metadata, a processor and a class edit.

const SAMPLE = {
  "src/limits.ts": `export const MAX = 10 + 10;\n`,
  "src/marks.ts": `import { annotation, Documented, Retention, RetentionPolicy } from "ts-apt";

@Retention(RetentionPolicy.RUNTIME)
@Documented
class RangeElements {
  min = 1;
  max!: number;
}
export const Range = annotation(RangeElements);
export const Route = annotation(@Retention(RetentionPolicy.SOURCE) class { value!: string });
`,
  "src/user.ts": `import { Deprecated } from "ts-apt";
import { Getter } from "ts-apt/data";
import { MAX } from "./limits.js";
import { Range, Route } from "./marks.js";

@Route("/users")
export class User {
  @Getter @Range({ max: MAX }) age = 3;
  @Deprecated old(): void {}
}
`,
  "src/main.ts": `import { reflect } from "ts-apt";
import { path } from "./generated/UserRoute.js";
import { Range } from "./marks.js";
import { User } from "./user.js";

new User().old();
export const summary = [path, new User().getAge(), reflect(User).getField("age").getAnnotation(Range)].join(" ");
`,
  "processors/suffix.ts": `export const SUFFIX = "";\n`,
  "processors/routes.ts": `import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Route } from "../src/marks.js";
import { SUFFIX } from "./suffix.js";

export default class RouteProcessor extends AbstractProcessor {
  readonly supportedAnnotations = [Route];

  process(round: RoundEnvironment): void {
    for (const element of round.getElementsAnnotatedWith(Route)) {
      const { value } = element.getAnnotation(Route)!;
      if (!value.startsWith("/")) this.messager.error("A route starts with a slash.", element);
      this.filer.createSourceFile(\`\${element.name}Route.ts\`, \`export const path = \${JSON.stringify(value + SUFFIX)};\`);
    }
  }
}
`,
};

module.exports = {
  SAMPLE,
  PROCESSORS: { processors: ["./processors/routes.ts"] },
  SUMMARY: "/users 3 @Range(min=1, max=20)",
  WARNING: "src/main.ts(6,12): warning TS71300: [deprecation] 'old' is deprecated.",
};
