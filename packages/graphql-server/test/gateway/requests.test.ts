import { Gateway } from "@sycorax/graphql-server/gateway"
import { Context, Effect, Fiber, Latch } from "effect"
import { describe, expect, test } from "vitest"
import { books, ratings } from "./library.ts"
import { asker, compose, run } from "./support.ts"

describe("requests", () => {
  class User extends Context.Service<User, string>()("User") {}

  test("only chosen headers pass, and two users at once share nothing", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const headers = { authorization: "secret", cookie: "a=b" }
    await (
      await asker(Gateway.fromSupergraph(graph.sdl))
    )("{ books { rating } }", { headers })
    expect(graph.ratings.requests.pop().headers).not.toHaveProperty("authorization")

    const options = {
      forwardHeaders: ["Authorization"],
      subgraphs: { ratings: { headers: User.useSync((name) => ({ "x-user": name })) } }
    }
    const ask = await asker(Gateway.fromSupergraph(graph.sdl, options))
    await Promise.all(
      ["a", "b"].map((name) =>
        ask("{ books { rating } }", { headers: { ...headers, authorization: name } }, Effect.provideService(User, name))
      )
    )
    const seen = graph.ratings.requests.map(({ headers }) => [headers.authorization, headers["x-user"], headers.cookie])
    expect(seen.toSorted()).toEqual([
      ["a", "a", undefined],
      ["b", "b", undefined]
    ])
    expect(graph.books.requests.at(-1).headers).not.toHaveProperty("x-user")
  })

  test("a trace continues into the subgraphs", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const { interpreter } = await asker(Gateway.fromSupergraph(graph.sdl))
    const traced = Effect.andThen(interpreter.execute({ query: "{ books { rating } }" }), Effect.currentSpan)
    const { traceId } = await run(Effect.withSpan(traced, "outer"))
    expect(graph.ratings.requests[0].headers.traceparent).toContain(traceId)
  })

  test("a client that leaves interrupts the subgraph's work", async () => {
    const [started, ended] = [Latch.makeUnsafe(), Latch.makeUnsafe()]
    const rating = () => Effect.onInterrupt(Effect.andThen(started.open, Effect.never), () => ended.open)
    const { sdl } = await compose({ books: books(), ratings: ratings({ rating }) })
    const { interpreter } = await asker(Gateway.fromSupergraph(sdl))
    const fiber = await run(Effect.forkScoped(interpreter.execute({ query: "{ books { rating } }" })))
    await run(Effect.andThen(started.await, Fiber.interrupt(fiber)))
    expect(await run(Effect.as(ended.await, "interrupted"))).toBe("interrupted")
  })
})
