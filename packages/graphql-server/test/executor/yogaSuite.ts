/** Compares a Yoga that has the plugin with one that has not. Each version of Yoga runs it. */
import { useSycorax } from "@sycorax/graphql-server/envelop"
import { Effect, Stream } from "effect"
import { GraphQLError } from "graphql"
import { createClient } from "graphql-ws"
import { useServer } from "graphql-ws/use/ws"
import { once } from "node:events"
import { createServer } from "node:http"
import { expect, it, onTestFinished, vi } from "vitest"
import { WebSocket, WebSocketServer } from "ws"
import { counted, never, schemaOf } from "./support.ts"

const sdl = `
  type Ship { id: Int name: String fails: Int }
  type Query {
    ships: [Ship] twice(n: Int!): Int secret: Int denied: Int needed: Int! many: Int manyNeeded: Int!
    plain: Int critical: Int slow: Int after: Query
  }
  type Mutation { add(n: Int!): Int }
  type Subscription { ship(n: Int! = 1): Ship refused: Int broken(shown: Boolean): Int endless: Int }`

const many = () => Promise.reject(new AggregateError([new GraphQLError("One."), new Error("Two.")]))

const resolversOf = (log: Array<string>) => ({
  Ship: { name: async ({ id }) => `n${id}`, fails: () => new GraphQLError("Sunk.") },
  Query: {
    ships: () => [{ id: 1 }, { id: 2 }],
    twice: (_, { n }) => 2 * n,
    secret: () => JSON.parse("password"),
    denied: () => new GraphQLError("No.", { extensions: { http: { status: 401, headers: { "x-why": "no" } } } }),
    many,
    manyNeeded: many,
    plain: () => Promise.reject({ message: "Plain." }),
    critical: () => new GraphQLError("Stop.", { extensions: { CRITICAL_ERROR: true } }),
    after: async (_, __, { request }) => {
      log.push("started")
      await once(request.signal, "abort")
      setImmediate(() => log.push("ended"))
      return {}
    },
    slow: () => log.push("went on")
  },
  Mutation: { add: (_, { n }) => log.push("added") + n },
  Subscription: {
    ship: {
      async *subscribe(_, { n }) {
        yield* [{ ship: { id: n } }, { ship: { id: n + 1 } }]
      }
    },
    refused: { subscribe: () => (log.push("refused"), Promise.reject(new GraphQLError("Not you."))) },
    broken: {
      async *subscribe(_, { shown }) {
        yield { broken: 1 }
        throw shown ? new GraphQLError("Lost.") : new Error("password")
      }
    },
    endless: {
      subscribe: () => ({
        [Symbol.asyncIterator]: () => ({
          next: () => (log.push("started"), never()),
          return: async () => (log.push("closed"), { done: true })
        })
      })
    }
  }
})

export const yogaSuite = ({ createYoga, useExecutionCancellation }) => {
  const serve = async (plugins, { resolvers = resolversOf, ...options } = {}) => {
    const log = []
    const yoga = createYoga({ schema: schemaOf(sdl, resolvers(log)), plugins, logging: false, ...options })
    const server = createServer(yoga).listen(0, "127.0.0.1")
    await once(server, "listening")
    const address = `127.0.0.1:${server.address().port}/graphql`
    const sockets = useServer(
      {
        execute: (args) => args.rootValue.execute(args),
        subscribe: (args) => args.rootValue.subscribe(args),
        onSubscribe: async (context, _id, { query, variables }) => {
          const { schema, execute, subscribe, contextFactory, parse } = yoga.getEnveloped(context)
          const contextValue = await contextFactory()
          return {
            schema,
            document: parse(query),
            variableValues: variables,
            contextValue,
            rootValue: { execute, subscribe }
          }
        }
      },
      new WebSocketServer({ server })
    )
    const client = createClient({ url: `ws://${address}`, webSocketImpl: WebSocket, retryAttempts: 0 })
    onTestFinished(async () => {
      await client.dispose()
      await sockets.dispose()
      server.close().closeAllConnections()
    })
    const post = (body, accept = "application/graphql-response+json", signal?) =>
      fetch(`http://${address}`, {
        method: "POST",
        headers: { "content-type": "application/json", accept },
        body: JSON.stringify(body),
        signal
      })
    const overHttp = async (body, accept?) => {
      const response = await post(body, accept)
      const text = await response.text()
      const isStream = response.headers.get("content-type").includes("event-stream")
      const texts = isStream ? Array.from(text.matchAll(/^data: (.+)$/gm), ([, each]) => each) : [text]
      return {
        status: response.status,
        why: response.headers.get("x-why"),
        results: texts.map((each) => JSON.parse(each))
      }
    }
    const overSocket = async (body) => {
      const results = []
      try {
        for await (const result of client.iterate(body)) results.push(result)
      } catch (error) {
        results.push({ failed: Array.isArray(error) ? error : error.code })
      }
      return results
    }
    return { log, client, post, overHttp, overSocket }
  }

  it.each([
    [`{ ships { id name } }`, 200],
    [`{ secret twice(n: 1) }`, 200],
    [`{ denied }`, 401],
    [`{ needed }`, 200],
    [`{ many }`, 200],
    [`{ manyNeeded }`, 200],
    [`{ plain }`, 200],
    [`{ critical twice(n: 1) }`, 200],
    [`query ($n: Int!) { twice(n: $n) }`, 400],
    [`query ($s: Int!) { twice(n: $s) }`, 400],
    [`mutation { a: add(n: 1) b: add(n: 1) }`, 200],
    [`mutation ($s: Int!) { add(n: $s) }`, 400],
    [`subscription { ship { name fails } }`, 200],
    [`subscription ($s: Int!) { ship(n: $s) { id } }`, 400],
    [`subscription { refused }`, 200],
    [`subscription { broken }`, 200],
    [`subscription { broken(shown: true) }`, 200]
  ])("answers %s as Yoga does, over HTTP, SSE and graphql-ws", async (query, status) => {
    const body = { query, variables: { s: "text" } }
    const accepted = query.startsWith("sub") ? [] : ["application/graphql-response+json", "application/json"]
    const observe = async (plugins, maskedErrors) => {
      const { overHttp, overSocket, log } = await serve(plugins, { maskedErrors })
      const http = []
      for (const accept of [...accepted, "text/event-stream"]) http.push(await overHttp(body, accept))
      return { http, socket: await overSocket(body), log }
    }
    for (const masked of [true, false]) {
      const ours = await observe([useSycorax()], masked)
      expect(ours).toEqual(await observe([], masked))
      if (masked && accepted.length > 0) expect(ours.http[0].status).toBe(status)
    }
  })

  it.each([
    ["with", () => [useSycorax()]],
    ["without", () => []]
  ])("stops when the client leaves, %s the plugin", async (_, plugins) => {
    const leave = async (query, accept, more, last) => {
      const { post, log } = await serve([...plugins(), ...more])
      const controller = new AbortController()
      const sent = post({ query }, accept, controller.signal).then((response) => response.text())
      await vi.waitFor(() => expect(log).toContain("started"))
      controller.abort()
      await expect(sent).rejects.toThrow()
      await vi.waitFor(() => expect(log).toContain(last))
      return [...new Set(log)]
    }
    const query = `{ after { slow } }`
    expect(await leave(query, undefined, [], "ended")).toEqual(["started", "went on", "ended"])
    expect(await leave(query, undefined, [useExecutionCancellation()], "ended")).toEqual(["started", "ended"])
    for (const more of [[], [useExecutionCancellation()]])
      expect(await leave(`subscription { endless }`, "text/event-stream", more, "closed")).toEqual([
        "started",
        "closed"
      ])

    const { client, log } = await serve([...plugins(), useExecutionCancellation()])
    const unsubscribe = client.subscribe(
      { query: `subscription { endless }` },
      { next() {}, error() {}, complete() {} }
    )
    await vi.waitFor(() => expect(log).toEqual(["started"]))
    unsubscribe()
    await vi.waitFor(() => expect(log).toEqual(["started", "closed"]))
  })

  it("batches Queries, subscribes to Streams and interrupts Effects", async () => {
    const Names = counted("Names", (id) => `n${id}`)
    const resolvers = (log) => ({
      Query: {
        ships: () => [1, 2],
        slow: () =>
          Effect.sync(() => log.push("started")).pipe(
            Effect.andThen(Effect.never),
            Effect.onInterrupt(() => Effect.sync(() => log.push("interrupted")))
          )
      },
      Subscription: { ship: { subscribe: () => Stream.make({ ship: 3 }) } },
      Ship: { name: (id) => Names.get(id) }
    })
    const { overHttp, overSocket, post, log } = await serve([useSycorax(), useExecutionCancellation()], { resolvers })
    const { results } = await overHttp({ query: `{ ships { name } }` })
    expect([results, Names.calls]).toEqual([[{ data: { ships: [{ name: "n1" }, { name: "n2" }] } }], [[1, 2]]])
    expect(await overSocket({ query: `subscription { ship { name } }` })).toEqual([{ data: { ship: { name: "n3" } } }])

    const controller = new AbortController()
    const sent = post({ query: `{ slow }` }, undefined, controller.signal)
    await vi.waitFor(() => expect(log).toEqual(["started"]))
    controller.abort()
    await expect(sent).rejects.toThrow()
    await vi.waitFor(() => expect(log).toEqual(["started", "interrupted"]))
  })

  return serve
}
