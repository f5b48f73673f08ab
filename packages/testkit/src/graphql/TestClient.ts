/** A GraphQL client with no transport. Variables and responses pass through JSON, as they would on the wire. */
import {
  Api,
  type GraphQLRequest,
  type GraphQLResponse,
  type Interpreter,
  type SchemaFaults
} from "@sycorax/graphql-server"
import { Cause, Effect, Logger, References, Stream } from "effect"
import { mustRun } from "../assertions/assert.ts"
import { failTest } from "../internal/ledger.ts"
import { errorAt, type Site, siteOf } from "../internal/site.ts"

type Send<Result> = (
  query: string,
  variables?: GraphQLRequest["variables"],
  request?: Omit<GraphQLRequest, "query" | "variables">
) => Result

type Data = Record<string, unknown>

/** Sends operations to an interpreter, with the services `R` of the calling fiber. */
export interface TestClient<out R = never> {
  /** The whole response to a query or a mutation. */
  readonly execute: Send<Effect.Effect<GraphQLResponse, never, R>>
  /** The `data` of a query or a mutation. Any error in the response fails the test. */
  readonly data: Send<Effect.Effect<Data, never, R>>
  /** The whole response for each event of a subscription, which starts when the Stream is run. */
  readonly subscribe: Send<Stream.Stream<GraphQLResponse, never, R>>
  /** The `data` of each event. Any error in a response fails the test. */
  readonly events: Send<Stream.Stream<Data, never, R>>
}

const overTheWire = <A>(value: A): A => (value === undefined ? value : JSON.parse(JSON.stringify(value)))

type Loggers = ReadonlySet<Logger.Logger<unknown, unknown>>

interface Reader {
  readonly listen: (loggers: Loggers) => Loggers
  readonly read: (response: GraphQLResponse) => Effect.Effect<Data>
}

/** Takes the data of responses. A masked failure's cause goes to the log, which a test does not show, so it is kept. */
const readerAt = (site: Site): Reader => {
  const logged: Array<string> = []
  const logger = Logger.make(({ logLevel, message, cause }) => {
    if (logLevel === "Error" && cause.reasons.length > 0) logged.push(`\n\n${message}\n${Cause.pretty(cause)}`)
  })
  return {
    listen: (loggers) => new Set([...loggers, logger]),
    read: ({ data, errors = [] }) => {
      const causes = logged.splice(0)
      if (errors.length === 0 && data) return Effect.succeed(data)
      const lines = errors.map(
        ({ message, path }) => `\n- ${path === undefined ? "" : `${path.join(".")}: `}${message}`
      )
      const fault = errors.length === 0 ? "no data." : `errors:${lines.join("")}`
      return failTest(errorAt(site, "AssertionError", `The response has ${fault}${causes.join("")}`))
    }
  }
}

const clientOf = <R>(interpreter: Interpreter<R>): TestClient<R> => {
  const toRequest: Send<GraphQLRequest> = (query, variables, request) => ({
    ...request,
    query,
    variables: overTheWire(variables)
  })
  const execute: TestClient<R>["execute"] = (...args) =>
    Effect.map(interpreter.execute(toRequest(...args)), overTheWire)
  const subscribe: TestClient<R>["subscribe"] = (...args) =>
    Stream.map(interpreter.subscribe(toRequest(...args)), overTheWire)
  const data: TestClient<R>["data"] = (...args) => {
    const site = siteOf(data)
    const { listen, read } = readerAt(site)
    return mustRun(
      site,
      Effect.flatMap(Effect.updateService(execute(...args), References.CurrentLoggers, listen), read)
    )
  }
  const events: TestClient<R>["events"] = (...args) => {
    const { listen, read } = readerAt(siteOf(events))
    return Stream.mapEffect(Stream.updateService(subscribe(...args), References.CurrentLoggers, listen), read)
  }
  return { execute, data, subscribe, events }
}

/** A client for an API. For wrappers or other options, pass an interpreter. */
export const make = <R>(target: Api.Api<R> | Interpreter<R>): Effect.Effect<TestClient<R>, SchemaFaults> =>
  "execute" in target ? Effect.sync(() => clientOf(target)) : Effect.map(Api.interpreter(target), clientOf)
