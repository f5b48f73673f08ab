import { SqliteClient } from "@effect/sql-sqlite-node"
import { DataSource } from "@sycorax/effect-query"
import { Api, Wrapper } from "@sycorax/graphql-server"
import { batchResolver } from "@sycorax/graphql-server/executor"
import { CacheControl, Observe } from "@sycorax/graphql-server/wrappers"
import { Context, Effect, Fiber, Metric, Queue, References, Schema, Stream, Tracer } from "effect"
import { SqlClient } from "effect/sql"
import { expect, test } from "vitest"
import { serve } from "./support.ts"

const ping = Api.query((field) => ({ ping: field(Schema.Int, { resolve: () => 1 }) }))
const sql = (text) => SqlClient.SqlClient.use((client) => client.unsafe(text))
const inSqlite = (body) =>
  Effect.runPromise(Effect.provide(Effect.scoped(Effect.gen(body)), SqliteClient.layer({ filename: ":memory:" })))

class Overdrawn extends Schema.TaggedError()("Overdrawn", {}) {}

const pay = (field) =>
  field(Schema.Int, {
    args: { amount: Schema.Int },
    errors: [Overdrawn],
    errorUnion: "Payment",
    resolve: ({ amount }) =>
      Effect.andThen(
        sql(`insert into entries values (${amount})`),
        amount > 100 ? new Overdrawn() : Effect.succeed(amount)
      )
  })

test.each([
  ["root field", { rootField: (_, next) => SqlClient.SqlClient.use((client) => client.withTransaction(next)) }],
  [
    "field",
    {
      field: ({ definition }) =>
        definition.name === "pay"
          ? (_, next) => SqlClient.SqlClient.use((client) => client.withTransaction(next))
          : undefined
    }
  ]
])("an error as data rolls back the transaction of a %s wrapper", (_, wrapper) =>
  inSqlite(function* () {
    yield* sql("create table entries (amount integer)")
    const api = Api.merge(
      ping,
      Api.mutation((field) => ({ pay: pay(field) }))
    )
    const { execute } = yield* Api.interpreter(api, { wrappers: [wrapper] })
    expect(
      yield* execute({ query: "mutation { a: pay(amount: 500) { __typename } b: pay(amount: 5) { __typename } }" })
    ).toEqual({
      data: { a: { __typename: "Overdrawn" }, b: { __typename: "PaymentSuccess" } }
    })
    expect(yield* sql("select amount from entries")).toEqual([{ amount: 5 }])
  })
)

test("an error as data is a failure to spans, metrics, logs and caches", async () => {
  const api = Api.query((field) => ({
    balance: field(Schema.Int, {
      errors: [Overdrawn],
      errorUnion: true,
      resolve: () => Promise.reject(new Overdrawn())
    })
  }))
  const wrappers = [
    Observe.metrics(),
    Observe.logErrors(),
    Observe.spans({ fields: true }),
    CacheControl.header({ defaultMaxAge: 9 })
  ]
  const { interpreter, send, logged } = serve(api, { wrappers })
  const query = "{ balance { __typename } }"
  expect(await send(query)).toMatchObject({
    payloads: [{ data: { balance: { __typename: "Overdrawn" } } }],
    headers: { "cache-control": "no-store" }
  })
  expect(logged[0]).toContain("had an error")

  const spans = []
  const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1] })
  const metrics = await Effect.andThen(interpreter.execute({ query }), Metric.snapshot).pipe(
    Effect.withTracer(tracer),
    Effect.provideService(Metric.MetricRegistry, new Map()),
    Effect.provideService(References.MinimumLogLevel, "None"),
    Effect.runPromise
  )
  expect(spans.map(({ name, status }) => `${name} ${status.exit._tag}`)).toEqual([
    "query Failure",
    "Query.balance Failure"
  ])
  expect(metrics.filter(({ id }) => id.endsWith("_total")).map(({ attributes }) => attributes.status)).toEqual([
    "error",
    "error"
  ])
})

test("a mutation reads its own writes, however it is written", async () => {
  let title = 0
  const Rows = DataSource.ordered({ name: "Rows", load: (ids) => ids.map(() => title) })
  const Titles = DataSource.ordered({ name: "Titles", load: (ids) => Effect.forEach(ids, (id) => Rows.get(id)) })
  const retitle = Titles.get(1).pipe(Effect.andThen(Effect.sync(() => title++)), Effect.andThen(Titles.get(1)))
  const api = Api.merge(
    ping,
    Api.mutation((field) => ({
      effect: field(Schema.Int, { resolve: () => retitle }),
      promise: field(Schema.Int, {
        resolve: async (_, { run }) => (await run(Titles.get(1)), title++, run(Titles.get(1)))
      })
    })),
    Api.fromSDL("extend type Mutation { late: Int batch: Int }", {
      Mutation: { late: async () => retitle, batch: batchResolver(() => Effect.map(retitle, (found) => [found])) }
    })
  )
  const query = "mutation { effect promise late batch }"
  expect(await serve(api).ask(query)).toEqual({ data: { effect: 1, promise: 2, late: 3, batch: 4 } })
  const wrappers = [
    Wrapper.make({ rootField: (_, next) => next, field: () => (_, next) => Effect.andThen(Titles.get(1), next) })
  ]
  expect(await serve(api, { wrappers }).ask(query)).toEqual({ data: { effect: 5, promise: 6, late: 7, batch: 8 } })
})

const Lease = Context.Reference("Lease", { defaultValue: () => ({ isOpen: false }) })
const watching = (resolve) =>
  Api.merge(
    ping,
    Api.subscription((field) => ({ watch: field(Schema.String, { resolve }) }))
  )

test("a refused subscription never starts its source", async () => {
  let starts = 0
  const refusing = Wrapper.make({ rootField: () => Effect.fail(Wrapper.refusal("No.", { code: "NO" })) })
  const { ask } = serve(
    watching(() => (starts++, Stream.make("a"))),
    { wrappers: [refusing] }
  )
  expect(await ask("subscription { watch }")).toMatchObject({ errors: [{ message: "No.", path: ["watch"] }] })
  expect(starts).toBe(0)
})

test.each([
  ["ends", Stream.empty, "Success"],
  ["fails", Stream.die("lost"), "Failure"]
])("a resource of the hook is held until the stream %s", async (_, last, outcome) => {
  const ends = []
  const leasing = Wrapper.make({
    rootField: ({ isSource }, next) =>
      Effect.acquireUseRelease(
        Effect.sync(() => ({ isOpen: true })),
        (lease) => Effect.provideService(next, Lease, lease),
        (lease, exit) =>
          Effect.sync(() => ((lease.isOpen = false), ends.push(`${isSource ? "source" : "event"} ${exit._tag}`)))
      )
  })
  const state = Effect.delay(
    Lease.useSync(({ isOpen }) => String(isOpen)),
    1
  )
  const stream = Stream.concat(
    Stream.mapEffect(Stream.make(1, 2), () => state),
    last
  )
  const { payloads } = await serve(
    watching(() => stream),
    { wrappers: [leasing] }
  ).send("subscription { watch }")
  expect(payloads.slice(0, 2)).toEqual([{ data: { watch: "true" } }, { data: { watch: "true" } }])
  expect(ends).toEqual(["event Success", "event Success", `source ${outcome}`])
})

test("a hook that provides nothing ends with the resolver, so its timeout spares an idle stream", async () => {
  const timing = Wrapper.make({ rootField: (_, next) => Effect.timeout(Effect.withSpan(next, "root"), "200 millis") })
  const slow = watching(() => Stream.fromEffect(Effect.delay(Effect.succeed("late"), "400 millis")))
  expect(await serve(slow, { wrappers: [timing] }).ask("subscription { watch }")).toEqual({ data: { watch: "late" } })
})

test("each statement of a stream has the hook's transaction, and an idle stream holds none", () =>
  inSqlite(function* () {
    yield* sql("create table settings (tenant text)")
    const asTenant = Wrapper.make({
      rootField: (_, next) =>
        SqlClient.SqlClient.use((client) =>
          client.withTransaction(
            sql("insert into settings values ('acme')").pipe(
              Effect.andThen(next),
              Effect.tap(sql("delete from settings"))
            )
          )
        )
    })
    const signals = yield* Queue.unbounded()
    const tenant = Effect.map(sql("select tenant from settings"), (rows) => String(rows.map((row) => row.tenant)))
    const api = watching(() =>
      Effect.map(tenant, (first) =>
        Stream.concat(
          Stream.make(first),
          Stream.mapEffect(Stream.fromQueue(signals), () => tenant)
        )
      )
    )
    const { subscribe } = yield* Api.interpreter(api, { wrappers: [asTenant] })
    const events = yield* Queue.unbounded()
    const reading = yield* Effect.forkChild(
      Stream.runForEach(subscribe({ query: "subscription { watch }" }), (event) => Queue.offer(events, event))
    )
    expect(yield* Queue.take(events)).toEqual({ data: { watch: "acme" } })
    // SQLite has one connection, so this would wait for a transaction that was still open.
    expect(yield* tenant).toBe("")
    yield* Queue.offer(signals, 1)
    expect(yield* Queue.take(events)).toEqual({ data: { watch: "acme" } })
    yield* Fiber.interrupt(reading)
  }))
