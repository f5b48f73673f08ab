import { DataSource, Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Option, Request, Result, Schedule } from "effect"
import { describe, expect, it } from "vitest"
import { Put, range, Read, reasonsOf, run, source, store } from "./support.ts"

const failingOnce = () => {
  let calls = 0
  return () => (calls++ === 0 ? Effect.fail("down") : Effect.void)
}

describe("around", () => {
  it("runs before and after each call, however it ends", async () => {
    const log = []
    const S = source("S", failingOnce()).pipe(
      DataSource.around({
        before: ({ source, keys }) => Effect.succeed(`${source} ${keys}`),
        after: (state, exit) => Effect.sync(() => log.push(`${state} ${exit._tag}`))
      })
    )
    await run(Effect.retry(Query.forEach([1, 2], S.get), { times: 1 }))
    expect(log).toEqual(["S 1,2 Failure", "S 1,2 Success"])
  })
})

describe("maxBatchSize", () => {
  it("splits a batch, within a concurrency limit", async () => {
    let [active, peak] = [0, 0]
    const S = source("S", () =>
      Effect.all([Effect.sync(() => (peak = Math.max(peak, ++active))), Effect.sleep(1), Effect.sync(() => active--)])
    )
    await run(Query.forEach(range(7), DataSource.maxBatchSize(S, 2, { concurrency: 2 }).get))
    expect([S.calls, peak]).toEqual([[[0, 1], [2, 3], [4, 5], [6]], 2])
  })

  it("fails only the keys of the call that failed", async () => {
    const S = source("S", failingOnce())
    expect(await run(Query.partition(range(4), DataSource.maxBatchSize(S, 2).get))).toEqual([
      ["S2", "S3"],
      ["down", "down"]
    ])
  })

  it("keeps stages in order", async () => {
    const S = store()
    await run(
      Query.mapDataSources(
        Query.all([S.put("a", 1), S.put("b", 1), S.read("b")], { strategy: "pipelined" }),
        DataSource.maxBatchSize(2)
      )
    )
    expect(S.calls).toEqual([["Put a", "Put b"], ["Read b"]])
  })

  it.each([0, 1.5, NaN])("refuses the size %d", (size) => {
    expect(() => DataSource.maxBatchSize(source(), size)).toThrow(
      `The batch size must be a whole number from 1 up, but it is ${size}.`
    )
  })
})

describe("retry", () => {
  it("calls again with only the keys that failed", async () => {
    const S = source("S", failingOnce())
    expect(
      await run(Query.forEach(range(3), S.pipe(DataSource.maxBatchSize(2), DataSource.retry({ times: 1 })).get))
    ).toEqual(["S0", "S1", "S2"])
    expect(S.calls).toEqual([[0, 1], [2], [0, 1]])
  })

  it("gives each key its own last error when the policy ends", async () => {
    let calls = 0
    const S = DataSource.make({
      name: "S",
      load: ([entries]) => (calls++, Effect.forEach(entries, (entry) => Request.fail(entry, entry.request.key + calls)))
    })
    const retried = DataSource.retry(S, Schedule.recurs(2))
    expect(await run(Query.partition(["a", "b"], (key) => retried.get(new Put({ key, value: 0 }))))).toEqual([
      [],
      ["a3", "b3"]
    ])
  })

  it.each([new Error("reset"), "reset"])("calls again after the rejection %s, which stays a defect", async (reset) => {
    for (const inner of [(self) => self, DataSource.timeout("1 minute"), DataSource.maxBatchSize(1)]) {
      let calls = 0
      const seen = []
      const load = async (keys: ReadonlyArray<number>) => (++calls < 4 ? Promise.reject(reset) : keys)
      const policy = { times: 1, while: (error) => seen.push(error) > 0 }
      const S = DataSource.ordered({ name: "S", load }).pipe(inner, DataSource.retry(policy))
      await expect(run(Effect.result(S.get(7)))).rejects.toBe(reset)
      expect([await run(S.get(7)), calls, seen[0]]).toEqual([7, 4, reset])
    }
  })

  it("leaves a defect alone", async () => {
    const S = source("S", () => Effect.die("bug"))
    expect([await reasonsOf(DataSource.retry(S, { times: 3 }).get(1)), S.calls.length]).toEqual([["bug"], 1])
  })
})

describe("timeout", () => {
  it("fails the keys of a slow call, but not a caller without the timeout who joined it", async () => {
    let calls = 0
    const S = source("S", () => (calls++ === 0 ? Effect.never : Effect.void))
    const [limited, plain] = await run(Query.all([Query.result(DataSource.timeout(S, 2).get(1)), S.get(1)]))
    expect([Cause.isTimeoutError(limited.failure), plain]).toEqual([true, "S1"])
  })
})

describe("a wrapping", () => {
  const schedule = Schedule.recurs(1)
  const hooks = { before: () => Effect.void, after: () => Effect.void }
  const wrap = (self) =>
    self.pipe(
      DataSource.maxBatchSize(9),
      DataSource.retry({ times: 2, schedule }),
      DataSource.timeout("1 minute"),
      DataSource.around({ ...hooks })
    )

  it("that callers make separately does not split their batch", async () => {
    const S = source()
    await run(
      Query.all([
        wrap(S).get(1),
        wrap(S).get(2),
        Query.mapDataSources(S.get(3), (self) => wrap(self)),
        Query.mapDataSources(
          Effect.suspend(() => S.get(4)),
          wrap
        )
      ])
    )
    expect(S.calls).toEqual([[1, 2, 3, 4]])
  })

  it("shares the run's cache with the original", async () => {
    const S = source()
    await run(Query.flatMap(S.get(1), () => wrap(S).get(1)))
    expect(S.calls).toEqual([[1]])
  })

  it("reaches every source of a query, through memoize too, and none outside", async () => {
    const [A, B] = [source("A"), source("B")]
    const both = Query.memoize((n: number) => Query.zipPar(A.get(n), B.get(n)))
    await run(
      Query.flatMap(Query.mapDataSources(Query.forEach([1, 2], both), DataSource.maxBatchSize(1)), () =>
        Query.forEach([3, 4], A.get)
      )
    )
    expect([A.calls, B.calls]).toEqual([
      [[1], [2], [3, 4]],
      [[1], [2]]
    ])
  })
})

describe("contramap and combine", () => {
  it("contramap joins the batches of the original", async () => {
    const S = source()
    expect(await run(Query.all([DataSource.contramap(S, Number).get("1"), S.get(2), S.get(1)]))).toEqual([
      "S1",
      "S2",
      "S1"
    ])
    expect(S.calls).toEqual([[1, 2]])
  })

  it("combine sends each key to its source, and an aspect reaches both", async () => {
    const [Even, Odd] = [source("Even"), source("Odd")]
    const S = DataSource.combine(Even, Odd, (n) => n % 2 === 0).pipe(DataSource.maxBatchSize(2))
    expect(await run(Query.forEach(range(5), S.get))).toEqual(["Even0", "Odd1", "Even2", "Odd3", "Even4"])
    expect([Even.calls, Odd.calls]).toEqual([[[0, 2], [4]], [[1, 3]]])
  })
})

describe("race", () => {
  it("interrupts the loser, and the winner's value stays cached", async () => {
    const log = []
    const [Slow, Fast] = [
      source("Slow", () => Effect.onInterrupt(Effect.never, () => Effect.sync(() => log.push("interrupted")))),
      source("Fast")
    ]
    const S = DataSource.race(Slow, Fast)
    expect(await run(Effect.all([Query.forEach([1, 2], S.get), Effect.sleep(1), S.get(1)]))).toEqual([
      ["Fast1", "Fast2"],
      undefined,
      "Fast1"
    ])
    expect([Fast.calls, Slow.calls, log]).toEqual([[[1, 2]], [[1, 2]], ["interrupted"]])
  })

  it("of two queries keeps the winner's value cached too", async () => {
    const [Slow, Fast] = [source("Slow", () => Effect.never), source("Fast")]
    expect(await run(Effect.all([Effect.race(Slow.get(1), Fast.get(1)), Fast.get(1)]))).toEqual(["Fast1", "Fast1"])
    expect(Fast.calls).toEqual([[1]])
  })

  it("is not won by a failure or by having no result", async () => {
    const Partial = DataSource.make({ name: "Partial", load: ([[first]]) => first.completeUnsafe(Exit.fail("down")) })
    const S = DataSource.race(
      Partial,
      store(
        "Store",
        new Map([
          ["a", 1],
          ["b", 2]
        ])
      )
    )
    const find = (keys) => run(Query.forEach(keys, (key) => Query.result(S.find(new Read({ key })))))
    expect(await find(["a", "b", "c"])).toEqual([Option.some(1), Option.some(2), Option.none()].map(Result.succeed))
    expect(await find(["c"])).toEqual([Result.fail("down")])
  })
})

it("an aspect whose argument differs at every call is not remembered for good", () => {
  const S = source()
  const first = DataSource.timeout(S, 1)
  expect(DataSource.timeout(S, 1)).toBe(first)
  for (const n of range(1000)) DataSource.timeout(S, n + 2)
  expect(DataSource.timeout(S, 1)).not.toBe(first)
})
