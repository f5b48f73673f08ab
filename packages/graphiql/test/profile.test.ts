import type { TransportResponse } from "@graphiql/toolkit"
import { expect, it, vi } from "vitest"
import { watchProfiles } from "../browser/profile.ts"

const profile = (durationMillis: number) => ({ durationMillis, batches: [] })
const response = (body: TransportResponse["body"]): TransportResponse => ({
  ok: true,
  body,
  timing: { totalMs: 0 },
  size: {}
})
const query = "{ a }"

it("reports the profile of the last request, never of an earlier one or of introspection", async () => {
  const report = vi.fn()
  let sent = 0
  const send = watchProfiles(async () => response({ extensions: { profile: profile(++sent) } }), report)
  await Promise.all([send({ query }), send({ query }), send({ query, operationName: "IntrospectionQuery" })])
  expect(report.mock.calls.flat()).toEqual([undefined, undefined, profile(2)])
})

it("keeps a profile when later parts of the response have none", async () => {
  const report = vi.fn()
  const send = watchProfiles(async function* () {
    yield response([{ extensions: { profile: profile(1) } }, {}])
    yield response({})
  }, report)
  expect(await Array.fromAsync(send({ query }) as AsyncIterable<unknown>)).toHaveLength(2)
  expect(report).toHaveBeenLastCalledWith(profile(1))
})

it.each([null, "admin", { durationMillis: 1, batches: [null] }])("does not take %j for a profile", async (other) => {
  const report = vi.fn()
  await watchProfiles(async () => response({ extensions: { profile: other } }), report)({ query })
  expect(report.mock.calls).toEqual([[undefined]])
})

it("stops a subscription that is waiting for an event", () => {
  const stop = vi.fn()
  const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise<never>(() => {}), return: stop }) }
  const events = (watchProfiles(() => silent, vi.fn())({ query }) as AsyncIterable<unknown>)[Symbol.asyncIterator]()
  void events.next()
  void events.return?.()
  expect(stop).toHaveBeenCalledOnce()
})
