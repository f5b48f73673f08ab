/** Sends to a store and listens to it, over connections that may fail or just go silent. */
import { Cause, Data, Deferred, Duration, Effect, Exit, Fiber, type Scope } from "effect"

/** An event was not published, or the store could not be reached at the start. */
export class TopicError extends Data.TaggedError("TopicError")<{
  readonly reason: "Invalid" | "TooLarge" | "Unavailable"
  readonly message: string
  readonly cause?: unknown
}> {}

/** A store that sends text to every process that listens. */
export interface Link {
  readonly name: string
  readonly maxBytes: number
  readonly send: (channel: string, text: string) => Effect.Effect<unknown, unknown>
  /** Is told that a `send` has had no answer in time. */
  readonly onOverdue?: Effect.Effect<void>
  /** Gives the Effect that takes the next message, and fails when the connection is lost. */
  readonly listen: (channel: string) => Effect.Effect<Effect.Effect<string, unknown>, unknown, Scope.Scope>
}

/** A link's channel, in use for as long as the scope. */
export interface Line {
  readonly link: Link
  readonly channel: string
  readonly timeout: Duration.Duration
  readonly heartbeat: Duration.Duration
  readonly scope: Scope.Scope
}

/** It has the form of an event, so that a replica which knows nothing of probes passes it over in silence. */
const probe = JSON.stringify(["sycorax/probe", null, null])

const unavailable = (link: Link, cause: unknown): TopicError =>
  new TopicError({ reason: "Unavailable", message: `${link.name} cannot be reached for topics.`, cause })

/**
 * Waits for the store no longer than the timeout, after which the text has `grace` more to get through. It is sent by
 * a fiber of its own, because a driver takes seconds to give up a statement on a silent connection.
 */
export const send = Effect.fnUntraced(function* (
  { channel, link, scope, timeout }: Line,
  text: string,
  grace: Duration.Duration = Duration.zero
): Effect.fn.Return<void, TopicError> {
  const sending = yield* Effect.forkIn(Effect.timeout(link.send(channel, text), Duration.sum(timeout, grace)), scope, {
    startImmediately: true
  })
  yield* Fiber.await(sending).pipe(
    Effect.flatMap((exit) => (Exit.hasInterrupts(exit) ? Effect.fail(new Error("The broker has closed.")) : exit)),
    Effect.timeout(timeout),
    Effect.tapError((error) => (Cause.isTimeoutError(error) && link.onOverdue) || Effect.void),
    Effect.mapError((cause) => unavailable(link, cause))
  )
})

/** Fails when the store has taken a probe and still nothing is heard. A probe that was not sent proves nothing. */
const watchForSilence = Effect.fnUntraced(function* (line: Line, heard: () => number) {
  while (true) {
    const before = heard()
    yield* Effect.sleep(line.heartbeat)
    while (heard() === before && !(yield* Effect.isSuccess(send(line, probe)))) yield* Effect.sleep("1 second")
    if (heard() === before) yield* Effect.sleep(line.timeout)
    if (heard() === before) return yield* Effect.fail(new Error("The connection that listens has gone silent."))
  }
})

/** Listens until the scope ends, and connects again whenever that fails. It returns once it is first listening. */
export const keepListening = Effect.fnUntraced(function* (line: Line, receive: (text: string) => Effect.Effect<void>) {
  const { channel, link } = line
  const first = yield* Deferred.make<void, TopicError>()
  let failures = 0
  let heard = 0
  const listen = Effect.gen(function* () {
    const take = yield* Effect.timeout(link.listen(channel), Duration.sum(line.heartbeat, line.timeout))
    yield* Deferred.succeed(first, undefined)
    const next = Effect.flatMap(take, (text) => {
      failures = 0
      heard++
      return text === probe ? Effect.void : receive(text)
    })
    yield* Effect.raceFirst(
      Effect.forever(next, { disableYield: true }),
      watchForSilence(line, () => heard)
    )
  })
  const recover = Effect.fnUntraced(function* (cause: Cause.Cause<unknown>) {
    yield* Deferred.fail(first, unavailable(link, Cause.squash(cause)))
    if (failures === 0) yield* Effect.logWarning(`Topics lost ${link.name}. Events are missed until it is back.`, cause)
    yield* Effect.sleep(Math.min(100 * 2 ** failures++, 1000))
  })
  yield* Effect.forkIn(Effect.forever(Effect.catchCause(Effect.scoped(listen), recover)), line.scope)
  yield* Deferred.await(first)
})
