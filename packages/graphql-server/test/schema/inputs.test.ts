import { Api, Scalar } from "@sycorax/graphql-server"
import { DateTime, Effect, Option, Redacted, Schema } from "effect"
import { expect, test } from "vitest"
import { run, sdl } from "./support.ts"

/** An API whose field `it` takes the argument `x`, and the arguments that its resolver has received. */
const taking = (x: Schema.Top) => {
  const received: Array<{ readonly x?: unknown }> = []
  const api = Api.query((field) => ({
    it: field(Schema.Int, { args: { x }, resolve: (args) => received.push(args) })
  })) as Api.Api
  return { api, received }
}

const instant = "2030-01-31T12:00:00.000Z"
const ten = Effect.succeed(10)

test.each<[string, Schema.Top, string, string | undefined, object]>([
  ["a transformation", Schema.Trim, "String!", '" a "', { x: "a" }],
  ["an integer ID", Scalar.id(Schema.Int), "ID!", '"7"', { x: 7 }],
  ["an ID that is transformed", Scalar.id(Schema.BigIntFromString), "ID!", "7", { x: 7n }],
  ["a Date", Schema.Date, "DateTime!", '"2030-01-31T13:00:00+01:00"', { x: new Date(instant) }],
  ["a DateTime", Schema.DateTimeUtcFromMillis, "DateTime!", `"${instant}"`, { x: DateTime.makeUnsafe(instant) }],
  ["an enum", Schema.Literals(["a-b", "c"]), "QueryItX!", "a_b", { x: "a-b" }],
  ["null for an optional key", Schema.optionalKey(Schema.Int), "Int", "null", {}],
  ["null for an optional value", Schema.optional(Schema.Int), "Int", "null", {}],
  ["null where it may be absent too", Schema.optionalKey(Schema.NullOr(Schema.Int)), "Int", "null", { x: null }],
  ["absence where it may be null too", Schema.optionalKey(Schema.NullOr(Schema.Int)), "Int", undefined, {}],
  ["absence for null", Schema.NullOr(Schema.Int), "Int", undefined, { x: null }],
  ["none", Schema.Option(Schema.Int), "Int", undefined, { x: Option.none() }],
  ["some", Schema.Option(Schema.Int), "Int", "1", { x: Option.some(1) }],
  ["none from null", Schema.OptionFromNullOr(Schema.Int), "Int", undefined, { x: Option.none() }],
  ["none from a key", Schema.OptionFromOptionalKey(Schema.Int), "Int", "null", { x: Option.none() }],
  [
    "some from a key",
    Schema.OptionFromOptional(Schema.Date),
    "DateTime",
    `"${instant}"`,
    { x: Option.some(new Date(instant)) }
  ],
  ["a default", Schema.Int.pipe(Schema.withDecodingDefault(ten)), "Int = 10", undefined, { x: 10 }],
  ["null for a default", Schema.Int.pipe(Schema.withDecodingDefaultKey(ten)), "Int = 10", "null", { x: 10 }],
  ["a decoded default", Schema.Int.pipe(Schema.withDecodingDefaultType(ten)), "Int = 10", undefined, { x: 10 }],
  [
    "a decoded default of a transformation",
    Schema.FiniteFromString.pipe(Schema.withDecodingDefaultTypeKey(Effect.succeed(1))),
    "String",
    undefined,
    { x: 1 }
  ],
  ["a list", Schema.Array(Schema.UndefinedOr(Schema.Int)), "[Int]!", "[1, null]", { x: [1, undefined] }]
])("%s is decoded", async (_, schema, type, literal, expected) => {
  const { api, received } = taking(schema)
  expect(sdl(api)).toContain(`it(x: ${type}): Int!`)
  expect(await run(api, literal ? `{ it(x: ${literal}) }` : "{ it }")).toEqual({ data: { it: 1 } })
  expect(received).toStrictEqual([expected])
})

test("a computed default is computed for each request", async () => {
  let next = 0
  const { api, received } = taking(Schema.Int.pipe(Schema.withDecodingDefault(Effect.sync(() => ++next))))
  expect(sdl(api)).toContain("it(x: Int)")
  await run(api, "{ it }")
  await run(api, "{ it }")
  expect(received).toEqual([{ x: 1 }, { x: 2 }])
})

test("a recursive tagged class arrives as instances, with no _tag asked for", async () => {
  class Chain extends Schema.TaggedClass<Chain>()("Chain", {
    id: Schema.Int,
    next: Schema.optionalKey(Schema.suspend((): Schema.Codec<Chain, unknown> => Chain))
  }) {}
  const { api, received } = taking(Chain.pipe(Schema.withDecodingDefault(Effect.succeed({ _tag: "Chain", id: 0 }))))
  expect(sdl(api)).toContain("input ChainInput { id: Int! next: ChainInput }")
  await run(api, "query ($x: ChainInput) { a: it(x: $x) b: it }", { x: { id: 1, next: { id: 2, next: null } } })
  expect(received).toStrictEqual([{ x: new Chain({ id: 1, next: new Chain({ id: 2 }) }) }, { x: new Chain({ id: 0 }) }])
})

test("an input has its encoded keys, and may hold a Redacted value", async () => {
  const Login = Schema.Struct({ userName: Schema.String, password: Schema.Redacted(Schema.String) })
  const { api, received } = taking(Schema.optionalKey(Login.pipe(Schema.encodeKeys({ userName: "user" }))))
  await run(api, '{ it(x: { user: "ada", password: "pw" }) }')
  const login = received[0].x as typeof Login.Type
  expect([login.userName, Redacted.value(login.password)]).toEqual(["ada", "pw"])
})

test("a failed check is BAD_USER_INPUT with its path, and the resolver does not run", async () => {
  const { api, received } = taking(Schema.Struct({ sizes: Schema.Array(Schema.Int.check(Schema.isGreaterThan(0))) }))
  expect(await run(api, "{ it(x: { sizes: [1, 0] }) }")).toEqual({
    data: null,
    errors: [
      {
        message: expect.stringMatching(/^Argument "x.sizes.1" is invalid: Expected a value greater than 0/),
        locations: [{ line: 1, column: 3 }],
        path: ["it"],
        extensions: { code: "BAD_USER_INPUT", argumentPath: ["x", "sizes", 1] }
      }
    ]
  })
  expect(received).toEqual([])
})

test.each(["2030-02-30T00:00:00Z", "2030-01-31T12:00:00", "2030-01-31", "soon"])("%s is no DateTime", async (text) => {
  const response = await run(taking(Schema.Date).api, "query ($x: DateTime!) { it(x: $x) }", { x: text })
  expect(response).toEqual({ errors: [expect.objectContaining({ message: expect.stringContaining("DateTime") })] })
})
