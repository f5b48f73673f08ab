import { DataSource } from "@sycorax/effect-query"
import { Laws, TestAspect } from "@sycorax/testkit"
import { dataSourceLaws } from "@sycorax/testkit/query"
import { Combiner, Effect, Equivalence, Order, Reducer, Schema } from "effect"
import { expect, it } from "vitest"
import { outcomeOf } from "./support.ts"

const Small = Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 100 }))
const outcome = (laws) => outcomeOf(Laws.check(laws, Small), TestAspect.seed(1))
const add = (a, b) => a + b
const minus = Combiner.make((a, b) => a - b)
const source = (load) => dataSourceLaws(DataSource.ordered({ name: "S", load }))

it("lawful instances pass", async () => {
  const sum = Reducer.make(add, 0)
  const sets = [Laws.equivalence(Equivalence.Number), Laws.order(Order.Number, Equivalence.Number), Laws.hash()]
  const sources = [
    source((keys) => keys.map((key) => (key % 2 ? { key } : undefined))),
    source(() => Effect.fail("no"))
  ]
  expect(await outcome(Laws.all(...sets, Laws.reducer(sum), Laws.commutative(sum), ...sources))).toBe("passed")
})

it.each([
  ["equivalence is reflexive", Laws.equivalence(() => false)],
  ["equivalence is symmetric", Laws.equivalence((a, b) => a <= b)],
  ["equivalence is transitive", Laws.equivalence((a, b) => Math.abs(a - b) <= 1)],
  ["order is reflexive", Laws.order(() => 1)],
  ["order is antisymmetric", Laws.order((a, b) => (a === b ? 0 : 1))],
  ["order is transitive", Laws.order((a, b) => [0, 1, -1][(((a - b) % 3) + 3) % 3])],
  ["order agrees with equality", Laws.order(() => 0, Equivalence.Number)],
  ["equal values have the same hash", Laws.hash(Number, (a, b) => a % 50 === b % 50)],
  ["combine is associative", Laws.combiner(minus)],
  ["combine is commutative", Laws.commutative(minus)],
  ["the initial value is a left identity", Laws.reducer(Reducer.make((a) => a, 0))],
  ["the initial value is a right identity", Laws.reducer(Reducer.make((_, b) => b, 0))],
  ["combineAll agrees with combine", Laws.reducer(Reducer.make(add, 0, () => 0))]
])("finds that not: %s", async (name, laws) => {
  expect(await outcome(laws)).toContain(`The law "${name}" failed for: `)
})

it("reports every broken law, each with its smallest input", async () => {
  const text = await outcome(
    Laws.all(
      Laws.combiner(minus),
      Laws.make("small", (n) => n < 5)
    )
  )
  expect(text).toContain('"combine is associative" failed for: 0, 0, 1\nOne side is -1, and the other 1.')
  expect(text).toContain('"small" failed for: 5\n')
})

it("names the key whose answer depends on its batch", async () => {
  expect(await outcome(source((keys) => keys.map((key, index) => (index < 2 ? key : undefined))))).toMatch(
    /on its batch" failed for: \d+, \d+, (\d+)\nThe key \1 gets no result in this batch, but \1 alone\./
  )
  expect(await outcome(source((keys) => keys.toSorted()))).toContain("in the reverse order.")
  expect(await outcome(source(() => Effect.die(new Error("down"))))).toContain("Error: down")
})

it("does not pass without having checked", async () => {
  expect(await outcome(Laws.all())).toBe("There are no laws to check.")
  expect(await outcomeOf(Effect.sync(() => void Laws.check(Laws.hash(), Small)))).toContain("never checked")
  expect(() => Laws.make("none", () => true)).toThrow("must declare a parameter")
})
