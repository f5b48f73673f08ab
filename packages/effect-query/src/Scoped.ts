/** Ways to manage a scoped resource that `Effect` and `Scope` lack. */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"

/** Acquires in a scope of its own within the present one. A failure releases at once what was acquired. */
const inOwnScope = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<[Scope.Closeable, A], E, R | Scope.Scope> =>
  Effect.flatMap(Effect.flatMap(Effect.scope, Scope.fork), (scope) =>
    Scope.provide(self, scope).pipe(
      Effect.onError((cause) => Scope.close(scope, Exit.failCause(cause))),
      Effect.map((resource): [Scope.Closeable, A] => [scope, resource])
    )
  )

/** Gives the resource with an Effect that releases it early. It is released once, by that or with the scope. */
export const withEarlyRelease = <A, E, R>(
  self: Effect.Effect<A, E, R>
): Effect.Effect<[release: Effect.Effect<void>, resource: A], E, R | Scope.Scope> =>
  Effect.map(inOwnScope(self), ([scope, resource]) => [Effect.suspend(() => Scope.close(scope, Exit.void)), resource])

/** As `withEarlyRelease`, but the release takes the `Exit` that the finalizers see, as when a failure must roll back. */
export const withEarlyReleaseExit = <A, E, R>(
  self: Effect.Effect<A, E, R>
): Effect.Effect<
  [release: (exit: Exit.Exit<unknown, unknown>) => Effect.Effect<void>, resource: A],
  E,
  R | Scope.Scope
> =>
  Effect.map(inOwnScope(self), ([scope, resource]) => [
    (exit) => Effect.suspend(() => Scope.close(scope, exit)),
    resource
  ])

/**
 * Acquires now, and gives an Effect that hands the resource to the scope of whoever runs it. The resource is released
 * when that scope closes, or with the present one if that is sooner. Taking it after that is a defect.
 */
export const preallocate = <A, E, R>(
  self: Effect.Effect<A, E, R>
): Effect.Effect<Effect.Effect<A, never, Scope.Scope>, E, R | Scope.Scope> =>
  Effect.map(inOwnScope(self), ([scope, resource]) =>
    whileOpen(
      scope,
      Effect.as(
        Effect.addFinalizer((exit) => Scope.close(scope, exit)),
        resource
      )
    )
  )

/**
 * Gives an Effect that acquires the resource on first use and then shares it. Unlike with `Effect.cached`, the
 * resource lives as long as the present scope, and not its first user's. After a failure the next use tries again.
 */
export const memoize = <A, E, R>(
  self: Effect.Effect<A, E, R>
): Effect.Effect<Effect.Effect<A, E>, never, R | Scope.Scope> =>
  Effect.flatMap(Effect.context<R | Scope.Scope>(), (context) =>
    Effect.map(Effect.scope, (scope) => {
      const lock = Semaphore.makeUnsafe(1)
      let acquired: Effect.Effect<A> | undefined
      const acquire = Effect.provideContext(inOwnScope(self), context)
      const once = Effect.suspend(
        () => acquired ?? Effect.flatMap(acquire, ([, resource]) => (acquired = Effect.succeed(resource)))
      )
      return lock.withPermit(whileOpen(scope, once))
    })
  )

const whileOpen = <A, E, R>(scope: Scope.Scope, use: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.suspend(() =>
    scope.state._tag === "Closed" ? Effect.die(new Error("The resource was used after its scope had closed.")) : use
  )
