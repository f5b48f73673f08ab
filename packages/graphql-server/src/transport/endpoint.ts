import { Effect, Latch, type Scope } from "effect"
import type { GraphQLError } from "graphql"
import type { Interpreter } from "../interpreter/Interpreter.ts"
import { withDefaults } from "../interpreter/limits.ts"
import { refusal } from "../interpreter/refusal.ts"
import { defaultTransportLimits, type ServerOptions, type TransportLimits } from "./options.ts"

/** What the transports of one path share. Services are erased: the signatures of the adapters have checked them. */
export interface Endpoint {
  readonly interpreter: Interpreter
  readonly options: ServerOptions<never, Scope.Scope, Scope.Scope>
  readonly limits: TransportLimits
  /** Opens when the server begins to stop. */
  readonly closing: Latch.Latch
}

export const makeEndpoint = <Provided, E, R>(
  source: Interpreter<unknown> | Effect.Effect<Interpreter<unknown>, E, R>,
  options: ServerOptions<Provided, unknown, unknown>
): Effect.Effect<Endpoint, E, R> =>
  Effect.map(Effect.isEffect(source) ? source : Effect.succeed(source), (interpreter) => {
    if (typeof interpreter.respond !== "function")
      throw new TypeError("A server needs an interpreter. Give it Api.interpreter(api).")
    return {
      interpreter: interpreter as Interpreter,
      options: options as Endpoint["options"],
      limits: withDefaults(defaultTransportLimits, options),
      closing: Latch.makeUnsafe()
    }
  })

export const defaultHeartbeat = "12 seconds"

export const badRequest = (message: string, status = 400): GraphQLError =>
  refusal(message, { code: "BAD_REQUEST", status })
