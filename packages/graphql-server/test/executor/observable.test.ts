// What resolvers, iterators and monitoring tools can see of an executor, beyond its JSON. graphql-js is the reference.
import { Query } from "@sycorax/effect-query"
import * as sycorax from "@sycorax/graphql-server/executor"
import { Effect, Stream } from "effect"
import * as graphql from "graphql"
import { tracingChannel } from "node:diagnostics_channel"
import { describe, expect, it, onTestFinished } from "vitest"
import { on16 } from "../versions.ts"
import { argsOf, counted, delay, json, range, schemaOf } from "./support.ts"

const sdl = `
  type Query { ships: [Ship] fleet: [Ship!] tons: [Int] price: Float vessels: [Vessel] }
  type Ship { id: Int! log: String next: Ship crew: Int }
  union Vessel = Ship
  type Subscription { bell: Int }`

/** vitest fails the run on an unhandled rejection. */
const agree = async (scenario) => {
  const outcomes = []
  for (const executor of [graphql, sycorax]) {
    const run = (query, rootValue, resolvers?) =>
      executor.execute(argsOf(schemaOf(sdl, resolvers), query, { rootValue }))
    outcomes.push(json(await scenario(run, executor)))
    await delay(5)
  }
  expect(outcomes[1]).toEqual(outcomes[0])
  return outcomes[1]
}

const lost = () => Promise.reject(new Error("Lost."))

describe("a rejection that only a getter or a resolver can reach has a handler", () => {
  const ship = (id = 1) => {
    const log = lost()
    return Object.defineProperty({ id }, "log", { get: () => log })
  }

  it("beside a slower item", () =>
    agree((run) => run("{ ships { next { log } } }", { ships: () => [{ next: ship() }, delay(30, {})] })))

  it("in a table of the resolver's", () =>
    agree((run) => {
      const logs = new Map([[1, lost()]])
      return run(
        "{ ships { log } }",
        { ships: [Promise.resolve({ id: 1 }), delay(30, {})] },
        { Ship: { log: ({ id }) => logs.get(id) } }
      )
    }))

  it.each([
    ["at once", () => [{ id: 1, next: ship() }, null]],
    ["later", () => [ship(), lost()]]
  ])("in a list that is nulled %s", (_, fleet) =>
    agree(async (run) => (await run("{ fleet { log next { log } } }", { fleet })).data)
  )
})

it.each([
  ["tons", () => 1.5],
  ["tons", () => JSON.parse("{")],
  ["ships { id }", () => JSON.parse("{")]
])("an item of %s behind a getter is read once", (selection, load) =>
  agree(async (run) => {
    let reads = 0
    const list = Object.defineProperty([null, null, null], 1, { get: () => (reads++, load()) })
    return [await run(`{ ${selection} }`, { tons: list, ships: list }), reads]
  })
)

describe("a cursor may reuse its row", () => {
  const row = { next: {} }
  const at = (id) => (Object.assign(row.next, { id }), Object.assign(row, { id }))
  const cursors = {
    *sync() {
      for (const id of range(3)) yield at(id)
    },
    async *async() {
      for (const id of range(3)) yield at(id)
    }
  }

  // graphql 16 takes no async iterable for a list.
  it.each(Object.entries(cursors).slice(0, on16 ? 1 : 2))("%s", (_, ships) =>
    agree((run) => run("{ ships { id next { id } } }", { ships }))
  )

  it.each(Object.entries(cursors))("%s, above a batch resolver that is still called once", async (_, ships) => {
    const crew = sycorax.batchResolver((all) => all.map(({ id }) => id * 10 + all.length))
    const { data } = await sycorax.execute(
      argsOf(schemaOf(sdl, { Ship: { crew } }), "{ ships { crew } }", { rootValue: { ships } })
    )
    expect(data.ships).toEqual([{ crew: 3 }, { crew: 13 }, { crew: 23 }])
  })
})

it("the items of a slow async iterator share a batch", async () => {
  const Crew = counted("Crew", (id) => id)
  async function* ships() {
    for (const id of range(3)) yield await delay(15, { id })
  }
  const schema = schemaOf(sdl, { Ship: { crew: ({ id }) => Crew.get(id) } })
  expect(
    (await sycorax.execute(argsOf(schema, "{ ships { crew } }", { rootValue: { ships } }))).data.ships
  ).toHaveLength(3)
  expect(Crew.calls).toEqual([[0, 1, 2]])
})

describe("an endless list is closed when a null takes it", () => {
  const ids = {
    "a null": ({ id }) => id,
    "a rejection": ({ id }) => id ?? lost(),
    "a failed Effect": ({ id }) => id ?? Effect.fail("Lost."),
    "a batch resolver's null": sycorax.batchResolver((all) => all.map(({ id }) => id))
  }
  describe.each(["iterator", "Stream"])("%s", (kind) => {
    it.each(Object.entries(ids))("by %s", async (_, id) => {
      let isClosed = false
      async function* endless() {
        try {
          for (let n = 0; ; n++) yield { id: n === 1 ? null : n }
        } finally {
          isClosed = true
        }
      }
      const fleet = kind === "Stream" ? Stream.fromAsyncIterable(endless(), String) : endless()
      const { data } = await sycorax.execute(
        argsOf(schemaOf(sdl, { Ship: { id } }), "{ fleet { id } }", { rootValue: { fleet } })
      )
      expect(data).toEqual({ fleet: null })
      await expect.poll(() => isClosed).toBe(true)
    })
  })
})

it("a Stream that is too long to gather arrives whole", async () => {
  const { data } = await sycorax.execute(
    argsOf(schemaOf(sdl), "{ tons }", { rootValue: { tons: Stream.range(0, 19_999) } })
  )
  expect(data.tons).toEqual(range(20_000))
})

it("an overridden built-in scalar is used, also by a plan that was made before", async () => {
  const args = argsOf(schemaOf(sdl), "{ price }", { rootValue: { price: 0.1 + 0.2 } })
  for (let run = 0; run < 5; run++) sycorax.execute(args)
  const { serialize, coerceOutputValue } = graphql.GraphQLFloat
  onTestFinished(() => void Object.assign(graphql.GraphQLFloat, { serialize, coerceOutputValue }))
  Object.assign(graphql.GraphQLFloat, { serialize: Math.ceil, coerceOutputValue: Math.ceil })
  expect(sycorax.execute(args)).toEqual({ data: { price: 1 } })
})

it("a resolver, resolveType and isTypeOf share one info, and no two requests share its nodes", () =>
  agree(async (_, { execute }) => {
    const infos = []
    const schema = schemaOf(sdl, {
      Query: { vessels: (_, __, ___, info) => (infos.push(info), [{}, Promise.resolve({})]) },
      Vessel: { __resolveType: (_, __, info) => (infos.push(info), "Ship") },
      Ship: { __isTypeOf: (_, __, info) => infos.push(info) }
    })
    const args = argsOf(schema, "{ vessels { __typename } }")
    await Promise.all([execute(args), execute(args)])
    return [infos.length, new Set(infos).size, new Set(infos.map(({ fieldNodes }) => fieldNodes)).size]
  }))

describe.runIf(graphql.versionInfo.major >= 17)("diagnostics channels", () => {
  const heard = async (action) => {
    const events = []
    const subscriptions = ["execute", "execute:rootSelectionSet", "subscribe", "resolve"].map((name) => {
      const listener = (event) => (message) => {
        const { schema: _, document: __, operation: ___, result, error, ...rest } = message
        events.push(JSON.stringify([name, event, rest, error?.message, name === "resolve" && result === undefined]))
      }
      const kinds = ["start", "end", "asyncStart", "asyncEnd", "error"]
      return [tracingChannel(`graphql:${name}`), Object.fromEntries(kinds.map((event) => [event, listener(event)]))]
    })
    for (const [channel, handlers] of subscriptions) channel.subscribe(handlers)
    try {
      await action()
    } finally {
      for (const [channel, handlers] of subscriptions) channel.unsubscribe(handlers)
    }
    return events.sort()
  }

  it("tell of an execution and of each field", async () => {
    const rootValue = { price: () => JSON.parse("{"), ships: async () => [{ id: 1, log: lost }] }
    const events = await agree((run) =>
      heard(() => run("query Q { price all: ships { __typename id log } }", rootValue))
    )
    expect(events.length).toBeGreaterThan(20)
  })

  it("tell of a subscription and of its events", () =>
    agree((_, { subscribe }) =>
      heard(async () => {
        async function* bell() {
          yield { bell: 1 }
        }
        await Array.fromAsync(await subscribe(argsOf(schemaOf(sdl), "subscription { bell }", { rootValue: { bell } })))
      })
    ))

  it("tell when an Effect ends, and split no batch", async () => {
    const Crew = counted("Crew", (id) => id)
    const log = sycorax.batchResolver((all) => Query.succeed(all.map(() => String(all.length))))
    const schema = schemaOf(sdl, { Ship: { crew: ({ id }) => Crew.get(id), log } })
    const args = argsOf(schema, "{ ships { crew log } }", { rootValue: { ships: [{ id: 1 }, { id: 2 }] } })
    const events = await heard(async () => expect((await sycorax.execute(args)).data.ships[0].log).toBe("2"))
    expect(events.filter((event) => /"resolve","asyncEnd".*"crew"|"resolve","end".*"log"/.test(event))).toHaveLength(4)
    expect(Crew.calls).toEqual([[1, 2]])
  })
})
