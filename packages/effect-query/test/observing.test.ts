import { DataSource, Profile, Query } from "@sycorax/effect-query"
import { Deferred, Effect, Metric, Tracer } from "effect"
import { describe, expect, it } from "vitest"
import { run, source } from "./support.ts"

describe("a batch", () => {
  it("has a span under that of its first request", async () => {
    const spans = []
    const tracer = Tracer.make({ span: (options) => (spans.push(new Tracer.NativeSpan(options)), spans.at(-1)) })
    await run(Query.forEach([1, 2], source("Books").get).pipe(Effect.withSpan("page"), Effect.withTracer(tracer)))
    expect(spans.map(({ name, status }) => [name, status._tag])).toEqual([
      ["page", "Ended"],
      ["batch Books", "Ended"]
    ])
    expect(spans[1].parent.value).toBe(spans[0])
    expect(Object.fromEntries(spans[1].attributes)).toEqual({ "query.source": "Books", "query.batch.size": 2 })
  })

  const linksOf = async (query, options = { maxWait: Infinity }) => {
    const spans = []
    const tracer = Tracer.make({ span: (options) => (spans.push(new Tracer.NativeSpan(options)), spans.at(-1)) })
    await Effect.runPromise(Query.run(query, options).pipe(Effect.withSpan("page"), Effect.withTracer(tracer)))
    return spans.filter(({ name }) => name === "batch S").map(({ links }) => links.map(({ span }) => span.name))
  }

  it("links once to each span that asked, from a fiber or a stepped Effect", async () => {
    const S = source()
    const stepped = Effect.fnUntraced(function* (n) {
      return yield* S.get(n)
    })
    const query = Query.all([
      Effect.withSpan(S.get(1), "a"),
      Effect.withSpan(Query.forEach([2, 3], stepped), "b"),
      Effect.withSpan(S.get(1), "same key"),
      stepped(4)
    ])
    expect((await linksOf(query)).map((names) => names.toSorted())).toEqual([["a", "b", "page", "same key"]])
  })

  it("links to a span that asks while it is on its way", async () => {
    const left = Deferred.makeUnsafe()
    const S = source("S", () => Effect.andThen(Deferred.succeed(left, undefined), Effect.sleep(20)))
    const late = Effect.andThen(Deferred.await(left), Effect.withSpan(S.get(1), "late"))
    expect(await linksOf(Query.all([S.get(1), late]), { maxWait: 0 })).toEqual([["page", "late"]])
  })

  it("has no link if only its parent asked, and never more than 128", async () => {
    const S = source()
    const keys = Array.from({ length: 200 }, (_, n) => n)
    expect(await linksOf(Query.forEach(keys, (n) => Effect.annotateLogs(S.get(n), { n })))).toEqual([[]])
    const [links] = await linksOf(Query.forEach(keys, (n) => Effect.withSpan(S.get(n), `item ${n}`)))
    expect(links).toHaveLength(128)
  })

  it("is counted, with its size, its duration and the hits", async () => {
    const S = source("Books", (keys) => (keys.includes(0) ? Effect.fail("down") : Effect.void))
    const query = Effect.all([Query.forEach([1, 2, 3, 1], S.get), S.get(2), Effect.ignore(S.get(0))])
    const snapshot = await Effect.runPromise(
      Effect.provideService(Effect.andThen(Query.run(query), Metric.snapshot), Metric.MetricRegistry, new Map())
    )
    expect(
      snapshot.map(({ id, attributes, state }) => [id, ...Object.values(attributes), state.count]).toSorted()
    ).toEqual([
      ["query_batch_duration_seconds", "Books", 2],
      ["query_batch_size", "Books", 2],
      ["query_batches_total", "Books", "failure", 1],
      ["query_batches_total", "Books", "success", 1],
      ["query_cache_hits_total", "Books", 2]
    ])
    expect(snapshot.find(({ id }) => id === "query_batch_size").state.sum).toBe(4)
  })
})

describe("a profile", () => {
  it("lists the query's batches in order, with their keys and labels", async () => {
    const [Books, Names, Other] = [source("Books", () => Effect.sleep(1)), source("Names"), source("Other")]
    const Authors = DataSource.ordered({
      name: "Authors",
      load: (keys: ReadonlyArray<number>) => Query.forEach(keys, Names.get)
    })
    const page = Query.forEach([1, 2], (n) => Query.flatMap(Books.get(n), () => Query.label(Authors.get(7), "byline")))
    const [[profile, result]] = await run(
      Query.all([Query.profile(Query.label(page, "page")), Books.get(3), Other.get(1)])
    )
    expect(result).toEqual(["Names7", "Names7"])
    expect(profile.batches).toMatchObject([
      { source: "Books", keys: [1, 2, 3], labels: ["page"], status: "success" },
      { source: "Authors", keys: [7], labels: ["page/byline"] },
      { source: "Names", keys: [7], labels: ["load Authors"] }
    ])
    const [books, authors] = profile.batches
    expect(authors.startMillis).toBeGreaterThan(books.startMillis + books.durationMillis)
    expect(profile.durationMillis).toBeGreaterThan(authors.startMillis)
  })

  it("renders as a waterfall", () => {
    const batches = [
      { source: "Books", keys: [1, 2, 3, 4, 5], labels: [], startMillis: 0, durationMillis: 10, status: "success" },
      { source: "Authors", keys: ["a"], labels: ["byline"], startMillis: 10, durationMillis: 0.1, status: "failure" }
    ]
    expect(Profile.render({ durationMillis: 20, batches }, { width: 10 }).split("\n")).toEqual([
      "2 batches, 6 keys, 20.0 ms",
      "Books   |█████     | 10.0 ms  [1, 2, 3, +2]",
      'Authors |     █    | 0.1 ms  ["a"]  byline  (failure)'
    ])
  })
})
