import { NodeHttpServer } from "@effect/platform-node"
import { Api, Server, Topic, Upload } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Context, Effect, Exit, Layer, Logger, Schema, Scope, Stream } from "effect"
import { HttpRouter, HttpServer } from "effect/http"
import { GraphQLError } from "graphql"
import { once } from "node:events"
import { createServer } from "node:http"
import { onTestFinished, vi } from "vitest"
import { WebSocket } from "ws"
import { incrementalDelivery } from "../versions.ts"

const launch = async (listen: Effect.Effect<string, unknown, Scope.Scope>) => {
  const scope = Scope.makeUnsafe()
  const logged: Array<string> = []
  const logger = Logger.layer([Logger.make(({ message }) => void logged.push(String(message)))])
  const origin = await Effect.runPromise(listen.pipe(Scope.provide(scope), Effect.provide(logger)))
  const url = `${origin}/graphql`
  return {
    origin,
    url,
    logged,
    wsUrl: url.replace("http", "ws"),
    stop: () => Effect.runPromise(Scope.close(scope, Exit.void)),
    post: (body: unknown, headers = {}, init = {}) =>
      fetch(url, {
        method: "POST",
        body: JSON.stringify(body),
        headers: { "content-type": "application/json", ...headers },
        ...init
      })
  }
}

/** Each starts a server on a free port, from the same options. */
export const adapters = {
  "the router": (interpreter, { shutdownTimeout = "5 seconds", ...options } = {}) =>
    launch(
      HttpRouter.serve(Server.layer(interpreter, options), { disableLogger: true, disableListenLog: true }).pipe(
        Layer.provideMerge(
          NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0, gracefulShutdownTimeout: shutdownTimeout })
        ),
        Layer.build,
        Effect.map((context) => HttpServer.formatAddress(Context.get(context, HttpServer.HttpServer).address))
      )
    ),
  "the Node listener": (interpreter, options = {}) =>
    launch(
      Effect.map(NodeListener.serve(interpreter, { ...options, port: 0 }), ({ port }) => `http://127.0.0.1:${port}`)
    )
}

export const User = Context.Reference("User", { defaultValue: () => "nobody" })

const Ship = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Ship" })
const News = Topic.make("news", Schema.String)

/** An API whose resolvers note in `events` when they start and when they are released. */
export const makeApi = () => {
  const events: Array<string> = []
  const gate = Promise.withResolvers<void>()
  const note = (event: string) => Effect.sync(() => void events.push(event))
  const held = (name: string) => Effect.acquireRelease(note(`${name} started`), () => note(`${name} released`))
  const api = Api.merge(
    ...incrementalDelivery,
    Api.query((field) => ({
      echo: field(Schema.String, { args: { text: Schema.String }, resolve: ({ text }) => text }),
      user: field(Schema.String, { resolve: () => User }),
      ship: field(Ship, { resolve: () => ({ id: 1 }) }),
      ships: field(Schema.Array(Ship), { resolve: () => [{ id: 1 }, { id: 2 }, { id: 3 }] }),
      never: field(Schema.String, { resolve: () => Effect.scoped(Effect.andThen(held("never"), Effect.never)) }),
      gated: field(Schema.String, {
        resolve: () =>
          Effect.andThen(
            note("gated"),
            Effect.as(
              Effect.promise(() => gate.promise),
              "through"
            )
          )
      })
    })),
    Api.extend(Ship, (field) => ({
      name: field(Schema.String, { resolve: ({ id }) => Effect.delay(Effect.succeed(`Ship ${id}`), 30) }),
      broken: field(Schema.String, { resolve: () => Effect.delay(Effect.die("secret"), 5) })
    })),
    Api.mutation((field) => ({
      publish: field(Schema.Boolean, {
        args: { text: Schema.String },
        resolve: ({ text }) => Effect.as(News.publish(text), true)
      }),
      upload: field(Schema.String, {
        args: { file: Upload.Upload },
        resolve: Effect.fn(function* ({ file }) {
          const { filename, mediaType, content } = yield* file.open
          const text = yield* Stream.mkString(Stream.decodeText(Stream.tap(content, () => note("chunk"))))
          return `${filename} ${mediaType} ${text}`
        })
      })
    })),
    Api.subscription((field) => ({
      count: field(Schema.Int, { args: { to: Schema.Int }, resolve: ({ to }) => Stream.range(1, to) }),
      failing: field(Schema.Int, {
        resolve: () => Stream.concat(Stream.make(1), Stream.fail(new GraphQLError("Over.")))
      }),
      news: field(Schema.String, { resolve: () => Stream.unwrap(Effect.tap(News.subscribe(), held("news"))) }),
      stuck: field(Schema.String, { resolve: () => Stream.unwrap(Effect.andThen(held("stuck"), Effect.never)) }),
      flood: field(Schema.String, {
        resolve: () => Stream.fromEffectRepeat(Effect.as(note("flood"), "x".repeat(100_000)))
      })
    }))
  )
  const seen = (event: string) => vi.waitUntil(() => events.includes(event), { interval: 5, timeout: 3000 })
  return { api, events, seen, open: gate.resolve }
}

/** Serves a fresh copy of the API until the test ends. */
export const serving =
  (start) =>
  async (options = {}, interpreterOptions = {}) => {
    const made = makeApi()
    const broker = await Effect.runPromise(Effect.scoped(Layer.build(Topic.layerMemory())))
    const services = (client) =>
      Effect.map(options.services?.(client) ?? Effect.succeed(Context.empty()), Context.merge(broker))
    const server = await start(Api.interpreter(made.api, interpreterOptions), { ...options, services })
    onTestFinished(server.stop)
    return { ...made, ...server }
  }

export const overAdapters = Object.entries(adapters).map(([name, start]) => [name, serving(start)] as const)

/** A WebSocket that speaks the protocol by hand. */
export const connect = async (wsUrl: string, { protocol = "graphql-transport-ws", init = true, ...options } = {}) => {
  const socket = new WebSocket(wsUrl, protocol, options)
  const inbox = []
  socket.on("message", (data) => inbox.push(JSON.parse(String(data))))
  const closed = new Promise((resolve) => socket.on("close", (code, reason) => resolve([code, String(reason)])))
  await once(socket, "open")
  onTestFinished(() => socket.terminate())
  const send = (message: unknown) => socket.send(JSON.stringify(message))
  const next = () => vi.waitUntil(() => inbox.shift(), { interval: 2, timeout: 3000 })
  if (init) {
    send({ type: "connection_init" })
    await next()
  }
  return {
    socket,
    closed,
    send,
    next,
    inbox,
    subscribe: (id: string, query: string) => send({ id, type: "subscribe", payload: { query } })
  }
}
