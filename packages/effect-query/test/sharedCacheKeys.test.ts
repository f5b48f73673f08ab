import { SqliteClient } from "@effect/sql-sqlite-node"
import { describe, expect, it } from "@effect/vitest"
import { DataSource, Query, SharedCache } from "@sycorax/effect-query"
import { Effect, Layer, Logger, Schema } from "effect"
import { Persistence } from "effect/persistence"
import format1 from "./fixtures/shared-cache-format-1.json" with { type: "json" }
import { range } from "./support.ts"

const onSqlite = Layer.provide(Persistence.layerBackingSql, SqliteClient.layer({ filename: ":memory:" }))
const test = (name: string, body) =>
  it.effect(name, () => Effect.provide(Effect.gen(body), [onSqlite, Logger.layer([])]), 30_000)

/** Answers each key that it loads with the next number. */
const counting = (options = {}) => {
  let count = 0
  return DataSource.ordered({ name: "Counts", load: (keys) => keys.map(() => String(count++)), ...options })
}
const common = { partition: "public", timeToLive: "1 minute" } as const
const persisted = (source, key, storeId = "keys") =>
  SharedCache.persisted(source, { ...common, storeId, key, value: Schema.String })
const inTurn = (cache, keys) => Effect.forEach(keys, (key) => Query.run(cache.get(key)))
const Filter = Schema.Record(Schema.String, Schema.String)

describe.each([
  ["in memory", (source) => SharedCache.inMemory(source, { ...common, capacity: 20_000 })],
  ["persisted", persisted]
])("the keys of a shared cache %s", (_, share) => {
  test("share an entry whatever the order of their parts", function* () {
    const cache = yield* share(counting(), Schema.Struct({ filter: Filter, ids: Schema.ReadonlySet(Schema.Int) }))
    const a = { filter: { size: "M", colour: "red" }, ids: new Set([2, 1]) }
    const b = { ids: new Set([1, 2]), filter: { colour: "red", size: "M" } }
    expect(yield* inTurn(cache, [a, b])).toEqual(["0", "0"])
    yield* cache.invalidate(b)
    expect(yield* inTurn(cache, [a, b])).toEqual(["1", "1"])
  })

  test("share none if they differ where the Schema or Equal does not look", function* () {
    class Secret {
      #id: number
      constructor(id: number) {
        this.#id = id
      }
      reveal() {
        return this.#id
      }
    }
    const cache = yield* share(counting(), Schema.Struct({ id: Schema.Int }))
    const extras = ["fr", new Secret(1), new Secret(2), new URLSearchParams("a=1"), new URLSearchParams("a=2")]
    const keys = [{ id: 1 }, ...extras.map((extra) => ({ id: 1, extra })), { id: 1 }]
    expect(yield* inTurn(cache, keys)).toEqual(["0", "1", "2", "3", "4", "5", "0"])
  })

  test("count as they were when asked for", function* () {
    const [cache, key] = [yield* share(counting(), Filter), { page: "1" }]
    yield* inTurn(cache, [key])
    key.page = "2"
    expect(yield* inTurn(cache, [key, { page: "1" }, { page: "2" }])).toEqual(["1", "0", "1"])
  })

  test("are normalized as those of its source", function* () {
    const cache = yield* share(counting({ normalize: (key: string) => key.toLowerCase() }), Schema.String)
    expect(yield* inTurn(cache, ["Ann", "ann"])).toEqual(["0", "0"])
    yield* cache.invalidate("ANN")
    expect(yield* inTurn(cache, ["Ann"])).toEqual(["1"])
  })

  test("may be more than one statement takes", function* () {
    const all = Query.run(Query.forEach(range(9000), (yield* share(counting(), Schema.Int)).get))
    expect([yield* all, yield* all]).toEqual([range(9000).map(String), range(9000).map(String)])
  })
})

test("a persisted cache says once that its Schema loses part of a key", function* () {
  const logs = []
  const cache = yield* persisted(counting(), Schema.Struct({ id: Schema.Int }))
  const key = { id: 1, language: "fr" }
  yield* Effect.provide(inTurn(cache, [key, key]), Logger.layer([Logger.make(({ message }) => logs.push(...message))]))
  expect(logs).toEqual([expect.stringContaining('The store "keys" does not keep a key')])
})

// The sample was written by the code of commit d9dccaa, and is never written again.
describe("an entry of format 1", () => {
  class Shelf extends Schema.Class<Shelf>("Shelf")({ row: Schema.Int, aisle: Schema.String }) {}
  const samples = {
    int: [Schema.Int, 7],
    text: [Schema.String, "Ann"],
    bigint: [Schema.BigInt, 5n],
    date: [Schema.Date, new Date(0)],
    struct: [Schema.Struct({ shop: Schema.String, item: Schema.Int }), { item: 1, shop: "north" }],
    class: [Shelf, new Shelf({ row: 1, aisle: "b" })],
    record: [Filter, { size: "M", colour: "red" }, { colour: "red", size: "M" }],
    set: [Schema.ReadonlySet(Schema.Int), new Set([2, 1]), new Set([1, 2])]
  }

  for (const [name, [schema, key, equalKey = key]] of Object.entries(samples)) {
    test(`opens, until an equal key is invalidated: ${name}`, function* () {
      const store = yield* (yield* Persistence.BackingPersistence).make(name)
      yield* store.set(...format1[name], undefined)
      const cache = yield* persisted(counting(), schema, name)
      expect(yield* inTurn(cache, [key])).toEqual([`stored ${name}`])
      yield* cache.invalidate(equalKey)
      expect(yield* inTurn(cache, [key, equalKey])).toEqual(["0", "0"])
    })
  }
})
