import { Client, Selection, Transport } from "@sycorax/graphql-client"
import { Effect, Layer, Option, Stream } from "effect"
import { GraphQLProtocol } from "effect/graphql"
import { FetchHttpClient } from "effect/http"
import { Socket } from "effect/socket"
import { buildSchema } from "graphql"
import { once } from "node:events"
import { expect, onTestFinished, test } from "vitest"
import { WebSocketServer } from "ws"
import { clientOf, sdl } from "./clientSupport.ts"

const { client } = await clientOf("client-responses", buildSchema(sdl))
const { Query, Mutation, Subscription, Ship, Sailor } = client

const fetching = (fetch, options = {}) =>
  Transport.layerHttp({ url: "http://127.0.0.1/graphql", ...options }).pipe(
    Layer.provide(FetchHttpClient.layer),
    Layer.provide(Layer.succeed(FetchHttpClient.Fetch, async (...request) => fetch(...request)))
  )
const run = (effect, layer) => Effect.runPromise(Effect.provide(effect, layer))

const overSse = async (events) => {
  const text = `${events.map((event) => `event: next\ndata: ${JSON.stringify(event)}\n\n`).join("")}event: complete\n\n`
  return fetching(() => new Response(text, { headers: { "content-type": "text/event-stream" } }))
}

const overWebSocket = async (events) => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 })
  onTestFinished(() => server.close())
  server.on("connection", (socket) =>
    socket.on("message", (text) => {
      const { type, id } = JSON.parse(String(text))
      const send = (message) => socket.send(JSON.stringify(message))
      if (type === "connection_init") send({ type: "connection_ack" })
      if (type !== "subscribe") return
      for (const payload of events) send({ id, type: "next", payload })
      send({ id, type: "complete" })
    })
  )
  await once(server, "listening")
  const socket = GraphQLProtocol.layerWebSocket({ url: `ws://127.0.0.1:${server.address().port}` })
  return Layer.provide(socket, Socket.layerWebSocketConstructorGlobal)
}

const nulls = { path: null, locations: null, extensions: null }

test("null stands for an absent key, in a response and in a plain request's decoder", async () => {
  const good = { data: { fatal: 1 }, errors: null, extensions: null }
  const bad = { data: null, errors: [{ message: "Closed.", ...nulls }] }
  const answering = (body) => fetching(() => Response.json(body))
  expect(await run(Client.query(Query.fatal), answering(good))).toBe(1)
  const { reason } = await run(Effect.flip(Client.query(Query.fatal)), answering(bad))
  expect(reason.errors).toEqual([{ message: "Closed." }])
  const { decode } = Client.request("query", Query.fatal)
  expect(decode(good)).toBe(1)
  expect(() => decode(bad)).toThrow("ResponseError: Closed.")
})

test.each([overSse, overWebSocket])("a subscription can outlive a field's error, %o", async (over) => {
  const bell = (n) => ({ data: { bell: n }, errors: null, extensions: null })
  const error = { message: "The rope broke.", path: ["bell"] }
  const layer = await over([bell(1), { data: null, errors: [{ ...nulls, ...error }] }, bell(3)])
  const heard = (options?) => Stream.runCollect(Client.subscription(Subscription.bell, options))
  expect(await run(heard({ partial: true }), layer)).toEqual([
    { data: 1, errors: [] },
    { data: undefined, errors: [error] },
    { data: 3, errors: [] }
  ])
  expect((await run(Effect.flip(heard()), layer)).reason.errors).toEqual([error])

  const refused = await over([{ data: null, errors: [{ message: "Who are you?", ...nulls }] }])
  expect((await run(Effect.flip(heard({ partial: true })), refused)).reason.message).toBe("Who are you?")
})

const inParts = (parts, size) => {
  const texts = parts.map((part) => `--a b\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(part)}\r\n`)
  const bytes = new TextEncoder().encode(`${texts.join("")}--a b--\r\n`)
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.slice(i * size, (i + 1) * size))
  const headers = { "content-type": 'multipart/mixed; boundary="a b"' }
  return fetching(() => new Response(ReadableStream.from(chunks), { headers }))
}

const nested = Client.queryStream(Query.ship({ name: "A" }, Selection.defer(Ship.crew(Selection.defer(Sailor.name)))))

test.each([1, 7, 1000])("parts are read in chunks of %i bytes, and a fragment may precede its parent", async (size) => {
  const parts = [
    { data: { ship: {} }, hasNext: true },
    {},
    { incremental: [{ path: ["ship", "crew", 0], data: { deferred: "Sailor", name: "Åsa --a b" } }], hasNext: true },
    { path: ["ship"], data: { deferred: "Ship", crew: [{}] }, errors: null, hasNext: true },
    { hasNext: false }
  ]
  expect(await run(Stream.runCollect(nested), inParts(parts, size))).toEqual([
    Option.none(),
    Option.none(),
    Option.some([Option.some("Åsa --a b")])
  ])
})

test("a response that ends before its last part is an error", async () => {
  const layer = inParts([{ data: { ship: {} }, hasNext: true }], 1000)
  expect((await run(Effect.flip(Stream.runDrain(nested)), layer)).reason).toMatchObject({
    _tag: "TransportError",
    message: "The response ended before its last part."
  })
})

test("a server that refuses hashes is not offered another", async () => {
  const sent = []
  const fetch = async (_, { body }) => {
    const { query, extensions } = await new Response(body).json()
    sent.push([query !== undefined, extensions !== undefined])
    return Response.json(extensions ? { errors: [{ message: "PersistedQueryNotSupported" }] } : { data: { fatal: 1 } })
  }
  const twice = Effect.all([Client.query(Query.fatal), Client.query(Query.fatal)])
  expect(await run(twice, fetching(fetch, { persistedQueries: "automatic" }))).toEqual([1, 1])
  expect(sent).toEqual([
    [false, true],
    [true, false],
    [true, false]
  ])
})

test("a mutation that has run is not sent again, whatever its error says", async () => {
  let calls = 0
  const errors = [{ message: "PersistedQueryNotFound", path: ["ring"] }]
  const layer = fetching(() => (calls++, Response.json({ data: null, errors })), { persistedQueries: "automatic" })
  await run(Effect.flip(Client.mutation(Mutation.ring)), layer)
  expect(calls).toBe(1)
})
