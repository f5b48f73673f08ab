/** Serves GraphQL on any Effect `Socket`. */
import { Context, Effect, Option, Tracer } from "effect"
import { type Headers, HttpTraceContext } from "effect/http"
import { Socket } from "effect/socket"
import { CloseCode } from "graphql-ws"
import type { Endpoint } from "../endpoint.ts"
import { Connection, type Handshake } from "./connection.ts"
import { spoken } from "./protocols.ts"

/** Puts work in the trace that `traceparent` names, unless the host's span for the handshake is in it already. */
const inCallersTrace = (work: Effect.Effect<void>, { headers }: Handshake): Effect.Effect<void> =>
  Effect.contextWith((context: Context.Context<never>) => {
    const caller = Option.getOrUndefined(HttpTraceContext.w3c(headers as Headers.Headers))
    const current = Context.getOrUndefined(context, Tracer.ParentSpan)
    return caller === undefined || caller.traceId === current?.traceId ? work : Effect.withParentSpan(work, caller)
  })

/** Serves a socket until either side closes it. By then all its operations have ended. */
export const serveSocket = (endpoint: Endpoint, socket: Socket.Socket, handshake: Handshake): Effect.Effect<void> =>
  Effect.gen(function* () {
    const reader = yield* socket.reader
    const writer = yield* socket.writer
    const { protocol } = handshake
    if (protocol !== undefined) {
      return yield* inCallersTrace(new Connection(endpoint, handshake, protocol, writer).run(reader), handshake)
    }
    const names = spoken(endpoint.options).map(({ name }) => name)
    const reason = `The subprotocol must be ${names.join(" or ")}.`
    yield* writer.write(new Socket.CloseEvent(CloseCode.SubprotocolNotAcceptable, reason))
  }).pipe(Effect.scoped, Effect.ignore)
