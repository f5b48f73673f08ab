import { batchResolver, execute, experimentalExecuteIncrementally } from "@sycorax/graphql-server/executor"
import * as graphql from "graphql"
import { describe, expect, it, vi } from "vitest"
import { on16 } from "../versions.ts"
import { argsOf, delay, incrementalDirectives, json, range, schemaOf } from "./support.ts"

const sdl = `scalar Link type Query { link: Link links: [Link!] must: Int! n: Int numbers: [Int] items: [Query] }`
const run = (query: string, rootValue, resolvers = {}) =>
  execute(argsOf(schemaOf(sdl, resolvers), query, { rootValue }))
const stream = (query: string, rootValue) =>
  experimentalExecuteIncrementally(argsOf(schemaOf(sdl + incrementalDirectives), query, { rootValue }))
    .subsequentResults
const itemsOf = async (results) =>
  (await Array.fromAsync(results)).flatMap(({ incremental = [] }) => incremental.flatMap(({ items }) => items))
const expectAsInGraphQLJs = async (args) => expect(json(await execute(args))).toEqual(json(await graphql.execute(args)))

it("a custom scalar may give a Promise", () => {
  const sign = async (value) => (value === "bad" ? Promise.reject(new Error("no")) : `${value}?signed`)
  const schema = schemaOf(sdl, { Link: { __coerceOutputValue: (value) => (value === "plain" ? value : sign(value)) } })
  const rootValue = { link: "a", items: [{ links: ["b", "plain"] }, { links: ["c", "bad"] }] }
  return expectAsInGraphQLJs(argsOf(schema, `{ link items { links } }`, { rootValue }))
})

it("a value whose `then` cannot be read fails only its own place", () => {
  const odd = new Proxy({}, { get: () => JSON.parse("{") })
  const rootValue = { n: 1, items: [Promise.resolve({ n: 2 }), {}] }
  const schema = schemaOf(sdl, { Query: { n: ({ n }) => (n === undefined ? odd : Promise.resolve(n)) } })
  return expectAsInGraphQLJs(argsOf(schema, `{ n items { n } }`, { rootValue }))
})

it("a getter is read once, even beside one that throws", () => {
  const read = vi.fn(() => 1)
  const item = Object.defineProperties({}, { n: { get: read }, link: { get: () => JSON.parse("{") } })
  const { errors } = run(`{ items { n link } }`, { items: range(300).map(() => item) })
  expect([read.mock.calls.length, errors.length]).toEqual([300, 300])
})

describe("a lazy thenable is started once", () => {
  const lazy = () => ({ then: vi.fn((resolve) => void delay(3, 1).then(resolve)) })

  it("when a null gives it up", async () => {
    const n = lazy()
    await run(`{ n must }`, { n, must: async () => null })
    await delay(1)
    expect(n.then).toHaveBeenCalledOnce()
  })

  it.skipIf(on16)("when it is streamed", async () => {
    const n = lazy()
    expect(await itemsOf(stream(`{ numbers @stream }`, { numbers: [n] }))).toEqual([1])
    expect(n.then).toHaveBeenCalledOnce()
  })

  it("in promiseAll", async () => {
    const n = lazy()
    await run(`{ numbers }`, { numbers: (_, __, info) => info.getAsyncHelpers().promiseAll([n]) })
    expect(n.then).toHaveBeenCalledOnce()
  })
})

describe("a hole in an array is a null", () => {
  const withHole = (second) => Object.assign([], { 1: second })

  it.skipIf(on16)("in a streamed list", async () => {
    expect(await itemsOf(stream(`{ numbers @stream }`, { numbers: withHole(2) }))).toEqual([null, 2])
  })

  it("in the results of a batch resolver", () => {
    const resolvers = { Query: { numbers: batchResolver(() => withHole([2])) } }
    expect(run(`{ items { numbers } }`, { items: [{}, {}] }, resolvers)).toEqual({
      data: { items: [{ numbers: null }, { numbers: [2] }] }
    })
  })
})

it.skipIf(on16)("a synchronous iterator under @stream is closed when the consumer leaves", async () => {
  const closed = vi.fn()
  const numbers = function* () {
    try {
      for (let n = 0; ; n++) yield n
    } finally {
      closed()
    }
  }
  const results = stream(`{ numbers @stream(initialCount: 1) }`, { numbers })
  await results.next()
  await results.return()
  expect(closed).toHaveBeenCalledOnce()
})

describe("a rejection inside a value that is not completed at once has a handler", () => {
  // vitest fails the run on an unhandled rejection.
  const rejected = () => Promise.reject(new Error("No."))
  const beside = (early) => ({ items: [early, { numbers: () => delay(5, []), items: () => delay(5, []) }] })

  it.each([
    ["a list", "numbers", { numbers: async () => [rejected()] }],
    ["a property", "items { n }", { items: async () => [{ n: rejected() }] }]
  ])("in %s that waits for its column", async (_, selection, early) => {
    expect((await run(`{ items { ${selection} } }`, beside(early))).errors).toMatchObject([{ message: "No." }])
  })

  it("beneath a null", async () => {
    const result = await run("{ items { n } must }", { items: () => delay(1).then(() => [{ n: rejected() }]) })
    await delay(10)
    expect(result.data).toBeNull()
  })
})
