import { Api } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Context, Deferred, Effect, Tracer } from "effect"
import { GraphQLError } from "graphql"
import { createHash } from "node:crypto"
import { once } from "node:events"
import { createServer } from "node:http"
import { setTimeout as sleep } from "node:timers/promises"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { WebSocket } from "ws"
import { connect, makeApi, overAdapters, User } from "./support.ts"

const until = (condition) => vi.waitUntil(condition, { interval: 5, timeout: 4000 })
const none = Effect.succeed(Context.empty())
const init = { type: "connection_init" }

describe.each(overAdapters)("%s", (_, serve) => {
  /** A server that notes how each socket ended. */
  const watched = async (options = {}) => {
    const ends = []
    const server = await serve({ onDisconnect: (_, how) => Effect.sync(() => ends.push(how)), ...options })
    return { ...server, ends }
  }

  describe("closing on purpose", () => {
    test("a signal closes the socket and ends its subscriptions", async () => {
      const revoked = Deferred.makeUnsafe()
      const { wsUrl, seen } = await serve({
        onConnect: ({ socket }) => socket.closeWhen(Deferred.await(revoked), { code: 4001, reason: "Revoked." })
      })
      const { subscribe, closed, inbox } = await connect(wsUrl)
      subscribe("1", "subscription { news }")
      await seen("news started")
      Deferred.doneUnsafe(revoked, Effect.void)
      expect(await closed).toEqual([4001, "Revoked."])
      await seen("news released")
      expect(inbox).toEqual([])
    })

    test("the earliest time counts", async () => {
      const { wsUrl } = await serve({
        services: ({ socket }) =>
          socket
            .closeAt(new Date("2999-01-01"), { reason: "Late." })
            .pipe(Effect.andThen(socket.closeAt(Date.now() + 50, { reason: "Expired." })), Effect.andThen(none))
      })
      const { send, closed } = await connect(wsUrl, { init: false })
      send(init)
      expect(await closed).toEqual([4403, "Expired."])
    })

    test.each([
      ["a time in the past", (socket) => socket.closeAt(0), 4403],
      ["a signal that fails", (socket) => socket.closeWhen(Effect.fail("secret")), 4500],
      ["a code that no frame can hold", (socket) => socket.closeAt(Date.now() + 1e6, { code: 1006 }), 4500],
      ["a time that is none", (socket) => socket.closeAt(NaN), 4500]
    ])("%s lets no operation in", async (_, arm, code) => {
      const { wsUrl, events, logged } = await serve({ onConnect: ({ socket }) => arm(socket) })
      const { send, subscribe, closed, inbox } = await connect(wsUrl, { init: false })
      send(init)
      subscribe("1", "{ gated }")
      expect(await closed).toEqual([code, code === 4403 ? "Forbidden" : "Internal server error."])
      expect([inbox, events, logged.length]).toEqual([[], [], code === 4403 ? 0 : 1])
    })
  })

  describe("hooks", () => {
    test("they have the socket's services, which are released last", async () => {
      const note = (event) => Effect.sync(() => void events.push(event))
      const { wsUrl, events, seen } = await serve({
        services: () =>
          Effect.as(
            Effect.addFinalizer(() => note("services released")),
            Context.make(User, "ada")
          ),
        onConnect: () => User.useSync((user) => ({ user })),
        onDisconnect: () => User.use((user) => note(`${user} left`))
      })
      const { send, next, subscribe, socket } = await connect(wsUrl, { init: false })
      send(init)
      expect(await next()).toEqual({ type: "connection_ack", payload: { user: "ada" } })
      subscribe("1", "subscription { news }")
      await seen("news started")
      socket.close()
      await seen("services released")
      expect(events).toEqual(["news started", "news released", "ada left", "services released"])
    })

    test.each([
      ["says goodbye", ({ socket }) => socket.close(4000, "Bye."), 4000, "Bye."],
      ["breaks off", ({ socket }) => socket.terminate(), 1006, ""],
      ["talks nonsense", ({ send }) => send({ type: "what" }), 4400, "Invalid"],
      ["sends too much", ({ send }) => send("x".repeat(2000)), 1009, "maxBodyBytes"],
      ["outlasts the server", (_, stop) => stop(), 1001, ""]
    ])("onDisconnect runs once for a client that %s", async (_, act, code, reason) => {
      const { wsUrl, ends, stop } = await watched({ maxBodyBytes: 1000 })
      await act(await connect(wsUrl), stop)
      await until(() => ends.length)
      await stop()
      expect(ends).toEqual([{ code, reason: expect.stringContaining(reason), accepted: true }])
    })

    test.each([
      ["refuses", Effect.fail(new GraphQLError("Full.")), 4403, "Full."],
      ["never answers", Effect.never, 4408, "Connection initialisation timeout"]
    ])("a socket is not accepted if onConnect %s", async (_, verdict, code, reason) => {
      const { wsUrl, ends } = await watched({ onConnect: () => verdict, connectionInitTimeout: 300 })
      const { send, closed } = await connect(wsUrl, { init: false })
      send(init)
      expect(await closed).toEqual([code, reason])
      await until(() => ends.length)
      expect(ends).toEqual([{ code, reason, accepted: false }])
    })

    test("a failure of onDisconnect is logged", async () => {
      const { wsUrl, logged } = await serve({ onDisconnect: () => Effect.fail("down") })
      const { socket } = await connect(wsUrl)
      socket.close()
      await until(() => logged.length)
      expect(logged).toEqual(["onDisconnect failed."])
    })
  })

  describe("silence", () => {
    test.each(["news", "flood"])("a peer that stops reading %s is dropped, and an idle one stays", async (field) => {
      const { wsUrl, ends } = await watched({ heartbeat: 40 })
      const [idle, gone] = [await connect(wsUrl), await connect(wsUrl)]
      gone.subscribe("1", `subscription { ${field} }`)
      gone.socket.pause()
      await until(() => ends.length)
      idle.subscribe("1", "{ user }")
      await until(() => idle.inbox.some(({ type }) => type === "complete"))
      expect(ends).toEqual([{ code: 4408, reason: expect.stringContaining("silenceTimeout"), accepted: true }])
    })

    test("a peer that is far behind with its reading stays", async () => {
      const { wsUrl, ends } = await watched({ heartbeat: 50 })
      const { socket, subscribe } = await connect(wsUrl)
      socket.on("message", () => socket.pause())
      subscribe("1", "subscription { flood }")
      for (let turn = 0; turn < 20; turn++) await sleep(30).then(() => socket.resume())
      expect(ends).toEqual([])
    })
  })

  describe("persisted documents", () => {
    const query = "subscription { count(to: 1) }"
    const run = async (wsUrl, payload) => {
      const { send, next } = await connect(wsUrl)
      send({ id: "1", type: "subscribe", payload })
      return (await next()).payload
    }

    test("an id stands for a query that is absent or empty", async () => {
      const { wsUrl } = await serve({}, { wrappers: [PersistedQueries.trusted({ one: query })] })
      for (const payload of [{ documentId: "one" }, { documentId: "one", query: "" }, { doc_id: "one", query: null }])
        expect(await run(wsUrl, payload)).toEqual({ data: { count: 1 } })
      expect(await run(wsUrl, { documentId: 1 })).toMatchObject([{ message: '"documentId" must be a string.' }])
    })

    test("a hash is unknown until its query has been sent", async () => {
      const { wsUrl } = await serve({}, { wrappers: [PersistedQueries.automatic()] })
      const extensions = {
        persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(query).digest("hex") }
      }
      expect(await run(wsUrl, { extensions })).toMatchObject([{ message: "PersistedQueryNotFound" }])
      await run(wsUrl, { extensions, query })
      expect(await run(wsUrl, { extensions })).toEqual({ data: { count: 1 } })
    })
  })

  test.each([
    [["graphql-ws", "graphql-transport-ws"], false, "graphql-transport-ws"],
    [["graphql-ws", "graphql-transport-ws"], true, "graphql-transport-ws"],
    [["bearer.secret", "graphql-transport-ws", "chat"], false, "graphql-transport-ws"],
    [["chat", "graphql-ws"], true, "graphql-ws"],
    [["graphql-ws"], false, undefined],
    [["graphql-transport-ws2", "chat"], true, undefined]
  ])("of %j, with legacyWebSocket %s, the handshake names %s", async (offered, legacyWebSocket, agreed) => {
    const socket = new WebSocket((await serve({ legacyWebSocket })).wsUrl, offered).on("error", () => {})
    onTestFinished(() => socket.terminate())
    const [{ headers }] = await once(socket, "upgrade")
    expect(headers["sec-websocket-protocol"]).toBe(agreed)
  })

  test("services sees all the subprotocols that were offered", async () => {
    const { wsUrl } = await serve({
      services: ({ headers }) => Effect.succeed(Context.make(User, headers["sec-websocket-protocol"]))
    })
    const { subscribe, next } = await connect(wsUrl, { protocol: ["ada", "graphql-transport-ws"] })
    subscribe("1", "{ user }")
    expect((await next()).payload).toEqual({ data: { user: "ada,graphql-transport-ws" } })
  })

  test("a socket continues the trace of its handshake", async () => {
    const traceId = "ab".repeat(16)
    const { wsUrl } = await serve({
      onConnect: () => Effect.map(Tracer.ParentSpan, (span) => ({ traceId: span.traceId }))
    })
    const headers = { traceparent: `00-${traceId}-${"cd".repeat(8)}-01` }
    const { send, next } = await connect(wsUrl, { init: false, headers })
    send(init)
    expect((await next()).payload).toEqual({ traceId })
  })
})

test("a client that left before the upgrade handler ran does not delay a shutdown", async () => {
  const server = createServer().listen(0, "127.0.0.1")
  onTestFinished(() => void server.close())
  await once(server, "listening")
  const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`, "graphql-transport-ws").on("error", () => {})
  const [request, connection, head] = await once(server, "upgrade")
  client.terminate()
  await once(connection.resume(), "end")
  await Effect.runPromise(
    NodeListener.make(Api.interpreter(makeApi().api), { shutdownTimeout: "1 hour" }).pipe(
      Effect.map(({ upgrade }) => upgrade(request, connection, head)),
      Effect.scoped
    )
  )
  expect(connection.destroyed).toBe(true)
})
