// Generated projects.

const range = (length) => Array.from({ length }, (_, index) => index);

const ANNOTATIONS = `import { annotation, Inherited, Retention, RetentionPolicy } from "ts-apt";
export const Table = annotation(@Retention(RetentionPolicy.RUNTIME) @Inherited class { value!: string });
export const Column = annotation(@Retention(RetentionPolicy.RUNTIME) class { name!: string; length = 255 });
`;

const DECORATORS = `import "reflect-metadata";
export const Table = (value: string): ClassDecorator => (target) => Reflect.defineMetadata("table", { value }, target);
export const Column = (values: { name: string; length?: number }): PropertyDecorator => (target, key) =>
  Reflect.defineMetadata("column", { length: 255, ...values }, target, key);
`;

/** A class with one annotation, and one on each field. */
const entity = (id, fields, heritage = "") => `@Table("table${id}")
export class Entity${id} ${heritage}{
${range(fields)
  .map(
    (field) =>
      `  @Column({ name: "column${field}", length: ${field + 1} }) field${field}!: ${field % 2 ? "number" : "string"};`,
  )
  .join("\n")}
}
`;

/** `classes` entities, twenty to a file, with `marks` as the annotations or decorators that they use. */
function entities(marks, classes, fields = 5) {
  const files = range(Math.ceil(classes / 20)).map((file) => [
    `src/entities${file}.ts`,
    `import { Column, Table } from "./marks.js";\n${range(Math.min(20, classes))
      .map((index) => entity(file * 20 + index, fields))
      .join("")}`,
  ]);
  return {
    "src/marks.ts": marks,
    ...Object.fromEntries(files),
    "src/index.ts": files.map((_, file) => `export * from "./entities${file}.js";`).join("\n"),
  };
}

/** Twenty chains of subclasses, each overriding a method. */
const hierarchies = (depth) => ({
  "src/marks.ts": ANNOTATIONS,
  ...Object.fromEntries(
    range(20).map((chain) => [
      `src/chain${chain}.ts`,
      `import { Override } from "ts-apt";\nimport { Table } from "./marks.js";\nexport class C0 { run(x: number) {} }\n${range(
        depth,
      )
        .map((level) => `@Table("t") export class C${level + 1} extends C${level} { @Override run(x: number) {} }`)
        .join("\n")}`,
    ]),
  ),
});

/** One module of an application of `count` such files, which import each other as a tree. */
const service = (id, edit = 0) => `import { Override } from "ts-apt";
import { Column, Table } from "./marks.js";
${id ? `import { Entity${(id - 1) >> 1} as Parent } from "./service${(id - 1) >> 1}.js";` : "const Parent = Object;"}
${entity(id, 5).replace(/}\n$/, `  @Override toString(): string { return [new Parent(), this.field0, ${edit}].join(); }\n}\n`)}`;

const services = (count) => ({
  "src/marks.ts": ANNOTATIONS,
  ...Object.fromEntries(range(count).map((id) => [`src/service${id}.ts`, service(id)])),
});

/** Changes the body of a method, in a different file each time. */
const serviceEdit = (count) => ({ [`src/service${(count * 37) % 1000}.ts`]: service((count * 37) % 1000, count) });

module.exports = { serviceEdit, ANNOTATIONS, DECORATORS, entities, hierarchies, range, service, services };
