import { Deferred, Effect, type Scope, Stream } from "effect"
import type { Interpreter } from "../interpreter/Interpreter.ts"

/**
 * An interpreter that is made anew from each element of a Stream, such as each version of a supergraph. A request or a
 * subscription ends on the interpreter that it began on. If the first cannot be made, this fails; any later failure is
 * logged, and the last good interpreter stays.
 */
export const reloading = <A, E, R, E2, R2, R3>(
  versions: Stream.Stream<A, E, R>,
  make: (version: A) => Effect.Effect<Interpreter<R3>, E2, R2>
): Effect.Effect<Interpreter<R3>, E | E2, R | R2 | Scope.Scope> =>
  Effect.gen(function* () {
    const started = yield* Deferred.make<void, E | E2>()
    let current: Interpreter<R3> | undefined
    const take = (version: A): Effect.Effect<void, E2, R2> =>
      Effect.suspend(() => make(version)).pipe(
        Effect.flatMap((made) => ((current = made), Deferred.succeed(started, undefined))),
        Effect.catchCause((cause) =>
          current
            ? Effect.logError("A new version was refused, and the last good one stays.", cause)
            : Effect.failCause(cause)
        )
      )
    yield* Stream.runForEach(Stream.changes(versions), take).pipe(
      Effect.andThen(Deferred.die(started, new Error("The Stream of Gateway.reloading ended without an element."))),
      Effect.catchCause((cause) =>
        current
          ? Effect.logError("The Stream of versions failed, and no more will come.", cause)
          : Deferred.failCause(started, cause)
      ),
      Effect.forkScoped
    )
    yield* Deferred.await(started)
    return {
      get schema() {
        return current!.schema
      },
      execute: (request) => Effect.suspend(() => current!.execute(request)),
      subscribe: (request) => Stream.suspend(() => current!.subscribe(request)),
      respond: (request, delivery) => Effect.suspend(() => current!.respond(request, delivery)),
      check: (query) => Effect.suspend(() => current!.check(query))
    }
  })
