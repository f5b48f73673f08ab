import { CacheControl, PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Effect } from "effect"
import { createHash } from "node:crypto"
import { expect, test } from "vitest"
import { refused, warehouse } from "./support.ts"

test.each([
  ["{ crates { id } }", 0, "max-age=60, public"],
  ["{ crates { tags { text } } }", 0, "max-age=60, public"],
  ["{ crates { price } }", 0, "max-age=5, private"],
  ["{ crates { twins { id } } }", 0, "no-store"],
  ["{ crates { id } crate { id } }", 0, "no-store"],
  ["{ crates { id } crate { id } }", 10, "max-age=10, public"],
  ["{ crates { broken } }", 10, "no-store"],
  ["{ nope }", 10, "no-store"],
  ["{ crates { ... @defer { id } } }", 10, "no-store"],
  ["mutation { addCrate { id } }", 10, "no-store"]
])("%s with a default of %i is %s", async (query, defaultMaxAge, header) => {
  expect((await warehouse([CacheControl.header({ defaultMaxAge })]).reply(query)).headers).toEqual({
    "cache-control": header
  })
})

const query = "{ crate { id } }"
const answer = { data: { crate: { id: 9 } } }
const hashed = (text) => ({
  extensions: { persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(text).digest("hex") } }
})
const notFound = { errors: [{ message: "PersistedQueryNotFound", extensions: { code: "PERSISTED_QUERY_NOT_FOUND" } }] }

test("a hash is not found, and not cacheable, until its query has run", async () => {
  const { run, reply } = warehouse([PersistedQueries.automatic()])
  expect(await reply(undefined, hashed(query))).toMatchObject({
    response: notFound,
    headers: { "cache-control": "no-store" }
  })
  expect(await run("{ slow }", hashed(query))).toEqual(refused({ code: "PERSISTED_QUERY_HASH_MISMATCH" }))
  await run("{ nope }", hashed("{ nope }"))
  expect(await run(undefined, hashed("{ nope }"))).toEqual(notFound)
  expect([await run(query, hashed(query)), await run(undefined, hashed(query))]).toEqual([answer, answer])
})

test.each([Effect.fail("down"), Effect.never])(
  "while the store is down, a bare hash is not found and a full request runs",
  async (broken) => {
    const { run } = warehouse([
      PersistedQueries.automatic({ store: { get: () => broken, set: () => broken }, timeout: 10 })
    ])
    expect([await run(query, hashed(query)), await run(undefined, hashed(query))]).toEqual([answer, notFound])
  }
)

test("the memory store drops the least recently used", () => {
  const { get, set } = PersistedQueries.memoryStore(4)
  const steps = [set("a", "1"), set("b", "2"), get("a"), set("c", "3"), get("a"), get("b")]
  expect(Effect.runSync(Effect.all(steps)).slice(-2)).toEqual(["1", undefined])
})

const id = hashed(query).extensions.persistedQuery.sha256Hash

test.each([
  ["Relay", { [id]: query }],
  [
    "Apollo",
    {
      format: "apollo-persisted-query-manifest",
      version: 1,
      operations: [{ id, body: query, name: "A", type: "query" }]
    }
  ]
])("only the documents of %s's manifest run", async (_, manifest) => {
  const { run } = warehouse([PersistedQueries.trusted(manifest)])
  expect([await run(undefined, { documentId: id }), await run(undefined, hashed(query)), await run(query)]).toEqual([
    answer,
    answer,
    answer
  ])
  expect(await run(undefined, { documentId: "constructor" })).toEqual(notFound)
  expect(await run("{ slow }", { documentId: id })).toEqual(refused({ code: "PERSISTED_QUERY_NOT_IN_LIST" }))
})

test("a bad manifest is an error that says what is wrong", () => {
  expect(() => PersistedQueries.trusted({ operations: [] })).toThrow(/neither Apollo's nor Relay's[^]*format/)
})
