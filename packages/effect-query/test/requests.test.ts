import { SqliteClient } from "@effect/sql-sqlite-node"
import { DataSource, Query, QueryError, SharedCache } from "@sycorax/effect-query"
import { Deferred, Effect, Exit, Option, Request, RequestResolver, Result, Schema } from "effect"
import { SqlClient, SqlResolver } from "effect/sql"
import { describe, expect, it } from "vitest"
import { Read, reasonsOf, run, store } from "./support.ts"

const read = (key: string) => new Read({ key })

describe("DataSource.make", () => {
  it("gives each request its own value, error or absence", async () => {
    const S = store("Store", new Map([["a", 1]]))
    const results = await run(Query.all([S.read("a"), Query.result(S.put("b", -1)), S.find(read("c"))]))
    expect([results, S.calls.length]).toEqual([[1, Result.fail("negative"), Option.none()], 1])
  })

  it("lets a caller go on as soon as its request is complete", async () => {
    const gate = Deferred.makeUnsafe<void>()
    const S = DataSource.make({
      name: "S",
      load: ([[first, second]]) =>
        Effect.all([Request.succeed(second, 2), Deferred.await(gate), Request.succeed(first, 1)])
    })
    expect(
      await run(Query.all([S.get(read("a")), Effect.tap(S.get(read("b")), Deferred.succeed(gate, undefined))]))
    ).toEqual([1, 2])
  })

  it("fails what is not complete when the load fails", async () => {
    const S = DataSource.make({
      name: "S",
      load: ([[first]]) => Effect.andThen(Request.succeed(first, 1), Effect.fail("down"))
    })
    expect(await run(Query.partition(["a", "b"], (key) => S.get(read(key))))).toEqual([[1], ["down"]])
  })

  it("caches extra results", async () => {
    let calls = 0
    const S = DataSource.make({
      name: "S",
      load: ([[entry]], _, prime) => {
        calls++
        prime(read("extra"), 2)
        entry.completeUnsafe(Exit.succeed(1))
      }
    })
    expect([await run(Query.flatMap(S.get(read("a")), () => S.get(read("extra")))), calls]).toEqual([2, 1])
  })

  it("finishes the work that follows its last answer before the run ends", async () => {
    const log = []
    const S = DataSource.make({
      name: "S",
      load: ([[entry]]) =>
        Effect.all([Request.succeed(entry, 1), Effect.sleep(2), Effect.sync(() => log.push("committed"))])
    })
    await run(S.get(read("a")))
    expect(log).toEqual(["committed"])
  })
})

describe("loads that need each other", () => {
  /** Each key is one more than the key that it needs; `b` needs none, and takes a while. */
  const graph = (needs: Record<string, string>) => {
    const S = DataSource.make({
      name: "Graph",
      load: ([entries]) =>
        Effect.forEach(
          entries,
          (entry) => {
            const need = needs[entry.request.key]
            return Request.completeEffect(
              entry,
              need ? Effect.map(S.get(read(need)), (n) => n + 1) : Effect.as(Effect.sleep(15), 0)
            )
          },
          { concurrency: "unbounded" }
        )
    })
    return Query.forEach(["a", "b"], (key) => S.get(read(key)))
  }

  it("finish when [a, b] loads c for a, and c needs b", async () => {
    expect(await run(graph({ a: "c", c: "b" }))).toEqual([2, 0])
  })

  it("fail, naming the keys, when the cycle is true", async () => {
    const [defect] = await reasonsOf(graph({ a: "c", c: "a" }))
    expect(defect).toBeInstanceOf(QueryError.DependencyCycle)
    expect(defect.requests.map(({ key }) => key.key).toSorted()).toEqual(["a", "c"])
  })

  it("fail when a load that answers all at once waits for its own batch", async () => {
    const S = DataSource.ordered({ name: "Self", load: (keys: ReadonlyArray<number>) => Query.forEach(keys, S.get) })
    await expect(run(S.get(7))).rejects.toThrow("Self(7) -> Self(7)")
  })
})

describe("fromRequestResolver", () => {
  const lengths = () => {
    const calls = []
    const resolver = RequestResolver.make<Read>((entries) =>
      Effect.sync(() => {
        calls.push(entries.map(({ request }) => request.key))
        for (const entry of entries) if (entry.request.key) entry.completeUnsafe(Exit.succeed(entry.request.key.length))
      })
    )
    return { calls, resolver }
  }
  const findAll = (resolver, keys) => {
    const S = DataSource.fromRequestResolver(resolver, { name: "Lengths" })
    return run(
      Query.forEach(keys, (key, i) =>
        Query.flatMap(Effect.sleep(i), () => Query.map(S.find(read(key)), Option.getOrNull))
      )
    )
  }

  it("batches across sleeps, deduplicates, and takes a request left open for no result", async () => {
    const { calls, resolver } = lengths()
    expect([await findAll(resolver, ["a", "bb", "a", ""]), calls.length]).toEqual([[1, 2, 1, null], 1])
  })

  it("keeps the resolver's grouping, batch size and cache", async () => {
    const { calls, resolver } = lengths()
    const grouped = RequestResolver.grouped(RequestResolver.batchN(resolver, 2), ({ request }) => request.key.length)
    const cached = Effect.runSync(RequestResolver.withCache(grouped, { capacity: 10 }))
    await findAll(cached, ["a", "bb", "c", "d"])
    expect(await findAll(cached, ["a", "bb"])).toEqual([1, 2])
    expect(calls.map((keys) => keys.length).toSorted()).toEqual([1, 1, 2])
  })

  it("batches when it is made anew at each use", async () => {
    const { calls, resolver } = lengths()
    const ask = (key: string) => DataSource.fromRequestResolver(resolver, { name: "Lengths" }).get(read(key))
    expect([await run(Query.forEach(["a", "bb"], ask)), calls]).toEqual([[1, 2], [["a", "bb"]]])
  })

  it("gives None from find for a missing SQL row, and keeps the error for get and for a failed call", async () => {
    let calls = 0
    const ships = (execute) =>
      DataSource.fromRequestResolver(
        SqlResolver.findById({ Id: Schema.Int, Result: Schema.Int, ResultId: (id) => id, execute }),
        { name: "Ships" }
      )
    const Ships = ships(() => Effect.sync(() => (calls++, [1])))
    const [one, two] = [1, 2].map((id) => SqlResolver.SqlRequest(id))
    await run(DataSource.retry(Ships, { times: 3 }).find(two))
    expect(calls).toBe(1)

    const Shared = await run(SharedCache.inMemory(Ships, { capacity: 9, timeToLive: 1000, partition: "public" }))
    for (const S of [Ships, Shared, DataSource.timeout(Ships, "1 minute"), DataSource.race(Ships, Shared)]) {
      const [found, lost, error] = await run(Query.all([S.find(one), S.find(two), Effect.flip(S.get(two))]))
      expect([found, lost, error._tag]).toEqual([Option.some(1), Option.none(), "NoSuchElementError"])
    }
    const Broken = ships(() => Effect.fromOption(Option.none()))
    expect((await run(Effect.flip(Broken.find(one))))._tag).toBe("NoSuchElementError")
  })

  it("takes a SqlResolver, whose batch runs in the caller's transaction", async () => {
    const program = Effect.gen(function* () {
      const sql = yield* SqlClient.SqlClient
      yield* sql`CREATE TABLE ships (id INTEGER, name TEXT)`
      const statements = []
      const resolver = SqlResolver.findById({
        Id: Schema.Int,
        Result: Schema.Struct({ id: Schema.Int, name: Schema.String }),
        ResultId: (ship) => ship.id,
        execute: (ids) => (statements.push(ids), sql`SELECT * FROM ships WHERE ${sql.in("id", ids)}`)
      })
      const Ships = DataSource.fromRequestResolver(resolver, { name: "Ships" })
      const names = Query.forEach([2, 1], (id) => Query.map(Ships.get(SqlResolver.SqlRequest(id)), (ship) => ship.name))
      return [
        yield* sql.withTransaction(Effect.andThen(sql`INSERT INTO ships VALUES (1, 'Tern'), (2, 'Skua')`, names)),
        statements
      ]
    })
    expect(await run(Effect.provide(program, SqliteClient.layer({ filename: ":memory:" })))).toEqual([
      ["Skua", "Tern"],
      [[2, 1]]
    ])
  })
})
