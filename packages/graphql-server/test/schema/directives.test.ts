import { Api, Directive, Scalar } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"
import { printed } from "../versions.ts"
import { faults, run, sdl } from "./support.ts"

const locations = [
  "SCHEMA",
  "SCALAR",
  "OBJECT",
  "FIELD_DEFINITION",
  "ARGUMENT_DEFINITION",
  "INTERFACE",
  "UNION",
  "ENUM",
  "ENUM_VALUE",
  "INPUT_OBJECT",
  "INPUT_FIELD_DEFINITION"
]
const tag = Directive.make("tag", { locations, args: { at: Schema.String }, repeatable: true })
const on = (at: string, more = {}) => Api.annotations({ directives: [tag({ at })], ...more })
const resolve = () => Effect.never
const having = (text: string) => expect.stringContaining(text)

test("directives appear in the SDL on every location", () => {
  const Named = Schema.Struct({ name: Schema.String }).annotate(on("interface", { name: "Named", kind: "interface" }))
  const Ship = Schema.TaggedStruct("Ship", { name: Schema.String.annotateKey(on("key")) }).annotate(
    on("struct", { implements: [Named] })
  )
  const Size = Schema.Union([Schema.Literal("S").annotate(on("value")), Schema.Literal("L")]).annotate(
    on("enum", { name: "Size" })
  )
  const Any = Schema.Union([Ship]).annotate(on("union", { name: "Any", kind: "union" }))
  const args = {
    ship: Ship,
    size: Size.annotateKey(on("argument")),
    code: Scalar.make(Schema.String, { name: "Code" }).annotate(on("scalar"))
  }
  const api = Api.merge(
    Api.query(
      (field) => ({
        any: field(Any, { args, directives: [tag({ at: "one" }), tag({ at: 'two "quoted"' })], resolve })
      }),
      { directives: [tag({ at: "root" })] }
    ),
    Api.declare({
      directives: [tag({ at: "schema" })],
      definitions: [Directive.make("cached", { locations: ["QUERY"] })]
    })
  )
  const text = sdl(api)
  for (const part of [
    'schema @tag(at: "schema") { query: Query }',
    "directive @tag(at: String!) repeatable on SCHEMA | SCALAR",
    "directive @cached on QUERY",
    'type Query @tag(at: "root") {',
    'size: Size! @tag(at: "argument"), code: Code!): Any! @tag(at: "one") @tag(at: "two \\"quoted\\"")',
    'interface Named @tag(at: "interface") {',
    'type Ship implements Named @tag(at: "struct") { name: String! @tag(at: "key") }',
    'input ShipInput @tag(at: "struct") { name: String! @tag(at: "key") }',
    'enum Size @tag(at: "enum") { S @tag(at: "value") L }',
    'union Any @tag(at: "union") = Ship',
    'scalar Code @tag(at: "scalar")'
  ])
    expect(text).toContain(part)
  expect(() => buildSchema(text)).not.toThrow()
})

test("uses are read back decoded, from Schemas and from SDL alike", async () => {
  const Window = Schema.Struct({ per: Schema.Duration, unit: Schema.Literals(["per-user", "all"]) }).annotate({
    identifier: "Window"
  })
  const limit = Directive.make("limit", {
    locations: ["FIELD_DEFINITION"],
    args: { max: Schema.Int.pipe(Schema.withDecodingDefault(Effect.succeed(5))), window: Schema.optionalKey(Window) }
  })
  const use = { max: 2, window: { per: Schema.decodeSync(Schema.DurationFromMillis)(1000), unit: "per-user" } }
  const api = Api.merge(
    Api.query((field) => ({ a: field(Schema.Int, { directives: [limit(use)], resolve }) })),
    Api.fromSDL("extend type Query { b: Int @limit c: Int }")
  )
  expect(sdl(api)).toContain(printed('@limit(max: 2, window: { per: "PT1S", unit: per_user })'))
  const { a, b, c } = Effect.runSync(Api.toSchema(api)).getQueryType().getFields()
  expect(JSON.stringify([a, b, c].map(limit.read))).toBe(JSON.stringify([[use], [{ max: 5 }], []]))
  expect(await run(api, "{ c }")).toEqual({ data: { c: null } })
})

test("a use on a struct that is both object and input goes only where it fits", () => {
  const key = Directive.make("key", { locations: ["OBJECT"] })
  const Ship = Schema.TaggedStruct("Ship", { id: Schema.Int }).annotate(Api.annotations({ directives: [key()] }))
  expect(sdl(Api.query((field) => ({ a: field(Ship, { args: { ship: Ship }, resolve }) })))).toMatch(
    /type Ship @key \{.*input ShipInput \{|input ShipInput \{.*type Ship @key \{/
  )
  expect(faults(Api.query((field) => ({ a: field(Schema.Int, { args: { ship: Ship }, resolve }) })))).toEqual({
    ShipInput: having("cannot be used on INPUT_OBJECT")
  })
})

test("bad definitions and uses from Schemas are reported together", () => {
  const once = Directive.make("once", { locations: ["FIELD_DEFINITION"], args: { n: Schema.Int } })
  const Loop = Schema.Struct({
    a: Schema.suspend(() => Schema.Int.annotate(Api.annotations({ directives: [loop({})] })))
  }).annotate({ identifier: "Loop" })
  const loop = Directive.make("loop", { locations: ["INPUT_FIELD_DEFINITION"], args: { by: Schema.optionalKey(Loop) } })
  const definitions = [
    loop,
    Directive.make("__own", { locations: ["FIELD"] }),
    Directive.make("odd", { locations: ["FIELD"], args: { x: Schema.Unknown } })
  ]
  const fields = {
    twice: [once({ n: 1 }), once({ n: 2 })],
    wrong: [once({ n: "x" })],
    extra: [once({ n: 1, m: 2 })],
    misplaced: [loop({})]
  }
  const api = Api.query((field) =>
    Object.fromEntries(
      Object.entries(fields).map(([name, directives]) => [name, field(Schema.Int, { directives, resolve })])
    )
  )
  expect(faults(Api.merge(api, Api.declare({ definitions })))).toEqual({
    "@loop": having("uses @loop itself, at LoopInput.a"),
    "@__own": having("not a GraphQL name"),
    "@odd(x:)": having("no GraphQL form"),
    "Query.twice": having("used here twice"),
    "Query.wrong": having("arguments of @once are wrong"),
    "Query.extra": having("arguments of @once are wrong"),
    "Query.misplaced": having("cannot be used on FIELD_DEFINITION")
  })
})

test("bad definitions and uses from SDL are reported together", () => {
  const api = Api.fromSDL(`
    directive @self(a: Int @self) on ARGUMENT_DEFINITION
    directive @ping(a: Int @pong) on ARGUMENT_DEFINITION
    directive @pong(a: Int @ping) on ARGUMENT_DEFINITION
    directive @__own on FIELD
    directive @out(a: Query) on FIELD
    directive @n(n: Int!) on FIELD_DEFINITION
    type Query { a: Int @n b: Int @n(n: "x") c: Int @n(n: 1, m: 2) d: Int @unknown e: Int @self }`)
  expect(faults(api)).toEqual({
    "@self": having("at @self(a:)"),
    "@ping": having("at @pong(a:)"),
    "@pong": having("at @ping(a:)"),
    __own: having('must not begin with "__"'),
    "@out(a:)": having("must be Input Type"),
    "Query.a": having('needs the argument "n: Int!"'),
    "Query.b": having('The argument "n" of @n is wrong'),
    "Query.c": having('has no argument "m"'),
    "Query.d": having("@unknown is not defined"),
    "Query.e": having("cannot be used on FIELD_DEFINITION")
  })
})
