/** Closing a socket on purpose. */
import { Cause, DateTime, Deferred, Effect, type Scope } from "effect"
import { CloseCode } from "graphql-ws"

/** What a close frame says. A reason is cut to 123 bytes. */
export interface Closure {
  readonly code: number
  readonly reason: string
}

/** Closes one WebSocket and interrupts its operations. Each method returns at once. The default code is 4403. */
export interface SocketControl {
  readonly close: (closure?: Partial<Closure>) => Effect.Effect<void>
  /** A number is milliseconds since 1970. A time in the past closes the socket now. */
  readonly closeAt: (time: DateTime.DateTime.Input, closure?: Partial<Closure>) => Effect.Effect<void>
  /** Runs `signal` for as long as the socket is open. If it fails, that is logged and the code is 4500. */
  readonly closeWhen: <R>(
    signal: Effect.Effect<unknown, unknown, R>,
    closure?: Partial<Closure>
  ) => Effect.Effect<void, never, R>
}

const longestReason = 123

const encoder = new TextEncoder()

export const closure = (code: number, reason: string): Closure => {
  const { read } = encoder.encodeInto(reason, new Uint8Array(longestReason))
  return { code, reason: reason.slice(0, read) }
}

export const internalError = closure(CloseCode.InternalServerError, "Internal server error.")

/** The codes from 1004 to 1006 never appear in a frame (RFC 6455, 7.4.1). */
const canBeSent = (code: number): boolean =>
  Number.isInteger(code) &&
  ((code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999))

const checked = ({ code = CloseCode.Forbidden, reason = "Forbidden" }: Partial<Closure> = {}): Effect.Effect<Closure> =>
  canBeSent(code)
    ? Effect.succeed(closure(code, reason))
    : Effect.die(new RangeError(`A WebSocket cannot be closed with the code ${code}. Use one from 4000 to 4999.`))

/** The first closure that is asked for fails `asked`. Signals run in `scope`. */
export const makeControl = (asked: Deferred.Deferred<never, Closure>, scope: Scope.Scope): SocketControl => {
  const ask = (how: Closure): Effect.Effect<void> => Effect.asVoid(Deferred.fail(asked, how))
  // A socket must not outlive its token because the watch on that token broke.
  const onFailure = (cause: Cause.Cause<unknown>): Effect.Effect<void> =>
    Effect.andThen(
      Cause.hasInterruptsOnly(cause) ? Effect.void : Effect.logError("The signal to close a WebSocket failed.", cause),
      ask(internalError)
    )
  const close: SocketControl["close"] = (how) => Effect.flatMap(checked(how), ask)
  const closeWhen: SocketControl["closeWhen"] = (signal, how) =>
    Effect.flatMap(checked(how), (valid) =>
      Effect.matchCauseEffect(signal, { onSuccess: () => ask(valid), onFailure }).pipe(
        Effect.forkIn(scope, { startImmediately: true }),
        Effect.asVoid
      )
    )
  const closeAt: SocketControl["closeAt"] = (time, how) =>
    Effect.flatMap(DateTime.now, (now) => {
      const left = DateTime.toEpochMillis(DateTime.makeUnsafe(time)) - DateTime.toEpochMillis(now)
      return left > 0 ? closeWhen(Effect.sleep(left), how) : close(how)
    })
  return { close, closeAt, closeWhen }
}
