/** Decides what `Random` gives next in the current test. When the fed values run out, the seeded source goes on. */
import { Effect, Random } from "effect"
import { FedRandom } from "./internal/FedRandom.ts"
import { errorAt, type Site, siteOf } from "./internal/site.ts"

const withRandom = (site: Site, f: (random: FedRandom) => unknown): Effect.Effect<void> =>
  Effect.map(Random.Random, (random) => {
    if (random instanceof FedRandom) return void f(random)
    throw errorAt(site, "Error", "TestRandom works only within a test of a Spec, where nothing has replaced Random.")
  })

const demand = (site: Site, values: ReadonlyArray<number>, what: string, holds: (value: number) => boolean): void => {
  for (const value of values) {
    if (!holds(value)) throw errorAt(site, "RangeError", `A fed value must be ${what}, but it was ${value}.`)
  }
}

/** Feeds `Random.next`, from which everything but `Random.nextInt` draws. */
export const feed = (...values: ReadonlyArray<number>): Effect.Effect<void> => {
  const site = siteOf(feed)
  return withRandom(site, ({ doubles }) => {
    demand(site, values, "at least 0 and less than 1", (value) => value >= 0 && value < 1)
    doubles.push(...values)
  })
}

/** Feeds `Random.nextBoolean`, through the same queue as `feed`. */
export const feedBooleans = (...values: ReadonlyArray<boolean>): Effect.Effect<void> =>
  withRandom(siteOf(feedBooleans), ({ doubles }) => doubles.push(...values.map((value) => (value ? 0.75 : 0.25))))

/** Feeds `Random.nextIntBetween(min, max)`, through the same queue as `feed`. Both ends are included. */
export const feedIntsBetween = (min: number, max: number, values: ReadonlyArray<number>): Effect.Effect<void> => {
  const site = siteOf(feedIntsBetween)
  const [low, high] = [Math.ceil(min), Math.floor(max)]
  return withRandom(site, ({ doubles }) => {
    demand(site, values, `a whole number from ${low} to ${high}`, (n) => Number.isInteger(n) && n >= low && n <= high)
    doubles.push(...values.map((value) => (value - low + 0.5) / (high - low + 1)))
  })
}

/** Feeds `Random.nextInt`, which has a queue of its own. */
export const feedInts = (...values: ReadonlyArray<number>): Effect.Effect<void> => {
  const site = siteOf(feedInts)
  return withRandom(site, ({ ints }) => {
    demand(site, values, "a safe integer", Number.isSafeInteger)
    ints.push(...values)
  })
}

/** Drops the fed values that have not been drawn. */
export const clear: Effect.Effect<void> = withRandom({}, ({ doubles, ints }) => {
  doubles.length = 0
  ints.length = 0
})
