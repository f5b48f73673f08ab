import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from "@apollo/client"
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries"
import { createHash } from "node:crypto"
import { describe, expect, test, vi } from "vitest"
import { overAdapters } from "./support.ts"

const clientOf = (link) => new ApolloClient({ link, cache: new InMemoryCache() })

const subscribe = (url, query) => {
  const seen = []
  const subscription = clientOf(new HttpLink({ uri: url }))
    .subscribe({ query: gql(query) })
    .subscribe({ next: ({ data, error }) => seen.push(error ?? data), complete: () => seen.push("complete") })
  return { seen, subscription, ended: () => vi.waitUntil(() => seen.includes("complete")) }
}

describe.each(overAdapters)("Apollo Client with its defaults, on %s", (_, serve) => {
  test("subscribes over HTTP", async () => {
    const { seen, ended } = subscribe((await serve({ heartbeat: 1 })).url, "subscription { count(to: 2) }")
    await ended()
    expect(seen).toEqual([{ count: 1 }, { count: 2 }, "complete"])
  })

  test.each([
    ["subscription { failing }", [{ failing: 1 }, { message: "Over." }]],
    ["subscription { missing }", [{ name: "CombinedGraphQLErrors" }]]
  ])("hears why %s ends", async (query, expected) => {
    const { seen, ended } = subscribe((await serve()).url, query)
    await ended()
    expect(seen).toMatchObject([...expected, "complete"])
  })

  test("releases a subscription by leaving it", async () => {
    const { url, seen } = await serve()
    const { subscription } = subscribe(url, "subscription { news }")
    await seen("news started")
    subscription.unsubscribe()
    await seen("news released")
  })

  test("can tell a server that stops from a subscription that is over", async () => {
    const server = await serve()
    const { seen, ended } = subscribe(server.url, "subscription { news }")
    await server.seen("news started")
    await server.stop()
    await ended()
    expect(seen[0]).toMatchObject({ name: "CombinedProtocolErrors", message: "The server is stopping." })
  })

  test("stops sending hashes to a server that keeps no queries", async () => {
    const { url } = await serve()
    const sent = []
    const client = clientOf(
      ApolloLink.from([
        new PersistedQueryLink({ sha256: (query) => createHash("sha256").update(query).digest("hex") }),
        new HttpLink({
          uri: url,
          fetch: (uri, init) => (sent.push("query" in JSON.parse(init.body) ? "text" : "hash"), fetch(uri, init))
        })
      ])
    )
    for (const text of ["a", "b"]) {
      expect((await client.query({ query: gql(`{ echo(text: "${text}") }`) })).data).toEqual({ echo: text })
    }
    expect(sent).toEqual(["hash", "text", "text"])
  })
})
