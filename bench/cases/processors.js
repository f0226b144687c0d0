const { spawn } = require("node:child_process");
const { findBinary } = require("../../dist/transformer/compiler/native/server.js");
const { COMMAND, Project, tsconfig } = require("../../test/support/project.js");
const { alternate, build, report, ROUNDS, run, tspc } = require("../measure.js");
const { range } = require("../sources.js");
const { editor, languageServer, TSPC, using, watcher } = require("../tools.js");

const PROCESSOR = `import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Route } from "../src/marks.js";
export default class extends AbstractProcessor {
  readonly supportedAnnotations = [Route];
  readonly incremental = "isolating";
  process(round: RoundEnvironment) {
    for (const element of round.getElementsAnnotatedWith(Route)) {
      const [path, type] = [this.filer.literal(element.getAnnotation(Route)!.value), this.filer.valueReference(element)];
      this.filer.createSourceFile(element.name + "Route.ts", \`export const route = { path: \${path}, create: () => new \${type}() };\`);
    }
  }
}`;

const MARKS = `import { annotation, Retention, RetentionPolicy } from "ts-apt";\n@Retention(RetentionPolicy.SOURCE) class Elements { value!: string }\nexport const Route = annotation(Elements);`;

exports.processors = async () => {
  // Experimental decorators are the cheaper kind for the build without the plugin, which has to emit them.
  const options = { experimentalDecorators: true };
  const page = (id) =>
    `import { Route } from "./marks.js";\n@Route("/page${id}")\nexport class Page${id} {\n  title = "Page";\n  render(): string { return this.title; }\n}\n`;
  const project = new Project({
    ...Object.fromEntries(range(1000).map((id) => [`src/page${id}.ts`, page(id)])),
    "src/marks.ts": MARKS,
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

/** An edit changes `number` in a method's body, or gives the class a further field, or its file a further import. */
const EDITS = {
  "an edit in a body": (number) => ({ number }),
  "an edit of the fields": (number) => ({ field: `extra${number}` }),
  "an added import": () => ({ imports: true }),
  "an added class": () => ({ isNew: true }),
};

const model = (id, { number = 0, field, imports }, head, members) =>
  `${imports ? `import "./model0.js";\n` : id === 1 ? `import "./model2.js";\n` : ""}${head}\nexport class Model${id} {\n  private name = "";\n  private age = 0;\n${field ? `  private ${field} = 0;\n` : ""}  describe(): string { return this.name + this.age + ${number}; }\n${members}}\n`;

function dataMembers(id, { field }) {
  const fields = ["name", "age", ...(field ? [field] : [])];
  const getter = (name) =>
    `  get${name[0].toUpperCase()}${name.slice(1)}(): ${name === "name" ? "string" : "number"} { return this.${name}; }\n`;
  const parts = fields.map((name) => `${name}=" + this.${name} + "`).join(", ");
  return `${fields.map(getter).join("")}  toString(): string { return "Model${id}(${parts})"; }\n`;
}

/** By kind: a class's text with the annotations and with their work written out, and the files that this work makes. */
const KINDS = {
  "ts-apt/data": {
    ours: (id, edit) => model(id, edit, `import { Getter, ToString } from "ts-apt/data";\n@Getter @ToString`, ""),
    written: (id, edit) => model(id, edit, "", dataMembers(id, edit)),
    files: () => [],
  },
  "a generated file": {
    ours: (id, edit) => model(id, edit, `import { Route } from "./marks.js";\n@Route("/${id}")`, ""),
    written: (id, edit) => model(id, edit, "", ""),
    files: (id) => [
      [
        `src/routes/Model${id}Route.ts`,
        `import { Model${id} } from "../model${id}.js";\nexport const route = { path: "/${id}", create: () => new Model${id}() };`,
      ],
    ],
    options: { processors: ["./processors/routes.ts"] },
  },
};

/** Each watch starts in a fresh checkout, without generated files. */
async function compareRebuilds(count, edits, tools) {
  for (const [kind, { ours, written, files, options = {} }] of Object.entries(KINDS)) {
    const sources = (textOf) => Object.fromEntries(range(count).map((id) => [`src/model${id}.ts`, textOf(id, {})]));
    const annotated = { ...sources(ours), "src/marks.ts": MARKS, "processors/routes.ts": PROCESSOR };
    const plain = { ...sources(written), ...Object.fromEntries(range(count).flatMap(files)) };
    for (const [tool, { version, start, places = Object.keys(EDITS) }] of Object.entries(tools)) {
      for (const place of places) {
        const create = (texts, plugin) =>
          new Project({ ...texts, "tsconfig.json": tsconfig({ declaration: true }, plugin) }, { version });
        const editOf = (textOf, others) => (edit) => {
          const change = EDITS[place](edit);
          const id = change.isNew ? count + edit : (edit * 37) % count;
          return { [`src/model${id}.ts`]: textOf(id, change), ...(change.isNew && Object.fromEntries(others(id))) };
        };
        const started = [
          await start(
            create(annotated, options),
            editOf(ours, () => []),
            (edit) => ours(500, EDITS[place](edit)),
            true,
          ),
          await start(create(plain, null), editOf(written, files), (edit) => written(500, EDITS[place](edit)), false),
        ];
        await using(started, async (contenders) => {
          await alternate(contenders, Math.ceil(edits / 3));
          report(
            `${count.toLocaleString("en")} with ${kind}, ${tool}, ${place}`,
            ...(await alternate(contenders, edits)),
            { time: 2.5 },
          );
        });
      }
    }
  }
}

const watching = (version, command) => ({
  version,
  start: (project, editOf) => watcher(project, command, editOf, project.path("src/generated")),
});
const WATCHES = {
  "watch on 6": watching("6.0", TSPC),
  "watch on 7": watching("7.1", [COMMAND, "build"]),
};
const EDITOR = {
  version: "6.0",
  places: Object.keys(EDITS).slice(0, 2),
  start: (project, _, textOf, isOurs) => (
    isOurs && build(project, "--noEmit", "--noCheck"),
    editor(project, "src/model500.ts", textOf)
  ),
};

const LSP = {
  ...EDITOR,
  version: "7.1",
  start(project, _, textOf, isOurs) {
    if (isOurs) build(project, "--noEmit", "--noCheck");
    const child = isOurs ? project.start(COMMAND, "lsp") : spawn(findBinary(project.modules), ["--lsp", "--stdio"]);
    return languageServer(project, child, "src/model500.ts", textOf);
  },
};

exports.lsp = () => compareRebuilds(1000, 3 * ROUNDS, { "ts-apt lsp": LSP });
exports.incremental = () => compareRebuilds(1000, 3 * ROUNDS, { ...WATCHES, editor: EDITOR });
exports["incremental-large"] = () =>
  compareRebuilds(10_000, ROUNDS, { "watch on 6": { ...WATCHES["watch on 6"], places: EDITOR.places } });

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
    report(`generated ${name} / written out`, ...(await alternate(contenders, 2 * ROUNDS - 1)), { time: 1.1 });
  }
  const locks = ["Annotated", "Guarded"].map((type) =>
    timed(`const counter = new (require("./dist/locks.js").${type})()`, 3e5, "await counter.add();"),
  );
  report("uncontended @Synchronized / async-mutex", ...(await alternate(locks, 2 * ROUNDS - 1)), { time: 1 });
  const waiters = [2e5, 2e4].map(
    (count) => () =>
      run(
        project,
        "-e",
        `const counter = new (require("./dist/locks.js").Annotated)(), start = performance.now();
      Promise.all(Array.from({ length: ${count} }, () => counter.add())).then(() => console.log(JSON.stringify({ time: performance.now() - start })))`,
      ),
  );
  report("200,000 waiters on one lock / 20,000", ...(await alternate(waiters)), { time: 12 });
};

const READER = `import { AbstractProcessor, type RoundEnvironment, type TypeMirror } from "ts-apt/processing";
import { Route } from "../src/marks.js";
export default class extends AbstractProcessor {
  readonly supportedAnnotations = [Route];
  process(round: RoundEnvironment) {
    const { types } = this;
    const describe = (type: TypeMirror, depth: number): unknown => {
      const { kind } = type;
      const isOpened = kind === "object" || (kind === "declared" && !depth);
      const inner = isOpened ? types.propertiesOf(type).map((one) => one.type) : [...type.parts, ...type.typeArguments];
      return [kind, type.value ?? type.element?.name ?? String(type), type.aliases.length, inner.map((one) => describe(one, depth + 1))];
    };
    const all = round.getElementsAnnotatedWith(Route).map(({ type }) => describe(type, 0));
    if (all.length) this.filer.createResource("types.json", JSON.stringify(all));
  }
}`;

exports.types = async () => {
  const model = (id) => `import { Route } from "./marks.js";
${id ? `import type { Model${id >> 1} } from "./model${id >> 1}.js";` : ""}
type Mail = string;
/** @Route("/${id}") */
export interface Model${id} {
  id: number; name: string; mail: Mail; active: boolean; created: Date; tags: string[]; note?: string | null;
  role: "admin" | "guest" | "role${id}"; address: { street: string; zip?: number }; parent?: Model${id >> 1};
}\n`;
  const project = new Project(
    {
      ...Object.fromEntries(range(500).map((id) => [`src/model${id}.ts`, model(id)])),
      "src/marks.ts": MARKS,
      "processors/reader.ts": READER,
      "tsconfig.json": tsconfig({}, { processors: ["./processors/reader.ts"] }),
      "plain.json": tsconfig({}, {}),
    },
    { version: "7.1" },
  );
  const builds = ["tsconfig.json", "plain.json"].map(
    (name) => () => (project.write({ "src/generated": null }), build(project, "-p", name)),
  );
  await alternate(builds, 1);
  report("on 7: reading 500 interfaces / no processor", ...(await alternate(builds, 2 * ROUNDS - 1)), {
    cpu: 1.7,
    time: null,
  });
};
