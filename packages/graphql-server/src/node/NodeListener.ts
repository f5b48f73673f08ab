/** Serves an interpreter straight from `node:http`, which is the fastest way. */
import { Cause, Context, Data, Duration, Effect, Exit, Fiber, Layer, Option, Scope, Tracer } from "effect"
import { type Headers, HttpTraceContext } from "effect/http"
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http"
import type { AddressInfo } from "node:net"
import type { Duplex } from "node:stream"
import { interruptBriefly } from "../internal/abandon.ts"
import type { Interpreter } from "../interpreter/Interpreter.ts"
import { checkOrigin } from "../transport/crossSite.ts"
import { badRequest, makeEndpoint } from "../transport/endpoint.ts"
import type { HttpReply } from "../transport/http/exchange.ts"
import { handleHttp, refuse } from "../transport/http/handler.ts"
import { Outgoing, requestContext } from "../transport/http/outgoing.ts"
import type { ServerOptions } from "../transport/options.ts"
import { type Cors, makeCors, socketOrigins } from "./cors.ts"
import { NodeRequest, write } from "./exchange.ts"
import { socketAcceptor } from "./webSockets.ts"

export type { Cors } from "./cors.ts"

/** The settings of {@link make}. */
export interface Options<Provided = never, R = never, RHooks = never> extends ServerOptions<Provided, R, RHooks> {
  /** How long running requests have to finish when the scope ends. The default is 10 seconds. */
  readonly shutdownTimeout?: Duration.Input | undefined
  /** Lets other sites' pages call the server. By default none can. */
  readonly cors?: Cors | undefined
}

/** Handlers for the events `request` and `upgrade` of a Node server. They answer whatever the path is. */
export interface Listener {
  readonly request: (request: IncomingMessage, response: ServerResponse) => void
  readonly upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void
}

/** The services that must come from outside: all that `services` does not give. */
export type Needs<R, Provided, RServices> = Exclude<Exclude<R, Provided> | RServices, Scope.Scope>

const refuseUpgrade = (socket: Duplex, { status, headers, body }: HttpReply): void => {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: ${headers["content-type"]}`
  socket.on("error", () => {}).end(`${head}\r\n\r\n${body}`, () => socket.destroy())
}

const inCallersTrace = ({ headers }: IncomingMessage, context: Context.Context<never>): Context.Context<never> => {
  if (headers.traceparent === undefined) return context
  const caller = HttpTraceContext.w3c(headers as Headers.Headers)
  return Option.isSome(caller) ? Context.add(context, Tracer.ParentSpan, caller.value) : context
}

/**
 * Makes handlers for a server of your own. When the scope ends, subscriptions end at once, and other requests are
 * interrupted if they outlast `shutdownTimeout`.
 */
export const make = <R, E = never, RBuild = never, Provided = never, RServices = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: Options<Provided, RServices, Provided | RServices> = {}
): Effect.Effect<Listener, E, RBuild | Needs<R, Provided, RServices> | Scope.Scope> =>
  Effect.gen(function* () {
    const endpoint = yield* makeEndpoint(interpreter, options)
    const context = yield* Effect.context()
    const fork = Effect.runForkWith(context)
    const accept = socketAcceptor(endpoint)
    const cors = options.cors && makeCors(options.cors)
    const allowedOrigins = socketOrigins(options.cors, options.allowedOrigins)
    const running = new Map<Fiber.Fiber<unknown>, { destroy(): unknown }>()
    let isClosing = false

    const watch = (fiber: Fiber.Fiber<unknown>, connection: { destroy(): unknown }): void => {
      running.set(fiber, connection)
      fiber.addObserver((exit) => {
        running.delete(fiber)
        if (Exit.isSuccess(exit)) return
        connection.destroy()
        if (Cause.hasDies(exit.cause)) fork(Effect.logError("A response could not be sent.", exit.cause))
      })
    }

    yield* Effect.addFinalizer(() =>
      Effect.suspend(() => {
        isClosing = true
        endpoint.closing.openUnsafe()
        return Effect.interruptible(Fiber.awaitAll([...running.keys()]))
      }).pipe(
        Effect.timeoutOption(options.shutdownTimeout ?? "10 seconds"),
        Effect.andThen(() => interruptBriefly([...running.keys()])),
        Effect.andThen(Effect.sync(() => running.forEach((connection) => connection.destroy())))
      )
    )

    const stopping = (): HttpReply => refuse(badRequest("The server is stopping.", 503))

    const answer = (request: IncomingMessage, response: ServerResponse): void => {
      // The client may have left while earlier middleware was busy, and then no event will say so.
      if (response.destroyed || request.socket.destroyed || cors?.(request, response)) return
      if (isClosing) return void write(response, stopping())
      const scope = Scope.makeUnsafe()
      const outgoing = new Outgoing()
      const work = Effect.onExitPrimitive(
        Effect.flatMap(handleHttp(endpoint, new NodeRequest(request), outgoing), (reply) => write(response, reply)),
        (exit) => Scope.closeUnsafe(scope, exit)
      )
      const fiber = Effect.runForkWith(requestContext(inCallersTrace(request, context), scope, outgoing))(work)
      if (fiber.pollUnsafe()?._tag === "Success") return
      watch(fiber, response)
      response.on("close", () => response.writableEnded || fiber.interruptUnsafe())
    }

    return {
      // By the next tick Node has parsed a body that came with its headers, so the fiber need not wait for it.
      request: (request, response) => process.nextTick(answer, request, response),
      upgrade: (message, connection, head) => {
        if (isClosing) return refuseUpgrade(connection, stopping())
        const refusal = checkOrigin(new NodeRequest(message).headers, allowedOrigins)
        if (refusal !== undefined) return refuseUpgrade(connection, refuse(refusal))
        accept(message, connection, head, (serving) => watch(fork(serving), connection))
      }
    }
  })

/** The settings of {@link serve}. */
export interface ServeOptions<Provided = never, R = never, RHooks = never> extends Options<Provided, R, RHooks> {
  /** 0 takes a free one. */
  readonly port: number
  /** The default is `127.0.0.1`. A container needs `0.0.0.0`. */
  readonly host?: string | undefined
  /** The default is `/graphql`. */
  readonly path?: string | undefined
  /**
   * How long an idle connection stays open. It must outlast the idle time of a load balancer in front, or that will now
   * and then use a connection just as it closes. The default is 75 seconds.
   */
  readonly keepAliveTimeout?: Duration.Input | undefined
  /** Answers the requests for other paths. The default is a 404. */
  readonly fallback?: Listener["request"] | undefined
}

/** The server could not listen, as when its port is taken. */
export class ListenError extends Data.TaggedError("ListenError")<{
  readonly message: string
  readonly cause: unknown
}> {}

/** Some clients offer to upgrade an ordinary request to HTTP/2, and expect an ordinary answer. */
const isWebSocket = ({ headers }: IncomingMessage): boolean => headers.upgrade?.toLowerCase() === "websocket"

/** Starts a server, which runs until the scope ends. */
export const serve = <R, E = never, RBuild = never, Provided = never, RServices = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: ServeOptions<Provided, RServices, Provided | RServices>
): Effect.Effect<AddressInfo, E | ListenError, RBuild | Needs<R, Provided, RServices> | Scope.Scope> =>
  Effect.gen(function* () {
    const { port, host = "127.0.0.1", path = "/graphql" } = options
    const idle = Duration.toMillis(Duration.fromInputUnsafe(options.keepAliveTimeout ?? "75 seconds"))
    // To Node, 0 means for ever.
    const keepAliveTimeout = Number.isFinite(idle) ? Math.max(1, Math.ceil(idle)) : 0
    const notFound = (): HttpReply => refuse(badRequest(`GraphQL is served at ${path}.`, 404))
    const { fallback = (_, response) => void write(response, notFound()) } = options
    const isOurs = ({ url = "" }: IncomingMessage): boolean => url === path || url.startsWith(`${path}?`)

    // Finalizers run backwards: stop listening, let the listener drain, and then close what is left.
    const server = yield* Effect.acquireRelease(
      Effect.sync(() => createServer({ shouldUpgradeCallback: isWebSocket, keepAliveTimeout })),
      (made) => Effect.sync(() => made.closeAllConnections())
    )
    const listener = yield* make(interpreter, options)
    yield* Scope.addFinalizer(
      yield* Effect.scope,
      Effect.sync(() => server.close())
    )

    server.on("request", (request, response) => (isOurs(request) ? listener.request : fallback)(request, response))
    server.on("upgrade", (request, socket, head) =>
      isOurs(request) ? listener.upgrade(request, socket, head) : refuseUpgrade(socket, notFound())
    )
    return yield* Effect.callback<AddressInfo, ListenError>((resume) => {
      server.on("error", (cause) => resume(Effect.fail(new ListenError({ message: cause.message, cause }))))
      server.listen(port, host, () => resume(Effect.succeed(server.address() as AddressInfo)))
    })
  })

/** {@link serve} as a layer, for `Layer.launch`. It logs its address. */
export const layer = <R, E = never, RBuild = never, Provided = never, RServices = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: ServeOptions<Provided, RServices, Provided | RServices>
): Layer.Layer<never, E | ListenError, Exclude<RBuild | Needs<R, Provided, RServices>, Scope.Scope>> =>
  Layer.effectDiscard(
    Effect.flatMap(serve(interpreter, options), ({ address, port }) =>
      Effect.logInfo(`Listening on ${address}:${port}`)
    )
  )
