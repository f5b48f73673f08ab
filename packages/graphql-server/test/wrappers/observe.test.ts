import { Observe } from "@sycorax/graphql-server/wrappers"
import { Effect, Metric, Tracer } from "effect"
import { expect, test } from "vitest"
import { warehouse } from "./support.ts"

test("errors and slow operations are logged, without the query's values", async () => {
  const { run, logged } = warehouse([Observe.logErrors(), Observe.logSlow(0)])
  await run("query Q { crates(first: 1) { broken } }")
  expect(logged).toEqual([
    expect.stringMatching(/^The query Q took \d+ ms[^]*first: 0/),
    expect.stringMatching(/^The query Q had an error.*Broken/)
  ])
})

test("metrics count operations and fields by status, under a bounded number of names", async () => {
  const { interpreter } = warehouse([Observe.metrics({ operationNames: 1 })])
  const queries = [
    "query A { crates { broken tags { text } } }",
    "query B { crate { id } }",
    "query C { crate { id } }",
    "{"
  ]
  const snapshot = await Effect.forEach(queries, (query) => interpreter.execute({ query })).pipe(
    Effect.andThen(Metric.snapshot),
    Effect.provideService(Metric.MetricRegistry, new Map()),
    Effect.runPromise
  )
  const counts = (id) =>
    Object.fromEntries(
      snapshot
        .filter((metric) => metric.id === id)
        .map(({ attributes, state }) => [Object.values(attributes).join(" "), state.count])
    )
  expect(counts("graphql_operations_total")).toEqual({
    "query A error": 1,
    "query other success": 2,
    "unknown anonymous refused": 1
  })
  expect(counts("graphql_fields_total")).toEqual({
    "Query.crates success": 1,
    "Crate.broken error": 3,
    "Crate.tags success": 3,
    "Query.crate success": 2
  })
  expect(counts("graphql_field_duration_seconds")).toMatchObject({ "Crate.tags": 1, "Query.crate": 2 })
})

test("an operation is a server span, which fails if it has errors", async () => {
  const spans = []
  const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1] })
  const { interpreter } = warehouse([Observe.spans({ fields: true })])
  const response = await Effect.runPromise(
    Effect.withTracer(interpreter.execute({ query: "query Q { crate { id broken } }" }), tracer)
  )
  expect(response.data).toEqual({ crate: { id: 9, broken: null } })
  expect(spans.map(({ name, parent }) => [name, parent.value?.name])).toEqual([
    ["query", undefined],
    ["Query.crate", "query"],
    ["Crate.broken", "query"]
  ])
  expect([spans[0].kind, spans[0].status.exit._tag, Object.fromEntries(spans[0].attributes)]).toEqual([
    "server",
    "Failure",
    { "graphql.operation.type": "query", "graphql.operation.name": "Q" }
  ])
})

test("a profile lists the batches", async () => {
  const { extensions } = await warehouse([Observe.profile()]).run("{ crates(first: 7) { tags { text } } }")
  expect(extensions.profile.batches).toMatchObject([
    { source: "Tags", size: 7, keys: ["1", "2", "3", "4", "5"], status: "success" }
  ])
})
