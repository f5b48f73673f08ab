import { Query } from "@sycorax/effect-query"
import { Effect, Exit, Semaphore } from "effect"
import { describe, expect, it } from "vitest"
import { range, reasonsOf, run, source, store } from "./support.ts"

describe("the zips", () => {
  it.each(["zip", "zipBatched", "zipPar"])("%s has its four forms, in both call styles", async (name) => {
    const S = source()
    const [a, b] = [S.get(1), S.get(2)]
    const forms = [
      Query[name](a, b),
      a.pipe(Query[`${name}Left`](b)),
      Query[`${name}Right`](a, b),
      a.pipe(Query[`${name}With`](b, (x, y) => x + y))
    ]
    expect(await run(Query.all(forms))).toEqual([["S1", "S2"], "S1", "S2", "S1S2"])
    expect(S.calls).toEqual([[1, 2]])
  })
})

describe("pipelined", () => {
  const pipelined = { strategy: "pipelined" } as const

  it("sends independent requests in one call, as ordered stages", async () => {
    const S = store()
    const query = S.put("a", 1).pipe(
      Query.zipRight(Query.zipPar(S.put("b", 2), S.put("c", 3))),
      Query.zipRight(Query.zip(S.read("a"), S.read("c")))
    )
    expect(await run(query)).toEqual([1, 3])
    expect(S.calls).toEqual([["Put a", "Put b, Put c", "Read a", "Read c"]])
  })

  it("lines up the stages of concurrent pipelines", async () => {
    const S = store()
    await run(Query.forEach(["a", "b"], (key) => Query.zip(S.put(key, 1), S.read(key))))
    expect(S.calls).toEqual([["Put a, Put b", "Read a, Read b"]])
  })

  it("goes on through map, result and uncached", async () => {
    const S = store()
    await run(
      Query.all(
        [Query.map(S.put("a", 1), String), Query.result(S.put("b", -1)), Query.uncached(S.put("c", 1)), S.read("c")],
        pipelined
      )
    )
    expect(S.calls).toEqual([["Put a", "Put b", "Put c", "Read c"]])
  })

  it("never goes past a flatMap, but does after its last request", async () => {
    const S = store()
    await run(
      Query.zip(
        Query.flatMap(S.put("a", 1), () => S.put("b", 2)),
        S.read("b")
      )
    )
    expect(S.calls).toEqual([["Put a"], ["Put b", "Read b"]])
  })

  it("keeps the order between two sources", async () => {
    const values = new Map()
    const [A, B] = [store("A", values), store("B", values)]
    const seenByB = []
    const query = Query.all(
      [A.put("x", 1), Query.map(B.read("x"), (n) => seenByB.push(n)), B.put("y", 2), A.read("y")],
      pipelined
    )
    await run(Query.zipPar(B.put("z", 0), query))
    expect(seenByB).toEqual([1])
    expect([A.calls, B.calls]).toEqual([
      [["Put x"], ["Read y"]],
      [["Put z"], ["Read x", "Put y"]]
    ])
  })

  it("runs an effect only after the requests before it", async () => {
    const S = store()
    expect(
      await run(
        Query.zipRight(
          S.put("a", 1),
          Effect.sync(() => S.values.get("a"))
        )
      )
    ).toBe(1)
  })

  it("owes no finalizer for an item whose turn never came", async () => {
    const [A, B] = [store("A"), store("B")]
    expect(await reasonsOf(Query.zip(A.put("a", -1), Query.ensuring(B.read("b"), B.put("c", 1))))).toEqual(["negative"])
    expect(B.calls).toEqual([])
  })

  it("finishes what comes before a failure, and sends nothing that had to wait for it", async () => {
    const [A, B] = [store("A"), store("B")]
    expect(await reasonsOf(Query.zip(A.put("a", 1), Effect.fail("late")))).toEqual(["late"])
    expect(await reasonsOf(Query.zip(A.put("b", -1), B.put("c", 1)))).toEqual(["negative"])
    expect([A.values.get("a"), B.calls]).toEqual([1, []])
  })
})

describe("batched", () => {
  const batched = { strategy: "batched" } as const
  const logging = (log) => (text: string, ms: number) =>
    Effect.andThen(
      Effect.sync(() => log.push(`${text} begins`)),
      Effect.andThen(
        Effect.sleep(ms),
        Effect.sync(() => log.push(`${text} ends`))
      )
    )
  const whole = (...texts) => texts.flatMap((text) => [`${text} begins`, `${text} ends`])

  it("runs effects in order and sends requests together, round after round", async () => {
    const [log, Slow, Fast] = [[], source("Slow", () => Effect.sleep(3)), source("Fast")]
    const work = logging(log)
    const item = Query.fn(function* (n: number) {
      yield* work(`${n}a`, 4 - n)
      yield* (n === 1 ? Slow : Fast).get(n)
      yield* work(`${n}b`, 4 - n)
      return yield* Fast.get(10 + n)
    })
    expect(await run(Query.forEach([1, 2, 3], item, batched))).toEqual(["Fast11", "Fast12", "Fast13"])
    expect(log).toEqual(whole("1a", "2a", "3a", "1b", "2b", "3b"))
    expect(Fast.calls).toEqual([
      [2, 3],
      [11, 12, 13]
    ])
  })

  it("keeps the order when nested", async () => {
    const [log, S] = [[], source()]
    const item = (n: number) => Effect.all([logging(log)(`${n}a`, 1), S.get(n), logging(log)(`${n}b`, 1)])
    await run(Query.zipBatched(Query.zipBatched(item(1), item(2)), Query.zipBatched(item(3), item(4))))
    expect(log).toEqual(whole("1a", "2a", "3a", "4a", "1b", "2b", "3b", "4b"))
    expect(S.calls).toEqual([[1, 2, 3, 4]])
  })

  it("finishes inside a pipeline inside another batched group", async () => {
    const [A, B] = [source("A"), source("B")]
    expect(await run(Query.all([Query.zipRight(A.get(1), Query.all([B.get(1)], batched))], batched))).toEqual([["B1"]])
  })

  it("does not deadlock over a lock that an earlier item has", async () => {
    const [lock, S] = [Semaphore.makeUnsafe(1), source()]
    expect(
      await run(
        Query.forEach([1, 2, 3], (n) => lock.withPermit(S.get(n)), batched),
        { maxWait: 1 }
      )
    ).toEqual(["S1", "S2", "S3"])
  })
})

describe("all and forEach", () => {
  it("take tuples, records and iterables", async () => {
    const S = source()
    const query = Query.all({
      tuple: Query.all([S.get(1), Effect.succeed(2)]),
      set: Query.all(new Set([S.get(3)])),
      none: Query.all([])
    })
    expect(await run(query)).toEqual({ tuple: ["S1", 2], set: ["S3"], none: [] })
  })

  it.each(["concurrent", "batched", "pipelined"] as const)("keep to a concurrency limit when %s", async (strategy) => {
    const S = source()
    expect(await run(Query.forEach(range(5), S.get, { strategy, concurrency: 2 }))).toEqual(
      range(5).map((n) => `S${n}`)
    )
    expect(S.calls).toEqual([[0, 1], [2, 3], [4]])
  })

  it("start nothing after a failure when sequential", async () => {
    const S = source()
    expect(await reasonsOf(Query.all([Effect.fail("first"), S.get(1)], { concurrency: 1 }))).toEqual(["first"])
    expect(S.calls).toEqual([])
  })

  it("keep the cause of every concurrent failure, and a shared one once", async () => {
    const [S, Down] = [store(), source("Down", () => Effect.fail("down"))]
    expect(await reasonsOf(Query.zipPar(Effect.fail("a"), Effect.die("b")))).toEqual(["a", "b"])
    expect(await reasonsOf(Query.forEach([1, 2, 3], Down.get))).toEqual(["down"])
    const reasons = await reasonsOf(
      Query.all([S.put("a", -1), Query.all([Query.mapError(S.put("b", -1), (error) => `also ${error}`)])])
    )
    expect(reasons.toSorted()).toEqual(["also negative", "negative"])
  })

  it.each([
    [{ concurrency: 0 }, "The concurrency must be at least 1"],
    [{ strategy: "parallel" }, 'The strategy must be "concurrent", "batched" or "pipelined", but it is "parallel".']
  ])("refuse the options %j", async (options, message) => {
    await expect(run(Query.all([], options))).rejects.toThrow(message)
  })

  it("partition runs every item, in one batch", async () => {
    const S = store()
    expect(await run(Query.partition([1, -1, 2], (n) => Query.map(S.put(`k${n}`, n), () => n)))).toEqual([
      [1, 2],
      ["negative"]
    ])
    expect(S.calls).toHaveLength(1)
  })
})

describe("at scale", () => {
  const million = 1_000_000

  it("a million binds complete, nested either way", async () => {
    const right = (n: number) => (n === million ? Query.succeed(n) : Query.flatMap(Query.succeed(n + 1), right))
    expect(await run(right(0))).toBe(million)
    for (const bottom of [Query.succeed(0), Effect.sync(() => 0)]) {
      expect(
        await run(range(million).reduce((query) => Query.flatMap(query, (n) => Effect.succeed(n + 1)), bottom))
      ).toBe(million)
    }
  })

  it("a million keys are one batch", async () => {
    const S = source()
    expect((await run(Query.forEach(range(million), S.get))).at(-1)).toBe("S999999")
    expect(S.calls.map((keys) => keys.length)).toEqual([million])
  })

  it.each(["zip", "zipBatched", "zipPar"])("20,000 nested %ss are one batch", async (name) => {
    const S = source()
    expect(
      await run(range(20_000).reduce((query, n) => Query[`${name}Right`](query, S.get(n)), Query.succeed("")))
    ).toBe("S19999")
    expect(S.calls).toHaveLength(1)
  })
})

it.each([
  ["steps", 600_000, Exit.void],
  ["groups", 70_000, Query.all([])]
])("a batched item keeps its turn through very many %s", async (_, times, step) => {
  const log = []
  const long = Query.gen(function* () {
    for (let i = 0; i < times; i++) yield* step
    log.push("first")
  })
  await run(
    Query.zipBatched(
      long,
      Query.suspend(() => Query.succeed(log.push("second")))
    )
  )
  expect(log).toEqual(["first", "second"])
})
