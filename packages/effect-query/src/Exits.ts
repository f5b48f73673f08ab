/** Ways to combine `Exit` values that keep the cause of every failure. */
import * as Cause from "effect/Cause"
import * as Exit from "effect/Exit"
import * as Function from "effect/Function"
import * as Predicate from "effect/Predicate"

type AnyExit = Exit.Exit<unknown, unknown>
type Success<T> = T extends Exit.Success<infer A, unknown> ? A : never
type Failure<T> = T extends Exit.Failure<unknown, infer E> ? E : never
type Members<T> = T extends Iterable<infer Member> ? Member : T[keyof T]
type Values<T> = T extends ReadonlyArray<unknown> | Readonly<Record<string, AnyExit>>
  ? { -readonly [K in keyof T]: Success<T[K]> }
  : Array<Success<Members<T>>>

/** The values of a tuple, a record or an iterable of exits in the same shape, or else all their reasons, in order. */
export const all = <const T extends Iterable<AnyExit> | Readonly<Record<string, AnyExit>>>(
  exits: T
): Exit.Exit<Values<T>, Failure<Members<T>>> => {
  const members: ReadonlyArray<AnyExit> = Predicate.isIterable(exits)
    ? Array.from(exits as Iterable<AnyExit>)
    : Object.values(exits)
  const failures = members.filter(Exit.isFailure)
  if (failures.length > 0)
    return Exit.failCause(Cause.fromReasons(failures.flatMap(({ cause }) => cause.reasons))) as never
  const values = members.filter(Exit.isSuccess).map(({ value }) => value)
  return Exit.succeed(
    Predicate.isIterable(exits) ? values : Object.fromEntries(Object.keys(exits).map((key, i) => [key, values[i]]))
  ) as never
}

/** Both values, or else the reasons of the first and then those of the second: two events in sequence. */
export const zip: {
  <B, E2>(that: Exit.Exit<B, E2>): <A, E>(self: Exit.Exit<A, E>) => Exit.Exit<[A, B], E | E2>
  <A, E, B, E2>(self: Exit.Exit<A, E>, that: Exit.Exit<B, E2>): Exit.Exit<[A, B], E | E2>
} = Function.dual(2, (self: AnyExit, that: AnyExit) => all([self, that]))

/** As `zip`, for concurrent work, where both may report one event: a reason that they share is kept once. */
export const zipPar: typeof zip = Function.dual(2, (self: AnyExit, that: AnyExit) =>
  Exit.isFailure(self) && Exit.isFailure(that)
    ? Exit.failCause(Cause.fromReasons([...new Set([...self.cause.reasons, ...that.cause.reasons])]))
    : all([self, that])
)
