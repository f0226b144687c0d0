import "reflect-metadata";
import { annotation, Override, reflect, Retention, RetentionPolicy } from "ts-apt";
import { container, inject, injectable, singleton } from "tsyringe";

@Retention(RetentionPolicy.RUNTIME)
class RoleElements {
  value!: string;
}
const Role = annotation(RoleElements);

@singleton()
class Clock {
  now(): string {
    return "noon";
  }
}

// tsyringe finds Clock through emitDecoratorMetadata, as it would without the annotations.
@Role("admin")
@injectable()
class Report {
  constructor(
    private readonly clock: Clock,
    @Role("heading") @inject("title") private readonly title: string,
  ) {}

  @Override
  toString(): string {
    return `${this.title} at ${this.clock.now()}`;
  }
}

container.register("title", { useValue: "Sales" });
const report = container.resolve(Report);
const [constructor] = reflect(report).getConstructors();
console.log(`${report}, for ${reflect(report).getAnnotation(Role)?.value}`);
console.log(
  constructor
    .getParameters()
    .map((parameter) => `${parameter.getName()} [${parameter.getAnnotations()}]`)
    .join(", "),
);
