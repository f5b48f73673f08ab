import { NodeSocket } from "@effect/platform-node"
import { Client } from "@sycorax/graphql-client"
import { assert, assertEffect, Assertion, Spec } from "@sycorax/testkit"
import { Effect, Layer, Option, Stream } from "effect"
import { GraphQLProtocol } from "effect/graphql"
import { FetchHttpClient } from "effect/http"
import { execFile } from "node:child_process"
import { join } from "node:path"
import { promisify } from "node:util"
import { root, scratch } from "../../../test/compile.ts"
import { Library, withLibrary } from "./support/Library.ts"

const generate = async (url: string) => {
  const file = join(scratch("demo-client"), "library.ts")
  const command = join(root, "packages/graphql-codegen/src/cli/main.ts")
  await promisify(execFile)(process.execPath, ["--conditions=@sycorax/source", command, "client", url, file])
  return import(file)
}

const protocol = Layer.unwrap(
  Library.useSync(({ url }) =>
    GraphQLProtocol.layerHttp({ url, subscriptions: { webSocket: { url: url.replace("http", "ws") } } })
  )
).pipe(Layer.provide([FetchHttpClient.layer, NodeSocket.layerWebSocketConstructor]))

Spec.test("a client generated from the running demo queries, mutates and subscribes", function* () {
  const { url } = yield* Library
  const { Query, Mutation, Subscription, Book, Author, Rental } = yield* Effect.promise(() => generate(url))
  yield* assertEffect(
    Client.query(Query.book({ id: 1 }, [Book.id, Book.author(Author.name)])),
    Assertion.equalTo([1, "Author 1"])
  )

  // No protocol says when a subscription has begun, so the book goes out and back until that is heard.
  const lend = Effect.gen(function* () {
    const rental = yield* Client.mutation(Mutation.rent({ book: 1, member: 7 }, Rental.id))
    yield* Client.mutation(Mutation.return({ rental }, Rental.id))
  })
  const heard = Stream.runHead(Client.subscription(Subscription.rentalChanged({ book: 1 }, Rental.memberId)))
  yield* assert(yield* Effect.raceFirst(heard, Effect.forever(lend)), Assertion.equalTo(Option.some(7)))
}).pipe(Spec.provide(protocol), withLibrary(), Spec.run)
