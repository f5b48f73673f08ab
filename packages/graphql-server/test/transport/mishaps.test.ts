import { Wrapper } from "@sycorax/graphql-server"
import { Effect } from "effect"
import { once } from "node:events"
import { request } from "node:http"
import { text } from "node:stream/consumers"
import { describe, expect, onTestFinished, test } from "vitest"
import { connect, overAdapters } from "./support.ts"

const query = "{ user }"
const answer = { data: { user: "nobody" } }

describe.each(overAdapters)("%s", (_, serve) => {
  test.each([{ headers: { "x-name": "a\nb" } }, { headers: { "x-name": "名前" } }, { status: 42 }])(
    "%j, which HTTP cannot carry, is a masked 500",
    async (hints) => {
      const wrapper = Wrapper.make({
        execute: (_, next) => Effect.map(next, (response) => Wrapper.withHttp(response, hints))
      })
      const services = () => Effect.fail(Wrapper.refusal("No.", { code: "NO", ...hints }))
      for (const { post, logged } of [await serve({}, { wrappers: [wrapper] }), await serve({ services })]) {
        const response = await post({ query })
        expect([response.status, await response.json(), logged]).toMatchObject([
          500,
          { errors: [{ message: "Internal server error." }] },
          ["The request failed."]
        ])
      }
    }
  )

  test("an origin that makes allowedOrigins throw is refused", async () => {
    const { wsUrl } = await serve({ allowedOrigins: (origin) => new URL(origin).hostname === "localhost" })
    await expect(connect(wsUrl, { origin: "null" })).rejects.toThrow("403")
  })

  test("an upload that has stalled does not outlast the shutdown", async () => {
    const { url, seen, stop } = await serve({ uploads: true, shutdownTimeout: 50 })
    const part = (name, extra = "") => `--x\r\nContent-Disposition: form-data; name="${name}"${extra}\r\n\r\n`
    const start = JSON.stringify({ query: "mutation ($a: Upload!) { upload(file: $a) }", variables: { a: null } })
    const headers = { "graphql-require-preflight": "1", "content-type": "multipart/form-data; boundary=x" }
    const client = request(url, { method: "POST", headers }).on("error", () => {})
    onTestFinished(() => void client.destroy())
    client.write(
      `${part("operations")}${start}\r\n${part("map")}{"0":["variables.a"]}\r\n${part("0", '; filename="a"')}early`
    )
    await seen("chunk")
    await stop()
  })
})

describe("the Node listener alone", () => {
  const [, [, serve]] = overAdapters

  test("a large message to a socket that is closing leaves the server healthy", async () => {
    const { wsUrl, post } = await serve({ maxBodyBytes: 1000 })
    const { socket, closed } = await connect(wsUrl)
    socket.pause()
    socket.send("nonsense")
    await Effect.runPromise(Effect.sleep(50))
    socket.send("x".repeat(2000))
    socket.resume()
    await closed
    expect(await (await post({ query })).json()).toEqual(answer)
  })

  test("an offer of HTTP/2, as Java's client makes, is passed over", async () => {
    const { url } = await serve()
    const headers = { "content-type": "application/json", connection: "Upgrade", upgrade: "h2c" }
    const [response] = await once(request(url, { method: "POST", headers }).end(JSON.stringify({ query })), "response")
    expect(await text(response)).toBe(JSON.stringify(answer))
  })
})
