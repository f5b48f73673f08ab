import { Api, Wrapper } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { expect, it } from "vitest"

/** Whether a document is still cached after so many other short ones. */
const survives = async (others: number, options = {}) => {
  const documents = []
  const watch = Wrapper.make({ execute: (operation, next) => (documents.push(operation.document), next) })
  const api = Api.query((field) => ({ hello: field(Schema.String, { resolve: () => "world" }) }))
  const { execute } = await Effect.runPromise(Api.interpreter(api, { wrappers: [watch], ...options }))
  for (const n of [...Array(others + 1).keys(), 0]) await Effect.runPromise(execute({ query: `{ a${n}: hello }` }))
  return documents.at(-1) === documents[0]
}

it("keeps a thousand documents by default, however short they are", async () => {
  expect([await survives(999), await survives(1000)]).toEqual([true, false])
})

it("keeps none if its size is 0", async () => {
  expect(await survives(0, { documentCacheSize: 0 })).toBe(false)
})
