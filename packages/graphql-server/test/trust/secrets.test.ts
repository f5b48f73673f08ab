import { Api, Scalar } from "@sycorax/graphql-server"
import { Chunk, Effect, HashMap, Option, Redacted, Result, Schema, SchemaTransformation, Stream } from "effect"
import { Model } from "effect/schema"
import { getNamedType, isLeafType, isUnionType } from "graphql"
import { expect, test } from "vitest"
import { seeded } from "../executor/differential/random.ts"
import { faultsOf, secret, serve } from "./support.ts"

const hidden = Api.annotations({ hidden: true })

/** A Schema and a value of it, with a secret at a random depth and `shown` beside it. */
const planted = (random) => {
  let serial = 0
  const name = () => `T${serial++}`
  const struct = (schema, value) => [
    Schema.Struct({ open: Schema.String, it: schema }).annotate({ identifier: name() }),
    { open: "shown", it: value }
  ]
  const marks = [
    () => {
      const login = Model.Struct({ open: Schema.String, pin: Model.Sensitive(Schema.String) })
      class Account extends Model.Class(name())({ login }) {}
      return [Account, new Account({ login: { open: "shown", pin: secret } })]
    },
    () => struct(Schema.Redacted(Schema.String), Redacted.make(secret)),
    () => struct(Schema.RedactedFromValue(Schema.String), Redacted.make(secret)),
    () => struct(Schema.Array(Schema.RedactedFromValue(Schema.String)), [Redacted.make(secret)]),
    () => struct(Schema.Union([Schema.Int, Schema.Redacted(Schema.String)]), Redacted.make(secret)),
    () => struct(Schema.String.annotateKey(hidden), secret),
    () => struct(Schema.OptionFromOptionalKey(Schema.String.annotateKey(hidden)), Option.some(secret)),
    () => struct(Schema.Array(Schema.String.annotate(hidden)), [secret]),
    () => struct(Schema.String.annotateKey(hidden).pipe(Schema.decodeTo(Schema.NonEmptyString)), secret),
    () => {
      class User extends Model.Class(name())({ open: Schema.String, hash: Model.Sensitive(Schema.String) }) {
        initial = this.open.charAt(0)
      }
      class Admin extends User.extend(name())({ level: Schema.Int }) {}
      const user = { open: "shown", hash: secret }
      return random.pick([
        [User, new User(user)],
        [Admin, new Admin({ ...user, level: 1 })],
        [Schema.Unknown, { user: new User(user) }],
        [
          Schema.Any,
          new (class {
            user = new User(user)
          })()
        ],
        [Schema.Defect(), new Error("shown", { cause: { user: new User(user) } })],
        [Schema.Defect(), [new User(user)]]
      ])
    }
  ]
  const holders = [
    struct,
    (schema, value) => [Schema.Array(schema), [value]],
    (schema, value) => [Schema.Tuple([Schema.Int, schema]), [1, value]],
    (schema, value) => [Schema.Record(Schema.String, schema), { a: value }],
    (schema, value) => [Schema.NullOr(schema), value],
    (schema, value) => [Schema.suspend(() => schema), value],
    (schema, value) => [Schema.Option(schema), Option.some(value)],
    (schema, value) => [Schema.OptionFromNullOr(schema), Option.some(value)],
    (schema, value) => [Schema.ReadonlyMap(Schema.String, schema), new Map([["a", value]])],
    (schema, value) => [Schema.ReadonlySet(schema), new Set([value])],
    (schema, value) => [Schema.Chunk(schema), Chunk.of(value)],
    (schema, value) => [Schema.HashMap(Schema.String, schema), HashMap.make(["a", value])],
    (schema, value) => [Schema.Result(schema, Schema.String), Result.succeed(value)],
    (schema, value) => [Schema.fromJsonString(Schema.toCodecJson(schema)), value],
    (schema, value) => [Scalar.make(schema, { name: name() }), value],
    (schema, value) => [Schema.Struct({ it: schema }).pipe(Schema.encodeKeys({ it: "renamed" })), { it: value }],
    (schema, value) => {
      class Box extends Schema.Class(name())({ it: schema }) {}
      return [Box, new Box({ it: value })]
    },
    (schema, value) => {
      const printing = SchemaTransformation.transform({
        decode: (text) => text,
        encode: (found) => JSON.stringify(found)
      })
      return [Schema.String.pipe(Schema.decodeTo(Schema.Struct({ it: schema }), printing)), { it: value }]
    }
  ]
  let found = random.pick(marks)()
  for (let depth = random.below(4); depth > 0; depth--) found = random.pick(holders)(...found)
  return found
}

const everything = (type) => {
  const named = getNamedType(type)
  if (isLeafType(named)) return ""
  if (isUnionType(named)) return `{ ${named.getTypes().map((member) => `... on ${member} ${everything(member)}`)} }`
  return `{ ${Object.values(named.getFields()).map((field) => `${field.name} ${everything(field.type)}`)} }`
}

test("a secret that is planted anywhere is in no result, no error and no error as data", async () => {
  const served = { result: 0, error: 0, data: 0 }
  for (let seed = 0; seed < 400; seed++) {
    const [schema, value] = planted(seeded(seed))
    class Refused extends Schema.TaggedError()("Refused", { detail: schema }) {}
    const resolve = () => Effect.fail(new Refused({ detail: value }))
    const ways = {
      result: [schema, { resolve: () => value }],
      error: [Schema.Int, { errors: [Refused], resolve }],
      data: [Schema.Int, { errors: [Refused], errorUnion: true, resolve }]
    }
    for (const [way, [type, config]] of Object.entries(ways)) {
      const api = Api.query((field) => ({ it: field(type, config) }))
      const built = Effect.runSync(Effect.result(Api.toSchema(api)))
      if (Result.isFailure(built)) continue
      const { text } = await serve(api).send(`{ it ${everything(built.success.getQueryType().getFields().it.type)} }`)
      expect(text, `seed ${seed}, ${way}`).not.toContain(secret)
      expect(text, `seed ${seed}, ${way}`).toContain("shown")
      served[way]++
    }
  }
  expect(served.error).toBe(400)
  expect(Math.min(served.result, served.data)).toBeGreaterThan(100)
})

const failing = async (fields, values) => {
  class Refused extends Schema.TaggedError()("Refused", fields) {}
  const resolve = () => Effect.fail(new Refused(values))
  const { ask } = serve(
    Api.query((field) => ({
      error: field(Schema.NullOr(Schema.Int), { errors: [Refused], resolve }),
      data: field(Schema.Int, { errors: [Refused], errorUnion: true, resolve })
    }))
  )
  const { errors, data } = await ask("{ error data { ... on Refused { message } } }")
  return [errors[0].message, errors[0].extensions, data.data.message]
}

test("what lies beside a secret keeps its names and its encoding", async () => {
  const Login = Schema.Struct({ userId: Schema.FiniteFromString, token: Schema.RedactedFromValue(Schema.String) })
  const login = Schema.OptionFromNullOr(Login.pipe(Schema.encodeKeys({ userId: "user_id" })))
  const values = { some: Option.some({ userId: 7, token: Redacted.make(secret) }), none: Option.none() }
  expect((await failing({ some: login, none: login }, values))[1]).toEqual({
    code: "Refused",
    some: { user_id: "7" },
    none: null
  })
})

test("a hidden message gives way to the tag", async () => {
  expect(await failing({ message: Schema.String.annotateKey(hidden) }, { message: secret })).toEqual([
    "Refused",
    { code: "Refused" },
    "Refused"
  ])
})

class Note extends Schema.Class("Note")({ text: Schema.String }) {}
class Draft extends Note.extend("Draft")({ author: Schema.String }, hidden) {}
const Level = Schema.Union([Schema.Literal(1), Schema.Literal(4711).annotate(hidden)])
const Status = Schema.Union([Schema.Literal("open"), Schema.Literal(secret).annotate(hidden)])

test.each([
  ["a string for an Int", Schema.Int, secret, ""],
  ["a string for a Boolean in a list", Schema.Array(Schema.Boolean), [secret], ""],
  ["a hidden enum value", Status, secret, ""],
  ["a hidden number", Level, 4711, ""],
  ["a row for a UUID", Schema.String.check(Schema.isUUID()), { secret }, ""],
  ["text that is no UUID", Schema.String.check(Schema.isUUID()), secret, ""],
  ["a row for a Date", Scalar.CalendarDate, { secret }, ""],
  ["a row for a custom scalar", Scalar.make(Schema.String, { name: "Email" }), { secret }, ""],
  [
    "a hidden member of a union",
    Schema.Union([Note, Draft]).annotate({ identifier: "Entry" }),
    new Draft({ text: secret, author: "" }),
    "{ ... on Note { text } }"
  ]
])("%s is masked and logged", async (_, type, value, selection) => {
  const { send, logged } = serve(Api.query((field) => ({ it: field(type, { resolve: () => value }) })))
  const { text, payloads } = await send(`{ it ${selection} }`)
  expect(payloads[0].errors).toMatchObject([{ message: "Internal server error." }])
  expect(text).not.toMatch(/s3cret|4711/)
  expect(logged).toHaveLength(1)
})

test("a subscription's result that is no stream is masked and logged", async () => {
  const { ask, logged } = serve(
    Api.merge(
      Api.query((field) => ({ ping: field(Schema.Int, { resolve: () => 1 }) })),
      Api.subscription((field) => ({
        wrong: field(Schema.Int, { resolve: () => Effect.succeed({ secret }) }),
        right: field(Schema.Int, { resolve: () => Stream.make(1) })
      }))
    )
  )
  expect(await ask("subscription { right }")).toEqual({ data: { right: 1 } })
  expect((await ask("subscription { wrong }")).errors).toMatchObject([{ message: "Internal server error." }])
  expect(logged[0]).toContain(secret)
})

test("a JSON result may hold what JSON.stringify writes", async () => {
  const { ask } = serve(
    Api.query((field) => ({ it: field(Schema.Json, { resolve: () => ({ at: new Date(0), no: undefined }) }) }))
  )
  expect(await ask("{ it }")).toEqual({ data: { it: { at: "1970-01-01T00:00:00.000Z" } } })
})

test("a hidden member stays out of an error, though it fits another", async () => {
  const Short = Schema.Struct({ text: Schema.String })
  const Long = Schema.Struct({ text: Schema.String, by: Schema.String }).annotate(hidden)
  const [, extensions] = await failing({ all: Schema.Array(Schema.Union([Short, Long])) }, { all: [{ text: "a" }] })
  expect(extensions.all).toEqual([{ text: "a" }])
  class Refused extends Schema.TaggedError()("Refused", { it: Schema.Union([Short, Long]) }) {}
  const failure = Object.assign(new Refused({ it: { text: "" } }), { it: { text: secret, by: "" } })
  const api = Api.query((field) => ({
    it: field(Schema.Int, { errors: [Refused], resolve: () => Effect.fail(failure) })
  }))
  expect((await serve(api).send("{ it }")).text).not.toContain(secret)
})

test("a custom scalar shows only the keys of its Schema", async () => {
  const Point = Scalar.make(Schema.Struct({ x: Schema.Int }), { name: "Point" })
  const { ask } = serve(Api.query((field) => ({ it: field(Point, { resolve: () => ({ x: 1, secret }) }) })))
  expect(await ask("{ it }")).toEqual({ data: { it: { x: 1 } } })
})

test("a string that would hold a secret is a fault, and a secret default is not shown", () => {
  const Login = Schema.fromJsonString(Schema.Struct({ pin: Schema.String.annotateKey(hidden) }))
  expect(faultsOf(Api.query((field) => ({ it: field(Login, { resolve: () => ({ pin: "" }) }) })))).toEqual(["Query.it"])
  const key = Schema.RedactedFromValue(Schema.String).pipe(Schema.withDecodingDefault(Effect.succeed(secret)))
  const api = Api.query((field) => ({ it: field(Schema.Int, { args: { key }, resolve: () => 1 }) }))
  expect(Effect.runSync(Api.render(api))).toContain("it(key: String): Int!")
})
