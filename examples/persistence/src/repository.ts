import type { Database, SQLiteValue } from "node-sqlite3-wasm";
import { reflect, type Field, type Type } from "ts-apt";
import { Column, Range, Table } from "./annotations.js";

/** A name cannot be a parameter, so it is quoted. */
const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;
const columnName = (field: Field) => field.getAnnotation(Column)!.name || field.getName();

/** Stores the instances of a class that has `@Table`. */
export class Repository<T extends object> {
  private readonly type: Type<T>;
  private readonly table: string;
  private readonly fields: Field[];

  constructor(
    private readonly database: Database,
    entity: new () => T,
  ) {
    this.type = reflect(entity);
    const table = this.type.getAnnotation(Table);
    if (!table) throw new Error(`${this.type.getName()} has no @Table.`);
    this.table = quote(table.value);
    this.fields = this.type.getDeclaredFields().filter((field) => field.isAnnotationPresent(Column));
  }

  /** Returns the statement that it ran. */
  createTable(): string {
    const columns = this.fields.map((field) => {
      const { length, constraints } = field.getAnnotation(Column)!;
      const type = field.getType().getName() === "number" ? "INTEGER" : `VARCHAR(${length})`;
      const rules = [
        constraints.primaryKey && "PRIMARY KEY",
        constraints.unique && "UNIQUE",
        !constraints.nullable && "NOT NULL",
      ];
      return [quote(columnName(field)), type, ...rules.filter(Boolean)].join(" ");
    });
    const statement = `CREATE TABLE ${this.table} (${columns.join(", ")})`;
    this.database.exec(statement);
    return statement;
  }

  insert(entity: T): void {
    validate(entity);
    const names = this.fields.map((field) => quote(columnName(field)));
    const values = this.fields.map((field) => field.get(entity) as SQLiteValue);
    this.database.run(
      `INSERT INTO ${this.table} (${names.join(", ")}) VALUES (${names.map(() => "?").join(", ")})`,
      values,
    );
  }

  findBy<K extends keyof T & string>(key: K, value: T[K] & SQLiteValue): T[] {
    const column = quote(columnName(this.type.getDeclaredField(key)));
    return this.database.all(`SELECT * FROM ${this.table} WHERE ${column} = ?`, [value]).map((row) => {
      const entity = this.type.newInstance();
      for (const field of this.fields) field.set(entity, row[columnName(field)]);
      return entity;
    });
  }
}

function validate(entity: object): void {
  for (const field of reflect(entity).getDeclaredFields()) {
    const range = field.getAnnotation(Range);
    const value = field.get(entity);
    const size = typeof value === "string" ? value.length : Number(value);
    if (range && !(range.min <= size && size <= range.max))
      throw new RangeError(`${field.getName()} = ${value} breaks ${range}`);
  }
}
