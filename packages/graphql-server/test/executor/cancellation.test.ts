import { execute } from "@sycorax/graphql-server/executor"
import { Effect } from "effect"
import { AbortedGraphQLExecutionError } from "graphql"
import { describe, expect, it, vi } from "vitest"
import { argsOf, counted, delay, json, never, schemaOf } from "./support.ts"
import { on16 } from "../versions.ts"

const schema = schemaOf(
  `type Query { must: Int! slow: Query deep: Int ok: Int box: Query items: [Query!] numbers: [Int!] }`
)
const run = (query: string, rootValue, more = {}) => execute(argsOf(schema, query, { rootValue, ...more }))
const stuck = (log) =>
  Effect.ensuring(
    Effect.never,
    Effect.andThen(
      Effect.sleep(1),
      Effect.sync(() => log.push("finalized"))
    )
  )

describe("when a null bubbles", () => {
  it("to the root, an Effect is interrupted before the response", async () => {
    const log = []
    const { data } = await run(`{ must slow { deep } }`, { must: async () => null, slow: stuck(log) })
    expect([data, log]).toEqual([null, ["finalized"]])
  })

  it("to the root, nothing runs beneath a late Promise, its signal is aborted, and its rejections are handled", async () => {
    const deep = vi.fn()
    let signal
    const late = delay(3)
    const slow = (_, __, info) => ((signal = info.getAbortSignal()), late.then(() => ({ deep })))
    const rootValue = {
      must: async () => null,
      slow,
      box: () => late.then(() => Promise.reject(new Error("late"))),
      numbers: () => late.then(() => [Promise.reject(new Error("item"))])
    }
    const { errors } = await run(`{ must slow { deep } box { ok } numbers }`, rootValue)
    expect([errors.length, signal.aborted]).toEqual([1, true])
    await late.then(() => delay(1))
    expect(deep).not.toHaveBeenCalled()
  })

  it("to a parent, only the work beneath that parent ends", async () => {
    const [log, Source] = [[], counted("Source", Number)]
    const box = { slow: stuck(log), deep: Source.get(1), ok: never, must: null }
    const { data } = json(await run(`{ box { slow { ok } deep ok must } ok }`, { box, ok: Source.get(2) }))
    expect([data, log, Source.calls]).toEqual([{ box: null, ok: 2 }, ["finalized"], [[2]]])
  })

  it("beneath a mutation's field, the next field waits for the finalizers", async () => {
    const log = []
    const mutable = schemaOf(`type Query { must: Int! slow: Int } type Mutation { first: Query second: Int }`)
    const rootValue = { first: { slow: stuck(log), must: null }, second: () => log.push("second") }
    await execute(argsOf(mutable, `mutation { first { slow must } second }`, { rootValue }))
    expect(log).toEqual(["finalized", "second"])
  })

  it("beneath one item of a list, another item that never comes does not hold it up", async () => {
    expect((await run(`{ items { must } }`, { items: [never(), Promise.resolve({ must: null })] })).data).toEqual({
      items: null
    })
  })

  it("in an endless list, the list is closed", async () => {
    const closed = vi.fn()
    const numbers = async function* () {
      try {
        for (let n = 0; ; n++) yield n === 2 ? null : n
      } finally {
        closed()
      }
    }
    expect((await run(`{ numbers }`, { numbers })).data).toEqual({ numbers: null })
    expect(closed).toHaveBeenCalledOnce()
  })
})

describe("abortSignal", () => {
  const reason = new Error("left")

  it("rejects as in graphql-js, and interrupts the resolvers", async () => {
    const [log, controller] = [[], new AbortController()]
    const result = run(`{ slow { deep } }`, { slow: stuck(log) }, { abortSignal: controller.signal })
    controller.abort(reason)
    const error = await result.catch((error) => error)
    expect([
      on16 ? error.name === "AbortedGraphQLExecutionError" : error instanceof AbortedGraphQLExecutionError,
      error.message,
      error.cause
    ]).toEqual([true, "left", reason])
    expect([(await error.abortedResult).data, log]).toEqual([null, ["finalized"]])
  })

  it("throws if it has aborted already, or does so in a synchronous resolver", () => {
    expect(() => run(`{ ok }`, {}, { abortSignal: AbortSignal.abort(reason) })).toThrow(reason)
    const [controller, deep] = [new AbortController(), vi.fn()]
    expect(() =>
      run(`{ ok deep }`, { ok: () => controller.abort(reason), deep }, { abortSignal: controller.signal })
    ).toThrow(AbortedGraphQLExecutionError)
    expect(deep).not.toHaveBeenCalled()
  })
})

it("asyncWorkFinished is called when abandoned and tracked Promises have settled", async () => {
  const log = []
  const noting = (ms, text) => delay(ms).then(() => void log.push(text))
  const rootValue = {
    slow: () => noting(2, "abandoned"),
    ok: (_, __, info) => void info.getAsyncHelpers().track([noting(4, "tracked")]),
    must: null
  }
  await new Promise((asyncWorkFinished) => run(`{ slow { ok } ok must }`, rootValue, { hooks: { asyncWorkFinished } }))
  expect(log).toEqual(["abandoned", "tracked"])
})
