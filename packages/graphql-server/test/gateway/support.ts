import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { NodeListener } from "@sycorax/graphql-server/node"
import { composeServices } from "@theguild/federation-composition"
import { Cause, Effect, Exit, Layer, Logger, Scope } from "effect"
import { FetchHttpClient } from "effect/http"
import { parse } from "graphql"
import { once } from "node:events"
import { createServer } from "node:http"
import { onTestFinished } from "vitest"

export const logs = []
const logger = Logger.make(({ message, cause }) => void logs.push(`${message} ${Cause.pretty(cause)}`))

/** Runs an Effect with an HTTP client. What it acquires lasts to the end of the test. */
export const run = (effect, options?) => {
  const scope = Scope.makeUnsafe()
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  const services = Layer.merge(FetchHttpClient.layer, Logger.layer([logger]))
  return Effect.runPromise(Effect.provide(Scope.provide(effect, scope), services), options)
}

/** Serves an API on a loopback port. `requests` has what it was sent, and `handler` may be replaced. */
export const serve = async (api, options?, serverOptions?) => {
  const requests = []
  const record = { request: (request, next) => (requests.push(request), next(request)) }
  const wrappers = [record, ...(options?.wrappers ?? [])]
  const listener = await run(NodeListener.make(Api.interpreter(api, { ...options, wrappers }), serverOptions))
  const server = createServer((request, response) => served.handler(request, response))
  await once(server.on("upgrade", listener.upgrade).listen(0, "127.0.0.1"), "listening")
  const stop = () => (server.close(), server.closeAllConnections())
  onTestFinished(stop)
  const served = { url: `http://127.0.0.1:${server.address().port}/graphql`, requests, handler: listener.request, stop }
  return served
}

/** Serves each API as a subgraph, and composes them. */
export const compose = async (apis, options?) => {
  const servers = {}
  const services = []
  for (const [name, api] of Object.entries(apis)) {
    const subgraph = Federation.subgraph(api)
    servers[name] = await serve(subgraph, options)
    services.push({ name, url: servers[name].url, typeDefs: parse(await run(Api.render(subgraph))) })
  }
  const { supergraphSdl, errors } = composeServices(services)
  if (errors) throw new AggregateError(errors, errors.map(({ message }) => message).join("\n"))
  return { sdl: supergraphSdl, ...servers }
}

export const plain = (value) => JSON.parse(JSON.stringify(value))

/** A function that asks the API, and gives the response as JSON without locations. */
export const asker = async (api, options?) => {
  const interpreter = await run(Api.interpreter(api, options))
  const ask = async (query, request = {}, provide = (effect) => effect) => {
    const { data, errors } = plain(await run(provide(interpreter.execute({ query, ...request }))))
    return errors
      ? { data, errors: errors.map(({ message, path, extensions }) => ({ message, path, extensions })) }
      : { data }
  }
  return Object.assign(ask, { interpreter })
}

export const faultsOf = async (api) => (await run(Effect.flip(Api.interpreter(api)))).message

/**
 * The nulls that errors have left, each with the error that is right at it. Which of the errors beneath a null that has
 * spread are reported depends on the order of execution, and so is only checked to be one at least.
 */
export const firstErrors = ({ data, errors = [] }) => {
  const found = errors.map(({ path, extensions }) => {
    let [value, depth] = [data, 0]
    while (value !== null && depth < path.length) value = value[path[depth++]]
    return depth === path.length ? `${path.join(".")} ${extensions.code}` : `beneath ${path.slice(0, depth).join(".")}`
  })
  return [...new Set(found)].toSorted()
}
