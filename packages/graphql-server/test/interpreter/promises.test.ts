import { Api, PromiseInterpreter } from "@sycorax/graphql-server"
import { Context, Effect, Layer, Schema, Stream } from "effect"
import { expect, test, vi } from "vitest"
import { counted, delay, never } from "../executor/support.ts"

class Db extends Context.Service<Db, string>()("Db") {}
class User extends Context.Service<User, string>()("User") {}
const Ship = Schema.TaggedStruct("Ship", { id: Schema.Int })
class Sunk extends Schema.TaggedError<Sunk>()("Sunk", {}) {}

const make = async () => {
  const [Names, signals, released] = [counted("Names", (id) => `n${id}`), [], vi.fn()]
  const api = Api.merge(
    Api.query((field) => ({
      ships: field(Schema.Array(Ship), { resolve: () => [1, 3, 5].map((id) => ({ _tag: "Ship", id })) }),
      who: field(Schema.String, {
        services: [Db, User],
        resolve: async (_, { get, info }) => `${get(User)} on ${get(Db)} at ${info.fieldName}`
      }),
      stuck: field(Schema.Int, { resolve: (_, { signal }) => (signals.push(signal), never()) })
    })),
    Api.extend(Ship, (field) => ({
      name: field(Schema.String, {
        resolve: async ({ id }, _, { run }) => run(Names.get(await run(Names.get(await delay(id, id)))))
      })
    })),
    Api.subscription((field) => ({
      ids: field(Schema.OptionFromNullOr(Schema.Int), {
        errors: [Sunk],
        resolve: () => Stream.concat(Stream.fromEffect(Effect.succeedSome(1)), Stream.fail(new Sunk()))
      }),
      ticks: field(Schema.Int, {
        resolve: () =>
          Effect.as(
            Effect.addFinalizer(() => Effect.sync(released)),
            Stream.concat(Stream.make(1), Stream.never)
          )
      }),
      words: field(Schema.String, {
        args: { word: Schema.NonEmptyString },
        resolve: async function* ({ word }) {
          yield word
        }
      })
    }))
  )
  const layer = Layer.effect(
    Db,
    Effect.acquireRelease(Effect.succeed("db"), () => Effect.sync(released))
  )
  return { Names, signals, released, interpreter: await PromiseInterpreter.make(api, layer, { maxWait: Infinity }) }
}

test("Promise resolvers read the services of the layer and of the request", async () => {
  const { interpreter, released } = await make()
  expect(await interpreter.execute({ query: "{ who }" }, { services: Context.make(User, "u") })).toEqual({
    data: { who: "u on db at who" }
  })
  await interpreter.dispose()
  expect(released).toHaveBeenCalledOnce()
})

test("Promise resolvers run queries in the request's run, and so batch across their waits", async () => {
  const { interpreter, Names } = await make()
  expect((await interpreter.execute({ query: "{ ships { name } }" })).data.ships[0]).toEqual({ name: "nn1" })
  expect(Names.calls.map((keys) => keys.toSorted())).toEqual([
    [1, 3, 5],
    ["n1", "n3", "n5"]
  ])
})

test("an abort rejects the call and reaches the resolver's signal", async () => {
  const [{ interpreter, signals }, controller] = [await make(), new AbortController()]
  const result = interpreter.execute({ query: "{ stuck }" }, { signal: controller.signal })
  await vi.waitUntil(() => signals.length > 0)
  controller.abort("left")
  await expect(result).rejects.toBe("left")
  expect(signals[0].aborted).toBe(true)
})

test("check says what is wrong with a query", async () => {
  const { interpreter } = await make()
  expect([await interpreter.check("{ who }"), (await interpreter.check("{ whom }"))[0].extensions.code]).toEqual([
    [],
    "GRAPHQL_VALIDATION_FAILED"
  ])
})

test("subscribe gives a response for each event, and a last one for a failure", async () => {
  const { interpreter } = await make()
  const all = (query: string) => Array.fromAsync(interpreter.subscribe({ query }))
  expect(await all("subscription { ids }")).toMatchObject([
    { data: { ids: 1 } },
    { errors: [{ path: ["ids"], extensions: { code: "Sunk" } }] }
  ])
  expect(await all('subscription { words(word: "w") }')).toEqual([{ data: { words: "w" } }])
  expect(await all('subscription { words(word: "") }')).toMatchObject([
    { errors: [{ extensions: { code: "BAD_USER_INPUT" } }] }
  ])
  expect(await all("{ __typename }")).toEqual([{ data: { __typename: "Query" } }])
})

test.each(["leaving the loop", "an abort"])("%s releases a subscription", async (how) => {
  const [{ interpreter, released }, controller] = [await make(), new AbortController()]
  for await (const _ of interpreter.subscribe({ query: "subscription { ticks }" }, { signal: controller.signal })) {
    if (how === "leaving the loop") break
    controller.abort()
  }
  expect(released).toHaveBeenCalledOnce()
})
