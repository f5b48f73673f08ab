import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { GraphiQL } from "@sycorax/graphiql"
import { HttpRouter } from "effect/http"
import { describe, expect, it, onTestFinished, vi } from "vitest"

vi.mock("../src/internal/bundle.ts", async () => {
  const { gzipSync } = await import("node:zlib")
  const files = new Map([["main.js", gzipSync("start()")]])
  return { built: async () => ({ script: "main.js", stylesheet: "style.css", files }) }
})

type Serve = (options: GraphiQL.Options) => Promise<(path: string) => Promise<Response>>

const layer: Serve = async (options) => {
  const { handler, dispose } = HttpRouter.toWebHandler(GraphiQL.layer(options), { disableLogger: true })
  onTestFinished(dispose)
  return (path) => handler(new Request(`http://localhost${path}`))
}

const listener: Serve = async (options) => {
  const server = createServer(GraphiQL.listener(options)).listen(0, "127.0.0.1")
  onTestFinished(() => server[Symbol.asyncDispose]())
  await once(server, "listening")
  return (path) => fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`)
}

describe.each(Object.entries({ layer, listener }))("%s", (_, serve) => {
  it("serves the page and its files at the path", async () => {
    const get = await serve({ path: "/ide", endpoint: "/api" })
    const page = await get("/ide")
    expect(page.headers.get("content-type")).toBe("text/html; charset=utf-8")
    expect(page.headers.get("content-security-policy")).toContain("script-src 'self';")
    expect(await page.text()).toMatch(/src="\.\/ide\/assets\/main\.js".*data-endpoint="\/api"/s)
    const script = await get("/ide/assets/main.js")
    expect(script.headers.get("content-type")).toBe("text/javascript; charset=utf-8")
    expect(await script.text()).toBe("start()")
  })

  it.each(["/", "/graphiqlx", "/graphiql/main.js", "/graphiql/assets/other.js"])("answers 404 for %s", async (path) => {
    const get = await serve({})
    expect((await get(path)).status).toBe(404)
  })
})
