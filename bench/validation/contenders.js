// Runs in the benchmark's project. Each contender gives, by type, `is`, and a `validate` that gathers all issues and
// counts them.
const NAMES = ["Flat", "Nested", "Events"];
const each = (make) => Object.fromEntries(NAMES.map((name) => [name, make(name)]));
const ZIP = /^[0-9]{5}$/;

module.exports = {
  "ts-apt"() {
    const made = require("./dist/generated/types.schema.js");
    return each((name) => {
      const validate = made[`validate${name}`];
      return [made[`is${name}`], (value) => validate(value).issues?.length];
    });
  },

  typia() {
    const made = require("./typia/dist/types.js");
    return each((name) => {
      const validate = made[`validate${name}`];
      return [made[`is${name}`], (value) => validate(value).errors?.length];
    });
  },

  ajv() {
    const made = require("./dist/generated/types.schema.js");
    const [first, all] = [false, true].map((allErrors) =>
      require("ajv-formats")(new (require("ajv/dist/2020"))({ allErrors, discriminator: true })),
    );
    return each((name) => {
      const schema = made[`${name}Schema`].jsonSchema();
      if (name === "Events")
        schema.items = { type: "object", discriminator: { propertyName: "type" }, oneOf: schema.items.anyOf };
      const validate = all.compile(schema);
      return [first.compile(schema), (value) => (validate(value) ? 0 : validate.errors.length)];
    });
  },

  zod() {
    const z = require("zod");
    const [count, name, amount] = [z.int().min(1), z.string().min(1).max(50), z.number().min(0)];
    const schemas = {
      Flat: z.object({
        id: count,
        name,
        note: z.string().optional(),
        score: amount,
        isActive: z.boolean(),
        role: z.enum(["admin", "user"]),
      }),
      Nested: z.object({
        id: count,
        customer: z.object({
          name,
          mail: z.email(),
          address: z.object({ street: z.string(), zip: z.string().regex(ZIP) }),
        }),
        lines: z.array(z.object({ sku: z.string(), count, price: amount })),
        tags: z.array(z.string()).optional(),
      }),
      Events: z.array(
        z.discriminatedUnion("type", [
          z.object({ type: z.literal("click"), x: z.number(), y: z.number() }),
          z.object({ type: z.literal("key"), key: z.string() }),
          z.object({ type: z.literal("scroll"), by: z.number() }),
        ]),
      ),
    };
    return each((name) => {
      const schema = z.compile(schemas[name], { strict: true });
      return [(value) => z.validate(schema, value), (value) => schema.safeParse(value).error?.issues.length];
    });
  },

  async arktype() {
    const { type } = await import("arktype");
    const [count, name] = ["number.integer >= 1", "1 <= string <= 50"];
    const schemas = {
      Flat: type({
        id: count,
        name,
        "note?": "string",
        score: "number >= 0",
        isActive: "boolean",
        role: "'admin' | 'user'",
      }),
      Nested: type({
        id: count,
        customer: { name, mail: "string.email", address: { street: "string", zip: ZIP } },
        lines: type({ sku: "string", count, price: "number >= 0" }).array(),
        "tags?": "string[]",
      }),
      Events: type({ type: "'click'", x: "number", y: "number" })
        .or({ type: "'key'", key: "string" })
        .or({ type: "'scroll'", by: "number" })
        .array(),
    };
    return each((name) => {
      const [schema, { errors }] = [schemas[name], type];
      return [
        schema.allows,
        (value) => {
          const result = schema(value);
          return result instanceof errors ? result.issues.length : 0;
        },
      ];
    });
  },

  valibot() {
    const v = require("valibot");
    const count = v.pipe(v.number(), v.integer(), v.minValue(1));
    const [name, amount] = [v.pipe(v.string(), v.minLength(1), v.maxLength(50)), v.pipe(v.number(), v.minValue(0))];
    const schemas = {
      Flat: v.object({
        id: count,
        name,
        note: v.optional(v.string()),
        score: amount,
        isActive: v.boolean(),
        role: v.picklist(["admin", "user"]),
      }),
      Nested: v.object({
        id: count,
        customer: v.object({
          name,
          mail: v.pipe(v.string(), v.email()),
          address: v.object({ street: v.string(), zip: v.pipe(v.string(), v.regex(ZIP)) }),
        }),
        lines: v.array(v.object({ sku: v.string(), count, price: amount })),
        tags: v.optional(v.array(v.string())),
      }),
      Events: v.array(
        v.variant("type", [
          v.object({ type: v.literal("click"), x: v.number(), y: v.number() }),
          v.object({ type: v.literal("key"), key: v.string() }),
          v.object({ type: v.literal("scroll"), by: v.number() }),
        ]),
      ),
    };
    return each((name) => {
      const schema = schemas[name];
      return [(value) => v.is(schema, value), (value) => v.safeParse(schema, value).issues?.length];
    });
  },

  /** It checks only instances, so making them is a part of its time, as in NestJS. */
  "class-validator"() {
    require("reflect-metadata");
    const c = require("class-validator");
    const { plainToInstance, Type } = require("class-transformer");
    const model = (fields) => {
      const Model = class {};
      for (const [key, decorators] of Object.entries(fields))
        for (const decorate of decorators) decorate(Model.prototype, key);
      return Model;
    };
    const inner = (Model, options) => [c.ValidateNested({ each: true }), Type(() => Model, options)];
    const [count, name, amount, text, number] = [
      [c.IsInt(), c.Min(1)],
      [c.Length(1, 50)],
      [c.Min(0)],
      [c.IsString()],
      [c.IsNumber()],
    ];
    const type = text;
    const subTypes = Object.entries({
      click: { x: number, y: number },
      key: { key: text },
      scroll: { by: number },
    }).map(([name, fields]) => ({ name, value: model({ type, ...fields }) }));
    const models = {
      Flat: model({
        id: count,
        name,
        note: [c.IsOptional(), ...text],
        score: amount,
        isActive: [c.IsBoolean()],
        role: [c.IsIn(["admin", "user"])],
      }),
      Nested: model({
        id: count,
        customer: inner(
          model({ name, mail: [c.IsEmail()], address: inner(model({ street: text, zip: [c.Matches(ZIP)] })) }),
        ),
        lines: inner(model({ sku: text, count, price: amount })),
        tags: [c.IsOptional(), c.IsString({ each: true })],
      }),
      Events: model({
        events: inner(Object, { keepDiscriminatorProperty: true, discriminator: { property: "type", subTypes } }),
      }),
    };
    return each((name) => {
      const validate = (value) =>
        c.validateSync(plainToInstance(models[name], name === "Events" ? { events: value } : value)).length;
      return [(value) => !validate(value), validate];
    });
  },
};
