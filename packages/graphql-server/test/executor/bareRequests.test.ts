import { DataSource, Query, QueryCache } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { execute } from "@sycorax/graphql-server/executor"
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { argsOf, counted, delay, json, range, schemaOf } from "./support.ts"

const sdl = `type Query { nodes: [Node] } type Node { id: Int! next: Node must: Node! other: Node }`

/** The response and the calls for seeded data, where keys repeat, go missing and fail, and columns mix sources. */
const observe = async (seed: number, dress: (request) => unknown) => {
  const calls = []
  const source = (name: string) =>
    DataSource.byKey({
      name,
      key: (node) => node.id,
      load: async (ids) => {
        calls.push(`${name} ${ids.toSorted((a, b) => a - b)}`)
        if (name === "B" && seed % 5 === 0) throw new Error("B is down.")
        return ids.filter((id) => (id + seed) % 7 !== 0).map((id) => ({ id }))
      }
    })
  const [A, B] = [source("A"), source("B")]
  const step = (salt: number) => (node) => {
    const mixed = Math.imul(node.id + 31 * salt, 2 * seed + 7919) >>> 3
    return dress((mixed % 4 === 0 ? B : A).get(mixed % 23))
  }
  const schema = schemaOf(sdl, { Node: { next: step(1), must: step(2), other: step(3) } })
  const query = `{ nodes { next { id other { id } must { id } } must { id next { id } } other { id } } }`
  const { data } = json(await execute(argsOf(schema, query, { rootValue: { nodes: range(6).map((id) => ({ id })) } })))
  return { data, calls: calls.toSorted() }
}

describe("a bare request, which needs no strand,", () => {
  it("gives the response and makes the batches that a composed one does", async () => {
    for (const seed of range(300)) {
      const composed = await observe(seed, (request) => Query.map(request, (node) => node))
      expect(await observe(seed, (request) => request), `seed ${seed}`).toEqual(composed)
    }
  })

  it("names the source and the key that had no result", async () => {
    const Nodes = DataSource.byKey({ name: "Nodes", key: (node) => node.id, load: async () => [] })
    const schema = schemaOf(sdl, { Node: { next: () => Nodes.get(4) } })
    const { errors } = await execute(argsOf(schema, `{ nodes { next { id } } }`, { rootValue: { nodes: [{}] } }))
    expect(errors.map((error) => error.originalError)).toMatchObject([{ source: "Nodes", key: 4 }])
  })

  it("interrupts a load in flight when its last place is nulled", async () => {
    const log = []
    const load = () => Effect.onInterrupt(Effect.never, () => Effect.sync(() => log.push("interrupted")))
    const Nodes = DataSource.ordered({ name: "Nodes", load })
    const schema = schemaOf(sdl, { Node: { next: () => Nodes.get(1), id: () => delay(30, null) } })
    const { data } = await execute(argsOf(schema, `{ nodes { next { id } id } }`, { rootValue: { nodes: [{}, {}] } }))
    expect([data, log]).toEqual([{ nodes: [null, null] }, ["interrupted"]])
  })

  it("leaves no empty batch behind when the strand for a second source is interrupted before it asks", async () => {
    const [A, B] = [counted("A", Number), counted("B", Number)]
    const api = Api.fromSDL(`type Query { nodes: [Node] later: Int } type Node { v: Int must: Int! }`, {
      Query: { nodes: () => [{ id: 0 }, { id: 1 }], later: () => Effect.andThen(Effect.sleep(5), B.get(9)) },
      Node: { v: ({ id }) => (id ? B : A).get(id), must: ({ id }) => (id ? null : 1) }
    })
    // At about this depth a strand starts through the queue.
    for (const depth of [98, 99, 100]) {
      let query = Effect.runSync(Api.interpreter(api)).execute({ query: "{ nodes { v must } later }" })
      for (let level = 0; level < depth; level++) query = Query.map(Query.all([query]), ([response]) => response)
      expect((await Effect.runPromise(Query.run(query))).data.later).toBe(9)
    }
  })

  it("keeps its next batch whole when another run shares the cache", async () => {
    const calls = []
    let tick
    const nextTick = Effect.promise(() => (tick ??= delay(1).then(() => (tick = undefined))))
    const [A, B, C] = ["A", "B", "C"].map((name) =>
      DataSource.ordered({
        name,
        load: (ids) => (
          calls.push(name + ids),
          Effect.as(
            nextTick,
            ids.map((id) => ({ id }))
          )
        )
      })
    )
    const api = Api.fromSDL(`type Query { a: N b: N } type N { id: Int c: N }`, {
      Query: { a: () => A.get(1), b: () => B.get(2) },
      N: { c: ({ id }) => C.get(id) }
    })
    const [{ execute }, cache] = Effect.runSync(Effect.all([Api.interpreter(api), QueryCache.make]))
    const queries = ["{ a { c { id } } b { c { id } } }", "{ a { c { id } } }"]
    await Effect.runPromise(
      Effect.forEach(queries, (query) => Query.run(execute({ query }), { cache }), { concurrency: 2 })
    )
    expect(calls).toEqual(["A1", "B2", "C1,2"])
  })
})
