import { Api, Server, Topic } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Observe } from "@sycorax/graphql-server/wrappers"
import compression from "compression"
import { Effect, Exit, Layer, Scope, Tracer } from "effect"
import express from "express"
import fastify from "fastify"
import { auditServer } from "graphql-http"
import { once } from "node:events"
import { gzipSync } from "node:zlib"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { connect, makeApi, overAdapters } from "./support.ts"

const listen = async (options = {}, interpreterOptions = {}, layer = Layer.empty) => {
  const made = makeApi()
  const scope = Scope.makeUnsafe()
  const stop = () => Effect.runPromise(Scope.close(scope, Exit.void))
  const context = await Effect.runPromise(Layer.buildWithScope(Layer.merge(Topic.layerMemory(), layer), scope))
  const listener = await NodeListener.make(Api.interpreter(made.api, interpreterOptions), options).pipe(
    Scope.provide(scope),
    Effect.runPromiseWith(context)
  )
  onTestFinished(stop)
  return { ...made, listener, stop }
}

const clientOf = (server, listener) => {
  server.on("upgrade", listener.upgrade)
  onTestFinished(() => void (server.close(), server.closeAllConnections()))
  const url = `http://127.0.0.1:${server.address().port}/graphql`
  const post = (body, headers = {}, init = {}) =>
    fetch(url, {
      method: "POST",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
      ...init
    })
  return { url, post }
}

const inExpress = async (middleware, ...settings) => {
  const made = await listen(...settings)
  const server = express()
    .use("/graphql", ...middleware, made.listener.request)
    .listen(0, "127.0.0.1")
  await once(server, "listening")
  return { ...made, ...clientOf(server, made.listener) }
}

/** As docs/guides/hosts.md mounts it. */
const inFastify = async (prepare, ...settings) => {
  const made = await listen(...settings)
  const app = fastify()
  prepare(app)
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser("*", (_request, _body, done) => done(null))
    scope.all("/graphql", (request, reply) => {
      reply.hijack()
      for (const [name, value] of Object.entries(reply.getHeaders())) reply.raw.setHeader(name, value)
      made.listener.request(request.raw, reply.raw)
    })
  })
  await app.listen({ port: 0, host: "127.0.0.1" })
  return { ...made, ...clientOf(app.server, made.listener) }
}

const echo = { query: '{ echo(text: "é") }' }
const echoed = { data: { echo: "é" } }
const earlier = { vary: "Origin", "set-cookie": "earlier=1" }
const services = () => Effect.andThen(Server.setCookie("ours", "1"), Layer.build(Layer.empty))

describe.each([
  ["Express", (...settings) => inExpress([compression(), (_, res, next) => (res.set(earlier), next())], ...settings)],
  [
    "Fastify",
    (...settings) =>
      inFastify((app) => app.addHook("onRequest", async (_, reply) => void reply.headers(earlier)), ...settings)
  ]
])("in %s", (_, serve) => {
  test("the HTTP audits pass", async () => {
    const results = await auditServer({ url: (await serve()).url })
    expect(results.length).toBeGreaterThan(50)
    expect(results.filter(({ status }) => status !== "ok").map(({ name }) => name)).toEqual([])
  })

  test("earlier headers are kept", async () => {
    const response = await (await serve({ services })).post(echo)
    expect(await response.json()).toEqual(echoed)
    expect(response.headers.get("vary")).toMatch(/^Origin, Accept\b/)
    expect(response.headers.getSetCookie().map((cookie) => cookie.split(";")[0])).toEqual(["earlier=1", "ours=1"])
  })

  test.each(["text/event-stream", "multipart/mixed;subscriptionSpec=1.0"])(
    "an event arrives at once as %s",
    async (accept) => {
      const { post, seen } = await serve()
      const response = await post({ query: "subscription { news }" }, { accept, "accept-encoding": "gzip" })
      await seen("news started")
      await post({ query: 'mutation { publish(text: "now") }' })
      let text = ""
      for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
        if ((text += piece).includes("now")) break
      }
      expect(text).toContain('{"data":{"news":"now"}}')
      await seen("news released")
    }
  )

  test("uploads and sockets work", async () => {
    const { url } = await serve({ uploads: true })
    const body = new FormData()
    body.set(
      "operations",
      JSON.stringify({ query: "mutation ($f: Upload!) { upload(file: $f) }", variables: { f: null } })
    )
    body.set("map", '{"0":["variables.f"]}')
    body.set("0", new File(["text"], "a.txt", { type: "text/plain" }))
    const response = await fetch(url, { method: "POST", body, headers: { "graphql-require-preflight": "1" } })
    expect(await response.json()).toEqual({ data: { upload: "a.txt text/plain text" } })
    const client = await connect(url.replace("http", "ws"))
    client.subscribe("1", echo.query)
    expect((await client.next()).payload).toEqual(echoed)
  })
})

describe("behind middleware", () => {
  test.each([
    ["express.json()", express.json()],
    ["express.text()", express.text({ type: "*/*" })],
    ["express.raw()", express.raw({ type: "*/*" })],
    ["a parser of another type", express.urlencoded()],
    ["a pause", (request, _, next) => (request.pause(), setTimeout(next, 5))]
  ])("the body is read after %s", async (_, parser) => {
    const { post } = await inExpress([parser], { batching: true })
    expect(await (await post(echo)).json()).toEqual(echoed)
    expect(await (await post([echo])).json()).toEqual([echoed])
    const zipped = await post(null, { "content-encoding": "gzip" }, { body: gzipSync(JSON.stringify(echo)) })
    expect(await zipped.json()).toEqual(echoed)
  })

  test("a form that the host has parsed is still refused", async () => {
    const { post } = await inExpress([express.urlencoded()])
    const form = { "content-type": "application/x-www-form-urlencoded" }
    expect((await post(null, form, { body: "query={user}" })).status).toBe(415)
  })

  test("a body that was read and dropped is named", async () => {
    const { post } = await inExpress([(request, _, next) => request.resume().on("end", next)])
    expect((await (await post(echo)).json()).errors[0].message).toMatch(/Earlier middleware has read the body/)
  })

  test("a client that has left starts nothing", async () => {
    const steps = []
    const slow = (_, response, next) => {
      steps.push("arrived")
      response.once("close", () => (next(), steps.push("passed")))
    }
    const { url, events, stop } = await inExpress([slow], { shutdownTimeout: "1 hour" })
    const leaving = new AbortController()
    fetch(`${url}?query={never}`, { signal: leaving.signal }).catch(() => {})
    await vi.waitUntil(() => steps.includes("arrived"))
    leaving.abort()
    await vi.waitUntil(() => steps.includes("passed"))
    await stop()
    expect(events).toEqual([])
  })

  test("an operation continues its caller's trace", async () => {
    const spans = []
    const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1] })
    const { post } = await inExpress([], {}, { wrappers: [Observe.spans()] }, Layer.succeed(Tracer.Tracer, tracer))
    const [traceId, spanId] = ["ab".repeat(16), "cd".repeat(8)]
    await (await post(echo, { traceparent: `00-${traceId}-${spanId}-01` })).json()
    expect(spans[0]).toMatchObject({ traceId, parent: { value: { spanId } } })
    spans.length = 0
    expect(await (await post(echo, { traceparent: "nonsense" })).json()).toEqual(echoed)
    expect(spans[0].parent._tag).toBe("None")
  })
})

describe("a server of the listener's own", () => {
  const [, serve] = overAdapters[1]
  const app = "https://app.example"
  const preflight = (url, origin) =>
    fetch(url, {
      method: "OPTIONS",
      headers: { origin, "access-control-request-method": "POST", "access-control-request-headers": "content-type" }
    })
  const corsOf = ({ headers }) => Object.fromEntries([...headers].filter(([name]) => /^(access-c|vary)/.test(name)))

  test("keeps an idle connection for longer than a load balancer does", async () => {
    expect((await (await serve()).post(echo)).headers.get("keep-alive")).toBe("timeout=75")
    const patient = await serve({ keepAliveTimeout: "11 minutes" })
    expect((await patient.post(echo)).headers.get("keep-alive")).toBe("timeout=660")
  })

  test("has no CORS by default", async () => {
    const { url, post } = await serve()
    expect(corsOf(await preflight(url, app))).toEqual({ vary: "Accept" })
    expect(corsOf(await post(echo, { origin: app }))).toEqual({ vary: "Accept" })
  })

  test("answers the origins that it lists, and no other", async () => {
    const { url, post } = await serve({ cors: { origins: [app], credentials: true, exposedHeaders: ["x-cost"] } })
    const granted = {
      "access-control-allow-origin": app,
      "access-control-allow-credentials": "true",
      "access-control-expose-headers": "x-cost"
    }
    expect(corsOf(await preflight(url, app))).toEqual({
      ...granted,
      "access-control-allow-headers": "content-type",
      "access-control-allow-methods": "GET, POST",
      "access-control-max-age": "600",
      vary: "Origin, Access-Control-Request-Headers"
    })
    expect(corsOf(await post(echo, { origin: app }))).toEqual({ ...granted, vary: "Origin, Accept" })
    expect(corsOf(await post({}, { origin: app }))).toMatchObject(granted)
    for (const other of ["https://app.example.evil", "null"]) {
      expect(corsOf(await preflight(url, other))).toEqual({ vary: "Origin" })
      expect(corsOf(await post(echo, { origin: other }))).toEqual({ vary: "Origin, Accept" })
    }
  })

  test.each([
    [{ origins: [app], credentials: true }, true],
    [{ origins: [app] }, false],
    [{ origins: "*" }, false]
  ])("with %j, that a page may open a socket is %s", async (cors, opens) => {
    const opened = connect((await serve({ cors })).wsUrl, { origin: app })
    await (opens ? expect(opened).resolves.toBeDefined() : expect(opened).rejects.toThrow("403"))
  })

  test.each([
    [{ origins: "*", credentials: true }, "every site"],
    [{ origins: [`${app}/`] }, "is no origin"],
    [{ origins: app }, "must be a list"]
  ])("refuses to start with %j", async (cors, message) => {
    await expect(serve({ cors })).rejects.toThrow(message)
  })
})
