/**
 * Note [Effectful generators]
 *
 * At run time an `Effectful` is an Arbitrary, so it is seeded and shrunk by the same engine. Its type is another, since
 * `Arbitrary`'s combinators would forget its errors and services. The engine has no error channel, so a failure crosses
 * it as a defect, and the search unwraps that.
 */
import { Arbitrary, Cause, Effect, Schema } from "effect"
import { show } from "../internal/site.ts"
import { fromEffect } from "./arbitraryInternals.ts"
import type { AnySource, Effectful } from "./types.ts"

export const toArbitrary = <A>(source: AnySource<A>): Arbitrary.Arbitrary<A> => {
  // Neither guard can tell that the values are those of `A`.
  if (Arbitrary.isArbitrary(source)) return source as Arbitrary.Arbitrary<A>
  if (Schema.isSchema(source)) return Arbitrary.schema(source) as Arbitrary.Arbitrary<A>
  const found = Effect.isEffect(source) ? "an Effect. Pass it to Gen.fromEffect" : show(source)
  throw new TypeError(`Expected a Schema or a generator, but got ${found}.`)
}

/** The caller's signature says what the effects inside need, and how they fail. */
export const toEffectful = <A, E, R>(arbitrary: Arbitrary.Arbitrary<unknown>): Effectful<A, E, R> =>
  arbitrary as unknown as Effectful<A, E, R>

class GeneratorFailure {
  readonly cause: Cause.Cause<unknown>

  constructor(cause: Cause.Cause<unknown>) {
    this.cause = cause
  }
}

export const running = <A>(effect: Effect.Effect<A, unknown, unknown>): Arbitrary.Arbitrary<A> =>
  fromEffect(Effect.catchCause(effect, (cause) => Effect.die(new GeneratorFailure(cause))))

/** The cause as the generator's own effect gave it. */
export const unwrapFailure = (cause: Cause.Cause<unknown>): Cause.Cause<unknown> =>
  Cause.fromReasons(
    cause.reasons.flatMap((reason) =>
      Cause.isDieReason(reason) && reason.defect instanceof GeneratorFailure ? reason.defect.cause.reasons : [reason]
    )
  )
