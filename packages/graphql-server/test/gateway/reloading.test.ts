import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Deferred, Effect, Fiber, Latch, Queue, Stream } from "effect"
import { expect, test } from "vitest"
import { books, ratings } from "./library.ts"
import { compose, plain, run } from "./support.ts"

test("a new supergraph is taken while a request runs, and a faulty one is not", async () => {
  const [started, gate] = [Latch.makeUnsafe(), Latch.makeUnsafe()]
  const rating = () => Effect.as(Effect.andThen(started.open, gate.await), 4)
  const [first, second] = [
    await compose({ books: books(), ratings: ratings({ rating }) }),
    await compose({ books: books() })
  ]
  const program = Effect.gen(function* () {
    const versions = yield* Queue.unbounded<string>()
    const lastSeen = yield* Deferred.make<void>()
    yield* Queue.offer(versions, first.sdl)
    const interpreter = yield* Gateway.reloading(Stream.fromQueue(versions), (sdl) =>
      Effect.andThen(
        sdl === "last" ? Deferred.succeed(lastSeen, undefined) : Effect.void,
        Api.interpreter(Gateway.fromSupergraph(sdl))
      )
    )
    const running = yield* Effect.forkChild(interpreter.execute({ query: "{ books(first: 1) { rating } }" }))
    yield* started.await
    yield* Queue.offerAll(versions, [second.sdl, "faulty", "last"])
    yield* Deferred.await(lastSeen)
    yield* gate.open
    return [
      yield* Fiber.join(running),
      yield* interpreter.check("{ top }"),
      yield* interpreter.execute({ query: "{ greeting }" })
    ]
  })
  expect(plain(await run(program))).toMatchObject([
    { data: { books: [{ rating: 4 }] } },
    [{ message: expect.stringContaining('Cannot query field "top"') }],
    { data: { greeting: "Ahoy" } }
  ])
  const never = Gateway.reloading(Stream.make("faulty"), (sdl) => Api.interpreter(Gateway.fromSupergraph(sdl)))
  expect((await run(Effect.flip(never)))._tag).toBe("SchemaFaults")
})
