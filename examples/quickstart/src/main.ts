import { lambda, reflect } from "ts-apt";
import { Range } from "./annotations.js";
import { path } from "./generated/UserRoute.js";
import { User } from "./user.js";

/** @FunctionalInterface */
interface Greeter {
  greet(user: User): string;
}

// The build warns of this call, and succeeds.
const greeter = lambda<Greeter>((user) => `Hello, ${user.describe()}`);

/** @SuppressWarnings("deprecation") */
const quietly = (user: User) => user.describe();

console.log(greeter.greet(new User()));
console.log(`${quietly(new User())} is served at ${path}`);
for (const field of reflect(User).getDeclaredFields()) {
  console.log(`${field.getName()}: ${field.getAnnotation(Range) ?? "no range"}`);
}
