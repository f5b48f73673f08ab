/** Sources for tests, and aspects that make any source slow or faulty. */
import { DataSource, Query } from "@sycorax/effect-query"
import { type Duration, Effect, Exit, Predicate } from "effect"
import { areEqual } from "../assertions/equality.ts"

/** A source that remembers how it was called. */
export interface Mock<K, A> extends DataSource.DataSource<K, A> {
  /** The keys of each call so far. */
  readonly calls: Effect.Effect<ReadonlyArray<ReadonlyArray<K>>>
}

const lookUp = <K, A>(pairs: ReadonlyArray<readonly [K, A]>): ((key: K) => A | undefined) => {
  const table = new Map(pairs)
  return (key) =>
    Predicate.isObjectKeyword(key) ? pairs.findLast(([other]) => areEqual(key, other))?.[1] : table.get(key)
}

/** A source that answers from pairs or a function. Any other key, or `undefined`, has no result. */
export const mock = <K, A>(
  name: string,
  answers: Iterable<readonly [K, A]> | ((key: K) => A | undefined)
): Mock<K, A> => {
  const answer = typeof answers === "function" ? answers : lookUp([...answers])
  const calls: Array<ReadonlyArray<K>> = []
  const load = (keys: ReadonlyArray<K>): ReadonlyArray<A | undefined> => {
    calls.push([...keys])
    return keys.map((key) => answer(key))
  }
  return Object.assign(DataSource.ordered<K, A>({ name, load }), { calls: Effect.sync(() => [...calls]) })
}

/** Delays each call, by the `Clock` service. */
export const slow = (duration: Duration.Input): DataSource.Aspect =>
  DataSource.intercept((call) => Query.flatMap(Effect.sleep(duration), () => call.proceed()))

/** Which keys `failing` fails. */
export interface FailingOptions {
  /** Only this many calls fail, counted over the life of the aspect. */
  readonly times?: number | undefined
  /** Only these keys fail, and the others reach the source. */
  readonly when?: ((key: unknown, source: string) => boolean) | undefined
}

/** Fails keys with a typed error before they reach the source. */
export const failing = <E>(error: E, options: FailingOptions = {}): DataSource.Aspect<E> => {
  const { times = Infinity, when = () => true } = options
  if (!(times >= 0)) throw new RangeError(`"times" must be a number from 0 up, but it is ${times}.`)
  let failed = 0
  return DataSource.intercept<E>((call) => {
    const chosen = failed < times ? call.keys.flatMap((key, index) => (when(key, call.source) ? [index] : [])) : []
    if (chosen.length > 0) failed++
    for (const index of chosen) call.answer(index, Exit.fail(error))
    return call.proceed()
  })
}

/** For `Query.mapDataSources`: what is asked of a source with the name of `original` is answered by `substitute`. */
export const replace = <K, A, E, R>(
  original: DataSource.DataSource<K, A, unknown, unknown>,
  substitute: DataSource.DataSource<NoInfer<K>, NoInfer<A>, E, R>
): DataSource.Aspect<E, R> =>
  DataSource.intercept<E, R>((call) => {
    if (call.source !== original.name) return call.proceed()
    // The name says that the keys are those of `original`, whose cache is the only one that callers can invalidate.
    const ask = (index: number): Query.Query<void, never, R> =>
      Query.catchCause(
        Query.map(substitute.find(call.keys[index] as K), (found) => call.answer(index, Exit.succeed(found))),
        (cause) => Exit.succeed(call.answer(index, Exit.failCause(cause)))
      ) as never
    return Query.uncached(Query.forEach([...call.keys.keys()], ask)) as Effect.Effect<unknown, E, R>
  })
