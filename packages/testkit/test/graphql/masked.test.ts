import { Api } from "@sycorax/graphql-server"
import { TestClient } from "@sycorax/testkit/graphql"
import { Effect, Schema, Stream } from "effect"
import { expect, it } from "vitest"
import { outcomeOf } from "../support.ts"

const failure = new Error("There is no such table.")
const api = Api.merge(
  Api.query((field) => ({ a: field(Schema.Int, { resolve: () => Effect.fail(failure) }) })),
  Api.subscription((field) => ({ a: field(Schema.Int, { resolve: () => Stream.fail(failure) }) }))
)

it.each([
  ["data", (client) => client.data("{ a }")],
  ["events", (client) => Stream.runDrain(client.events("subscription { a }"))]
])("%s shows the cause of a masked failure", async (_, ask) => {
  expect(await outcomeOf(Effect.flatMap(TestClient.make(api), ask))).toMatch(/Internal server error.*no such table/s)
})
