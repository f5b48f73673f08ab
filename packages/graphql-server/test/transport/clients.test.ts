import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from "@apollo/client"
import { Defer20220824Handler, GraphQL17Alpha9Handler } from "@apollo/client/incremental"
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries"
import { NodeSocket } from "@effect/platform-node"
import { PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Client, fetchExchange } from "@urql/core"
import { Effect, Layer, Schema, Stream } from "effect"
import { GraphQL, GraphQLClient, GraphQLGroup, GraphQLProtocol } from "effect/graphql"
import { FetchHttpClient } from "effect/http"
import * as GraphQLSse from "graphql-sse"
import * as GraphQLWs from "graphql-ws"
import { createHash } from "node:crypto"
import { describe, expect, test, vi } from "vitest"
import { WebSocket } from "ws"
import { overAdapters } from "./support.ts"
import { on16 } from "../versions.ts"

const deferred = "{ ship { id ... @defer { name } } ships @stream(initialCount: 1) { id } }"
const whole = { ship: { id: 1, name: "Ship 1" }, ships: [{ id: 1 }, { id: 2 }, { id: 3 }] }

describe.each(overAdapters)("%s", (_, serve) => {
  test.each([
    ["graphql-ws", ({ wsUrl }) => GraphQLWs.createClient({ url: wsUrl, webSocketImpl: WebSocket, retryAttempts: 0 })],
    ["graphql-sse", ({ url }) => GraphQLSse.createClient({ url, retryAttempts: 0 })]
  ])("%s runs a query, a mutation, a subscription and @defer", async (_, makeClient) => {
    const client = makeClient(await serve())
    const run = (query) => Array.fromAsync(client.iterate({ query }))
    expect(await run('{ echo(text: "a\\n\\nevent: complete") }')).toEqual([{ data: { echo: "a\n\nevent: complete" } }])
    expect(await run('mutation { publish(text: "") }')).toEqual([{ data: { publish: true } }])
    expect(await run("subscription { count(to: 2) }")).toEqual([{ data: { count: 1 } }, { data: { count: 2 } }])
    if (on16) return
    expect(await run("{ ship { id ... @defer { name } } }")).toMatchObject([
      { hasNext: true },
      { incremental: [{ data: { name: "Ship 1" } }] }
    ])
  })

  test.skipIf(on16).each([Defer20220824Handler, GraphQL17Alpha9Handler])(
    "Apollo Client puts @defer and @stream together with $name",
    async (Handler) => {
      const { url } = await serve()
      const client = new ApolloClient({
        link: new HttpLink({ uri: url }),
        cache: new InMemoryCache(),
        incrementalHandler: new Handler()
      })
      const results = []
      const subscription = client.watchQuery({ query: gql(deferred) }).subscribe((result) => results.push(result))
      await vi.waitUntil(() => results.at(-1)?.loading === false)
      subscription.unsubscribe()
      expect(results.find(({ data }) => data).data.ship).toEqual({ __typename: "Ship", id: 1 })
      expect(results.at(-1).data).toMatchObject(whole)
    }
  )

  test("Apollo Client registers a persisted query once, and then sends its hash by GET", async () => {
    const { url } = await serve({}, { wrappers: [PersistedQueries.automatic()] })
    const methods = []
    const link = ApolloLink.from([
      new PersistedQueryLink({
        sha256: (text) => createHash("sha256").update(text).digest("hex"),
        useGETForHashedQueries: true
      }),
      new HttpLink({ uri: url, fetch: (input, init) => (methods.push(init.method), fetch(input, init)) })
    ])
    const client = new ApolloClient({ link, cache: new InMemoryCache() })
    const ask = async () => (await client.query({ query: gql("{ user }"), fetchPolicy: "no-cache" })).data
    expect([await ask(), await ask(), methods]).toEqual([
      { user: "nobody" },
      { user: "nobody" },
      ["GET", "POST", "GET"]
    ])
  })

  test.skipIf(on16)("urql puts @defer and @stream together, and subscribes by fetch", async () => {
    const client = new Client({ url: (await serve()).url, exchanges: [fetchExchange], fetchSubscriptions: true })
    const collect = async (source) => {
      const results = []
      source.subscribe((result) => results.push(result))
      await vi.waitUntil(() => results.at(-1)?.hasNext === false)
      return results.map(({ data }) => data)
    }
    const results = await collect(client.query(deferred, {}))
    expect([results[0].ship, results.at(-1)]).toEqual([{ id: 1 }, whole])
    expect((await collect(client.subscription("subscription { count(to: 2) }", {}))).slice(0, 2)).toEqual([
      { count: 1 },
      { count: 2 }
    ])
  })

  const group = GraphQLGroup.make(
    GraphQL.query("Echo", {
      document: "query Echo($text: String!) { echo(text: $text) }",
      variables: { text: Schema.String },
      result: Schema.Struct({ echo: Schema.String })
    }),
    GraphQL.subscription("Count", {
      document: "subscription Count { count(to: 2) }",
      result: Schema.Struct({ count: Schema.Int })
    })
  )

  test.each([
    ["HTTP and SSE", ({ url }) => GraphQLProtocol.layerHttp({ url })],
    ["WebSocket", ({ wsUrl }) => GraphQLProtocol.layerWebSocket({ url: wsUrl })]
  ])("Effect's client works over %s", async (_, protocol) => {
    const layer = Layer.provide(protocol(await serve()), [FetchHttpClient.layer, NodeSocket.layerWebSocketConstructor])
    const program = Effect.flatMap(GraphQLClient.make(group), (client) =>
      Effect.all([client.Echo({ text: "hi" }), Stream.runCollect(client.Count())])
    )
    expect(await Effect.runPromise(Effect.provide(program, layer))).toEqual([
      { echo: "hi" },
      [{ count: 1 }, { count: 2 }]
    ])
  })
})
