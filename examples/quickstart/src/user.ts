import { Deprecated, Override } from "ts-apt";
import { Preliminary, Range, Route } from "./annotations.js";

const OLDEST = 100 + 20;

@Route("/users")
@Preliminary
export class User {
  name = "Ada";

  @Range({ max: OLDEST })
  age = 36;

  @Deprecated({ since: "2.0", reason: "Use toString()." })
  describe(): string {
    return this.toString();
  }

  // Misspell this name, and the build fails.
  @Override
  toString(): string {
    return `${this.name} (${this.age})`;
  }
}
