import { assert, Assertion, Gen, Property, Spec, TestAspect } from "@sycorax/testkit"
import { Arbitrary, Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { outcomeOf, resultsOf } from "./support.ts"

const Small = Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 1000 }))
const sample = (arbitrary, count = 4000) => Effect.runPromise(Arbitrary.sampleEffect(arbitrary, { count, seed: 1 }))
const raise = (error) => {
  throw error
}

describe("check", () => {
  it.each([
    ["false", (n) => n < 10, "It gave false."],
    ["an Effect of false", (n) => Effect.succeed(n < 10), "It gave false."],
    ["a failure", (n) => (n < 10 ? Effect.void : Effect.fail("no")), 'Error: The test failed with "no".'],
    ["a throw", (n) => n < 10 || raise(new TypeError("no")), "TypeError: no"],
    ["a swallowed assertion", (n) => Effect.exit(assert(n, Assertion.isAtMost(9))), "but it was 10."],
    ["an assertion that is not run", (n) => void (n < 10 || assert(n, Assertion.anything)), "never checked"],
    ["a Promise", (n) => n < 10 || Promise.resolve(true), "but it gave a Promise."]
  ])("shrinks %s", async (_, body, message) => {
    const outcome = await outcomeOf(Property.check(Small, body))
    expect(outcome).toMatch(/^The property failed for: 10\n/)
    expect(outcome).toContain(message)
  })

  it("keeps the difference and the line of an assertion in a generator", async () => {
    const property = Property.check(Small, Arbitrary.Constant("a"), function* (n, text) {
      yield* assert({ text, n: Math.min(n, 4) }, Assertion.equalTo({ text, n }))
    })
    const [{ errors }] = await resultsOf(Spec.test("test", property))
    expect(errors).toMatchObject([{ actual: { n: 4 }, expected: { n: 5 } }])
    expect(errors[0].stack).toMatch(/failed for: 5, "a"\n(?:(?! +at ).*\n)+ +at .*properties\.test\.ts/)
  })

  it("fails in the same way with the seed that it prints", async () => {
    const property = Property.check(Small, Small, (a, b) => a + b < 700)
    const first = await outcomeOf(property)
    expect(first).toContain("Original input (sample ")
    expect(await outcomeOf(property, TestAspect.seed(Number(/seed\((\d+)\)/.exec(first)[1])))).toBe(first)
  })

  it("honours samples, size and shrinks, and closes each sample's scope", async () => {
    const lengths = []
    const property = Property.check(Schema.Array(Small), ({ length }) =>
      Effect.addFinalizer(() => Effect.sync(() => lengths.push(length)))
    )
    expect(await outcomeOf(property, TestAspect.samples(7), TestAspect.size(0))).toBe("passed")
    expect(lengths).toEqual(Array(7).fill(0))
    const failing = Property.check(Small, (n) => n < 10)
    expect(await outcomeOf(failing, TestAspect.shrinks(0))).toContain("shrinks: 0)")
  })

  it("does not pass without having checked", async () => {
    const holds = () => true
    expect(await outcomeOf(Property.check(Small, holds), TestAspect.samples(0))).toContain("from 1 up, but it is 0.")
    expect(await outcomeOf(Effect.sync(() => void Property.check(Small, holds)))).toContain("never checked")
    const none = Arbitrary.filter(Arbitrary.Constant(1), () => false)
    expect(await outcomeOf(Property.check(none, holds))).toContain("discard too many values")
    expect(await outcomeOf(Effect.exit(Property.check(Small, () => false)))).toContain("It gave false.")
    expect(await outcomeOf(Property.checkAll([1], [], holds))).toContain("because domain 2 is empty.")
  })
})

describe("checkAll", () => {
  it("tries every combination, on every run", async () => {
    const seen = []
    const property = Property.checkAll([1, 2].values(), Schema.Boolean, (n, flag) => void seen.push(`${n}${flag}`))
    expect([await outcomeOf(property), await outcomeOf(property)]).toEqual(["passed", "passed"])
    expect(seen.join()).toBe("1false,1true,2false,2true,1false,1true,2false,2true")
  })

  it("names the first that fails", async () => {
    expect(await outcomeOf(Property.checkAll([1, 2, 3], [1, 2], (a, b) => a + b < 4))).toBe(
      "The property failed for: 2, 2\nIt gave false."
    )
  })
})

it.each([
  ["check", (body) => Property.check(Small, body)],
  ["checkAll", (body) => Property.checkAll([1, 2, 3], [1, 2, 3], body)]
])("%s runs in parallel on request, up to the limit", async (_, make) => {
  let [running, most] = [0, 0]
  const property = make(function* () {
    most = Math.max(most, ++running)
    yield* Effect.sleep(1)
    running--
  })
  const aspects = [TestAspect.withLiveClock, TestAspect.samples(9)]
  expect([await outcomeOf(property, ...aspects), most]).toEqual(["passed", 1])
  expect([await outcomeOf(Property.parallel(property, 3), ...aspects), most]).toEqual(["passed", 3])
  expect(() => Property.parallel(property, 0)).toThrow("from 1 up")
})

describe("Gen", () => {
  it("enumerates a finite Schema, and names the part of one that is not", () => {
    const schema = Schema.Struct({ a: Schema.optionalKey(Schema.Null), b: Schema.Tuple([Schema.Boolean]) })
    expect(Gen.enumerate(schema.check(Schema.makeFilter(({ b }) => b[0])))).toEqual([
      { b: [true] },
      { a: null, b: [true] }
    ])
    expect(() => Gen.enumerate(Schema.Struct({ a: Schema.String }))).toThrow('Cannot enumerate "value.a"')
  })

  it("chooses in proportion to the weights", async () => {
    const choices = [1, 0, 8, 1].map((weight, index) => [weight, Arbitrary.Constant(index)])
    const values = await sample(Gen.weighted(...choices))
    const share = (index) => Math.round(values.filter((value) => value === index).length / 200) / 2
    expect([0, 1, 2, 3].map(share)).toEqual([1, 0, 8, 1])
    expect(() => Gen.weighted([0, Small])).toThrow("above 0")
    expect(() => Gen.weighted([-1, Small])).toThrow("but one is -1")
  })

  it("reaches every element, and shrinks to the first", async () => {
    expect(new Set(await sample(Gen.elements("abc"), 100))).toEqual(new Set("abc"))
    expect(await outcomeOf(Property.check(Gen.elements("abc"), () => false))).toContain('failed for: "a"')
    expect(() => Gen.elements([])).toThrow("at least one")
  })

  it("gives sizes up to the setting, which shrink", async () => {
    const property = Property.check(Gen.sized(Arbitrary.Constant), (size) => size < 4)
    expect(await outcomeOf(property, TestAspect.size(3))).toBe("passed")
    expect(await outcomeOf(property)).toContain("failed for: 4\n")
  })

  it("makes pure functions, which print their calls", async () => {
    expect(await outcomeOf(Property.check(Gen.fn(Small), Small, (f, n) => f({ n }) === f({ n })))).toBe("passed")
    expect(await outcomeOf(Property.check(Gen.fn(Small), (f) => f(1) === f(2)))).toMatch(/\(1\) => \d+, \(2\) => \d+/)
  })
})
