import { Effect, Function, Pipeable, Predicate } from "effect"
import { expectUse, markUsed } from "../internal/ledger.ts"
import { type Difference, show, siteOf } from "../internal/site.ts"

/** The part of an assertion that failed. */
export interface Mismatch {
  /** The way from the whole value to that part, such as `.books[1].title`. */
  readonly path: string
  readonly actual: unknown
  /** What it should have done, such as `be greater than 3`. */
  readonly expected: string
  readonly difference?: Difference | undefined
}

const TypeId = "~@sycorax/testkit/Assertion"

/** A claim about an `A`, whose check needs the services `R`. */
export interface Assertion<in A, out R = never> extends Pipeable.Pipeable {
  readonly [TypeId]: typeof TypeId
  /** Completes "Expected it to …". */
  readonly description: string
  /** Undefined if it holds. */
  readonly check: (actual: A) => Effect.Effect<Mismatch | undefined, never, R>
}

export const isAssertion = (value: unknown): value is Assertion<unknown, unknown> =>
  Predicate.hasProperty(value, TypeId)

/** A sentence about a mismatch. */
export const describe = ({ path, actual, expected }: Mismatch): string =>
  `Expected ${path === "" ? "the value" : `value${path}`} to ${expected}, but it was ${show(actual)}.`

/** `parts` are the assertions that this is made of, which count as used if this is. See Note [The ledger]. */
export const assertion = <A, R>(
  description: string,
  check: Assertion<A, R>["check"],
  parts: ReadonlyArray<object> = []
): Assertion<A, R> => {
  const run = (actual: A): Effect.Effect<Mismatch | undefined, never, R> => {
    markUsed(self)
    return Effect.suspend(() => check(actual))
  }
  const self: Assertion<A, R> = Object.assign(Object.create(Pipeable.Prototype), {
    [TypeId]: TypeId,
    description,
    check: run
  })
  parts.forEach(markUsed)
  expectUse(self, () => {
    // The frames of the constructor that called this are not the user's.
    const site = siteOf(assertion)
    return {
      get stack() {
        return site.stack?.replaceAll(/\n.*[\\/](?:src|dist)[\\/]assertions[\\/].*/g, "")
      }
    }
  })
  return self
}

export const mismatch = (actual: unknown, expected: string, difference?: Difference): Mismatch => ({
  path: "",
  actual,
  expected,
  difference
})

/** An assertion of your own, from an Effect. Its failure is a defect. */
export const makeEffect = <A, R = never>(
  description: string,
  holds: (actual: A) => Effect.Effect<boolean, unknown, R>
): Assertion<A, R> =>
  assertion(description, (actual) =>
    Effect.map(Effect.orDie(holds(actual)), (isTrue) => (isTrue ? undefined : mismatch(actual, description)))
  )

/** An assertion of your own, such as `make("be even", (n: number) => n % 2 === 0)`. */
export const make = <A>(description: string, holds: (actual: A) => boolean): Assertion<A> =>
  makeEffect(description, (actual) => Effect.succeed(holds(actual)))

/** Holds of every value. */
export const anything: Assertion<unknown> = make("be anything", () => true)

export const checkAt = <A, R>(
  path: string,
  actual: A,
  inner: Assertion<A, R>
): Effect.Effect<Mismatch | undefined, never, R> =>
  Effect.map(inner.check(actual), (found) => found && { ...found, path: path + found.path })

/** The first of some checks that finds a mismatch. */
export const firstMismatch = Effect.fnUntraced(function* <R>(
  checks: Iterable<Effect.Effect<Mismatch | undefined, never, R>>
) {
  for (const check of checks) {
    const found = yield* check
    if (found !== undefined) return found
  }
  return undefined
})

/** An assertion about something that is worked out from the value, under a name for messages. */
export const on = <A, B, R>(name: string, select: (actual: A) => B, inner: Assertion<B, R>): Assertion<A, R> =>
  assertion(`have its ${name} ${inner.description}`, (actual) => checkAt(`.${name}`, select(actual), inner), [inner])

/** An assertion of your own, from a type guard. `inner` is checked only if that holds, and has the narrower type. */
export const refine = <A, B extends A, R = never>(
  description: string,
  guard: (actual: A) => actual is B,
  inner?: Assertion<NoInfer<B>, R>
): Assertion<A, R> => {
  const whole = inner === undefined ? description : `${description} and ${inner.description}`
  return assertion<A, R>(
    whole,
    (actual) => (guard(actual) ? (inner ?? anything).check(actual) : Effect.succeed(mismatch(actual, whole))),
    inner && [inner]
  )
}

interface Combine {
  <B, R2>(that: Assertion<B, R2>): <A, R>(self: Assertion<A, R>) => Assertion<A & B, R | R2>
  <A, R, B, R2>(self: Assertion<A, R>, that: Assertion<B, R2>): Assertion<A & B, R | R2>
}

type Any = Assertion<unknown, unknown>

/** Both hold. A failure names the first that does not. */
export const and: Combine = Function.dual(2, (self: Any, that: Any) =>
  assertion(
    `(${self.description} and ${that.description})`,
    (actual) => firstMismatch([self.check(actual), that.check(actual)]),
    [self, that]
  )
)

/** At least one holds. */
export const or: Combine = Function.dual(2, (self: Any, that: Any) => {
  const description = `(${self.description} or ${that.description})`
  const check = Effect.fnUntraced(function* (actual: unknown) {
    return (yield* self.check(actual)) && (yield* that.check(actual)) && mismatch(actual, description)
  })
  return assertion(description, check, [self, that])
})

/** The assertion does not hold. */
export const not = <A, R>(self: Assertion<A, R>): Assertion<A, R> => {
  const description = `not ${self.description}`
  return assertion(
    description,
    (actual) => Effect.map(self.check(actual), (found) => (found ? undefined : mismatch(actual, description))),
    [self]
  )
}
