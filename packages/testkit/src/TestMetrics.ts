/** Reads the metrics of the current test by name. Attributes pick the series that have them, whatever else those have. */
import { Effect, Function, Metric } from "effect"
import { areEqual } from "./assertions/equality.ts"
import { failTest } from "./internal/ledger.ts"
import { errorAt, type Site, siteOf } from "./internal/site.ts"

type Series = Metric.Metric.Snapshot
type Type = Series["type"]
type StateOf<T extends Type> = Extract<Series, { readonly type: T }>["state"]
type Attributes = Readonly<Record<string, string>>

const TypeId = "~@sycorax/testkit/Reading"

/** An Effect that reads a metric, and fails the test if there is none. `change` can take the difference of two reads. */
export interface Reading<out A, out Change = A> extends Effect.Effect<A> {
  /** Reads now, and gives the Effect that reads what has changed since. */
  readonly [TypeId]: Effect.Effect<Effect.Effect<Change>>
}

/** How many values were observed, and their sum. */
export interface Observed {
  readonly count: number
  readonly sum: number
}

const nameOf = (id: string, attributes: Attributes = {}): string => {
  const pairs = Object.entries(attributes).map(([name, value]) => `${name}=${JSON.stringify(value)}`)
  return pairs.length === 0 ? id : `${id}{${pairs.toSorted().join(",")}}`
}

const label = (type: Type, id: string, attributes?: Attributes): string =>
  `${type.toLowerCase()} ${nameOf(id, attributes)}`

const list = (all: ReadonlyArray<Series>): string =>
  all
    .map(({ type, id, attributes }) => `\n  ${label(type, id, attributes)}`)
    .toSorted()
    .join("")

interface Reader<State, A, Change> {
  /** Undefined if these series cannot be added up. */
  readonly merge: (states: ReadonlyArray<State>) => A | undefined
  readonly subtract: (after: A, before: A | undefined) => Change
}

type Read<A, Change = A> = (name: string, attributes?: Attributes) => Reading<A, Change>

const reader = <T extends Type, A, Change>(
  type: T,
  { merge, subtract }: Reader<StateOf<T>, A, Change>
): Read<A, Change> =>
  function read(name, attributes = {}) {
    const site: Site = siteOf(read)
    const wanted = label(type, name, attributes)
    const fail = (message: string): Effect.Effect<never> => failTest(errorAt(site, "AssertionError", message))
    const isWanted = (series: Series): boolean =>
      series.type === type &&
      series.id === name &&
      Object.entries(attributes).every(([key, value]) => series.attributes?.[key] === value)
    const readOr = <B>(missing: (all: ReadonlyArray<Series>) => Effect.Effect<B>): Effect.Effect<A | B> =>
      Effect.flatMap(Metric.snapshot, (all): Effect.Effect<A | B> => {
        const found = all.filter(isWanted)
        if (found.length === 0) return missing(all)
        const merged = merge(found.map(({ state }) => state as StateOf<T>))
        return merged === undefined
          ? fail(`The ${wanted} has series that cannot be added up. Pick one by its attributes:${list(found)}`)
          : Effect.succeed(merged)
      })
    const now = readOr((all) =>
      fail(`There is no ${wanted}. ${all.length === 0 ? "No metric has been used." : `There are:${list(all)}`}`)
    )
    const since = Effect.map(
      readOr(() => Effect.undefined),
      (before) => Effect.map(now, (after) => subtract(after, before))
    )
    return Object.assign(
      Effect.suspend(() => now),
      { [TypeId]: since }
    )
  }

const total = <A>(items: ReadonlyArray<A>, f: (item: A) => number): number =>
  items.reduce((sum, item) => sum + f(item), 0)

const minus = (after: number, before = 0): number => after - before

const observedSince = (after: Observed, before: Observed | undefined): Observed => ({
  count: minus(after.count, before?.count),
  sum: minus(after.sum, before?.sum)
})

/** The sum of the series' counts. */
export const counter: Read<number> = reader("Counter", {
  merge: (states) => total(states, ({ count }) => Number(count)),
  subtract: minus
})

/** The value of one series. */
export const gauge: Read<number> = reader("Gauge", {
  merge: (states) => (states.length === 1 ? Number(states[0].value) : undefined),
  subtract: minus
})

type Occurrences = Readonly<Record<string, number>>

/** How often each word occurred, over all the series. A change has only the words that occurred again. */
export const frequency: Read<Occurrences> = reader("Frequency", {
  merge: (states): Occurrences => {
    const words = new Set(states.flatMap(({ occurrences }) => [...occurrences.keys()]))
    return Object.fromEntries(
      [...words].map((word) => [word, total(states, ({ occurrences }) => occurrences.get(word) ?? 0)])
    )
  },
  subtract: (after, before): Occurrences => {
    const earlier = new Map(Object.entries(before ?? {}))
    const changes = Object.entries(after).map(([word, count]) => [word, minus(count, earlier.get(word))] as const)
    return Object.fromEntries(changes.filter(([, count]) => count !== 0))
  }
})

/** The series added up, which must have the same boundaries. A bucket counts all values up to its boundary. */
export const histogram: Read<Metric.HistogramState, Observed & Pick<Metric.HistogramState, "buckets">> = reader(
  "Histogram",
  {
    merge: (states): Metric.HistogramState | undefined => {
      const [boundaries, ...others] = states.map(({ buckets }) => buckets.map(([boundary]) => boundary))
      if (!others.every((other) => areEqual(other, boundaries))) return undefined
      return {
        buckets: boundaries.map((boundary, at) => [boundary, total(states, ({ buckets }) => buckets[at][1])]),
        count: total(states, ({ count }) => count),
        sum: total(states, ({ sum }) => sum),
        min: Math.min(...states.map(({ min }) => min)),
        max: Math.max(...states.map(({ max }) => max))
      }
    },
    subtract: (after, before) => ({
      ...observedSince(after, before),
      buckets: after.buckets.map(([boundary, count], at): [number, number] => [
        boundary,
        minus(count, before?.buckets[at]?.[1])
      ])
    })
  }
)

/** The state of one series. */
export const summary: Read<Metric.SummaryState, Observed> = reader("Summary", {
  merge: (states): Metric.SummaryState | undefined => (states.length === 1 ? states[0] : undefined),
  subtract: observedSince
})

/** Runs the effect, and gives what that added to a reading. The metric need only exist afterwards. */
export const change: {
  <Change>(reading: Reading<unknown, Change>): <A, E, R>(self: Effect.Effect<A, E, R>) => Effect.Effect<Change, E, R>
  <A, E, R, Change>(self: Effect.Effect<A, E, R>, reading: Reading<unknown, Change>): Effect.Effect<Change, E, R>
} = Function.dual(2, <A, E, R, Change>(self: Effect.Effect<A, E, R>, reading: Reading<unknown, Change>) =>
  Effect.flatMap(reading[TypeId], (since) => Effect.andThen(self, since))
)

/** A summary's quantiles change with time alone, so they are left out. */
const contents = (series: Series): readonly [string, unknown] => [
  JSON.stringify([series.type, series.description, nameOf(series.id, series.attributes)]),
  series.type === "Summary" ? series.state.count : series.state
]

/** Runs the effect, and gives the sorted names, such as `rentals{genre="poetry"}`, of the series that it made or changed. */
export const changed = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<ReadonlyArray<string>, E, R> =>
  Effect.flatMap(Metric.snapshot, (earlier) => {
    const before = new Map(earlier.map(contents))
    const differs = ([key, state]: readonly [string, unknown]): boolean => !areEqual(before.get(key), state)
    return Effect.map(Effect.andThen(self, Metric.snapshot), (after) =>
      after
        .filter((series) => differs(contents(series)))
        .map(({ id, attributes }) => nameOf(id, attributes))
        .toSorted()
    )
  })
