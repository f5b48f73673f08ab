/**
 * The one file that reaches into `Arbitrary`. Its engine can wait for an Effect while it generates, and keeps a tree of
 * smaller values with each one, but offers no public way to make a generator that uses either.
 */
import { Arbitrary, Cause, Effect, Predicate, Random } from "effect"

interface Sample<A> {
  readonly _tag: "Generated"
  readonly value: A
  /** Gives the next smaller candidate each time that it is run. */
  readonly shrinks: Effect.Effect<Sample<A>, Cause.Done> | undefined
}

type Attempt<A> = Sample<A> | { readonly _tag: "Discarded" }

interface Engine<A> {
  readonly minCost: number
  readonly generate: (state: {
    readonly random: { readonly nextUint32: () => number }
  }) => Attempt<A> | Effect.Effect<Attempt<A>, never, unknown>
}

const engineOf = <A>(arbitrary: Arbitrary.Arbitrary<A>): Engine<A> => (arbitrary as unknown as { gen: Engine<A> }).gen

let prototype: object | undefined

const checkedPrototype = (): object => {
  const probe = Arbitrary.Constant(1)
  const engine: Partial<Engine<number>> | undefined = engineOf(probe)
  const sample = engine?.generate?.({ random: { nextUint32: () => 0 } })
  if (engine?.minCost === 0 && Predicate.isTagged(sample, "Generated") && "shrinks" in sample && sample.value === 1)
    return Object.getPrototypeOf(probe)
  throw new Error("This generator relies on the Arbitrary of effect 4.2, and that of the installed version differs.")
}

const make = <A>(gen: Engine<A>): Arbitrary.Arbitrary<A> =>
  Object.create((prototype ??= checkedPrototype()), { gen: { value: gen } })

/** Runs the effect for each value, with the services of whoever samples it, and a `Random` that follows their seed. */
export const fromEffect = <A>(effect: Effect.Effect<A, never, unknown>): Arbitrary.Arbitrary<A> =>
  make({
    minCost: 0,
    generate: ({ random }) =>
      Effect.map(Random.withSeed(effect, `${random.nextUint32()} ${random.nextUint32()}`), (value): Sample<A> => ({
        _tag: "Generated",
        value,
        shrinks: undefined
      }))
  })

const unfold = <A>(value: A, shrink: (value: A) => Iterable<A>): Sample<A> => {
  let candidates: Iterator<A> | undefined
  const shrinks = Effect.suspend(() => {
    const next = (candidates ??= shrink(value)[Symbol.iterator]()).next()
    return next.done ? Cause.done() : Effect.succeed(unfold(next.value, shrink))
  })
  return { _tag: "Generated", value, shrinks }
}

/** The same values, whose smaller candidates are those of `shrink` alone. */
export const reshrink = <A>(
  self: Arbitrary.Arbitrary<A>,
  shrink: (value: A) => Iterable<A>
): Arbitrary.Arbitrary<A> => {
  const engine = engineOf(self)
  const replace = (attempt: Attempt<A>): Attempt<A> =>
    attempt._tag === "Generated" ? unfold(attempt.value, shrink) : attempt
  return make({
    minCost: engine.minCost,
    generate: (state) => {
      const attempt = engine.generate(state)
      return Effect.isEffect(attempt) ? Effect.map(attempt, replace) : replace(attempt)
    }
  })
}
