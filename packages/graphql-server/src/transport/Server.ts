/** Serves an interpreter through Effect's `HttpRouter`. */
import { type Context, Effect, Exit, type Layer, Scope } from "effect"
import { HttpRouter } from "effect/http"
import { abandonable, awaitBriefly } from "../internal/abandon.ts"
import type { Interpreter } from "../interpreter/Interpreter.ts"
import { type Endpoint, makeEndpoint } from "./endpoint.ts"
import { handleHttp } from "./http/handler.ts"
import { Outgoing, requestContext } from "./http/outgoing.ts"
import type { NodeServer } from "./nodeObjects.ts"
import type { ServerOptions } from "./options.ts"
import { connectionOf, type Request, type Response, toHttpRequest, toResponse } from "./router/exchange.ts"
import { upgrade } from "./router/upgrade.ts"

export { setCookie, setHeader } from "./http/outgoing.ts"
export type { Client } from "./client.ts"
export type { Closure, SocketControl } from "./socket/control.ts"
export type { Disconnection, SocketClient } from "./socket/options.ts"
export type { TransportLimits as Limits } from "./options.ts"

/** The settings of {@link layer}. */
export interface Options<Provided = never, R = never, RHooks = never> extends ServerOptions<Provided, R, RHooks> {
  /** The default is `/graphql`. */
  readonly path?: HttpRouter.PathInput | undefined
}

/**
 * Runs a request's work with a scope and a fiber of its own, because Effect's server does not stop before a route and
 * its scope have ended; see Note [Work that will not end].
 */
const detached = <A>(
  work: Effect.Effect<A, never, Scope.Scope>,
  outgoing?: Outgoing
): Effect.Effect<A, never, Scope.Scope> => {
  const scope = Scope.makeUnsafe()
  const closeScope = Effect.addFinalizer((exit) => {
    const finalizers = Scope.closeUnsafe(scope, exit)
    if (finalizers === undefined) return Exit.void
    return Effect.flatMap(Effect.forkDetach(finalizers, { startImmediately: true }), (closing) =>
      awaitBriefly([closing])
    )
  })
  const provided = Effect.updateContext(work, (context: Context.Context<never>) =>
    requestContext(context, scope, outgoing)
  )
  return Effect.andThen(closeScope, abandonable(provided))
}

/**
 * Effect's Node server waits for open requests before it releases any layer, and tells no one that it is waiting. So
 * the only sign that streams should end is that it has stopped listening.
 */
const watchShutdown = Effect.fnUntraced(function* ({ closing }: Endpoint) {
  const servers = new Set<NodeServer>()
  let timer: ReturnType<typeof setInterval> | undefined
  const check = (): void => {
    for (const server of servers) {
      if (server.listening) continue
      closing.openUnsafe()
      server.closeIdleConnections?.()
    }
  }
  yield* Effect.addFinalizer(() =>
    Effect.andThen(
      Effect.sync(() => clearInterval(timer)),
      closing.open
    )
  )
  return (request: Request): void => {
    const server = connectionOf(request)?.server
    if (!server?.listening) return
    servers.add(server)
    timer ??= setInterval(check, 50)
  }
})

/**
 * Adds the routes of an interpreter, or of an Effect that builds one: HTTP, SSE and WebSocket on one path. As with any
 * route, services that `services` does not give come from middleware, or from a layer provided to `HttpRouter.serve`.
 *
 * ```ts
 * HttpRouter.serve(Server.layer(Api.interpreter(api))).pipe(Layer.provide([Db.layer, NodeServer]))
 * ```
 */
export const layer = <R, E = never, RBuild = never, Provided = never, RServices = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: Options<Provided, RServices, Provided | RServices> = {}
): Layer.Layer<
  never,
  E,
  | HttpRouter.HttpRouter
  | Exclude<RBuild, Scope.Scope>
  | HttpRouter.Request.From<"Requires", Exclude<Exclude<R, Provided> | RServices, HttpRouter.Provided>>
> =>
  HttpRouter.use(
    Effect.fnUntraced(function* (router) {
      const endpoint = yield* makeEndpoint(interpreter, options)
      const watch = yield* watchShutdown(endpoint)
      const route = (request: Request): Effect.Effect<Response, never, Scope.Scope> => {
        watch(request)
        if (request.method === "GET" && request.headers.upgrade?.toLowerCase() === "websocket") {
          return detached(upgrade(endpoint, request))
        }
        const outgoing = new Outgoing()
        return detached(Effect.map(handleHttp(endpoint, toHttpRequest(request), outgoing), toResponse), outgoing)
      }
      yield* router.add("*", options.path ?? "/graphql", route)
    })
  )
