import { DataSource, Query } from "@sycorax/effect-query"
import { Context, Effect, Layer, Metric, References, Schedule } from "effect"
import { describe, expect, it } from "vitest"
import { run, source } from "./support.ts"

class Tenant extends Context.Service<Tenant, string>()("Tenant") {}
class User extends Context.Service<User, string>()("User") {}

const tenantRows = (ignoreServices?) => {
  const calls = []
  const load = (keys: ReadonlyArray<number>) =>
    Tenant.useSync((tenant) => (calls.push([tenant, ...keys]), keys.map((key) => `${tenant}${key}`)))
  return { calls, Rows: DataSource.ordered({ name: "Rows", load, ignoreServices }) }
}

describe("requests under different services", () => {
  it("share neither a batch nor a cache entry", async () => {
    const { calls, Rows } = tenantRows()
    const as = (tenant: string, key: number) => Effect.provideService(Rows.get(key), Tenant, tenant)
    const query = Query.all([as("a", 1), as("b", 1), as("a", 2), Query.flatMap(as("a", 1), () => as("b", 2))])
    expect(await run(query)).toEqual(["a1", "b1", "a2", "b2"])
    expect(calls).toEqual([
      ["a", 1, 2],
      ["b", 1],
      ["b", 2]
    ])
  })

  it("are kept apart by a service that does not show in the type, as a transaction is", async () => {
    const S = source()
    await run(Query.all([S.get(1), Effect.provideService(S.get(1), User, "connection")]))
    expect(S.calls).toEqual([[1], [1]])
  })

  it("are kept apart when a service is taken away", async () => {
    const S = source()
    const query = Query.all([S.get(1), Effect.updateContext(S.get(1), Context.omit(User))])
    await Effect.runPromise(Effect.provideService(Query.run(query), User, "u"))
    expect(S.calls).toEqual([[1], [1]])
  })

  it("are together where the source disregards the difference", async () => {
    const { calls, Rows } = tenantRows([User])
    const as = (tenant: string, user: string, key: number) =>
      Rows.get(key).pipe(Effect.provideService(Tenant, tenant), Effect.provideService(User, user))
    await run(Query.all([as("a", "x", 1), as("a", "y", 2), as("b", "x", 3)]))
    expect(calls).toEqual([
      ["a", 1, 2],
      ["b", 3]
    ])
  })
})

describe("what is no difference", () => {
  const traced = Effect.fn("traced")((query) => query)
  it.each(
    Object.entries({
      spans: (query) => query.pipe(Effect.withSpan("span"), Effect.annotateSpans("a", 1)),
      "stack frames": traced,
      "log settings": (query) =>
        query.pipe(
          Effect.annotateLogs("a", 1),
          Effect.withLogSpan("b"),
          Effect.provideService(References.MinimumLogLevel, "None")
        ),
      "metric attributes": (query) => Effect.provideService(query, Metric.CurrentMetricAttributes, { a: "b" }),
      scopes: Effect.scoped,
      "retry metadata": (query) => Effect.retry(query, Schedule.recurs(1)),
      "an empty layer": (query) => Effect.provide(query, Layer.empty)
    })
  )("%s", async (_, wrap) => {
    const S = source()
    await run(Query.all([S.get(1), wrap(S.get(2)), wrap(S.get(1))]))
    expect(S.calls).toEqual([[1, 2]])
  })

  it("so a load's resources outlast the scope of its first caller, and end with the run", async () => {
    const log = []
    const S = source("S", () => Effect.acquireRelease(Effect.void, () => Effect.sync(() => log.push("released"))))
    await run(
      Effect.andThen(
        Effect.scoped(S.get(1)),
        Effect.sync(() => log.push("scope closed"))
      )
    )
    expect(log).toEqual(["scope closed", "released"])
  })
})
