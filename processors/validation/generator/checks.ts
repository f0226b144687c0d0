// The code that says what is wrong with a value. It runs only once `is` has said no.
import { kindOf } from "./choice.js";
import { dispatch, keysOf, messageOf } from "./dispatch.js";
import {
  isContainer,
  membersOf,
  type Field,
  type Index,
  type Node,
  type ObjectShape,
  type Rule,
  type Shape,
} from "./model.js";
import { block, chain, not, type Lines, type Module } from "./module.js";
import {
  coverTest,
  forItems,
  hasKey,
  hasKeyRules,
  keyOf,
  kindTest,
  lengthTest,
  objectTest,
  presenceOf,
  ruleTest,
  shapeTest,
  testOf,
  unknownKeyTest,
} from "./tests.js";

const at = (key: string | undefined) => (key === undefined ? "" : `, ${key}`);

export const wrong = (module: Module, value: string, message: string, key?: string): string =>
  `${module.runtime("wrong")}(run, ${value}, ${module.literal(message)}${at(key)})`;

const ruleChecks = (module: Module, rules: readonly Rule[], shape: Shape, value: string, key?: string): string[] =>
  rules.map(
    (rule) =>
      `if (${not(ruleTest(module, rule, shape, value))}) ${module.runtime("report")}(run, ${module.literal(rule.code)}, ${module.literal(rule.message)}${at(key)});`,
  );

/** For `value`, where the run stands. */
export function ruleChecksByKind(module: Module, { shape, rules }: Node): Record<"own" | "builtIn", Lines> {
  const checksOf = (isOwn: boolean) =>
    ruleChecks(
      module,
      rules.filter(({ check }) => !!check === isOwn),
      shape,
      "value",
    );
  return { own: checksOf(true), builtIn: checksOf(false) };
}

/** A user's own check and a getter are run only if all that they can read is of its type. */
export const ifSound = (lines: Lines): Lines => (lines.length ? block("if (run.broken === broken)", lines) : []);
export const NOTE_BROKEN = "const { broken } = run;";

/** Whether its check is short enough to stand where it is needed. */
export function isInline(node: Node): boolean {
  const members = membersOf(node);
  return (
    !members.some(({ shape }) => isContainer(shape)) &&
    new Set(members.map(({ shape }) => kindOf(shape, "value"))).size === members.length &&
    !(members.length > 1 && members.some(({ shape }) => kindOf(shape, "value") === "other"))
  );
}

/** `key` is the code of the key or index under which the value lies. */
export function checkOf(module: Module, node: Node, value: string, key?: string): Lines {
  const { shape, rules } = node;
  if (!isInline(node)) {
    const name = checkerOf(module, node);
    if (key === undefined) return [`${name}(${value}, run);`];
    // Of many items most are right, and a test is quicker than a check. In a recursion it also bounds the work.
    const isTestedFirst = !key.startsWith('"') || module.needsRun(shape);
    return [
      `${isTestedFirst ? `if (${not(testOf(module, node, value))}) ` : ""}${module.runtime("enter")}(run, ${key}, ${name}, ${value});`,
    ];
  }
  const miss = (message: string) => [`${wrong(module, value, message, key)};`];
  if (shape.kind === "union") {
    if (!shape.members.some((member) => member.rules.length))
      return block(`if (${not(shapeTest(module, shape, value))})`, miss(messageOf(shape, "value")));
    return dispatch(module, shape.members, {
      side: "value",
      value,
      among: ([member]) => memberCheckOf(module, member!, value, key),
      none: miss,
    });
  }
  const checks = ruleChecks(module, rules, shape, value, key);
  return shape.kind === "any"
    ? checks
    : chain([
        [not(shapeTest(module, shape, value)), miss(messageOf(shape, "value"))],
        [undefined, checks],
      ]);
}

/** For a value that is known to be of the member's kind. */
const memberCheckOf = (module: Module, node: Node, value: string, key?: string): Lines =>
  node.shape.kind === "primitive" && node.shape.type !== "number"
    ? ruleChecks(module, node.rules, node.shape, value, key)
    : checkOf(module, node, value, key);

/** The name of a function that checks a value where the run stands. */
export function checkerOf(module: Module, node: Node): string {
  const { shape, rules } = node;
  if (isInline(node)) return module.define("check", node, "value", "void", () => checkOf(module, node, "value"));
  const plain = module.define("check", shape, "value", "void", (name) => bodyOf(module, shape, name));
  if (!rules.length) return plain;
  return module.define("check", node, "value", "void", () => {
    const { own, builtIn } = ruleChecksByKind(module, node);
    const sized = builtIn.length ? block(`if (${kindTest(kindOf(shape, "value"), "value")})`, builtIn) : [];
    return [...(own.length ? [NOTE_BROKEN] : []), ...sized, `${plain}(value, run);`, ...ifSound(own)];
  });
}

export function fieldCheckOf(module: Module, field: Field, key: string): Lines {
  const [value, presence] = [module.read("value", field.name), presenceOf(module, field)];
  const lines = checkOf(module, field.node, value, module.literal(key));
  const missing =
    field.acceptsUndefined && !field.isOptional
      ? [`if (${not(hasKey(module, field.name))}) ${wrong(module, "undefined", "", module.literal(key))};`]
      : [];
  return [...missing, ...(presence && lines.length ? block(`if (${presence})`, lines) : lines)];
}

export const unknownKeyCheck = (module: Module, test: string | undefined): Lines =>
  test ? [`if (${test}) ${module.runtime("report")}(run, "unknownKey", "Is not allowed.", key);`] : [];

export const keyCheckOf = (module: Module, index: Index): Lines =>
  hasKeyRules(index) ? checkOf(module, index.key, keyOf(index), "key") : [];

export const ifCovered = (module: Module, index: Index, lines: Lines): Lines =>
  coverTest(module, index) === "true" || !lines.length ? lines : block(`if (${coverTest(module, index)})`, lines);

export const forEach = (head: string, lines: Lines): Lines => (lines.length ? block(`for (${head})`, lines) : []);

function bodyOf(module: Module, shape: Shape, name: string): Lines {
  const start = (test: string) => `if (${not(test)}) return ${wrong(module, "value", messageOf(shape, "value"))};`;
  const ofKind = () => start(kindTest(kindOf(shape, "value"), "value"));
  switch (shape.kind) {
    case "array":
      return [
        ofKind(),
        ...forEach(
          "let index = 0; index < value.length; index++",
          checkOf(module, shape.item, "value[index]", "index"),
        ),
      ];
    case "set":
      return [
        ofKind(),
        ...forEach("const [index, item] of [...value].entries()", checkOf(module, shape.item, "item", "index")),
      ];
    case "map": {
      const lines = [
        ...checkOf(module, shape.key, "entry[0]", "key"),
        ...checkOf(module, shape.item, "entry[1]", "key"),
      ];
      const key = `const key = typeof entry[0] === "string" || typeof entry[0] === "number" ? entry[0] : index;`;
      return [
        ofKind(),
        ...forEach("const [index, entry] of [...value].entries()", lines.length ? [key, ...lines] : []),
      ];
    }
    case "tuple":
      return [
        start(lengthTest(shape.items, "value")),
        ...forItems(shape.items, "value", (node, index) => checkOf(module, node, `value[${index}]`, index)),
      ];
    case "object":
      return [start(objectTest(module, shape, false)), ...objectChecksOf(module, shape)];
    default:
      return dispatch(module, membersOf({ shape, rules: [] }), {
        side: "value",
        value: "value",
        among: (members) => {
          if (members.length === 1) return memberCheckOf(module, members[0]!, "value");
          const list = members.map(
            (member) => `[${checkerOf(module, member)}, ${module.literal(keysOf(member, "value"))}]`,
          );
          return [`${module.runtime("bestOf")}(run, ${name}, value, [${list.join(", ")}]);`];
        },
        none: (message, key) => [
          `${key === undefined ? wrong(module, "value", message) : wrong(module, module.read("value", key), message, module.literal(key))};`,
        ],
      });
  }
}

function objectChecksOf(module: Module, shape: ObjectShape): Lines {
  const checksOf = (isDerived: boolean) =>
    shape.fields.flatMap((field) => (field.isDerived === isDerived ? fieldCheckOf(module, field, field.name) : []));
  const indexed = shape.indexes.flatMap((index) => {
    const item = checkOf(module, index.node, "value[key]", "key");
    const defined = index.acceptsUndefined && item.length ? block("if (value[key] !== undefined)", item) : item;
    return ifCovered(module, index, [...keyCheckOf(module, index), ...defined]);
  });
  const derived = checksOf(true);
  return [
    ...(derived.length ? [NOTE_BROKEN] : []),
    ...checksOf(false),
    ...forEach("const key of Object.keys(value)", [
      ...unknownKeyCheck(module, unknownKeyTest(module, shape)),
      ...indexed,
    ]),
    ...ifSound(derived),
  ];
}
