import { Client, Selection, Transport } from "@sycorax/graphql-client"
import { Api, Upload } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Effect, Equal, Latch, Layer, Option, Schema, Stream } from "effect"
import { GraphQLProtocol } from "effect/graphql"
import { FetchHttpClient } from "effect/http"
import { Socket } from "effect/socket"
import { buildSchema, versionInfo } from "graphql"
import { createHash } from "node:crypto"
import { once } from "node:events"
import { createServer } from "node:http"
import { describe, expect, test } from "vitest"
import { clientOf } from "./clientSupport.ts"

const canDefer = versionInfo.major >= 17
const gate = Latch.makeUnsafe()

const contentOf = (file) =>
  Effect.flatMap(file.open, ({ filename, mediaType, content }) =>
    Effect.map(Stream.mkString(Stream.decodeText(content)), (text) => `${filename} ${mediaType} ${text}`)
  )

const api = Api.merge(
  Api.query((field) => ({
    echo: field(Schema.String, { args: { text: Schema.String }, resolve: ({ text }) => text }),
    slow: field(Schema.String, { resolve: () => Effect.as(gate.await, "late") }),
    broken: field(Schema.String, { resolve: () => Effect.die("Broken.") })
  })),
  Api.mutation((field) => ({
    store: field(Schema.Array(Schema.String), {
      args: { files: Schema.Array(Upload.Upload) },
      resolve: ({ files }) => Effect.forEach(files, contentOf)
    })
  })),
  Api.subscription((field) => ({ bell: field(Schema.Int, { resolve: () => Stream.make(1, 2) }) })),
  ...(canDefer ? [Api.incrementalDelivery] : [])
)

const { client } = await clientOf(
  "client-transport",
  buildSchema(`scalar Upload  type Query { echo(text: String!): String!  slow: String!  broken: String! }
    type Mutation { store(files: [Upload!]!): [String!]! }  type Subscription { bell: Int! }`)
)
const { Query, Mutation, Subscription } = client

/** Runs an Effect against a real server. `sent` tells of each HTTP request: its method, and "text", "hash" or both. */
const against = (effect, { wrappers = [], protocol = (url) => Transport.layerHttp({ url }), accept = "" } = {}) =>
  Effect.gen(function* () {
    const listener = yield* NodeListener.make(Api.interpreter(api, { wrappers }), { uploads: true })
    const server = yield* Effect.acquireRelease(
      Effect.sync(() => createServer(listener.request).on("upgrade", listener.upgrade).listen(0, "127.0.0.1")),
      (started) => Effect.sync(() => started.close())
    )
    yield* Effect.promise(() => once(server, "listening"))
    const [sent, types] = [[], []]
    const spy = async (url, init) => {
      const request = new Request(url, init)
      if (accept) request.headers.set("accept", accept)
      const text = `${url} ${await request.clone().text()}`
      const parts = [request.method, /query=|"query":/.test(text) && "text", text.includes("sha256Hash") && "hash"]
      sent.push(parts.filter(Boolean).join(" "))
      const response = await fetch(request)
      types.push(response.headers.get("content-type"))
      return response
    }
    const layer = protocol(`http://127.0.0.1:${server.address().port}/graphql`).pipe(
      Layer.provide([FetchHttpClient.layer, Socket.layerWebSocketConstructorGlobal]),
      Layer.provide(Layer.succeed(FetchHttpClient.Fetch, spy))
    )
    return { result: yield* Effect.provide(effect, layer), sent, types }
  }).pipe(Effect.scoped, Effect.runPromise)

const using = (options) => (url) => Transport.layerHttp({ url, ...options })
const socketTo = (url) => ({ url: url.replace("http", "ws") })
const echo = (text) => Client.query(Query.echo({ text }))
const bells = Stream.runCollect(Client.subscription(Subscription.bell))
const note = new File(["Ahoy"], "note.txt", { type: "text/plain" })
const store = (...files) => Client.mutation(Mutation.store({ files }))

describe("persisted queries", () => {
  test("the text is sent once, and only a query's short hash goes by GET", async () => {
    const long = "x".repeat(5000)
    const { result, sent } = await against(Effect.all([echo("a"), echo("b"), echo(long), store(), store()]), {
      wrappers: [PersistedQueries.automatic()],
      protocol: using({ persistedQueries: "automatic", hashesByGet: true })
    })
    expect(result).toEqual(["a", "b", long, [], []])
    expect(sent.join(", ")).toBe("GET hash, POST text hash, GET hash, POST hash, POST hash, POST text hash, POST hash")
  })

  test("a subscription falls back to its text too", async () => {
    const { result, sent } = await against(Effect.all([bells, bells]), {
      wrappers: [PersistedQueries.automatic()],
      protocol: using({ persistedQueries: "automatic" })
    })
    expect([result.flat(), sent]).toEqual([
      [1, 2, 1, 2],
      ["POST hash", "POST text hash", "POST hash"]
    ])
  })

  test("a server that knows nothing of hashes gets the text", async () => {
    const { result, sent } = await against(echo("a"), { protocol: using({ persistedQueries: "automatic" }) })
    expect([result, sent]).toEqual(["a", ["POST hash", "POST text"]])
  })

  test("trusted documents go by their hash alone, with files and over a WebSocket too", async () => {
    const texts = [
      Client.request("query", Query.echo({ text: "" })),
      Client.request("mutation", Mutation.store({ files: [] })),
      Client.request("subscription", Subscription.bell)
    ].map(({ body }) => body.query)
    const manifest = Object.fromEntries(texts.map((text) => [createHash("sha256").update(text).digest("hex"), text]))
    const unlisted = Effect.map(Effect.flip(Client.query(Query.slow)), ({ reason }) => reason.message)
    const { result, sent } = await against(Effect.all([echo("a"), store(note), bells, unlisted]), {
      wrappers: [PersistedQueries.trusted(manifest)],
      protocol: (url) =>
        using({ persistedQueries: "trusted", subscriptions: GraphQLProtocol.makeWebSocket(socketTo(url)) })(url)
    })
    expect(result).toEqual(["a", ["note.txt text/plain Ahoy"], [1, 2], "PersistedQueryNotFound"])
    expect(sent).toEqual(["POST hash", "POST hash", "POST hash"])
  })
})

describe("uploads", () => {
  test.each([false, true])("files and blobs arrive, with inline %s", async (inline) => {
    const files = [note, new Blob(["Ω"], { type: "image/png" }), note]
    const { result } = await against(Client.mutation(Mutation.store({ files }), { inline }))
    expect(result).toEqual(["note.txt text/plain Ahoy", "blob image/png Ω", "note.txt text/plain Ahoy"])
  })

  test("nothing is sent if a value is no file, or the protocol cannot send one", async () => {
    const { result, sent } = await against(Effect.forEach([store("note.txt"), store(note)], Effect.flip), {
      protocol: (url) => GraphQLProtocol.layerHttp({ url })
    })
    expect([result.map(({ message }) => message), sent]).toEqual([
      [expect.stringContaining("expected a File or a Blob"), expect.stringContaining("Transport.layerHttp")],
      []
    ])
  })

  test("a file equals only itself", () => {
    const twin = new File(["Oh no"], "note.txt", { type: "text/plain", lastModified: note.lastModified })
    const equalsNote = (file) => Equal.equals(Mutation.store({ files: [note] }), Mutation.store({ files: [file] }))
    expect([equalsNote(note), equalsNote(twin)]).toEqual([true, false])
  })
})

describe.runIf(canDefer)("@defer", () => {
  const ways = {
    "incrementalSpec=v0.2": {},
    "deferSpec=20220824": { accept: "multipart/mixed;deferSpec=20220824" },
    "text/event-stream": { protocol: (url) => GraphQLProtocol.layerHttp({ url }) }
  }
  const selection = [Query.echo({ text: "soon" }), Selection.defer(Query.slow)]
  const opening = Effect.suspend(() => {
    gate.closeUnsafe()
    return Stream.runCollect(Stream.tap(Client.queryStream(selection), () => gate.open))
  })
  const both = [
    ["soon", Option.none()],
    ["soon", Option.some("late")]
  ]

  test.each(Object.keys(ways))("the first result comes before the slow field has ended, in %s", async (way) => {
    const { result, types } = await against(opening, ways[way])
    expect([result, types]).toEqual([both, [expect.stringContaining(way)]])
  })

  test("it works over a WebSocket, and with hashes", async () => {
    const overSocket = await against(opening, { protocol: (url) => GraphQLProtocol.layerWebSocket(socketTo(url)) })
    const hashed = await against(opening, {
      wrappers: [PersistedQueries.automatic()],
      protocol: using({ persistedQueries: "automatic" })
    })
    expect([overSocket.result, hashed.result]).toEqual([both, both])
  })

  test.each(Object.keys(ways))("a fragment that fails stays None, in %s", async (way) => {
    const failing = [Query.echo({ text: "a" }), Selection.defer(Query.broken)]
    const last = (options?) => Stream.runLast(Client.queryStream(failing, options))
    const { result } = await against(Effect.all([last({ partial: true }), Effect.flip(last())]), ways[way])
    expect(result[0].value).toMatchObject({ data: ["a", Option.none()], errors: [{ path: ["broken"] }] })
    expect(result[1].reason._tag).toBe("ResponseError")
  })

  test("a plain query gets it all at once", async () => {
    expect((await against(Effect.andThen(gate.open, Client.query(selection)))).result).toEqual(both[1])
  })
})
