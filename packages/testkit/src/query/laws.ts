import { type DataSource, Query } from "@sycorax/effect-query"
import { Arbitrary, Cause, Effect, Equivalence, Exit, Option, Result } from "effect"
import { areEqual } from "../assertions/equality.ts"
import { show } from "../internal/site.ts"
import { type Law, law, type Laws, toLaws, unequal } from "../properties/law.ts"

/**
 * The answer to a key depends neither on the other keys of its batch nor on their order. Typed errors count as answers,
 * and a defect breaks the laws. Values are compared as by `Assertion.equalTo`, unless `equals` is given.
 */
export const dataSourceLaws = <K, A, E, R>(
  source: DataSource.DataSource<K, A, E, R>,
  equals: Equivalence.Equivalence<A> = areEqual
): Laws<K, R> => {
  type Answer = Result.Result<Option.Option<A>, E>
  const same = Result.makeEquivalence(Option.makeEquivalence(equals), Equivalence.make<E>(areEqual))
  const describe = Result.match({
    onSuccess: Option.match({ onNone: () => "no result", onSome: show }),
    onFailure: (error: E) => `the error ${show(error)}`
  })
  const answer = (key: K): Query.Query<Answer, never, R> =>
    Query.catchCause(Query.map(source.find(key), Result.succeed), (cause) =>
      Result.match(Cause.findError(cause), {
        onSuccess: (error): Exit.Exit<Answer> => Exit.succeed(Result.fail(error)),
        onFailure: (defects): Exit.Exit<Answer> => Exit.failCause(defects)
      })
    )
  const together = (keys: ReadonlyArray<K>): Effect.Effect<ReadonlyArray<Answer>, never, R> =>
    Query.run(Query.uncached(Query.forEach(keys, answer)))

  const agrees = (name: string, how: string, otherwise: typeof together): Law =>
    law<K>(
      `${source.name}: ${name}`,
      (key) => Arbitrary.array(key, { minLength: 1 }),
      function* (keys, site) {
        const batched = yield* together(keys)
        const others = yield* otherwise(keys)
        const at = batched.findIndex((found, index) => !same(found, others[index]))
        if (at === -1) return
        const message = `The key ${show(keys[at])} gets ${describe(batched[at])} in this batch, but ${describe(others[at])} ${how}.`
        yield* unequal(site, Result.merge(batched[at]), Result.merge(others[at]), message)
      }
    )

  return toLaws([
    agrees("an answer does not depend on its batch", "alone", (keys) =>
      Effect.forEach(keys, (key) => Effect.map(together([key]), ([found]) => found))
    ),
    agrees("an answer does not depend on the order of the keys", "in the reverse order", (keys) =>
      Effect.map(together(keys.toReversed()), (answers) => answers.toReversed())
    )
  ])
}
