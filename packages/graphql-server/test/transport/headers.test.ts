import { Api, Server, Wrapper } from "@sycorax/graphql-server"
import { CacheControl } from "@sycorax/graphql-server/wrappers"
import { Context, Effect, Schema, Stream } from "effect"
import { describe, expect, onTestFinished, test } from "vitest"
import { incrementalDelivery, on16 } from "../versions.ts"
import { adapters, connect } from "./support.ts"

const Pair = { name: Schema.String, value: Schema.String }

const api = Api.merge(
  ...incrementalDelivery,
  Api.query((field) => ({
    hello: field(Schema.String, { resolve: () => "world" }),
    header: field(Schema.Boolean, { args: Pair, resolve: ({ name, value }) => Server.setHeader(name, value) }),
    cookie: field(Schema.Boolean, { args: Pair, resolve: ({ name, value }) => Server.setCookie(name, value) }),
    signOut: field(Schema.Boolean, { resolve: () => Server.setCookie("session", "", { maxAge: 0, secure: false }) }),
    late: field(Schema.Boolean, { resolve: () => Effect.delay(Server.setHeader("x-late", "1"), 20) })
  })),
  Api.subscription((field) => ({
    one: field(Schema.Int, { resolve: () => Effect.as(Server.setCookie("seen", "1"), Stream.make(1)) })
  }))
)

const sets = (headers) =>
  Wrapper.make({
    request: (request, next) => Effect.map(next(request), (response) => Wrapper.withHttp(response, { headers }))
  })

const names = (response) => response.headers.getSetCookie().map((cookie) => cookie.split(";")[0])

describe.each(Object.entries(adapters))("%s", (_, start) => {
  const serve = async (wrappers = [], options = {}) => {
    const server = await start(Api.interpreter(api, { wrappers }), options)
    onTestFinished(server.stop)
    return server
  }

  test("cookies and lists add up, and the outer wrapper decides any other header", async () => {
    const { post } = await serve([
      sets({ "X-Who": "outer", Vary: "Origin, accept", "Set-Cookie": "c=3; Expires=Fri, 01 Jan 2100 00:00:00 GMT" }),
      sets({ "x-who": "inner", vary: "Cookie", link: "</a>", "set-cookie": "b=2" })
    ])
    const response = await post({
      query:
        '{ cookie(name: "a", value: "1") v: header(name: "Vary", value: "X-Tenant") l: header(name: "Link", value: "</b>") }'
    })
    expect(await response.json()).toEqual({ data: { cookie: true, v: true, l: true } })
    expect(response.headers.get("x-who")).toBe("outer")
    expect(response.headers.get("vary")).toBe("Accept, X-Tenant, Cookie, Origin")
    expect(response.headers.get("link")).toBe("</b>, </a>")
    expect(response.headers.getSetCookie()).toEqual([
      "a=1; Path=/; HttpOnly; Secure; SameSite=Lax",
      "b=2",
      "c=3; Expires=Fri, 01 Jan 2100 00:00:00 GMT"
    ])
  })

  test("a cookie's value stays text, and its settings can be changed", async () => {
    const { post } = await serve()
    const response = await post({ query: '{ cookie(name: "a", value: "x; Domain=evil\\r\\nX: 1") signOut }' })
    expect(response.headers.getSetCookie()).toEqual([
      "a=x%3B%20Domain%3Devil%0D%0AX%3A%201; Path=/; HttpOnly; Secure; SameSite=Lax",
      "session=; Max-Age=0; Path=/; HttpOnly; SameSite=Lax"
    ])
  })

  test.each([
    'header(name: "x", value: "a\\r\\nSet-Cookie: b=1")',
    'header(name: "Content-Length", value: "1")',
    'cookie(name: "a b", value: "1")'
  ])("%s fails its own field", async (selection) => {
    const response = await (await serve()).post({ query: `{ hello bad: ${selection} }` })
    expect(await response.json()).toMatchObject({
      errors: [{ message: "Internal server error.", path: ["bad"] }]
    })
    expect(names(response)).toEqual([])
  })

  test.each([
    ["{ hello }", "max-age=60, public"],
    ['{ cookie(name: "a", value: "1") }', "max-age=60, private"],
    ['{ header(name: "cache-control", value: "private, max-age=999") }', "max-age=60, private"],
    ['{ header(name: "cache-control", value: "no-store") }', "no-store"]
  ])("a shared cache may keep %s only as %s", async (query, expected) => {
    const { post } = await serve([CacheControl.header({ defaultMaxAge: 60 })])
    expect((await post({ query })).headers.get("cache-control")).toBe(expected)
  })

  test("a batch keeps the cookies of every operation", async () => {
    const { post } = await serve([sets({ "set-cookie": "w=0" })], { batching: true })
    const response = await post([{ query: '{ cookie(name: "a", value: "1") }' }, { query: "{ signOut }" }])
    expect(new Set(names(response))).toEqual(new Set(["a=1", "w=0", "session="]))
  })

  test("`services` can clear a cookie as it refuses", async () => {
    const refusal = Wrapper.refusal("Sign in again.", { code: "UNAUTHENTICATED", status: 401 })
    const services = () => Effect.andThen(Server.setCookie("session", "", { maxAge: 0 }), Effect.fail(refusal))
    const response = await (await serve([], { services })).post({ query: "{ hello }" })
    expect([response.status, names(response)]).toEqual([401, ["session="]])
  })

  test("requests that run together keep their own cookies", async () => {
    const { post } = await serve([], { services: () => Effect.delay(Effect.succeed(Context.empty()), 5) })
    const responses = await Promise.all(
      ["1", "2", "3"].map((value) => post({ query: `{ late cookie(name: "a", value: "${value}") }` }))
    )
    expect(responses.map(names)).toEqual([["a=1"], ["a=2"], ["a=3"]])
  })

  test("a stream carries the cookies that were set before it began", async () => {
    const response = await (await serve()).post({ query: "subscription { one }" }, { accept: "text/event-stream" })
    expect(await response.text()).toContain('{"one":1}')
    expect(names(response)).toEqual(["seen=1"])
  })

  test.skipIf(on16)("a deferred resolver learns that it is too late", async () => {
    const response = await (
      await serve()
    ).post({ query: "{ hello ... @defer { late } }" }, { accept: "multipart/mixed" })
    expect(await response.text()).toContain('"late":false')
  })

  test("a resolver learns that a socket has no headers", async () => {
    const client = await connect((await serve()).wsUrl)
    client.subscribe("1", "{ signOut }")
    expect((await client.next()).payload).toEqual({ data: { signOut: false } })
  })
})
