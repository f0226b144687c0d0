import { annotation, ElementType, reflect, Retention, RetentionPolicy, Target } from "ts-apt";
import type { AnyAnnotationType, Class, Method, Type } from "ts-apt";

/** The default of `expected`, since an element cannot be undefined. */
class NoError extends Error {}

@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
class TestElements {
  /** The test passes only if it throws this. */
  expected: Class<Error> = NoError;
}
export const Test = annotation(TestElements);

@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
class Hook {}
export const Before = annotation(Hook);
export const After = annotation(Hook);

/** Runs each test of a class on an instance of its own, and returns one line for each. */
export async function runTests(suite: Class): Promise<string[]> {
  const type = reflect(suite);
  const lines: string[] = [];
  for (const test of methodsWith(type, Test)) {
    const failure = await failureOf(type, test);
    lines.push(failure ? `fail ${test.getName()}: ${failure}` : `pass ${test.getName()}`);
  }
  return lines;
}

const methodsWith = (type: Type, marker: AnyAnnotationType) =>
  type.getMethods().filter((method) => method.isAnnotationPresent(marker));

async function failureOf(type: Type, test: Method): Promise<string | undefined> {
  const { expected } = test.getAnnotation(Test)!;
  const instance = type.newInstance();
  try {
    try {
      for (const method of [...methodsWith(type, Before), test]) await method.invoke(instance);
    } finally {
      for (const method of methodsWith(type, After)) await method.invoke(instance);
    }
    return expected === NoError ? undefined : `expected ${expected.name}`;
  } catch (error) {
    return error instanceof expected ? undefined : String(error);
  }
}
