import { Context, Effect, Scope } from "effect"
import { share } from "../internal/tree.ts"
import { perTest, type TestAspect } from "./core.ts"

type Hook<E, R> = Effect.Effect<unknown, E, R>

/** A scoped `before` is released with the test, or with the suite. */
type Hooked<E, R> = TestAspect<E, Exclude<R, Scope.Scope>>

/** A release that fails is a defect, and so fails the test. */
const held = <A, E, R, R2>(
  acquire: Effect.Effect<A, E, R>,
  release: (value: A) => Hook<unknown, R2>
): Hook<E, R | R2 | Scope.Scope> =>
  Effect.acquireRelease(acquire, (value) => Effect.orDie(release(value)), { interruptible: true })

/** Runs an effect before each test. */
export const before = <E, R>(effect: Hook<E, R>): Hooked<E, R> =>
  perTest<E, Exclude<R, Scope.Scope>>((test) =>
    Effect.scopedWith((scope) => Effect.andThen(Scope.provide(effect, scope), test))
  )

/** Acquires something before each test, and releases it however the test ends. */
export const around = <A, E, R, R2>(
  acquire: Effect.Effect<A, E, R>,
  release: (value: A) => Hook<unknown, R2>
): Hooked<E, R | R2> => before(held(acquire, release)) as Hooked<E, R | R2>

/** Runs an effect after each test, however it ends. */
export const after = <R>(effect: Hook<unknown, R>): Hooked<never, R> => around(Effect.void, () => effect)

/** Runs an effect once, in real time, before the first test. */
export const beforeAll =
  <E, R>(effect: Hook<E, R>): Hooked<E, R> =>
  (self) =>
    share(self, Effect.as(effect, Context.empty()))

/** Acquires something before the first test, and releases it after the last. */
export const aroundAll = <A, E, R, R2>(
  acquire: Effect.Effect<A, E, R>,
  release: (value: A) => Hook<unknown, R2>
): Hooked<E, R | R2> => beforeAll(held(acquire, release)) as Hooked<E, R | R2>

/** Runs an effect once, after the last test. */
export const afterAll = <R>(effect: Hook<unknown, R>): Hooked<never, R> => aroundAll(Effect.void, () => effect)
