import { Gen, Laws, Property, TestAspect } from "@sycorax/testkit"
import { Arbitrary, Context, Effect, Random, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { outcomeOf } from "./support.ts"

const Small = Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 1000 }))
const Offset = Context.Service("Offset")
const shifted = Gen.mapEffect(Small, (n) => Effect.map(Effect.andThen(Effect.yieldNow, Offset), (by) => n + by))
const outcome = (property, seed = 1) => outcomeOf(Effect.provideService(property, Offset, 5), TestAspect.seed(seed))

describe("a generator that runs Effects", () => {
  it.each([
    ["alone", shifted, (n) => n < 20, "20"],
    ["in an array", Gen.array(shifted), (all) => all.every((n) => n < 20), "[20]"],
    ["in a record", Gen.all({ a: shifted, b: Small }), ({ a }) => a < 20, '{"a":20,"b":0}'],
    [
      "mapped and filtered",
      shifted.pipe(
        Gen.filter((n) => n !== 5),
        Gen.map(String)
      ),
      () => false,
      '"6"'
    ],
    [
      "before another",
      Gen.flatMap(Gen.fromEffect(Offset), (n) => Gen.all([Gen.elements([n]), Small])),
      ([, n]) => n < 9,
      "[5,9]"
    ],
    ["among choices", Gen.weighted([1, Gen.elements([0])], [1, shifted]), (n) => n < 20, "20"]
  ])("shrinks %s", async (_, source, body, smallest) => {
    expect(await outcome(Property.check(source, body))).toContain(`failed for: ${smallest}\n`)
  })

  it("serves laws", async () => {
    expect(
      await outcome(
        Laws.check(
          Laws.make("low", (n) => n < 20),
          shifted
        )
      )
    ).toContain('"low" failed for: 20\n')
  })

  it("follows the seed, however the body uses Random and however many samples run at once", async () => {
    const drawn = async (seed, limit, work) => {
      const seen = []
      const property = Property.check(Gen.fromEffect(Random.next), (n) => Effect.as(work, void seen.push(n)))
      await outcome(Property.parallel(property, limit), seed)
      return new Set(seen)
    }
    const first = await drawn(1, 1, Effect.void)
    expect(first.size).toBe(100)
    expect(await drawn(1, 4, Random.next)).toEqual(first)
    expect(await drawn(2, 1, Effect.void)).not.toEqual(first)
  })

  it("keeps what it acquires until the property ends", async () => {
    const open = new Set()
    const handles = Gen.mapEffect(Small, (n) =>
      Effect.acquireRelease(
        Effect.sync(() => [...open.add({ n })].at(-1)),
        (handle) => Effect.sync(() => open.delete(handle))
      )
    )
    const property = Property.check(handles, Small, (handle, n) => open.has(handle) && n < 9)
    expect(
      await outcome(
        Effect.ensuring(
          property,
          Effect.sync(() => open.add(open.size))
        )
      )
    ).toContain('{"n":0}, 9\n')
    expect([...open]).toEqual([0])
  })

  it.each([1, 3])("fails with its own error, and catching that does not save the test (%i at once)", async (limit) => {
    let caught
    const property = Property.parallel(
      Property.check(Gen.fromEffect(Effect.fail("full")), () => true),
      limit
    )
    const found = await outcome(Effect.catch(property, (error) => Effect.sync(() => void (caught = error))))
    expect(caught).toBe("full")
    expect(found).toMatch(/because a generator failed.\n.*"full".*\nReplay it with TestAspect.seed\(1\)/)
  })

  it("is not a bare Effect", () => {
    expect(() => Property.check(Random.next, () => true)).toThrow("Pass it to Gen.fromEffect.")
  })
})

describe("shrinkWith", () => {
  const hundred = Arbitrary.Constant(100)

  it("follows the shrinker, also inside another generator and after an Effect", async () => {
    const bySeven = Gen.shrinkWith((n) => [n - 7])
    expect(await outcome(Property.check(bySeven(hundred), (n) => n < 50))).toContain("failed for: 51\n")
    const lists = Gen.array(bySeven(Gen.fromEffect(Effect.succeed(100))), { minLength: 1 })
    expect(await outcome(Property.check(lists, ([n]) => n < 50))).toContain("failed for: [51]\n")
    expect(
      await outcome(
        Property.check(
          Gen.shrinkWith(Small, () => []),
          (n) => n < 9
        )
      )
    ).toContain("shrinks: 0)")
  })

  it("leaves out what a Schema refuses, and ends though the candidates do not", async () => {
    const source = Gen.shrinkWith(Small, function* () {
      while (true) yield -1
    })
    expect(await outcome(Property.check(source, () => false))).toContain("shrinks: 0)")
  })

  it("keeps the counterexample if the shrinker throws", async () => {
    const source = Gen.shrinkWith(hundred, (n) => (n > 98 ? [n - 1] : JSON.parse("{")))
    expect(await outcome(Property.check(source, () => false))).toMatch(/for: 98\n.*\n.*shrinking stopped. SyntaxError/)
  })
})

it.each([
  ["a Promise", () => Effect.sync(() => Promise.reject(new Error("late")))],
  ["a generator", () => Effect.sync(function* () {})],
  ["an Effect", () => Effect.succeed(Effect.sync(() => false))]
])("a body whose Effect gives %s has checked nothing", async (found, body) => {
  expect(await outcome(Property.check(Small, body))).toContain(`gave ${found} that was never`)
})

it("a body that returns a failure without running it does not hold", async () => {
  const property = Property.check(Small, function* (n) {
    yield* Effect.void
    if (n > 9) return new Error("Too large.")
  })
  expect(await outcome(property)).toContain("failed for: 10\n")
})
