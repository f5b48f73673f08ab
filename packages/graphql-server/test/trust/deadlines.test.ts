import { Api } from "@sycorax/graphql-server"
import { Guard } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { describe, expect, onTestFinished, test } from "vitest"
import { adapters, User } from "../transport/support.ts"
import { incrementalDelivery, on16 } from "../versions.ts"

/** Work that no interruption ends, until the test is over. */
const stalled = () => {
  const thaw = Promise.withResolvers()
  const began = Promise.withResolvers()
  onTestFinished(() => thaw.resolve())
  const work = Effect.uninterruptible(Effect.promise(() => (began.resolve(), thaw.promise)))
  const api = Api.merge(
    ...incrementalDelivery,
    Api.query((field) => ({
      one: field(Schema.Int, { resolve: () => 1 }),
      stuck: field(Schema.Int, { resolve: () => Effect.as(work, 1) })
    }))
  )
  return { work, api, began: began.promise }
}

describe.each(Object.entries(adapters))("under %s, with work that cannot be interrupted", (_, start) => {
  test.each(["{ stuck }", ...(on16 ? [] : ["{ one ... @defer { stuck } }"])])("a timeout answers %s", async (query) => {
    const server = await start(Api.interpreter(stalled().api, { wrappers: [Guard.timeout("50 millis")] }), {
      shutdownTimeout: "50 millis"
    })
    const response = await server.post({ query }, { accept: "multipart/mixed, application/json" })
    expect(await response.text()).toContain('"code":"TIMEOUT"')
    await server.stop()
  })

  test.each(["a resolver", "the services"])("a shutdown ends, and leaves %s behind", async (where) => {
    const { api, work, began } = stalled()
    const services = where === "the services" ? () => Effect.as(work, User.context("kim")) : undefined
    const server = await start(Api.interpreter(api), { shutdownTimeout: "50 millis", services })
    const answer = server.post({ query: "{ stuck }" }).then(
      ({ ok }) => ok,
      () => false
    )
    await began
    await server.stop()
    expect(await answer).toBe(false)
    expect(server.logged).toContain("Some work did not end when it was interrupted, and is left running.")
  })
})
