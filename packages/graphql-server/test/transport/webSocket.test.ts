import { Context, Effect } from "effect"
import { GraphQLError } from "graphql"
import { createClient } from "graphql-ws"
import { setTimeout as sleep } from "node:timers/promises"
import { describe, expect, test, vi } from "vitest"
import { WebSocket } from "ws"
import { connect, overAdapters, User } from "./support.ts"

describe.each(overAdapters)("%s", (name, serve) => {
  test("two subscriptions share a socket, and one fails while the other goes on", async () => {
    const { wsUrl, post, seen } = await serve()
    const { subscribe, next } = await connect(wsUrl)
    subscribe("news", "subscription { news }")
    subscribe("bad", "subscription { failing }")
    expect(await next()).toEqual({ id: "bad", type: "next", payload: { data: { failing: 1 } } })
    expect(await next()).toMatchObject({ id: "bad", type: "error", payload: [{ message: "Over." }] })
    await seen("news started")
    await post({ query: 'mutation { publish(text: "hi") }' })
    expect(await next()).toEqual({ id: "news", type: "next", payload: { data: { news: "hi" } } })
  })

  test("a socket that closes during set-up runs the finalizer once", async () => {
    const { wsUrl, seen, events, stop } = await serve()
    const { subscribe, socket } = await connect(wsUrl)
    subscribe("1", "subscription { stuck }")
    await seen("stuck started")
    socket.terminate()
    await seen("stuck released")
    await stop()
    expect(events).toEqual(["stuck started", "stuck released"])
  })

  test("a subscription is accepted in the same tick as the acknowledgement", async () => {
    const { socket, send, subscribe, next } = await connect((await serve()).wsUrl, { init: false })
    socket.once("message", () => subscribe("1", "subscription { count(to: 1) }"))
    send({ type: "connection_init" })
    expect([await next(), await next(), await next()].map(({ type }) => type)).toEqual([
      "connection_ack",
      "next",
      "complete"
    ])
  })

  test("leaving a silent topic releases it, and its id is free at once", async () => {
    const { wsUrl, seen } = await serve()
    const { subscribe, send, next } = await connect(wsUrl)
    subscribe("1", "subscription { news }")
    await seen("news started")
    send({ id: "1", type: "complete" })
    subscribe("1", "{ user }")
    await seen("news released")
    expect(await next()).toEqual({ id: "1", type: "next", payload: { data: { user: "nobody" } } })
  })

  test("an invalid query and an operation too many are errors of their own", async () => {
    const { subscribe, next } = await connect((await serve({ maxSocketOperations: 1 })).wsUrl)
    subscribe("1", "{ nope }")
    expect(await next()).toMatchObject({
      type: "error",
      payload: [{ extensions: { code: "GRAPHQL_VALIDATION_FAILED" } }]
    })
    subscribe("2", "subscription { news }")
    subscribe("3", "{ user }")
    expect(await next()).toMatchObject({
      id: "3",
      type: "error",
      payload: [{ extensions: { limit: "maxSocketOperations" } }]
    })
  })

  const subscription = { id: "1", type: "subscribe", payload: { query: "subscription { news }" } }
  test.each([
    ["an operation before the acknowledgement", { init: false }, [subscription], 4401, "Unauthorized"],
    ["a second initialisation", {}, [{ type: "connection_init" }], 4429, "Too many"],
    ["an id in use", {}, [subscription, subscription], 4409, "already exists"],
    ["an unknown message", {}, [{ type: "é".repeat(200) }], 4400, "Invalid"],
    ["silence", { init: false }, [], 4408, "timeout"],
    ["a large message", {}, ["é".repeat(600)], 1009, "maxBodyBytes"]
  ])("%s closes the socket", async (_, options, messages, code, reason) => {
    const { send, closed } = await connect(
      (await serve({ connectionInitTimeout: 300, maxBodyBytes: 1000 })).wsUrl,
      options
    )
    messages.forEach(send)
    expect(await closed).toEqual([code, expect.stringContaining(reason)])
  })

  test("another site's page is refused unless its origin is allowed", async () => {
    const { wsUrl, origin } = await serve({ allowedOrigins: ["https://app.example"] })
    for (const foreign of ["https://evil.example", "null"])
      await expect(connect(wsUrl, { origin: foreign })).rejects.toThrow("403")
    for (const known of [origin, "https://app.example"]) await connect(wsUrl, { origin: known })
  })

  test("the hook reads the connection parameters, and can refuse", async () => {
    const { wsUrl } = await serve({
      services: ({ connectionParams: { token } }) =>
        token ? Effect.succeed(Context.make(User, token)) : Effect.fail(new GraphQLError("Sign in."))
    })
    const ask = (connectionParams) =>
      Array.fromAsync(
        createClient({ url: wsUrl, webSocketImpl: WebSocket, retryAttempts: 0, connectionParams }).iterate({
          query: "{ user }"
        })
      )
    expect(await ask({ token: "ada" })).toEqual([{ data: { user: "ada" } }])
    await expect(ask({})).rejects.toMatchObject({ code: 4403, reason: "Sign in." })
  })

  test("an idle socket is pinged", async () => {
    const { next } = await connect((await serve({ heartbeat: 20 })).wsUrl)
    expect(await next()).toEqual({ type: "ping" })
  })

  test("a client that does not read holds its source back", async () => {
    const { wsUrl, events, seen } = await serve()
    const { socket, subscribe } = await connect(wsUrl)
    socket.pause()
    subscribe("1", "subscription { flood }")
    await seen("flood")
    await vi.waitUntil(async () => events.length === (await sleep(100), events.length), { timeout: 4000 })
    expect(events.length).toBeLessThan(500)
  })

  test("a shutdown ends subscriptions uncompleted, and says that the server is going away", async () => {
    const { wsUrl, seen, stop, open } = await serve()
    const { subscribe, closed, inbox } = await connect(wsUrl)
    subscribe("1", "subscription { news }")
    subscribe("2", "{ gated }")
    await Promise.all([seen("news started"), seen("gated")])
    const stopped = stop()
    await seen("news released")
    open()
    expect(await closed).toEqual([1001, expect.any(String)])
    // Effect's server closes its sockets itself, without waiting for the queries on them.
    expect(inbox.map(({ id, type }) => `${id} ${type}`)).toEqual(name === "the router" ? [] : ["2 next", "2 complete"])
    await stopped
  })
})
