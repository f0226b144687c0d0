const { Project, tsconfig } = require("../../test/support/project.js");
const { alternate, report, ROUNDS, run, tspc } = require("../measure.js");
const { range } = require("../sources.js");

const PROCESSOR = `import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Route } from "../src/marks.js";
export default class extends AbstractProcessor {
  readonly supportedAnnotations = [Route];
  process(round: RoundEnvironment) {
    for (const element of round.getElementsAnnotatedWith(Route)) {
      const [path, type] = [this.filer.literal(element.getAnnotation(Route)!.value), this.filer.valueReference(element)];
      this.filer.createSourceFile(element.name + "Route.ts", \`export const route = { path: \${path}, create: () => new \${type}() };\`);
    }
  }
}`;

exports.processors = async () => {
  // Experimental decorators are the cheaper kind for the build without the plugin, which has to emit them.
  const options = { experimentalDecorators: true };
  const page = (id) =>
    `import { Route } from "./marks.js";\n@Route("/page${id}")\nexport class Page${id} {\n  title = "Page";\n  render(): string { return this.title; }\n}\n`;
  const project = new Project({
    ...Object.fromEntries(range(1000).map((id) => [`src/page${id}.ts`, page(id)])),
    "src/marks.ts": `import { annotation, Retention, RetentionPolicy } from "ts-apt";\n@Retention(RetentionPolicy.SOURCE) class Elements { value!: string }\nexport const Route = annotation(Elements);`,
    "processors/routes.ts": PROCESSOR,
    "tsconfig.json": tsconfig(options, { processors: ["./processors/routes.ts"] }),
    "plain.json": tsconfig(options, null),
  });
  tspc(project);
  const clean = () => (project.write({ "src/generated": null }), tspc(project));
  const [current, plain, fresh] = await alternate([
    () => tspc(project),
    () => tspc(project, "-p", "plain.json"),
    clean,
  ]);
  report("1,000 generated files, current / no plugin", current, plain, { time: 1.25, memory: null });
  report("1,000 generated files, clean / no plugin", fresh, plain, { time: 1.6, memory: null });
};

const FIELDS = "constructor(private name: string, private age: number) {}";
const MEMBERS = `import { Builder, EqualsAndHashCode, Getter, Setter, ToString } from "ts-apt/data";
@Getter @Setter @ToString @EqualsAndHashCode @Builder export class Generated { ${FIELDS} }

class WrittenBuilder {
  private nameValue!: string;
  private ageValue!: number;
  name(value: string) { this.nameValue = value; return this; }
  age(value: number) { this.ageValue = value; return this; }
  build() { return new Written(this.nameValue, this.ageValue); }
}
export class Written {
  ${FIELDS}
  static builder() { return new WrittenBuilder(); }
  getAge() { return this.age; }
  setAge(value: number) { this.age = value; }
  toString() { return "Generated(name=" + this.name + ", age=" + this.age + ")"; }
  equals(other: unknown) { return other === this || (other instanceof Written && other.constructor === this.constructor && this.name === other.name && (this.age === other.age || (this.age !== this.age && other.age !== other.age))); }
  hashCode() {
    let hash = 0;
    for (let index = 0; index < this.name.length; index++) hash = (Math.imul(hash, 31) + this.name.charCodeAt(index)) | 0;
    return ((31 + hash) * 31 + this.age) | 0;
  }
}`;

const LOCKS = `import { Mutex } from "async-mutex";
import { Synchronized } from "ts-apt/concurrent";
export class Annotated { count = 0; @Synchronized async add() { this.count++; } }
export class Guarded { count = 0; mutex = new Mutex(); add() { return this.mutex.runExclusive(async () => { this.count++; }); } }`;

const OPERATIONS = {
  "getter and setter": [2e8, "(user.setAge(i & 63), user.getAge())"],
  toString: [1e7, "user.toString().length"],
  equals: [1e8, "Number(user.equals(users[(i * 7) & 1023]))"],
  hashCode: [3e7, "user.hashCode()"],
  builder: [2e7, `(users[i & 1023] = Type.builder().name("Ada").age(i).build()).getAge()`],
};

exports.members = async () => {
  const project = new Project({ "src/members.ts": MEMBERS, "src/locks.ts": LOCKS });
  tspc(project);
  const timed = (setUp, count, step) => () =>
    run(
      project,
      "-e",
      `${setUp}; const loop = async (count) => { let sum = 0; for (let i = 0; i < count; i++) { ${step} } return sum; };
      loop(1e5).then(async () => { const start = performance.now(); const sum = await loop(${count}); console.log(JSON.stringify({ time: performance.now() - start, sum })); })`,
    );
  for (const [name, [count, expression]] of Object.entries(OPERATIONS)) {
    const contenders = ["Generated", "Written"].map((type) =>
      timed(
        `const Type = require("./dist/members.js").${type}, users = Array.from({ length: 1024 }, (_, i) => new Type("user" + (i & 7), i & 15))`,
        count,
        `const user = users[i & 1023]; sum = (sum + ${expression}) | 0;`,
      ),
    );
    report(`generated ${name} / written out`, ...(await alternate(contenders, ROUNDS * 3)), { time: 1.1 });
  }
  const locks = ["Annotated", "Guarded"].map((type) =>
    timed(`const counter = new (require("./dist/locks.js").${type})()`, 3e5, "await counter.add();"),
  );
  report("uncontended @Synchronized / async-mutex", ...(await alternate(locks, ROUNDS * 3)), { time: null });
};
