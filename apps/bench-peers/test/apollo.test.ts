import { ApolloServer } from "@apollo/server"
import { startStandaloneServer } from "@apollo/server/standalone"
import { sycoraxExecutor } from "@sycorax/graphql-server/apollo"
import { execute, subscribe } from "@sycorax/graphql-server/executor"
import { Effect } from "effect"
import { GraphQLError } from "graphql"
import { createClient } from "graphql-ws"
import { useServer } from "graphql-ws/use/ws"
import { once } from "node:events"
import { expect, it, onTestFinished, vi } from "vitest"
import { WebSocket, WebSocketServer } from "ws"
import { counted, schemaOf } from "../../../packages/graphql-server/test/executor/support.ts"

const sdl = `
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION | OBJECT
  type Ship @cacheControl(maxAge: 30) { id: Int name: String }
  type Query { ships: [Ship] twice(n: Int!): Int fails: Int denied: Int needed: Int! root: String slow: Int }
  type Mutation { add(n: Int!): Int }
  type Subscription { ship(n: Int!): Ship }`

const resolvers = {
  Ship: { name: async ({ id }) => `n${id}` },
  Query: {
    ships: () => [{ id: 1 }, { id: 2 }],
    twice: (_, { n }) => 2 * n,
    fails: () => Promise.reject(new Error("Sunk.")),
    denied: () => new GraphQLError("No.", { extensions: { code: "FORBIDDEN", http: { status: 403 } } })
  },
  Mutation: { add: (_, { n }) => n },
  Subscription: {
    ship: {
      async *subscribe(_, { n }) {
        yield* [{ ship: { id: n } }, { ship: { id: n + 1 } }]
      }
    }
  }
}

const serve = async (options) => {
  const server = new ApolloServer({ ...options, includeStacktraceInErrorResponses: false })
  const { url } = await startStandaloneServer(server, {
    listen: { port: 0, host: "127.0.0.1" },
    context: async ({ res }) => {
      const controller = new AbortController()
      res.once("close", () => controller.abort())
      return { signal: controller.signal }
    }
  })
  onTestFinished(() => server.stop())
  return async (body, signal?) => {
    const headers = { "content-type": "application/json" }
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(body), signal })
    return { status: response.status, cache: response.headers.get("cache-control"), body: await response.json() }
  }
}

it.each([
  [{ query: `{ ships { id name } }` }, { status: 200, cache: "max-age=30, public" }],
  [{ query: `{ root fails twice(n: 2) }` }, { status: 200, body: { data: { root: "Document" } } }],
  [{ query: `{ denied }` }, { status: 403 }],
  [{ query: `{ needed }` }, { status: 200 }],
  [{ query: `{ unknown }` }, { status: 400 }],
  [{ query: `{ __type(name: "Ship") { fields { name } } }` }, { status: 200 }],
  [{ query: `query ($n: Int!) { twice(n: $n) }` }, { status: 400 }],
  [{ query: `query ($n: Int!) { twice(n: $n) }`, variables: { n: "text" } }, { status: 400 }],
  [{ query: `query A { root } query B { fails }` }, { status: 400 }],
  [{ query: `query A { root } query B { fails }`, operationName: "B" }, { status: 200 }],
  [{ query: `query A { root }`, operationName: "C" }, { status: 400 }],
  [{ query: `mutation { a: add(n: 1) b: add(n: 2) }` }, { status: 200 }],
  [{ query: `subscription { ship(n: 1) { id } }` }, { status: 200 }]
])("answers %j as Apollo Server does", async (body, expected) => {
  const options = () => ({ schema: schemaOf(sdl, resolvers), rootValue: ({ kind }) => ({ root: kind }) })
  const ours = await (await serve({ gateway: sycoraxExecutor(options()) }))(body)
  expect(ours).toEqual(await (await serve(options()))(body))
  expect(ours).toMatchObject(expected)
})

it("batches Queries, and interrupts Effects at the context's signal", async () => {
  const Names = counted("Names", (id) => `n${id}`)
  const log = []
  const slow = Effect.sync(() => log.push("started")).pipe(
    Effect.andThen(Effect.never),
    Effect.onInterrupt(() => Effect.sync(() => log.push("interrupted")))
  )
  const schema = schemaOf(sdl, {
    Query: { ships: resolvers.Query.ships, slow: () => slow },
    Ship: { name: ({ id }) => Names.get(id) }
  })
  const post = await serve({ gateway: sycoraxExecutor({ schema, signal: ({ signal }) => signal }) })
  const { body } = await post({ query: `{ ships { name } }` })
  expect([body.data.ships, Names.calls]).toEqual([[{ name: "n1" }, { name: "n2" }], [[1, 2]]])

  const controller = new AbortController()
  const sent = post({ query: `{ slow }` }, controller.signal)
  await vi.waitFor(() => expect(log).toEqual(["started"]))
  controller.abort()
  await expect(sent).rejects.toThrow()
  await vi.waitFor(() => expect(log).toEqual(["started", "interrupted"]))
})

it("serves subscriptions through graphql-ws, on the schema that Apollo Server has wrapped", async () => {
  const schema = schemaOf(sdl, resolvers)
  await (
    await serve({ gateway: sycoraxExecutor({ schema }) })
  )({ query: `{ root }` })
  const observe = async (executor) => {
    const server = new WebSocketServer({ port: 0, host: "127.0.0.1" })
    await once(server, "listening")
    const sockets = useServer({ schema, context: () => ({}), ...executor }, server)
    const client = createClient({ url: `ws://127.0.0.1:${server.address().port}`, webSocketImpl: WebSocket })
    const query = `subscription ($n: Int!) { ship(n: $n) { name } }`
    const results = []
    for (const n of [1, "text"]) results.push(await Array.fromAsync(client.iterate({ query, variables: { n } })))
    await client.dispose()
    await sockets.dispose()
    return results
  }
  const ours = await observe({ execute, subscribe })
  expect(ours).toEqual(await observe({}))
  expect(ours[0]).toEqual([{ data: { ship: { name: "n1" } } }, { data: { ship: { name: "n2" } } }])
})

it("refuses what is not a schema", () => {
  expect(() => sycoraxExecutor({ schema: sdl })).toThrow("to be a GraphQL schema")
})
