/** Assertions on the SQL statements that an effect runs, through a source or not. */
import { Query, QueryCache, type QueryRun } from "@sycorax/effect-query"
import { Effect } from "effect"
import { Statement } from "effect/sql"
import { mustRun } from "../assertions/assert.ts"
import { failTest } from "../internal/ledger.ts"
import { errorAt, siteOf } from "../internal/site.ts"
import { checkedSizes } from "./sizes.ts"

/**
 * Runs an effect with an empty cache, and gives its result and the text of each statement that it sent through
 * `effect/sql`. Those that begin and end a transaction are not among them.
 */
export const statements = <A, E, R>(
  self: Effect.Effect<A, E, R>
): Effect.Effect<readonly [statements: ReadonlyArray<string>, result: A], E, Exclude<R, QueryRun>> =>
  Effect.gen(function* () {
    const texts: Array<string> = []
    const outer = yield* Statement.CurrentTransformer
    const note: Statement.Transformer = (statement, ...rest) =>
      Effect.tap(outer?.(statement, ...rest) ?? Effect.succeed(statement), (sent) =>
        Effect.sync(() => texts.push(sent.compile()[0]))
      )
    const run = Query.run(self as Effect.Effect<A, E>, { cache: yield* QueryCache.make })
    return [texts, yield* Effect.provideService(run, Statement.CurrentTransformer, note)] as const
  })

const count = (n: number): string => `${n} ${n === 1 ? "statement" : "statements"}`

/** Each text once, on one line, with the commonest first. */
const listed = (texts: ReadonlyArray<string>): string => {
  const times = new Map<string, number>()
  for (const text of texts) times.set(text, (times.get(text) ?? 0) + 1)
  const lines = Array.from(times).sort(([, a], [, b]) => b - a)
  return lines.map(([text, n]) => `\n  ${n} x ${text.replaceAll(/\s+/g, " ").trim()}`).join("")
}

/** Runs an effect and gives its result. Fails the test unless it sent this number of statements. */
export const assertStatements = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  expected: number
): Effect.Effect<A, E, Exclude<R, QueryRun>> => {
  const site = siteOf(assertStatements)
  return mustRun(
    site,
    Effect.flatMap(statements(self), ([texts, result]) => {
      if (texts.length === expected) return Effect.succeed(result)
      const fault = `Expected ${count(expected)}, but there ${texts.length === 1 ? "was" : "were"} ${texts.length}.${listed(texts)}`
      return failTest(errorAt(site, "AssertionError", fault, { actual: texts.length, expected }))
    })
  )
}

/** Options of `assertNoNPlusOne`. */
export interface NPlusOneOptions<E = never, R = never> {
  /** The default is `[2, 10]`. */
  readonly sizes?: readonly [small: number, large: number] | undefined
  /** Runs before each size, as to insert that many rows. Its statements are not counted. */
  readonly prepare?: ((size: number) => Effect.Effect<unknown, E, R>) | undefined
}

/**
 * Runs an effect at two sizes, and fails the test if the larger sends more statements. Unlike the check of
 * `TestQuery`, it also catches a resolver that goes to the database by itself.
 */
export const assertNoNPlusOne = <A, E, R, E2 = never, R2 = never>(
  ofSize: (size: number) => Effect.Effect<A, E, R>,
  options: NPlusOneOptions<E2, R2> = {}
): Effect.Effect<void, E | E2, Exclude<R, QueryRun> | R2> => {
  const site = siteOf(assertNoNPlusOne)
  const [small, large] = checkedSizes(options.sizes)
  const at = Effect.fnUntraced(function* (size: number) {
    if (options.prepare !== undefined) yield* options.prepare(size)
    return (yield* statements(ofSize(size)))[0]
  })
  return mustRun(
    site,
    Effect.flatMap(Effect.all([at(small), at(large)]), ([before, after]) => {
      const fault =
        after.length === 0
          ? `No statement was sent at size ${large}, so there is nothing to check.`
          : after.length > before.length
            ? `N+1: ${count(before.length)} at size ${small}, and ${after.length} at size ${large}.${listed(after)}`
            : undefined
      return fault === undefined ? Effect.void : failTest(errorAt(site, "AssertionError", fault))
    })
  )
}
