import { describe, expect, test } from "vitest"
import { overAdapters } from "./support.ts"
import { on16 } from "../versions.ts"

const sse = { accept: "text/event-stream" }
const partsOf = async (response: Response) =>
  (await response.text()).match(/^\{.*\}$/gm).map((line) => JSON.parse(line))

describe.each(overAdapters)("%s", (_, serve) => {
  test("an idle event stream has heartbeats, and leaving it releases the source", async () => {
    const { post, seen } = await serve({ heartbeat: 10 })
    let text = ""
    for await (const chunk of (await post({ query: "subscription { news }" }, sse)).body.pipeThrough(
      new TextDecoderStream()
    )) {
      if ((text += chunk).length >= 9) break
    }
    expect(text).toMatch(/^(:\n\n){3,}$/)
    await seen("news released")
  })

  test("a shutdown ends an idle event stream without completing it, and does not wait for its deadline", async () => {
    const { post, seen, stop } = await serve({ shutdownTimeout: "1 hour" })
    const response = await post({ query: "subscription { news }" }, sse)
    await seen("news started")
    await stop()
    expect(await response.text()).toBe(":\n\n")
  })

  test("a subscription is refused without a stream, and a mutation by GET with one", async () => {
    const { post, url } = await serve()
    expect(await (await post({ query: "subscription { news }" })).text()).toContain("SUBSCRIPTION_NOT_ALLOWED")
    expect((await fetch(`${url}?query=mutation{publish(text:"")}`, { headers: sse })).status).toBe(405)
  })

  const query = '{ ship { id ... @defer(label: "later") { name } } }'

  test.skipIf(on16)("the Accept header chooses the format of @defer", async () => {
    const { post } = await serve()
    expect(await (await post({ query })).json()).toEqual({ data: { ship: { id: 1, name: "Ship 1" } } })
    expect(await partsOf(await post({ query }, { accept: "multipart/mixed;incrementalSpec=v0.2" }))).toEqual([
      { data: { ship: { id: 1 } }, pending: [{ id: "0", path: ["ship"], label: "later" }], hasNext: true },
      { incremental: [{ id: "0", data: { name: "Ship 1" } }], completed: [{ id: "0" }], hasNext: false }
    ])
    expect(await partsOf(await post({ query }, { accept: "multipart/mixed;deferSpec=20220824" }))).toEqual([
      { data: { ship: { id: 1 } }, hasNext: true },
      { incremental: [{ path: ["ship"], label: "later", data: { name: "Ship 1" } }], hasNext: false }
    ])
  })

  test.skipIf(on16)("the older format has the index of streamed items, and masked errors", async () => {
    const { post } = await serve()
    const response = await post(
      { query: "{ ships @stream(initialCount: 1) { id } ship { ... @defer { broken } } }" },
      { accept: "multipart/mixed;deferSpec=20220824" }
    )
    expect((await partsOf(response)).flatMap(({ incremental = [] }) => incremental)).toEqual([
      { items: [{ id: 2 }, { id: 3 }], path: ["ships", 1] },
      { data: null, path: ["ship"], errors: [expect.objectContaining({ message: "Internal server error." })] }
    ])
  })

  test.skipIf(on16)("leaving in the middle of the parts interrupts the deferred work", async () => {
    const { post, seen, events } = await serve()
    const response = await post({ query: "{ user ... @defer { never } }" }, { accept: "multipart/mixed" })
    await seen("never started")
    await response.body.cancel()
    await seen("never released")
    expect(events).toHaveLength(2)
  })
})
