import { DataSource } from "@sycorax/effect-query"
import { Api, Wrapper } from "@sycorax/graphql-server"
import { execute } from "@sycorax/graphql-server/executor"
import { Guard } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { buildSchema, defaultFieldResolver, GraphQLError, parse } from "graphql"
import { expect, test, vi } from "vitest"
import { Column } from "../../src/executor/run/column.ts"
import { seeded } from "../executor/differential/random.ts"
import { many, range, serve } from "./support.ts"
import { incrementalDelivery, on16 } from "../versions.ts"

const Row = Schema.Struct({ id: Schema.Int, text: Schema.String }).annotate({ identifier: "Row" })
const denied = new GraphQLError("Not for you.")
const text = "x".repeat(5000)

const counting = () => {
  const work = { decodes: 0, calls: 0 }
  const ids = Schema.Array(Schema.Int.check(Schema.makeFilter(() => ++work.decodes > 0)))
  const rows = (first) => (work.calls++, range(first, (id) => ({ id, text })))
  const api = Api.merge(
    ...incrementalDelivery,
    Api.query((field) => ({
      rows: field(Schema.Array(Row), { args: { first: Schema.Int }, resolve: ({ first }) => rows(first) })
    })),
    Api.extend(Row, (field) => ({
      rows: field(Schema.Array(Row), { args: { first: Schema.Int }, resolve: (_, { first }) => rows(first) }),
      count: field(Schema.Int, { args: { ids }, resolve: (_, args) => args.ids.length }),
      withContext: field(Schema.Int, { args: { ids }, resolve: (_, args, { info }) => info && args.ids.length }),
      denied: field(Schema.NullOr(Schema.Int), { resolve: () => Effect.fail(denied) }),
      defect: field(Schema.NullOr(Schema.Int), { resolve: ({ id }) => Effect.die(id) })
    }))
  )
  return { work, api }
}

const hostile = (random) => {
  const width = () => random.pick([1, 30, 300])
  const leaves = [
    () => many(width(), (i) => `t${i}: text`),
    () => `${"a".repeat(random.pick([100, 8000]))}: id`,
    () => `${"e".repeat(random.pick([1, 8000]))}: denied`,
    () => many(width(), (i) => `d${i}: defect`),
    () => many(width(), (i) => `c${i}: ${random.pick(["count", "withContext"])}(ids: $ids)`),
    () => many(width(), (i) => `... @defer(label: "${"l".repeat(random.pick([1, 20]))}${i}") { id }`),
    () => many(width(), (i) => `s${i}: rows(first: 2) @stream { id }`)
  ]
  const selection = (depth) =>
    depth === 0 ? random.pick(leaves)() : `rows(first: ${random.pick([30, 2000])}) { ${selection(depth - 1)} }`
  const body = selection(1 + random.below(2))
  return `query ($ids: [Int!]!) { ${body} z: rows(first: 1) { count(ids: $ids) } }`
}

test("small hostile documents do bounded work under the default limits", async () => {
  const met = new Set()
  for (let seed = 0; seed < 24; seed++) {
    const { work, api } = counting()
    const { send, logged } = serve(api)
    const query = hostile(seeded(seed))
    const sent = await send(query, { ids: range(10_000) })
    const errors = sent.text.split('"message":').length - 1
    expect(query.length).toBeLessThan(20_000)
    expect(
      { bytes: sent.text.length <= 110e6, errors: errors <= 10_001, logged: logged.length <= 101 },
      `seed ${seed}`
    ).toEqual({ bytes: true, errors: true, logged: true })
    expect(work.decodes, `seed ${seed}`).toBeLessThan(2_100_000)
    expect(work.calls, `seed ${seed}`).toBeLessThan(2_000_000)
    for (const [, limit] of sent.text.slice(-2000).matchAll(/"limit":"(\w+)"/g)) met.add(limit)
  }
  expect([...met]).toEqual(expect.arrayContaining(["maxValues", "maxResponseBytes", ...(on16 ? [] : ["maxDeferred"])]))
})

const runsHere = (row) => !on16 || !/@defer|@stream/.test(row[2])

test.each(
  [
    ["maxDeferred", 9, "{ rows(first: 5) { ... @defer { id } ... @defer { text } } }"],
    ["maxDeferred", 4, "{ rows(first: 5) { rows(first: 1) @stream { id } } }"],
    ["maxResponseBytes", 20_000, "{ rows(first: 5) { text } }"],
    ["maxResponseBytes", 2000, `{ rows(first: 5) { ... @defer(label: "${"l".repeat(500)}") { id } } }`],
    [
      "maxArgumentValues",
      150,
      "query ($ids: [Int!]!) { rows(first: 1) { a: count(ids: $ids) b: count(ids: $ids) c: count(ids: $ids) } }"
    ],
    ["maxValidationErrors", 2, "{ a b c }"]
  ].filter(runsHere)
)("%s of %i is named in its refusal", async (limit, value, query) => {
  const { api } = counting()
  expect((await serve(api).send(query, { ids: range(100) })).text).not.toContain("LIMIT_EXCEEDED")
  const sent = await serve(api, { limits: { [limit]: value } }).send(query, { ids: range(100) })
  expect(sent.text).toContain(`(${limit})."`)
  expect(sent.text).toContain(`"code":"LIMIT_EXCEEDED","limit":"${limit}"`)
})

test.each([
  ["maxValidationWork", `{ rows(first: 1) { ${"id ".repeat(1500)} } }`],
  ["maxIntrospectionDepth", "{ __schema { types { fields { type { fields { type { fields { name } } } } } } } }"]
])("validation names %s", async (limit, query) => {
  expect((await serve(counting().api).ask(query)).errors).toMatchObject([{ extensions: { limit } }])
})

test("past the limits on errors the data stays, a long message is cut, and the log says that it stops", async () => {
  const limits = { maxErrors: 3, maxErrorLength: 3, maxLogEntries: 4 }
  const { ask, logged } = serve(counting().api, { limits })
  const { data, errors } = await ask("{ rows(first: 10) { id denied defect } }")
  expect(data.rows).toEqual(range(10, (id) => ({ id, denied: null, defect: null })))
  expect(errors.map(({ message }) => message)).toEqual([
    ...range(3, () => "Not… (maxErrorLength)"),
    "The result has more than 3 errors, and the rest are left out (maxErrors)."
  ])
  expect(logged).toHaveLength(5)
  expect(logged[4]).toContain("maxLogEntries")
})

test("a root field that fails past the limit on errors is still a failure to its wrapper", async () => {
  const ends = []
  const noting = Wrapper.make({
    rootField: (_, next) => Effect.onExit(next, ({ _tag }) => Effect.succeed(ends.push(_tag)))
  })
  const api = Api.merge(
    counting().api,
    Api.mutation((field) => ({ no: field(Schema.NullOr(Schema.Int), { resolve: () => Effect.fail(denied) }) }))
  )
  const { errors } = await serve(api, { wrappers: [noting], limits: { maxErrors: 1 } }).ask(
    "mutation { a: no b: no c: no }"
  )
  expect([errors.length, ends]).toEqual([2, ["Failure", "Failure", "Failure"]])
})

const wrapEach = (api) => {
  const schema = Effect.runSync(Api.toSchema(api))
  for (const field of Object.values(schema.getType("Row").getFields())) {
    const { resolve = defaultFieldResolver } = field
    field.resolve = (...args) => resolve(...args)
  }
  return Api.fromSchema(schema)
}

test.each([
  ["plain", (api) => serve(api)],
  [
    "guarded",
    (api) =>
      serve(api, {
        wrappers: [
          Guard.authorizeWhere(
            () => true,
            () => true
          )
        ]
      })
  ],
  ["renamed", (api) => serve(Api.rename(api, { "Row.count(ids:)": "ids", "Row.rows(first:)": "take" }))],
  ["wrapped by a library", (api) => serve(wrapEach(api))]
])("the arguments of a %s field are decoded once for all its rows", async (_, start) => {
  const { work, api } = counting()
  const query = `query ($ids: [Int!]!) { rows(first: 50) { count(ids: $ids) withContext(ids: [${range(100)}]) } }`
  const { data } = await start(api).ask(query, { ids: range(100) })
  expect([data.rows.at(-1), work.decodes]).toEqual([{ count: 100, withContext: 100 }, 200])
})

test("arguments whose decoding waits are decoded once too", async () => {
  const load = vi.fn((keys) => keys)
  const Keys = DataSource.ordered({ name: "Keys", load })
  let decodes = 0
  const key = Schema.Int.pipe(
    Schema.middlewareDecoding((decoded) =>
      Effect.andThen(
        Effect.suspend(() => Keys.get(decodes++)),
        decoded
      )
    )
  )
  const api = Api.merge(
    counting().api,
    Api.extend(Row, (field) => ({
      plus: field(Schema.Int, { args: { key }, resolve: (row, args) => row.id + args.key })
    }))
  )
  expect((await serve(api).ask("{ rows(first: 3) { plus(key: 5) } }")).data.rows).toEqual(
    [5, 6, 7].map((plus) => ({ plus }))
  )
  expect(decodes).toBe(1)
})

test("errors get their lines without the query being read again", async () => {
  const { ask } = serve(counting().api)
  const pad = "\n".repeat(5000)
  const matchAll = vi.spyOn(String.prototype, "matchAll")
  const responses = [
    await ask(`${pad}{ rows(first: 2) { denied } }`),
    await ask(`${pad}{ nothing }`),
    await ask(`${pad}query ($n: Int!) { rows(first: $n) { id } }`, { n: "x" }),
    await ask(`${pad}query ($n: Int = 1) { rows(first: $n) { id } }`, { n: null })
  ]
  const read = matchAll.mock.contexts.filter((body) => body.length > 5000)
  matchAll.mockRestore()
  expect(responses.map(({ errors }) => errors[0].locations)).toEqual(
    [20, 3, 8, 35].map((column) => [{ line: 5001, column }])
  )
  expect(read).toEqual([])
})

test("the errors of a large variable do not repeat it", async () => {
  const where = Schema.Struct({ name: Schema.optionalKey(Schema.String) }).annotate({ identifier: "Filter" })
  const { send } = serve(Api.query((field) => ({ count: field(Schema.Int, { args: { where }, resolve: () => 1 }) })))
  const given = Object.fromEntries(range(2000, (i) => [`k${i}`, 1]))
  const sent = await send("query ($where: FilterInput!) { count(where: $where) }", { where: given })
  expect(sent.text).toContain(on16 ? 'Field \\"k0\\" is not defined' : 'unknown field \\"k0\\"')
  expect(sent.text.length).toBeLessThan(1000)
})

test("a measure asks about each member of a wide interface only what is selected on it", async () => {
  const types = many(200, (i) => `type T${i} implements Node { id: Int next: Node }`)
  const api = Api.fromSDL(`type Query { node: Node } interface Node { id: Int next: Node } ${types}`, {})
  let objects = 0
  const measuring = Wrapper.make({
    execute: (operation, next) => {
      const depth = operation.fold({
        field: (_, beneath = 0) => 1 + beneath,
        all: (fields) => (objects++, Math.max(0, ...fields)),
        any: (members) => Math.max(...members)
      })
      return Effect.map(next, () => ({ data: { depth } }))
    }
  })
  const query = `{ ${many(50, (i) => `a${i}: node { ... on T0 { next { ...Ids } } }`)} } fragment Ids on Node { ... on T7 { id } }`
  expect(await serve(api, { wrappers: [measuring] }).ask(query)).toEqual({ data: { depth: 3 } })
  expect(objects).toBe(1 + 50 * 4)
})

test("each of many staggered failures looks only at its own row", async () => {
  const size = 500
  let last = Promise.resolve()
  const fail = () => (last = last.then(() => new Promise(setImmediate))).then(() => Promise.reject(denied))
  const looks = vi.spyOn(Column.prototype, "ownerOf")
  const { data } = await execute({
    schema: buildSchema("type Query { rows: [Row] } type Row { never: Int required: Int! }"),
    document: parse("{ rows { never required } }"),
    rootValue: { rows: range(size, () => ({ never: () => new Promise(() => {}), required: fail })) }
  })
  const count = looks.mock.calls.length
  looks.mockRestore()
  expect(data.rows).toEqual(range(size, () => null))
  expect(count).toBeLessThan(size * 100)
})
