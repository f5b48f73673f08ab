import { Gateway } from "@sycorax/graphql-server/gateway"
import { Effect, Latch, Stream } from "effect"
import { describe, expect, test } from "vitest"
import { books, ratings, refuse, unavailable } from "./library.ts"
import { asker, compose, plain, run } from "./support.ts"

describe("subscriptions", () => {
  const subscribing = async (subscribe, transport, Book = {}) => {
    const added = books("type Subscription { added: Book }", {
      Subscription: { added: { subscribe, resolve: (book) => book } }
    })
    const graph = await compose({ books: added, ratings: ratings(Book) })
    const subgraphs = transport === "a WebSocket" ? { books: { webSocket: graph.books.url.replace("http", "ws") } } : {}
    const { interpreter } = await asker(Gateway.fromSupergraph(graph.sdl, { subgraphs }))
    return {
      graph,
      events: Stream.map(interpreter.subscribe({ query: "subscription { book: added { id rating } }" }), plain)
    }
  }

  test.each(["SSE", "a WebSocket"])(
    "events pass through %s, each with fresh fields of other subgraphs",
    async (transport) => {
      let rating = 0
      const { events } = await subscribing(() => Stream.make({ id: "1" }, { id: "1" }), transport, {
        rating: () => ++rating
      })
      expect(await run(Stream.runCollect(events))).toEqual(
        [1, 2].map((rating) => ({ data: { book: { id: "1", rating } } }))
      )
    }
  )

  test.each(["SSE", "a WebSocket"])("a subscriber that leaves ends the source, over %s", async (transport) => {
    const ended = Latch.makeUnsafe()
    const source = () => Stream.ensuring(Stream.concat(Stream.make({ id: "1" }), Stream.never), ended.open)
    const { events } = await subscribing(source, transport)
    expect(await run(Effect.tap(Stream.runCollect(Stream.take(events, 1)), ended.await))).toHaveLength(1)
  })

  test.each(["SSE", "a WebSocket"])("a refusal keeps its code, over %s", async (transport) => {
    const { events } = await subscribing(() => Effect.fail(refuse("CLOSED")), transport)
    expect(await run(Stream.runCollect(events))).toMatchObject([
      { errors: [{ path: ["book"], extensions: { code: "CLOSED" } }] }
    ])
  })

  test("a subgraph that goes away ends the events with an error", async () => {
    const { graph, events } = await subscribing(() => Stream.concat(Stream.make({ id: "1" }), Stream.never), "SSE")
    const all = await run(Stream.runCollect(Stream.tap(events, () => Effect.sync(graph.books.stop))))
    expect(all).toMatchObject([{ data: { book: { id: "1" } } }, { errors: [unavailable] }])
  })
})
