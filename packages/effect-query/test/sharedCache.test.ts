import { SqliteClient } from "@effect/sql-sqlite-node"
import { describe, expect, it } from "@effect/vitest"
import { DataSource, Query, SharedCache } from "@sycorax/effect-query"
import { Context, Deferred, Effect, Fiber, Layer, Logger, Option, Schema } from "effect"
import { Persistence } from "effect/persistence"
import { Reactivity } from "effect/reactivity"
import { SqlClient } from "effect/sql"
import { TestClock } from "effect/testing"
import { source } from "./support.ts"

class Tenant extends Context.Service<Tenant, string>()("Tenant") {}

const sqlite = SqliteClient.layer({ filename: ":memory:" })
const onSqlite = Layer.provideMerge(Persistence.layerBackingSqlMultiTable, sqlite)
const common = { partition: "public", timeToLive: "1 minute" } as const
const stored = { ...common, storeId: "rows", key: Schema.Int, value: Schema.String }
const getAll = (cache, keys) => Query.run(Query.forEach(keys, cache.get))

describe.each([
  ["in memory", (self, options = {}) => SharedCache.inMemory(self, { ...common, capacity: 100, ...options })],
  ["persisted", (self, options = {}) => SharedCache.persisted(self, { ...stored, ...options })]
])("a shared cache %s", (_, share) => {
  const test = (name: string, body) => it.effect(name, () => Effect.provide(Effect.scoped(Effect.gen(body)), onSqlite))

  test("outlives runs until its time is up, and loads the rest in one batch", function* () {
    const S = source()
    const cache = yield* share(S)
    yield* getAll(cache, [1])
    expect(yield* getAll(cache, [1, 2, 3])).toEqual(["S1", "S2", "S3"])
    yield* TestClock.adjust("61 seconds")
    yield* getAll(cache, [1])
    expect(S.calls).toEqual([[1], [2, 3], [1]])
  })

  test("keeps neither failures nor absences", function* () {
    const S = source("S", (keys) => (keys.includes(0) ? Effect.fail("down") : Effect.void))
    const cache = yield* share(S)
    for (const _ of [1, 2]) {
      expect(yield* Query.run(cache.find(-1))).toEqual(Option.none())
      expect(yield* Effect.flip(Query.run(cache.get(0)))).toBe("down")
    }
    expect(S.calls).toHaveLength(4)
  })

  test("forgets what is invalidated, in the present run too", function* () {
    const S = source()
    const cache = yield* share(S)
    yield* Query.run(
      Effect.all([
        getAll(cache, [1, 2]),
        cache.invalidate(1),
        getAll(cache, [1, 2]),
        cache.invalidateAll,
        getAll(cache, [1, 2])
      ])
    )
    expect(S.calls).toEqual([[1, 2], [1], [1, 2]])
  })

  test("does not store a value that an invalidation has overtaken", function* () {
    const [started, invalidated] = [yield* Deferred.make<void>(), yield* Deferred.make<void>()]
    const S = source("S", () => Effect.andThen(Deferred.succeed(started, undefined), Deferred.await(invalidated)))
    const cache = yield* share(S)
    const reader = yield* Effect.forkChild(getAll(cache, [1]))
    yield* Effect.all([
      Deferred.await(started),
      cache.invalidate(1),
      Deferred.succeed(invalidated, undefined),
      Fiber.join(reader),
      getAll(cache, [1])
    ])
    expect(S.calls).toEqual([[1], [1]])
  })

  test("keeps tenants apart, and refuses to guess who they are", function* () {
    const Rows = DataSource.ordered({
      name: "Rows",
      load: (keys) => Tenant.useSync((tenant) => keys.map((key) => `${tenant}${key}`))
    })
    const cache = yield* share(Rows, { partition: Tenant })
    const as = (tenant) => Effect.provideService(getAll(cache, [1]), Tenant, tenant)
    expect([yield* as("a"), yield* as("b"), yield* as("a")]).toEqual([["a1"], ["b1"], ["a1"]])
    for (const mistake of [as(undefined), share(Rows, { partition: undefined })]) {
      expect(String(yield* Effect.flip(Effect.sandbox(mistake)))).toContain("needs a partition")
    }
  })

  test("is neither read nor written in a transaction", function* () {
    const [S, sql] = [source(), yield* SqlClient.SqlClient]
    const cache = yield* share(S)
    yield* Effect.all([getAll(cache, [1]), sql.withTransaction(getAll(cache, [1, 2])), getAll(cache, [1, 2])])
    expect(S.calls).toEqual([[1], [1, 2], [2]])
  })

  for (const [name, invalidate] of [
    ["a key", (cache) => cache.invalidate(1)],
    ["everything", (cache) => cache.invalidateAll]
  ]) {
    test(`forgets ${name} after the commit, though a reader has stored the old row meanwhile`, function* () {
      const sql = yield* SqliteClient.make({ filename: ":memory:" }).pipe(Effect.provide(Reactivity.layer))
      let row = "old"
      const cache = yield* share(
        DataSource.ordered({ name: "Rows", load: (keys) => Effect.sync(() => keys.map(() => row)) })
      )
      const elsewhere = Effect.updateContext(Context.omit(sql.transactionService))
      const change = Effect.gen(function* () {
        yield* Query.all([Effect.delay(invalidate(cache), 0)])
        expect(yield* elsewhere(cache.get(1))).toBe("old")
        row = "new"
      })
      expect(yield* Query.run(Effect.andThen(sql.withTransaction(change), cache.get(1)))).toBe("new")
      expect(yield* getAll(cache, [1])).toEqual(["new"])
    })

    test(`does not forget ${name} for a transaction that rolls back`, function* () {
      const [S, sql] = [source(), yield* SqlClient.SqlClient]
      const cache = yield* share(S)
      yield* getAll(cache, [1])
      yield* Effect.flip(sql.withTransaction(Effect.andThen(invalidate(cache), Effect.fail("no"))))
      yield* getAll(cache, [1])
      expect(S.calls).toEqual([[1]])
      yield* sql.withTransaction(invalidate(cache))
      yield* getAll(cache, [1])
      expect(S.calls).toEqual([[1], [1]])
    })
  }

  test("does not store what a load that began before the commit has read", function* () {
    const sql = yield* SqlClient.SqlClient
    const [loading, committed] = [yield* Deferred.make(), yield* Deferred.make()]
    const S = source("S", () => Effect.andThen(Deferred.succeed(loading, undefined), Deferred.await(committed)))
    const cache = yield* share(S)
    const reader = yield* Effect.forkChild(getAll(cache, [1]))
    yield* Deferred.await(loading)
    yield* sql.withTransaction(cache.invalidate(1))
    yield* Deferred.succeed(committed, undefined)
    yield* Fiber.join(reader)
    yield* getAll(cache, [1])
    expect(S.calls).toEqual([[1], [1]])
  })
})

it.effect("a cache in memory drops the least recently used beyond its capacity", () =>
  Effect.gen(function* () {
    const S = source()
    const cache = yield* SharedCache.inMemory(S, { ...common, capacity: 2 })
    for (const key of [1, 2, 1, 3, 1, 2]) yield* getAll(cache, [key])
    expect(S.calls).toEqual([[1], [2], [3], [2]])
  })
)

describe("a persisted cache", () => {
  it.effect("reads entries of format 1, and takes any that it cannot read for a miss", () =>
    Effect.gen(function* () {
      const store = yield* (yield* Persistence.BackingPersistence).make("rows")
      yield* store.set("[null,1]", { format: 1, value: "stored" }, undefined)
      yield* store.set("[null,2]", { format: 1, value: 2 }, undefined)
      expect(yield* getAll(yield* SharedCache.persisted(source(), stored), [1, 2])).toEqual(["stored", "S2"])
      expect(yield* store.get("[null,2]")).toEqual({ format: 1, value: "S2" })
    }).pipe(Effect.provide(onSqlite))
  )

  const down = Effect.fail(new Persistence.PersistenceError({ message: "down" }))
  it.live.each([
    ["fails", Effect.succeed({ getMany: () => down, remove: () => down })],
    ["hangs", Effect.succeed({ getMany: () => Effect.never, remove: () => Effect.never })],
    ["cannot be opened", Effect.die("refused")]
  ])("falls back to the source, with a warning, if its store %s", ([, open]) => {
    const logs = []
    return Effect.gen(function* () {
      const cache = yield* SharedCache.persisted(source(), { ...stored, timeout: 5 })
      expect(yield* getAll(cache, [1])).toEqual(["S1"])
      expect(logs).toEqual([['The shared cache of "S" is unavailable.']])
      expect((yield* Effect.exit(cache.invalidate(1)))._tag).toBe("Failure")
    }).pipe(
      Effect.provideService(Persistence.BackingPersistence, { make: () => open }),
      Effect.provide(Logger.layer([Logger.make(({ message }) => logs.push(message))]))
    )
  })
})

it.live("a slow write does not put back what an invalidation has removed", () =>
  Effect.gen(function* () {
    const backing = yield* Persistence.BackingPersistence
    const writing = Deferred.makeUnsafe<void>()
    const slowly = (store) => ({
      ...store,
      setMany: (rows) => Effect.andThen(Deferred.succeed(writing, undefined), Effect.delay(store.setMany(rows), 5))
    })
    const S = source()
    const cache = yield* Effect.provideService(SharedCache.persisted(S, stored), Persistence.BackingPersistence, {
      make: (id) => Effect.map(backing.make(id), slowly)
    })
    yield* Effect.all([getAll(cache, [1]), Effect.andThen(Deferred.await(writing), cache.invalidate(1))], {
      concurrency: 2
    })
    yield* getAll(cache, [1])
    expect(S.calls).toEqual([[1], [1]])
  }).pipe(Effect.provide(Persistence.layerBackingMemory))
)
