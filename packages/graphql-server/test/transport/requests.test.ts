import { Api, Wrapper } from "@sycorax/graphql-server"
import { DataSource } from "@sycorax/effect-query"
import { Context, Effect, Schema } from "effect"
import { GraphQLError } from "graphql"
import { auditServer } from "graphql-http"
import { request as httpRequest } from "node:http"
import { deflateSync, gzipSync } from "node:zlib"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { adapters, overAdapters, User } from "./support.ts"

const echo = { query: '{ echo(text: "é") }' }
const echoed = { data: { echo: "é" } }

describe.each(overAdapters)("%s", (name, serve) => {
  test("passes every audit of graphql-http", async () => {
    const results = await auditServer({ url: (await serve()).url })
    expect(results.length).toBeGreaterThan(50)
    expect(results.filter(({ status }) => status !== "ok").map((result) => `${result.name}: ${result.reason}`)).toEqual(
      []
    )
  })

  test.each([
    ["gzip", gzipSync(JSON.stringify(echo)), { "content-encoding": "gzip" }],
    ["deflate", deflateSync(JSON.stringify(echo)), { "content-encoding": "Deflate" }],
    [
      "UTF-16",
      Buffer.from(`\uFEFF${JSON.stringify(echo)}`, "utf16le"),
      { "content-type": "application/json; charset=utf-16" }
    ],
    ["Latin-1", Buffer.from(JSON.stringify(echo), "latin1"), { "content-type": "application/json;charset=ISO-8859-1" }],
    ["application/graphql", echo.query, { "content-type": "application/graphql" }]
  ])("reads a body in %s", async (_, body, headers) => {
    const { post } = await serve()
    expect(await (await post(null, headers, { body })).json()).toEqual(echoed)
  })

  test.each([
    ["a small body that inflates past the limit", gzipSync(" ".repeat(50_000_000)), "gzip", 413],
    ["a broken compressed body", Buffer.from("not gzip"), "gzip", 400],
    ["an unknown encoding", Buffer.from("{}"), "compress", 415]
  ])("refuses %s and stays healthy", async (_, body, encoding, status) => {
    const { post } = await serve()
    expect((await post(null, { "content-encoding": encoding }, { body })).status).toBe(status)
    expect(await (await post(echo)).json()).toEqual(echoed)
  })

  test("a POST without a content type, and another method, get JSON errors", async () => {
    const { url } = await serve()
    const responses = [await fetch(url, { method: "POST" }), await fetch(url, { method: "PUT" })]
    expect(responses.map(({ status }) => status)).toEqual([415, 405])
    for (const response of responses) expect((await response.json()).errors).toHaveLength(1)
  })

  test("batches are opt-in and bounded", async () => {
    expect((await (await serve()).post([echo])).status).toBe(400)
    const { post } = await serve({ batching: true, maxBatchSize: 2 })
    expect(await (await post([echo, { query: "{" }])).json()).toEqual([echoed, { errors: [expect.anything()] }])
    expect(await (await post([echo, echo, echo])).text()).toContain("maxBatchSize")
  })

  test("a GET passes unless another site embeds it", async () => {
    const { url } = await serve()
    const status = (headers) =>
      new Promise((resolve) =>
        httpRequest(`${url}?query={user}`, { headers }, (response) => resolve(response.resume().statusCode)).end()
      )
    expect(await status({})).toBe(200)
    expect(await status({ "sec-fetch-site": "cross-site", "sec-fetch-mode": "cors" })).toBe(200)
    expect(
      await status({ "sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors", "sec-fetch-dest": "image" })
    ).toBe(403)
  })

  test("the hook gives each request its services, and can refuse", async () => {
    const { post, logged } = await serve({
      services: ({ headers }) => {
        if (headers.authorization === "crash") throw new Error("secret")
        if (headers.authorization === "banned") return Effect.fail(new GraphQLError("Banned."))
        if (headers.authorization) return Effect.succeed(Context.make(User, headers.authorization))
        return Effect.fail(
          Wrapper.refusal("Sign in.", {
            code: "UNAUTHENTICATED",
            status: 401,
            headers: { "WWW-Authenticate": "Bearer" }
          })
        )
      }
    })
    const ask = (authorization) => post({ query: "{ user }" }, { authorization })
    expect(await (await ask("ada")).json()).toEqual({ data: { user: "ada" } })
    const anonymous = await ask("")
    expect([anonymous.status, anonymous.headers.get("www-authenticate")]).toEqual([401, "Bearer"])
    expect(await anonymous.json()).toEqual({
      errors: [{ message: "Sign in.", extensions: { code: "UNAUTHENTICATED" } }]
    })
    expect((await ask("banned")).status).toBe(403)
    const crashed = await ask("crash")
    expect([crashed.status, (await crashed.text()).includes("secret"), logged]).toEqual([
      500,
      false,
      ["The request failed."]
    ])
  })

  test("a client that disconnects interrupts its resolver, whose finalizers run", async () => {
    const { post, seen, events } = await serve()
    const leaving = new AbortController()
    const response = post({ query: "{ never }" }, {}, { signal: leaving.signal }).catch(() => {})
    await seen("never started")
    leaving.abort()
    await Promise.all([response, seen("never released")])
    expect(events).toEqual(["never started", "never released"])
  })

  test("of two tenants that load one id, the second gets its own row when the first leaves", async () => {
    const loading: Array<string> = []
    const gate = Promise.withResolvers<void>()
    const rows = DataSource.ordered({
      name: "Rows",
      load: (ids) =>
        Effect.flatMap(User, (user) =>
          Effect.promise(() => (loading.push(user), gate.promise.then(() => ids.map((id) => `${user} ${id}`))))
        )
    })
    const api = Api.query((field) => ({ row: field(Schema.String, { resolve: () => rows.get(1) }) }))
    const { post, stop } = await adapters[name](Api.interpreter(api), {
      services: ({ headers }) => Effect.succeed(Context.make(User, headers.tenant))
    })
    onTestFinished(stop)
    const leaving = new AbortController()
    const first = post({ query: "{ row }" }, { tenant: "a" }, { signal: leaving.signal }).catch(() => {})
    const second = post({ query: "{ row }" }, { tenant: "b" })
    await vi.waitUntil(() => loading.length === 2)
    leaving.abort()
    await first
    gate.resolve()
    expect(await (await second).json()).toEqual({ data: { row: "b 1" } })
  })

  test("a shutdown lets a running request finish", async () => {
    const { post, seen, stop, open } = await serve()
    const response = post({ query: "{ gated }" })
    await seen("gated")
    const stopped = stop()
    setTimeout(open, 100)
    expect(await (await response).json()).toEqual({ data: { gated: "through" } })
    await stopped
  })

  test("a shutdown interrupts a request that outlasts the deadline", async () => {
    const { post, seen, stop, events } = await serve({ shutdownTimeout: 50 })
    const response = post({ query: "{ never }" }).catch(() => {})
    await seen("never started")
    await stop()
    await response
    expect(events).toContain("never released")
  })
})
