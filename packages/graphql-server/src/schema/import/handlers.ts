/**
 * The handlers that `HttpApiBuilder.group` was given, and the services that it gave them. Effect 4.2 offers them only
 * behind its router, which is the wrong way in for a caller that knows its endpoint. This is the one file that reaches
 * past that.
 */
import { Context, Effect, Scheduler } from "effect"
import { HttpClientRequest, type HttpRouter, HttpServerRequest } from "effect/http"
import type { HttpApiGroup } from "effect/http-api"

export interface Handler {
  readonly route: HttpRouter.Route<unknown, unknown>
  readonly handle: (request: object) => Effect.Effect<unknown, unknown>
  readonly isRaw: boolean
  readonly uninterruptible: boolean
  /** Those of the group's layer, with its middleware. */
  readonly services: Context.Context<never>
}

interface GroupService {
  readonly routes?: ReadonlyArray<Handler["route"]>
  readonly handlers?: ReadonlyMap<
    string,
    Pick<Handler, "isRaw" | "uninterruptible"> & { readonly handler: Handler["handle"] }
  >
}

const unknownLayout = (): Error =>
  new Error(
    "Api.fromHttpApi cannot find the handlers of an HttpApi under this version of Effect. It is made for effect 4.2."
  )

/** A route begins by providing its services. It is run that far, on a fiber whose scheduler then never resumes it. */
const servicesOf = (route: Handler["route"]): Context.Context<never> => {
  const scheduler: Scheduler.Scheduler = {
    executionMode: "async",
    shouldYield: (fiber) => fiber.context !== own,
    makeDispatcher: () => ({ scheduleTask: () => {}, flush: () => {} })
  }
  const request = HttpServerRequest.fromClientRequest(HttpClientRequest.get("/"))
  const own: Context.Context<never> = Context.make(Scheduler.Scheduler, scheduler).pipe(
    Context.add(HttpServerRequest.HttpServerRequest, request)
  )
  const fiber = Effect.runForkWith(own)(route.handler as Effect.Effect<unknown>)
  if (fiber.pollUnsafe() !== undefined) throw unknownLayout()
  return Context.omit(Scheduler.Scheduler, HttpServerRequest.HttpServerRequest)(fiber.context)
}

/** By the identifiers of their endpoints. */
export const handlersOf = (context: Context.Context<never>, group: HttpApiGroup.Top): ReadonlyMap<string, Handler> => {
  const service = context.mapUnsafe.get(group.key) as GroupService | undefined
  if (service === undefined) {
    throw new Error(
      `The group "${group.identifier}" has no handlers. Provide the layer of HttpApiBuilder.group for it.`
    )
  }
  const { routes, handlers } = service
  if (routes === undefined || handlers?.size !== routes.length) throw unknownLayout()
  return new Map(
    Array.from(handlers, ([identifier, { handler, isRaw, uninterruptible }], i) => [
      identifier,
      { route: routes[i], handle: handler, isRaw, uninterruptible, services: servicesOf(routes[i]) }
    ])
  )
}
