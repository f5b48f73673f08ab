import { DataSource } from "@sycorax/effect-query"
import { Api, Wrapper } from "@sycorax/graphql-server"
import { batchResolver } from "@sycorax/graphql-server/executor"
import { CacheControl, Cost, Observe } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"
import { refused, warehouse } from "./support.ts"

const run = (api, wrappers, query) =>
  Effect.runPromise(Effect.flatMap(Api.interpreter(api, { wrappers }), ({ execute }) => execute({ query })))

test("a profiled mutation reads what the one before it wrote", async () => {
  let count = 0
  const counts = DataSource.ordered({ name: "Counts", load: (ids) => Effect.sync(() => ids.map(() => count)) })
  const api = Api.merge(
    Api.query((field) => ({ count: field(Schema.Int, { resolve: () => counts.get(1) }) })),
    Api.mutation((field) => ({ add: field(Schema.Int, { resolve: () => (count++, counts.get(1)) }) }))
  )
  expect((await run(api, [Observe.profile()], "mutation { a: add b: add }")).data).toEqual({ a: 1, b: 2 })
})

test("a union weighs as much as its dearest member", async () => {
  const Pebble = Schema.TaggedStruct("Pebble", { id: Schema.Int }).annotate({ identifier: "Pebble" })
  const Gem = Schema.TaggedStruct("Gem", { id: Schema.Int }).annotate({
    identifier: "Gem",
    ...Api.annotations({ directives: [Cost.directive({ weight: 50 })] })
  })
  const Stone = Schema.Union([Pebble, Gem]).annotate({ identifier: "Stone" })
  const api = Api.query((field) => ({ stone: field(Stone, { resolve: () => ({ _tag: "Gem", id: 1 }) }) }))
  expect((await run(api, [Cost.report()], "{ stone { ... on Gem { id } } }")).extensions).toEqual({ queryCost: 51 })
})

test("maxValues ends the whole operation under a rootField hook", async () => {
  const wrapper = Wrapper.make({ rootField: (_, next) => next })
  const { run, calls } = warehouse([wrapper], { limits: { maxValues: 50 } })
  expect(await run("mutation { a: addCrate { twins { id } } b: addCrate { id } }")).toEqual({
    ...refused({ limit: "maxValues" }),
    data: null
  })
  expect(calls).toHaveLength(1)
})

test("a profile shows nothing of the context of a wrapped batch resolver", async () => {
  const schema = buildSchema("type Query { count: Int }")
  schema.getQueryType().getFields().count.resolve = batchResolver((parents) => parents.map(() => 1))
  const wrappers = [Observe.profile(), Wrapper.make({ field: () => (_, next) => next })]
  const interpreter = Api.interpreter(Api.fromSchema(schema), { wrappers, contextValue: Effect.succeed("secret") })
  const response = await Effect.runPromise(
    Effect.flatMap(interpreter, ({ execute }) => execute({ query: "{ count }" }))
  )
  expect(response).toMatchObject({
    data: { count: 1 },
    extensions: { profile: { batches: [{ keys: ["Query.count"] }] } }
  })
})

test("a private member of a union makes the response private", async () => {
  const schema = buildSchema(`
    enum CacheControlScope { PUBLIC PRIVATE }
    directive @cacheControl(maxAge: Int, scope: CacheControlScope) on FIELD_DEFINITION | OBJECT
    type Diary @cacheControl(scope: PRIVATE) { text: String }  union Paper = Diary
    type Query { paper: Paper @cacheControl(maxAge: 9) }`)
  const { respond } = Effect.runSync(Api.interpreter(Api.fromSchema(schema), { wrappers: [CacheControl.header()] }))
  const reply = await Effect.runPromise(respond({ query: "{ paper { ... on Diary { text } } }" }, {}))
  expect(reply.headers).toEqual({ "cache-control": "max-age=9, private" })
})
