import { Context, Effect } from "effect"
import { GraphQLError } from "graphql"
import { SubscriptionClient } from "subscriptions-transport-ws"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { WebSocket } from "ws"
import { connect, overAdapters, User } from "./support.ts"

const protocol = "graphql-ws"

const clientOf = (wsUrl, options = {}) => {
  const client = new SubscriptionClient(wsUrl, options, WebSocket)
  onTestFinished(() => client.close())
  const run = (query) =>
    new Promise((resolve, error) => {
      const results = []
      client
        .request({ query })
        .subscribe({ next: (result) => results.push(result), error, complete: () => resolve(results) })
    })
  return { client, run }
}

describe.each(overAdapters)("%s", (_, start) => {
  const serve = (options = {}) => start({ legacyWebSocket: true, ...options })

  test("the legacy client runs queries and subscriptions, and gets their errors", async () => {
    const { run } = clientOf((await serve()).wsUrl)
    expect(await run("subscription { count(to: 2) }")).toEqual([{ data: { count: 1 } }, { data: { count: 2 } }])
    await expect(run("subscription { failing }")).rejects.toMatchObject({ message: "Over." })
    await expect(run("{ nope nor }")).rejects.toMatchObject({ message: expect.stringContaining("nope") })
    expect(await run("{ user }")).toEqual([{ data: { user: "nobody" } }])
  })

  test("unsubscribing releases the source, and closing is a clean end", async () => {
    const ends = []
    const { wsUrl, seen } = await serve({ onDisconnect: (_, { code }) => Effect.sync(() => ends.push(code)) })
    const { client } = clientOf(wsUrl)
    const subscription = client.request({ query: "subscription { news }" }).subscribe({})
    await seen("news started")
    subscription.unsubscribe()
    await seen("news released")
    client.close()
    await vi.waitUntil(() => ends.length)
    expect(ends).toEqual([1000])
  })

  test("an operation that is sent before the acknowledgement waits for services, which can refuse", async () => {
    const { wsUrl, events } = await serve({
      services: ({ connectionParams: { token } }) =>
        Effect.delay(token ? Effect.succeed(Context.make(User, token)) : Effect.fail(new GraphQLError("Sign in.")), 20)
    })
    expect(await clientOf(wsUrl, { connectionParams: { token: "ada" } }).run("{ user }")).toEqual([
      { data: { user: "ada" } }
    ])
    const refused = Promise.withResolvers()
    const { client, run } = clientOf(wsUrl, { connectionCallback: refused.resolve })
    const disconnected = new Promise((resolve) => client.onDisconnected(resolve))
    void run("{ gated }")
    expect(await refused.promise).toMatchObject({ message: "Sign in." })
    await disconnected
    expect(events).toEqual([])
  })

  const news = (id) => ({ id, type: "start", payload: { query: "subscription { news }" } })

  test("an id that is used again replaces its operation, and an operation too many is refused", async () => {
    const { wsUrl, seen } = await serve({ maxSocketOperations: 1 })
    const { send, next } = await connect(wsUrl, { protocol })
    send(news("1"))
    await seen("news started")
    send(news("1"))
    await seen("news released")
    send(news("2"))
    expect(await next()).toMatchObject({
      id: "2",
      type: "error",
      payload: { extensions: { limit: "maxSocketOperations" } }
    })
  })

  test.each([
    ["an operation without connection_init", false, [news("1")], 4401],
    ["no connection_init", false, [], 4408],
    ["a message of the other subprotocol", true, [{ ...news("1"), type: "subscribe" }], 4400],
    ["a large message", true, ["x".repeat(2000)], 1009]
  ])("%s closes the socket", async (_, init, messages, code) => {
    const { wsUrl } = await serve({ connectionInitTimeout: 300, maxBodyBytes: 1000 })
    const { send, closed } = await connect(wsUrl, { protocol, init })
    messages.forEach(send)
    expect((await closed)[0]).toBe(code)
  })

  test("another site's page is refused, and a shutdown closes the socket", async () => {
    const { wsUrl, stop } = await serve()
    await expect(connect(wsUrl, { protocol, origin: "https://other.example" })).rejects.toThrow("403")
    const { closed } = await connect(wsUrl, { protocol })
    await stop()
    expect((await closed)[0]).toBe(1001)
  })

  test("an idle client gets keep-alives and stays, until it stops reading", async () => {
    const { wsUrl, seen, events } = await serve({ heartbeat: 40 })
    const { send, inbox, socket } = await connect(wsUrl, { protocol })
    send(news("1"))
    await vi.waitUntil(() => inbox.length > 7, { timeout: 3000 })
    expect([inbox[0], events]).toEqual([{ type: "ka" }, ["news started"]])
    socket.pause()
    await seen("news released")
  })
})
