import { Mock, Spec, TestAspect, TestConfig, TestRandom } from "@sycorax/testkit"
import { Config, ConfigProvider, Effect, Layer, Option, Random } from "effect"
import { expect, it } from "vitest"
import { outcomeOf } from "./support.ts"

Spec.run(
  Spec.all(
    Spec.test("Random gives what it was fed, in order", function* () {
      yield* TestRandom.feed(0.125)
      yield* TestRandom.feedBooleans(true, false)
      yield* TestRandom.feedIntsBetween(1, 6, [6, 1])
      yield* TestRandom.feedInts(-7)
      const [die, coin] = [Random.nextIntBetween(1, 6), Random.nextBoolean]
      expect(yield* Effect.all([Random.nextInt, Random.next, coin, coin, die, die])).toEqual([
        -7,
        0.125,
        true,
        false,
        6,
        1
      ])
    }),
    Spec.test("Config reads what this run has set", function* () {
      const port = Config.option(Config.Int("PORT"))
      expect(yield* port).toEqual(Option.none())
      yield* TestConfig.set({ PORT: 80, DB_HOST: "flat", mail: { host: "nested" } })
      expect(yield* port).toEqual(Option.some(80))
      expect(yield* Config.nested(Config.String("HOST"), "DB")).toBe("flat")
      expect(yield* Config.nested(Config.String("host"), "mail")).toBe("nested")
      yield* TestConfig.set({ PORT: undefined })
      expect(yield* port).toEqual(Option.none())
      yield* TestConfig.set({ PORT: 1 })
    }).pipe(TestAspect.nonFlaky(2))
  )
)

it("the seeded source goes on where it was", async () => {
  const drawn = []
  const draw = Effect.map(Random.next, (value) => drawn.push(value))
  await outcomeOf(draw)
  await outcomeOf(Effect.all([TestRandom.feed(0.5, 0.25), draw, TestRandom.clear, draw]))
  expect(drawn).toEqual([drawn[0], 0.5, drawn[0]])
})

it("refuses values that Random cannot give", async () => {
  expect(await outcomeOf(TestRandom.feed(1))).toBe("A fed value must be at least 0 and less than 1, but it was 1.")
  expect(await outcomeOf(TestRandom.feedIntsBetween(1, 6, [7]))).toMatch("a whole number from 1 to 6, but it was 7.")
  expect(await outcomeOf(TestRandom.feedInts(0.5))).toMatch("a safe integer")
})

it("says so outside a test", () => {
  expect(() => Effect.runSync(TestRandom.feed(0))).toThrow("TestRandom works only within a test")
  expect(() => Effect.runSync(TestConfig.set({}))).toThrow("TestConfig works only within a test")
})

it("a hook can configure a layer", async () => {
  const provide = Spec.provide(Layer.effectDiscard(Config.Int("PORT")))
  expect(await outcomeOf(Effect.void, provide, TestAspect.before(TestConfig.set({ PORT: 80 })))).toBe("passed")
})

it("the configuration can be mocked", async () => {
  const load = Mock.effect(ConfigProvider.ConfigProvider, "load", {
    args: [["PORT"]],
    value: ConfigProvider.makeValue("80")
  })
  const provide = Spec.provide(Mock.layer(load))
  expect(await outcomeOf(Config.Int("PORT"), provide)).toBe("passed")
  expect(await outcomeOf(Config.Int("SIZE"), provide)).toMatch('Unexpected call: effect/ConfigProvider.load(["SIZE"])')
})
