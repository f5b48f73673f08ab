import { Spec, TestMetrics } from "@sycorax/testkit"
import { Effect, Metric } from "effect"
import { expect, it } from "vitest"
import { outcomeOf } from "./support.ts"

const update = (metric, value, genre = "poetry") => Metric.update(Metric.withAttributes(metric, { genre }), value)
const rentals = Metric.counter("rentals")
const stock = Metric.gauge("stock")
const words = Metric.frequency("words")
const days = Metric.histogram("days", { boundaries: [1, 10] })
const fines = Metric.summary("fines", { maxAge: "1 hour", maxSize: 10, quantiles: [0.5] })

Spec.run(
  Spec.all(
    Spec.test("counters add up over the series that the attributes pick", function* () {
      yield* Effect.all([update(rentals, 1), update(rentals, 2, "crime")])
      expect(yield* TestMetrics.counter("rentals")).toBe(3)
      expect(yield* TestMetrics.counter("rentals", { genre: "crime" })).toBe(2)
      expect(yield* TestMetrics.change(update(rentals, 4), TestMetrics.counter("rentals"))).toBe(4)
    }),
    Spec.test("a gauge changes from zero, and may fall", function* () {
      const change = TestMetrics.change(TestMetrics.gauge("stock"))
      expect([yield* change(update(stock, 5)), yield* change(update(stock, 3))]).toEqual([5, -2])
      expect(yield* TestMetrics.gauge("stock")).toBe(3)
    }),
    Spec.test("frequencies", function* () {
      yield* Effect.all([update(words, "a"), update(words, "a", "crime")])
      expect(yield* TestMetrics.change(update(words, "b"), TestMetrics.frequency("words"))).toEqual({ b: 1 })
      expect(yield* TestMetrics.frequency("words")).toEqual({ a: 2, b: 1 })
    }),
    Spec.test("histograms", function* () {
      yield* update(days, 1)
      const change = yield* TestMetrics.change(update(days, 5, "crime"), TestMetrics.histogram("days"))
      expect([change.count, change.sum, ...change.buckets.slice(0, 2).flat()]).toEqual([1, 5, 1, 0, 10, 1])
      expect(yield* TestMetrics.histogram("days")).toMatchObject({ count: 2, sum: 6, min: 1, max: 5 })
    }),
    Spec.test("summaries", function* () {
      yield* update(fines, 2)
      expect(yield* TestMetrics.summary("fines")).toMatchObject({ count: 1, quantiles: [[0.5, 2]] })
      expect(yield* TestMetrics.change(update(fines, 4), TestMetrics.summary("fines"))).toEqual({ count: 1, sum: 4 })
    }),
    Spec.test("names the series that an effect changed", function* () {
      yield* Effect.all([update(rentals, 1), update(words, "a"), update(days, 1), update(fines, 1)])
      expect(yield* TestMetrics.changed(Effect.void)).toEqual([])
      const changed = yield* TestMetrics.changed(Effect.all([update(words, "a"), Metric.update(stock, 1)]))
      expect(changed).toEqual(["stock", 'words{genre="poetry"}'])
    })
  )
)

it("a missing metric lists those that exist", async () => {
  expect(await outcomeOf(TestMetrics.gauge("stock"))).toBe("There is no gauge stock. No metric has been used.")
  expect(
    await outcomeOf(TestMetrics.change(update(rentals, 1), TestMetrics.counter("rentals", { genre: "crime" })))
  ).toBe('There is no counter rentals{genre="crime"}. There are:\n  counter rentals{genre="poetry"}')
})

it("gauges are not added up", async () => {
  expect(
    await outcomeOf(Effect.all([update(stock, 1), update(stock, 1, "crime"), TestMetrics.gauge("stock")]))
  ).toMatch(
    'The gauge stock has series that cannot be added up. Pick one by its attributes:\n  gauge stock{genre="crime"}'
  )
})
