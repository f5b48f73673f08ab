import { DataSource, Query } from "@sycorax/effect-query"
import { TestQuery, TestSource } from "@sycorax/testkit/query"
import { Effect, Fiber, Option, Result } from "effect"
import { TestClock } from "effect/testing"
import { expect, it } from "vitest"
import { outcomeOf } from "../support.ts"
import { failureOf, interpreterOver, items, Names, run } from "./support.ts"

const ids = (n) => Array.from({ length: n }, (_, id) => id)

it("a mock answers from pairs, and remembers its calls", async () => {
  const source = TestSource.mock("S", [[{ id: 1 }, "one"]])
  expect(await run(Query.forEach([{ id: 1 }, { id: 2 }], source.find))).toEqual([Option.some("one"), Option.none()])
  expect(await run(source.calls)).toEqual([[{ id: 1 }, { id: 2 }]])
})

it("a slow source waits for the test clock", async () => {
  const body = Effect.gen(function* () {
    const fiber = yield* Effect.forkChild(Query.run(Names.pipe(TestSource.slow("1 hour")).get(1)))
    yield* TestClock.adjust("59 minutes")
    expect(fiber.pollUnsafe()).toBeUndefined()
    yield* TestClock.adjust("1 minute")
    expect(yield* Fiber.join(fiber)).toBe("name 1")
  })
  expect(await outcomeOf(body)).toBe("passed")
})

it("a failing source fails some keys, or some calls", async () => {
  const picky = Names.pipe(TestSource.failing("down", { when: (key) => key === 1 }))
  const results = await run(Query.forEach([0, 1], (id) => Query.result(picky.get(id))))
  expect(results).toEqual([Result.succeed("name 0"), Result.fail("down")])
  const retried = (times) => Names.pipe(TestSource.failing("down", { times: 2 }), DataSource.retry({ times })).get(1)
  expect(await run(Effect.flip(retried(1)))).toBe("down")
  expect(await run(retried(2))).toBe("name 1")
})

it("a source is replaced under an interpreter", async () => {
  const fake = TestSource.mock("Fake", () => "fake")
  const { data } = await run(
    Query.mapDataSources(items(interpreterOver(Names.get), 2), TestSource.replace(Names, fake))
  )
  expect(data).toEqual({ items: [{ name: "fake" }, { name: "fake" }] })
  expect(await run(fake.calls)).toEqual([[0, 1]])
})

it("asserts on batches", async () => {
  const request = items(interpreterOver(Names.get), 2)
  expect(await run(TestQuery.batches(request))).toEqual({ Names: [[0, 1]] })
  expect(await outcomeOf(TestQuery.assertBatches(request, { Names: [[1, 0]] }))).toBe("passed")
  expect(await failureOf(() => TestQuery.assertBatches(request, { Names: [[0], [1]] }))).toBe(
    'Expected "Names" to get the batches [[0],[1]], but it got 1: [[0,1]].'
  )
  expect(await failureOf(() => TestQuery.assertBatches(request, { Nmes: 1 }))).toBe(
    'Expected "Nmes" to get 1 batch, but it got 0: [].\nExpected "Names" to get 0 batches, but it got 1: [[0,1]].'
  )
  expect(await failureOf(() => Effect.sync(() => void TestQuery.assertBatches(request, {})))).toMatch("never checked")
})

it("names the source whose calls grow", async () => {
  const good = interpreterOver(Names.get)
  expect(await outcomeOf(TestQuery.assertNoNPlusOne((n) => items(good, n)))).toBe("passed")
  const oneByOne = (n) => Effect.forEach(ids(n), (id) => Names.get(id))
  expect(await failureOf(() => TestQuery.assertNoNPlusOne(oneByOne, { sizes: [1, 3] }))).toBe(
    'N+1: "Names" got 1 batch at size 1, and 3 at size 3: [[0],[1],[2]].'
  )
  const bad = interpreterOver((id) => Effect.map(oneByOne(id + 1), String))
  expect(await failureOf(() => TestQuery.assertNoNPlusOne((n) => items(bad, n)))).toMatch('N+1: "Names"')
  expect(await failureOf(() => TestQuery.assertNoNPlusOne(() => Effect.void))).toMatch("asked no source")
  expect(() => TestQuery.assertNoNPlusOne(oneByOne, { sizes: [3, 3] })).toThrow("two rising whole numbers")
})
