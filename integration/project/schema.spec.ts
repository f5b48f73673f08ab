import { Api } from "@sycorax/graphql-server"
import { Effect } from "effect"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"

test("a schema that a test makes is the server's kind of schema", async () => {
  expect(await Effect.runPromise(Api.render(Api.fromSchema(buildSchema("type Query { id: ID }"))))).toContain("id: ID")
})
