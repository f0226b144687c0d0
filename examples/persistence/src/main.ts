import sqlite from "node-sqlite3-wasm";
import { Column, Constraints, Range, Table } from "./annotations.js";
import { Repository } from "./repository.js";

@Table('the "members"')
class Member {
  @Column({ constraints: Constraints({ primaryKey: true }) })
  id = 0;

  @Column({ name: "full name", length: 40, constraints: Constraints({ unique: true, nullable: false }) })
  @Range({ min: 1, max: 40 })
  name = "";

  @Column
  @Range({ max: 120 })
  age = 0;
}

const member = (values: Member) => Object.assign(new Member(), values);
const members = new Repository(new sqlite.Database(), Member);
console.log(members.createTable());

const name = "O'Hara'); DROP TABLE members; --";
members.insert(member({ id: 1, name, age: 30 }));
console.log(JSON.stringify(members.findBy("name", name)));

try {
  members.insert(member({ id: 2, name: "Old", age: 200 }));
} catch (error) {
  console.log(String(error));
}
