import { DataSource, Query, Relation } from "@sycorax/effect-query"
import { Chunk, Data, DateTime, Duration, Effect, Equal, Hash, HashMap, Option, Redacted, Schema } from "effect"
import { SqlResolver } from "effect/sql"
import { describe, expect, it } from "vitest"
import { range, Read, reasonsOf, run } from "./support.ts"

class Secret {
  #text: string
  constructor(text: string) {
    this.#text = text
  }
  set(text: string) {
    this.#text = text
    return this
  }
  toString() {
    return this.#text
  }
}

class Shown {
  #text: string
  constructor(text: string) {
    this.#text = text
  }
  get text() {
    return this.#text
  }
}

const hidden = new WeakMap<object, string>()
class Compiled {
  readonly kind = "compiled"
  constructor(text: string) {
    hidden.set(this, text)
  }
}

class CaseBlind {
  text: string
  constructor(text: string) {
    this.text = text
  }
  [Hash.symbol]() {
    return 0
  }
  [Equal.symbol](that: CaseBlind) {
    return this.text.toLowerCase() === that.text.toLowerCase()
  }
}

class Plain {
  text: string
  constructor(text: string) {
    this.text = text
  }
}
class Tagged extends Data.TaggedClass("Tagged")<{ text: string }> {}
class Decoded extends Schema.Class<Decoded>("Decoded")({ text: Schema.String }) {}

/** Answers each key with a number of its own. */
const numbering = () => {
  let count = 0
  return DataSource.ordered({ name: "Numbers", load: (keys: ReadonlyArray<unknown>) => keys.map(() => count++) })
}

const readable = {
  record: (text) => ({ text }),
  "bare record": (text) => Object.assign(Object.create(null), { text }),
  class: (text) => new Plain(text),
  "data class": (text) => new Tagged({ text }),
  "Schema class": (text) => new Decoded({ text }),
  request: (key) => new Read({ key }),
  "private field with a getter": (text) => new Shown(text),
  "class with its own Equal": (text) => new CaseBlind(text),
  URLSearchParams: (text) => new URLSearchParams({ text }),
  URL: (text) => new URL(`https://example.com/${text}`),
  Date: (text) => new Date(text.charCodeAt(0)),
  DateTime: (text) => DateTime.makeUnsafe(text.charCodeAt(0)),
  Duration: (text) => Duration.millis(text.charCodeAt(0)),
  RegExp: (text) => new RegExp(text),
  Buffer: (text) => Buffer.from(text),
  ArrayBuffer: (text) => new TextEncoder().encode(text).buffer,
  symbol: (text) => [Symbol.for(text)],
  cycle: (text) => {
    const key = { text, self: {} }
    return Object.assign(key, { self: key })
  }
}
const opaque = { "private field": (text) => new Secret(text), WeakMap: (text) => new Compiled(text) }
const holders = {
  alone: (key) => key,
  nested: (key) => ({ list: [1, { key }] }),
  Map: (key) => new Map([[1, key]]),
  Set: (key) => new Set([key]),
  Option: Option.some,
  Chunk: Chunk.of,
  HashMap: (key) => HashMap.make([1, key]),
  Redacted: Redacted.make,
  request: (key) => new Read({ key }),
  SqlRequest: SqlResolver.SqlRequest
}

describe("object keys", () => {
  const numbers = (make, hold) =>
    run(
      Query.forEach(
        ["a", "b", "a"].map(make).map((key) => hold(key)),
        numbering().get
      )
    )

  it.each(Object.entries(readable))("compare by what they hold, at any depth: %s", async (_, make) => {
    for (const [name, hold] of Object.entries(holders))
      expect([name, await numbers(make, hold)]).toEqual([name, [0, 1, 0]])
  })

  it.each(Object.entries(opaque))("each get their own row if they hide it: %s", async (_, make) => {
    for (const [name, hold] of Object.entries(holders))
      expect([name, await numbers(make, hold)]).toEqual([name, [0, 1, 2]])
  })

  it("keep their own equality, and that of Equal.byReference", async () => {
    const [a, b] = [Equal.byReference({}), Equal.byReference({})]
    const keys = [new CaseBlind("a"), new CaseBlind("A"), { a }, { a: b }, { a }, new Plain("a"), { text: "a" }]
    expect(await run(Query.forEach(keys, numbering().get))).toEqual([0, 0, 1, 2, 1, 3, 4])
  })

  it("are the same exactly when Equal says so, for generated data", async () => {
    let seed = 7
    const below = (bound: number) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 16) % bound
    const leaves = [0, -0, 1, "1", 1n, "", ",", '"1:1', "null", null, undefined, NaN, true]
    const generate = (depth: number) => {
      if (depth === 0 || below(3) === 0) return leaves[below(leaves.length)]
      const items = range(below(3)).map(() => generate(depth - 1))
      const entries = items.map((item) => ["ab"[below(2)], item] as const)
      return [items, new Set(items), new Map(entries), Object.fromEntries(entries)][below(4)]
    }
    const keys = range(400).map(() => generate(2))
    const found = await run(Query.forEach(keys, numbering().get))
    expect(found.map((n) => found.indexOf(n))).toEqual(keys.map((key) => keys.findIndex(Equal.equals(key))))
  })

  it("are read in time that grows with their size, however their parts are shared", async () => {
    const tower = (text: string) => range(200).reduce<object>((below) => [below, below], { text })
    expect(await run(Query.forEach(["a", "b"].map(tower), numbering().get))).toEqual([0, 1])
  })

  it("pass on a service that they hold, and no copy of it", async () => {
    const services = [{ query: () => 1 }, Object.assign(new Plain("pool"), { query: () => 1 }), new Secret("")]
    const Echo = DataSource.ordered({ name: "Echo", load: (keys: ReadonlyArray<{ service: object }>) => keys })
    for (const service of services) expect((await run(Echo.get({ service }))).service).toBe(service)
  })

  it("are not left in the cache by a failure that changed a service of theirs", async () => {
    const db = { busy: 0, query: () => (++db.busy, Effect.fail("down")) }
    const S = DataSource.ordered({ name: "S", load: (keys: ReadonlyArray<{ db: typeof db }>) => keys[0].db.query() })
    const ask = Effect.suspend(() => ((db.busy = 0), Effect.flip(S.get({ db }))))
    expect(await run(Effect.all([ask, ask]))).toEqual(["down", "down"])
  })
})

describe("a key that its caller changes", () => {
  const changing = {
    record: [() => ({ at: { page: "" } }), (key, page) => (key.at.page = page), (key) => key.at.page],
    array: [() => [], (key, page) => (key[0] = page), (key) => key[0]],
    class: [() => new Plain(""), (key, page) => (key.text = page), (key) => key.text],
    equatable: [() => new CaseBlind(""), (key, page) => (key.text = page), (key) => key.text],
    request: [() => new Read({ key: "" }), (key, page) => (key.key = page), (key) => key.key],
    Date: [() => new Date(), (key, page) => key.setTime(Number(page)), (key) => String(key.getTime())],
    Buffer: [() => Buffer.alloc(1), (key, page) => key.write(page), String],
    URLSearchParams: [() => new URLSearchParams(), (key, page) => key.set("page", page), (key) => key.get("page")]
  }
  const pages = ["1", "2", "3"]
  const askers = (read) => [
    DataSource.ordered({ name: "Pages", load: async (keys) => (await null, keys.map(read)) }).get,
    Query.memoize((key) => Effect.map(Effect.yieldNow, () => read(key)))
  ]

  it.each(Object.entries(changing))("counts as it was when asked for: %s", async (_, [make, turn, read]) => {
    for (const get of askers(read)) {
      const key = make()
      const ask = (page: string) => (turn(key, page), get(key))
      expect(await run(Effect.forEach(pages, ask))).toEqual(pages)
      expect(await run(Query.forEach(pages, ask))).toEqual(pages)
    }
  })

  it("is refused if it cannot be copied and still waits", async () => {
    for (const get of askers(String)) {
      const key = new Secret("")
      expect(await run(Effect.forEach(pages, (page) => get(key.set(page))))).toEqual(pages)
      await expect(run(Query.forEach(pages, (page) => get(key.set(page))))).rejects.toThrow("changed while it waited")
    }
  })

  it("is primed and invalidated as it is then", async () => {
    const [S, key] = [numbering(), { page: 1 }]
    const program = Query.gen(function* () {
      yield* Query.prime(S, key, 10)
      key.page = 2
      yield* Query.prime(S, key, 20)
      key.page = 1
      yield* Query.invalidate(S, key)
      return [yield* S.get({ page: 1 }), yield* S.get({ page: 2 })]
    })
    expect(await run(program)).toEqual([0, 20])
  })
})

it.each([(ids) => ids.sort(), (ids) => ids.reverse(), (ids) => ids.splice(0)])(
  "a load by position may not change its array of keys: %s",
  async (change) => {
    const S = DataSource.ordered({ name: "S", load: change })
    await expect(run(Query.forEach([3, 1, 2], S.get))).rejects.toThrow('"S" changed its array of keys')
  }
)

const uuid = "6f1c2b9e-3d4a-4e7b-9c0d-a1b2c3d4e5f6"

describe.each(["byKey", "grouped"])("the rows of %s", (kind) => {
  const sourceOf = (ids, options = {}) =>
    DataSource[kind]({ name: "Rows", load: () => ids.map((id) => ({ id })), key: (row) => row.id, ...options })
  const rowOf = (id) => Option.some(kind === "byKey" ? { id } : [{ id }])
  const nothing = kind === "byKey" ? Option.none() : Option.some([])

  it.each([
    [2, "2"],
    [2, 2n],
    [true, 1],
    ["1.5", "1.50"],
    ["Ann", "ann"],
    ["Zoe", "Zoë"],
    ["ab", "ab  "],
    [uuid.toUpperCase(), uuid],
    [uuid.replaceAll("-", ""), uuid],
    [new Date(0), "1970-01-01"]
  ])("are not silently lost when %o comes back as %o", async (asked, given) => {
    for (const hold of [(key) => key, (key) => ({ shop: "north", item: [key] })]) {
      const first = hold(typeof asked === "string" ? "first" : 0)
      const S = sourceOf([first, hold(given)])
      const [good, bad] = await run(Query.forEach([first, hold(asked)], (key) => Effect.exit(S.find(key))))
      expect(good.value).toEqual(rowOf(first))
      expect(bad.cause.reasons[0].defect.message).toMatch(/^"Rows" was asked for .*(type|spelling)/)
    }
  })

  it("are refused for a misspelt column in a part of the key", async () => {
    await expect(run(sourceOf([{ x: 1, y: undefined }]).find({ x: 1, y: 1 }))).rejects.toThrow('"Rows" was asked')
  })

  it("are not lost to another spelling of a UUID in the same batch", async () => {
    const [defect] = await reasonsOf(Query.forEach([uuid, uuid.toUpperCase()], sourceOf([uuid]).find))
    expect(defect.message).toContain("differs only in type or spelling")
  })

  it("may be more than were asked for, and differ in case where both spellings were", async () => {
    expect(await run(Query.forEach(["a", "A", "c"], sourceOf(["b", null, "a"]).find))).toEqual([
      rowOf("a"),
      nothing,
      nothing
    ])
    expect(await run(sourceOf([{ x: 1, y: 2 }]).find({ x: 1, y: 1 }))).toEqual(nothing)
    expect(await run(sourceOf([[1, 2], []]).find([1]))).toEqual(nothing)
    expect(await run(sourceOf(["a"], { normalize: (key) => key }).find("A"))).toEqual(nothing)
  })

  it("match an instance by a plain object, if Equal sees no difference", async () => {
    expect(await run(sourceOf([{ text: "a" }]).find(new Plain("a")))).toEqual(rowOf({ text: "a" }))
  })

  it("match an opaque key by reference only", async () => {
    const key = new Secret("a")
    const Same = sourceOf([], { load: (keys) => keys.map((id) => ({ id })) })
    expect(await run(Query.forEach([key, key], Same.find))).toEqual([rowOf(key), rowOf(key)])
    await expect(run(sourceOf([new Secret("a")]).find(key))).rejects.toThrow("private state")
  })

  it("match in any spelling once keys are normalized", async () => {
    const calls = []
    const S = sourceOf([], {
      load: (keys) => (calls.push(keys), [{ id: "Ann" }, { id: null }]),
      normalize: (key: string) => key.toLowerCase()
    })
    const relation = Relation.optional(DataSource.retry(S, { times: 1 }), (name: string) => name)
    const both = relation.getAll(["ANN", "ann"])
    expect(await run(Effect.all([both, Query.invalidate(S, "aNN"), both]))).toEqual([
      [rowOf("Ann"), rowOf("Ann")],
      undefined,
      [rowOf("Ann"), rowOf("Ann")]
    ])
    expect(calls).toEqual([["ann"], ["ann"]])
    expect(() => sourceOf([], { normalize: "lower" })).toThrow('The "normalize" of "Rows" must be a function')
  })
})

it("a group is refused if some of its rows are spelt otherwise", async () => {
  const S = DataSource.grouped({ name: "Tags", load: () => ["sea", "Sea"], key: (tag) => tag })
  await expect(run(S.get("sea"))).rejects.toThrow('the key of a row is "Sea"')
})
