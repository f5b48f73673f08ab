import { Api, Scalar } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { BigDecimal, DateTime, Duration, Effect, Equal, Schema } from "effect"
import { GraphQLError } from "graphql"
import { describe, expect, test } from "vitest"
import { seeded } from "../executor/differential/random.ts"
import { adapters } from "../transport/support.ts"
import { faultsOf, serve } from "../trust/support.ts"

const digits = (random, most) => random.times(1 + random.below(most), () => random.below(10)).join("")
const signed = (random, text) => (random.chance(50) ? `-${text}` : text)
const text = (random) =>
  random.times(random.below(6), () => random.pick(["a", "é", '"', "\\", "\n", "😀", " ", "\0"])).join("")
const instant = (random) => new Date(Date.parse("0000-01-01T00:00:00Z") + Number(digits(random, 14)) * 3)
const json = (random, depth = 2) =>
  depth === 0 || random.chance(30)
    ? random.pick([null, true, 1.5, -7, text(random)])
    : random.chance(50)
      ? random.times(random.below(3), () => json(random, depth - 1))
      : Object.fromEntries(
          random.times(random.below(3), () => [random.pick(["a", "__proto__", "toString"]), json(random, depth - 1)])
        )

const scalars = {
  String: [Schema.String, text],
  Boolean: [Schema.Boolean, (random) => random.chance(50)],
  Int: [Schema.Int, (random) => Number(signed(random, digits(random, 9))) || 0],
  Float: [Schema.Finite, (random) => Number(`${digits(random, 17)}e${signed(random, digits(random, 2))}`)],
  ID: [Scalar.ID, (random) => digits(random, 25)],
  "a numeric ID": [Scalar.id(Schema.Int), (random) => Number(digits(random, 15))],
  DateTime: [Schema.Date, instant],
  DateTimeUtc: [Schema.DateTimeUtc, (random) => DateTime.fromDateUnsafe(instant(random))],
  Date: [Scalar.CalendarDate, (random) => instant(random).toISOString().slice(0, 10)],
  URL: [Schema.URL, (random) => new URL(`https://example.com/${text(random)}?${text(random)}`)],
  UUID: [
    Schema.String.check(Schema.isUUID()),
    (random) => `0b9f6f4e-6f0a-4c55-9d3b-${digits(random, 12).padStart(12, "a")}`
  ],
  BigInt: [Schema.BigInt, (random) => BigInt(signed(random, digits(random, 60)))],
  BigDecimal: [
    Schema.BigDecimal,
    (random) => BigDecimal.make(BigInt(signed(random, digits(random, 40))), random.below(120) - 60)
  ],
  Duration: [Schema.Duration, (random) => Duration.nanos(BigInt(signed(random, digits(random, 24))))],
  JSON: [Schema.Json, (random) => [json(random)]]
}

const literalOf = (value) =>
  Array.isArray(value)
    ? `[${value.map(literalOf)}]`
    : typeof value === "object" && value !== null
      ? `{${Object.entries(value).map(([key, inner]) => `${key}: ${literalOf(inner)}`)}}`
      : JSON.stringify(value)

test.each(Object.entries(scalars))(
  "%s is read back equal, from a variable and from a literal",
  async (name, [schema, make]) => {
    let [sent, read] = []
    const { ask, interpreter } = serve(
      Api.query((field) => ({
        give: field(schema, { resolve: () => sent }),
        take: field(Schema.Int, { args: { value: schema }, resolve: ({ value }) => read.push(value) })
      }))
    )
    const { type } = interpreter.schema.getQueryType().getFields().give
    for (let seed = 0; seed < 60; seed++) {
      ;[sent, read] = [make(seeded(seed)), []]
      const { give } = (await ask("{ give }")).data
      await ask(`query ($value: ${type}) { a: take(value: $value) b: take(value: ${literalOf(give)}) }`, {
        value: give
      })
      const isSame = (value) => (name === "URL" ? value.href === sent.href : Equal.equals(value, sent))
      expect(read.map(isSame), `seed ${seed}: ${JSON.stringify(give)}`).toEqual([true, true])
      if (name === "JSON") expect(read).toStrictEqual([sent, sent])
      if (name === "BigDecimal") expect(give).toMatch(/^-?\d+(\.\d+)?$/)
    }
  }
)

test.each([
  [Schema.Date, new Date(Date.UTC(12_345, 0))],
  [Schema.Date, new Date("-000001-01-01T00:00:00Z")],
  [Scalar.CalendarDate, new Date(0)]
])("an instant that its scalar cannot write fails its own item", async (schema, value) => {
  const { ask } = serve(
    Api.query((field) => ({
      all: field(Schema.Array(Schema.NullOr(schema)), { resolve: () => new Set([value, null]) })
    }))
  )
  expect(await ask("{ all }")).toMatchObject({ data: { all: [null, null] }, errors: [{ path: ["all", 0] }] })
})

const Row = Schema.Struct({ id: Scalar.ID }).annotate({ identifier: "Row" })
const Order = Schema.Struct({
  ids: Schema.Array(Scalar.ID),
  sum: Schema.BigDecimal,
  big: Schema.BigInt,
  rate: Schema.Finite
}).annotate({ identifier: "Order" })
const numbers = Federation.subgraph(
  Api.merge(
    Api.query((field) => ({
      order: field(Order, { args: { order: Order }, resolve: ({ order }) => order }),
      number: field(Schema.Finite, { args: { id: Scalar.id(Schema.Finite) }, resolve: ({ id }) => id })
    })),
    Federation.entity(Row, { key: "id", representation: Row.fields, resolve: (row) => row })
  )
)
const ordering = "query ($order: OrderInput!) { order(order: $order) { ids sum big rate } }"

describe.each(Object.entries(adapters))("under %s", (_, start) => {
  test("a long number keeps its digits where its type needs them", async () => {
    const server = await start(Api.interpreter(numbers))
    const send = async (query, variables) =>
      (await server.post({}, {}, { body: `{ "query": "${query}", "variables": ${variables} }` })).json()
    const long = "712345678901234567"
    expect(
      await send(
        ordering,
        `{ "order": { "ids": [1, ${long}], "sum": 1.00000000000000000001, "big": ${long}, "rate": 0.10000000000000000001 } }`
      )
    ).toEqual({
      data: { order: { ids: ["1", long], sum: "1.00000000000000000001", big: long, rate: 0.1 } }
    })
    expect(
      await send(
        "query ($all: [_Any!]!) { _entities(representations: $all) { ... on Row { id } } }",
        `{ "all": [{ "__typename": "Row", "id": ${long} }] }`
      )
    ).toEqual({
      data: { _entities: [{ id: long }] }
    })
    await server.stop()
  })
})

test("an ID that a number cannot hold is refused", async () => {
  const { ask } = serve(numbers)
  const refused = [
    await ask(ordering, { order: { ids: 2 ** 60, sum: 1, big: 1, rate: 1 } }),
    await ask('{ number(id: "712345678901234567") }')
  ]
  expect(refused.map(({ errors }) => errors[0].extensions.code)).toEqual(["BAD_USER_INPUT", "BAD_USER_INPUT"])
})

describe("a @oneOf", () => {
  const choosing = (...members) =>
    Api.query((field) => ({
      seen: field(Schema.Json, { args: { by: Schema.Union(members) }, resolve: ({ by }) => by })
    }))

  test("gives the member that was chosen, and its own issue", async () => {
    const { ask } = serve(
      choosing(Schema.Struct({ id: Schema.optionalKey(Schema.Int) }), Schema.Struct({ email: Schema.NonEmptyString }))
    )
    expect(await ask('{ a: seen(by: { email: "a" }) b: seen(by: { id: 1 }) }')).toEqual({
      data: { a: { email: "a" }, b: { id: 1 } }
    })
    expect((await ask('{ seen(by: { email: "" }) }')).errors[0].extensions.argumentPath).toEqual(["by", "email"])
  })

  test("whose members the decoder would confuse is a fault", () => {
    const tagged = (identifier) => Schema.TaggedStruct("Same", { n: Schema.Int }).annotate({ identifier })
    expect(faultsOf(choosing(tagged("A"), tagged("B")))).toEqual(["QuerySeenByInput"])
  })
})

describe("an error", () => {
  const failing = (failure, options = {}) =>
    serve(
      Api.query((field) => ({
        ok: field(Schema.Int, { resolve: () => 1 }),
        bad: field(Schema.NullOr(Schema.Int), { ...options, resolve: () => Effect.fail(failure) })
      }))
    )

  test("with fields that JSON cannot hold costs no other field", async () => {
    const loop = {}
    loop.self = loop
    const failure = new GraphQLError("No.", { extensions: { id: 7n, ids: [8n], loop, code: "NO" } })
    expect(await failing(failure).ask("{ ok bad }")).toMatchObject({
      data: { ok: 1, bad: null },
      errors: [{ extensions: { id: "7", ids: ["8"], loop: null, code: "NO" } }]
    })
  })

  test("keeps a declared field whatever its name", async () => {
    const { Int, String: Text } = Schema
    class Broken extends Schema.TaggedError()("Broken", {
      http: Int,
      code: Int,
      cause: Text,
      name: Text,
      message: Int,
      valueOf: Schema.optionalKey(Int)
    }) {}
    const failure = new Broken({ http: 410, code: 7, cause: "rust", name: "pipe", message: 3, valueOf: 1 })
    expect((await failing(failure, { errors: [Broken] }).ask("{ bad }")).errors[0].extensions).toEqual({
      code: "Broken",
      _code: 7,
      http: 410,
      cause: "rust",
      name: "pipe",
      message: 3,
      valueOf: 1
    })
    const { data } = await failing(failure, { errors: [Broken], errorUnion: true }).ask(
      "{ bad { ... on Broken { http code cause name message valueOf } } }"
    )
    expect(data.bad).toEqual({ http: 410, code: 7, cause: "rust", name: "pipe", message: 3, valueOf: 1 })
  })
})

test("an absent key is null though every object has its name", async () => {
  const Team = Schema.Struct({ constructor: Schema.optionalKey(Schema.String) }).annotate({ identifier: "Team" })
  const { ask } = serve(
    Api.query((field) => ({ teams: field(Schema.Array(Team), { resolve: () => [{}, { constructor: "Lotus" }] }) }))
  )
  expect((await ask("{ teams { constructor } }")).data.teams.map((team) => team.constructor)).toEqual([null, "Lotus"])
})
