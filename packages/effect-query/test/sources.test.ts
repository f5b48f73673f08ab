import { DataSource, Query, QueryError } from "@sycorax/effect-query"
import { Effect, Option, Result } from "effect"
import { describe, expect, it } from "vitest"
import { reasonsOf, run, source } from "./support.ts"

const rows = [
  { id: 3, shelf: "b" },
  { id: 1, shelf: "a" },
  { id: 2, shelf: "b" }
]

describe("byKey", () => {
  const Books = DataSource.byKey({
    name: "Books",
    load: () => Effect.succeed(rows),
    key: (row) => row.id
  })

  it("matches rows by key, whatever their order", async () => {
    expect(await run(Query.forEach([3, 2, 1], Books.get))).toEqual([rows[0], rows[2], rows[1]])
  })

  it("gives None from find for a key with no row", async () => {
    expect(await run(Query.forEach([1, 9], Books.find))).toEqual([Option.some(rows[1]), Option.none()])
  })

  it("fails only the callers of a key with no row, naming source and key", async () => {
    const [found, lost] = await run(Query.forEach([1, 9], (id) => Effect.exit(Books.get(id))))
    expect(found.value).toBe(rows[1])
    const { defect } = lost.cause.reasons[0]
    expect(defect).toBeInstanceOf(QueryError.MissingResult)
    expect(defect.message).toContain('"Books" has no result for the key 9')
  })

  it("compares keys with Equal", async () => {
    const calls = []
    const Cells = DataSource.byKey({
      name: "Cells",
      load: (keys: ReadonlyArray<{ x: number }>) => (calls.push(keys), keys.map(({ x }) => ({ at: { x } }))),
      key: (cell) => cell.at
    })
    expect(await run(Query.forEach([1, 2, 1], (x) => Cells.get({ x })))).toEqual([1, 2, 1].map((x) => ({ at: { x } })))
    expect(calls).toEqual([[{ x: 1 }, { x: 2 }]])
  })
})

describe("grouped", () => {
  it("gives each key its rows, and [] for none", async () => {
    const Shelves = DataSource.grouped({
      name: "Shelves",
      load: () => rows,
      key: (row) => row.shelf
    })
    expect(await run(Query.forEach(["a", "b", "c"], Shelves.get))).toEqual([[rows[1]], [rows[0], rows[2]], []])
  })
})

describe("ordered", () => {
  it("takes undefined for no result, and null for a value", async () => {
    const Values = DataSource.ordered({ name: "Values", load: () => [null, undefined] })
    expect(await run(Query.forEach([1, 2], Values.find))).toEqual([Option.some(null), Option.none()])
  })

  it.each([
    [[1], 'The load of "Odd" must give one result for each key, but it gave 1 for 2.'],
    [{ rows: [] }, 'The load of "Odd" must give an array, but it gave {"rows":[]}.']
  ])("refuses the result %j", async (result, message) => {
    const Odd = DataSource.ordered({ name: "Odd", load: () => result })
    expect((await reasonsOf(Query.forEach([1, 2], Odd.get))).map((defect) => defect.message)).toEqual([message])
  })
})

describe("load", () => {
  it("may return a Promise, whose rejection is a defect", async () => {
    const boom = new Error("boom")
    const Doubles = DataSource.ordered({
      name: "Doubles",
      load: async (keys: ReadonlyArray<number>) => (keys[0] ? keys.map((n) => n * 2) : Promise.reject(boom))
    })
    expect(await run(Query.forEach([1, 2], Doubles.get))).toEqual([2, 4])
    await expect(run(Effect.result(Doubles.get(0)))).rejects.toBe(boom)
  })

  it("gets a signal that aborts when nobody waits any more, and only then", async () => {
    const signals = []
    const Slow = DataSource.ordered({
      name: "Slow",
      load: (keys: ReadonlyArray<number>, signal) => (
        signals.push(signal),
        keys[0] ? Promise.resolve(keys) : new Promise(() => {})
      )
    })
    await run(Slow.get(1))
    await run(Effect.timeoutOption(Slow.get(0), 5))
    expect(signals.map((signal) => signal.aborted)).toEqual([false, true])
  })

  it("may use other sources, which batch across loads", async () => {
    const Labels = source("L")
    const through = (name: string) =>
      DataSource.ordered({ name, load: (keys: ReadonlyArray<number>) => Query.forEach(keys, Labels.get) })
    expect(await run(Query.all([through("A").get(1), through("B").get(2)]))).toEqual(["L1", "L2"])
    expect(Labels.calls).toEqual([[1, 2]])
  })

  it("passes its typed failure to every waiter", async () => {
    const Down = source("Down", () => Effect.fail("down"))
    expect(await run(Query.forEach([1, 2, 1], (n) => Effect.result(Down.get(n))))).toEqual(
      Array(3).fill(Result.fail("down"))
    )
  })
})

describe.each(["byKey", "grouped"])("%s", (kind) => {
  const ask = (row, key) => {
    const Rows = DataSource[kind]({ name: "Rows", load: () => [row], key })
    return Effect.runPromise(Query.run(Rows.find(1)))
  }

  it("refuses a row whose key has a type that nobody asked for", async () => {
    await expect(ask({ id: "1" }, (row) => row.id)).rejects.toThrow(/type number, but .* type string/)
    await expect(ask({ shelf_id: 1 }, (row) => row.shelfId)).rejects.toThrow("type undefined. The row has shelf_id.")
  })

  it("leaves out a row whose key is null", async () => {
    expect(await ask({ id: null }, (row) => row.id)).toEqual(kind === "byKey" ? Option.none() : Option.some([]))
  })

  it("needs a key", () => {
    expect(() => DataSource[kind]({ name: "Rows", load: () => [] })).toThrow('"Rows" needs a "key"')
  })
})
