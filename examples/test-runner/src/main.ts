import assert from "node:assert/strict";
import { After, Before, runTests, Test } from "./runner.js";

class ListTest {
  static cleanUps = 0;
  list: number[] = [];

  @Before
  fill(): void {
    this.list.push(1, 2);
  }

  @After
  cleanUp(): void {
    ListTest.cleanUps++;
  }

  @Test
  async popsTheLast(): Promise<void> {
    assert.equal(await Promise.resolve(this.list.pop()), 2);
  }

  @Test({ expected: RangeError })
  refusesANegativeLength(): void {
    this.list.length = -1;
  }

  // This one fails, to show how that looks.
  @Test({ expected: RangeError })
  refusesAnIndexPastTheEnd(): void {
    this.list.at(9);
  }
}

console.log([...(await runTests(ListTest)), `${ListTest.cleanUps} clean-ups`].join("\n"));
