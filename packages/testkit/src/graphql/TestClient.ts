/** A GraphQL client with no transport. Variables and responses pass through JSON, as they would on the wire. */
import type { Client, Selection } from "@sycorax/graphql-client"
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
import { textOf, type TypedDocument } from "./documents.ts"

type Data = Record<string, unknown>
type Variables = GraphQLRequest["variables"]
type Rest = Omit<GraphQLRequest, "query" | "variables">

/** The variables may be left out only if none is required. */
type Given<V> = {} extends V ? [variables?: V, request?: Rest] : [variables: V, request?: Rest]

interface Response<A> extends Omit<GraphQLResponse, "data"> {
  readonly data?: A | null
}

type Send<Result> = (query: string, variables?: Variables, request?: Rest) => Result

/** How a selection becomes an operation, and the rest of its request. */
interface SelectionOptions extends Client.OperationOptions, Omit<Rest, "operationName"> {}

/** Sends operations as text to an interpreter, with the services `R` of the calling fiber. */
export interface TestClient<out R = never> {
  readonly execute: Send<Effect.Effect<GraphQLResponse, never, R>>
  readonly data: Send<Effect.Effect<Data, never, R>>
  readonly subscribe: Send<Stream.Stream<GraphQLResponse, never, R>>
  readonly events: Send<Stream.Stream<Data, never, R>>
}

/** What `make` gives: a `TestClient` that also takes typed documents and selections. */
export interface Typed<out R = never> extends TestClient<R> {
  /** The whole response to a query or a mutation. */
  readonly execute: (<A = Data, V = Data>(
    document: TypedDocument<A, V>,
    ...rest: Given<NoInfer<V>>
  ) => Effect.Effect<Response<NoInfer<A>>, never, R>) &
    Send<Effect.Effect<GraphQLResponse, never, R>>
  /** The `data` of a query or a mutation. Any error in the response fails the test. */
  readonly data: (<A = Data, V = Data>(
    document: TypedDocument<A, V>,
    ...rest: Given<NoInfer<V>>
  ) => Effect.Effect<NoInfer<A>, never, R>) &
    Send<Effect.Effect<Data, never, R>>
  /** The whole response for each event of a subscription, which starts when the Stream is run. */
  readonly subscribe: (<A = Data, V = Data>(
    document: TypedDocument<A, V>,
    ...rest: Given<NoInfer<V>>
  ) => Stream.Stream<Response<NoInfer<A>>, never, R>) &
    Send<Stream.Stream<GraphQLResponse, never, R>>
  /** The `data` of each event. Any error in a response fails the test. */
  readonly events: (<A = Data, V = Data>(
    document: TypedDocument<A, V>,
    ...rest: Given<NoInfer<V>>
  ) => Stream.Stream<NoInfer<A>, never, R>) &
    Send<Stream.Stream<Data, never, R>>
  /** The decoded result of a selection on the query type. Any error fails the test. */
  readonly query: <const S extends Selection.Selectable<"[query]">>(
    selection: S,
    options?: SelectionOptions
  ) => Effect.Effect<Selection.Result<S>, never, R>
  /** The decoded result of a selection on the mutation type. Any error fails the test. */
  readonly mutation: <const S extends Selection.Selectable<"[mutation]">>(
    selection: S,
    options?: SelectionOptions
  ) => Effect.Effect<Selection.Result<S>, never, R>
  /** The decoded result of a selection on the subscription type, for each event. Any error fails the test. */
  readonly subscription: <const S extends Selection.Selectable<"[subscription]">>(
    selection: S,
    options?: SelectionOptions
  ) => Stream.Stream<Selection.Result<S>, never, R>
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

type Sent = [document: string | TypedDocument<unknown, never>, variables?: Variables, request?: Rest]

const toRequest = (...[document, variables, request]: Sent): GraphQLRequest => ({
  ...request,
  query: textOf(document),
  variables: overTheWire(variables)
})

const orFailTest = <A>(site: Site, f: () => A): Effect.Effect<A> =>
  Effect.catchDefect(Effect.sync(f), (cause) =>
    failTest(errorAt(site, "AssertionError", cause instanceof Error ? cause.message : String(cause), { cause }))
  )

interface Prepared {
  readonly sent: Sent
  readonly decode: (data: Data) => Effect.Effect<unknown>
}

type Selected = [selection: Selection.Selectable<never>, options?: SelectionOptions]

/** An optional peer, which whoever has a selection has installed. */
const clientPackage = Effect.promise(() => import("@sycorax/graphql-client"))

const prepare = (
  site: Site,
  kind: "query" | "mutation" | "subscription",
  ...[selection, options = {}]: Selected
): Effect.Effect<Prepared> =>
  Effect.flatMap(clientPackage, ({ Client }) =>
    orFailTest(site, () => {
      const { name, directives, inline, dropNullInputFields, ...request } = options
      const { body, decode } = Client.request(kind, selection, { name, directives, inline, dropNullInputFields })
      return {
        sent: [body.query, body.variables, { ...request, operationName: body.operationName }],
        decode: (data) => orFailTest(site, () => decode({ data }))
      }
    })
  )

const clientOf = <R>(interpreter: Interpreter<R>): Typed<R> => {
  const execute = (...sent: Sent): Effect.Effect<GraphQLResponse, never, R> =>
    Effect.map(interpreter.execute(toRequest(...sent)), overTheWire)
  const subscribe = (...sent: Sent): Stream.Stream<GraphQLResponse, never, R> =>
    Stream.map(interpreter.subscribe(toRequest(...sent)), overTheWire)
  const dataAt = (site: Site, sent: Sent): Effect.Effect<Data, never, R> => {
    const { listen, read } = readerAt(site)
    return Effect.flatMap(Effect.updateService(execute(...sent), References.CurrentLoggers, listen), read)
  }
  const eventsAt = (site: Site, sent: Sent): Stream.Stream<Data, never, R> => {
    const { listen, read } = readerAt(site)
    return Stream.mapEffect(Stream.updateService(subscribe(...sent), References.CurrentLoggers, listen), read)
  }
  const data = (...sent: Sent): Effect.Effect<Data, never, R> => {
    const site = siteOf(data)
    return mustRun(site, dataAt(site, sent))
  }
  const events = (...sent: Sent): Stream.Stream<Data, never, R> => eventsAt(siteOf(events), sent)
  const selecting = (kind: "query" | "mutation") =>
    function select(...selected: Selected): Effect.Effect<unknown, never, R> {
      const site = siteOf(select)
      return mustRun(
        site,
        Effect.flatMap(prepare(site, kind, ...selected), ({ sent, decode }) =>
          Effect.flatMap(dataAt(site, sent), decode)
        )
      )
    }
  const subscription = (...selected: Selected): Stream.Stream<unknown, never, R> => {
    const site = siteOf(subscription)
    return Stream.unwrap(
      Effect.map(prepare(site, "subscription", ...selected), ({ sent, decode }) =>
        Stream.mapEffect(eventsAt(site, sent), decode)
      )
    )
  }
  // The type of a result is the word of its document or its selection.
  return {
    execute,
    data,
    subscribe,
    events,
    query: selecting("query"),
    mutation: selecting("mutation"),
    subscription
  } as Typed<R>
}

/** A client for an API. For wrappers or other options, pass an interpreter. */
export const make = <R>(target: Api.Api<R> | Interpreter<R>): Effect.Effect<Typed<R>, SchemaFaults> =>
  "execute" in target ? Effect.sync(() => clientOf(target)) : Effect.map(Api.interpreter(target), clientOf)
