import { Api } from "@sycorax/graphql-server"
import { Cause, Effect, Logger, Stream } from "effect"

export const secret = "s3cret"

/** An interpreter whose `send` gives all that a client is sent: the response, and its parts or events. */
export const serve = (api, options = {}) => {
  const interpreter = Effect.runSync(Api.interpreter(api, options))
  const logged: Array<string> = []
  const logger = Logger.layer([
    Logger.make(({ message, cause }) => void logged.push(`${message} ${Cause.pretty(cause)}`))
  ])
  const send = (request, variables?) =>
    Effect.gen(function* () {
      const asked = typeof request === "string" ? { query: request, variables } : request
      const { response, parts, events, headers } = yield* interpreter.respond(asked, { parts: true, events: true })
      const rest = yield* Stream.runCollect(parts ?? events ?? Stream.empty)
      const text = JSON.stringify(events ? rest : [response, ...rest])
      return { text, payloads: JSON.parse(text), headers }
    }).pipe(Effect.scoped, Effect.provide(logger), Effect.runPromise)
  const ask = async (request, variables?) => (await send(request, variables)).payloads[0]
  return { interpreter, logged, send, ask }
}

export const faultsOf = (api, options = {}) =>
  Effect.runSync(Effect.flip(Api.interpreter(api, options))).faults.map(({ coordinate }) => coordinate)

export const range = (length, item = (index) => index) => Array.from({ length }, (_, index) => item(index))

export const many = (count, item) => range(count, item).join(" ")
