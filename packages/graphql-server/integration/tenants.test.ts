import { PgClient } from "@effect/sql-pg"
import { Api, Wrapper } from "@sycorax/graphql-server"
import { Spec, TestAspect } from "@sycorax/testkit"
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect, PubSub, Queue, Redacted, Schema, Stream } from "effect"
import { SqlClient } from "effect/sql"
import { expect } from "vitest"

const sql = (text) => SqlClient.SqlClient.use((client) => client.unsafe(text))
const notes = Effect.map(sql("SELECT text FROM notes"), (rows) => String(rows.map(({ text }) => text)))

const asTenant = Wrapper.make({
  rootField: ({ operation }, next) =>
    SqlClient.SqlClient.use((client) =>
      client.withTransaction(
        client`SELECT set_config('role', 'pg_read_all_data', true), set_config('app.tenant', ${operation.request.headers.tenant}, true)`.pipe(
          Effect.andThen(next)
        )
      )
    )
})

Spec.run(
  Spec.test("more subscribers than connections each read only their tenant's rows", function* () {
    yield* Effect.forEach(
      [
        "CREATE TABLE notes AS SELECT tenant, tenant || '''s' AS text FROM unnest(ARRAY['a', 'b', 'c']) AS tenant",
        "ALTER TABLE notes ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY own ON notes USING (tenant = current_setting('app.tenant'))"
      ],
      sql
    )
    const signals = yield* PubSub.unbounded({ replay: 1 })
    const Seen = Schema.Struct({ resolver: Schema.String, stream: Schema.String }).annotate({ identifier: "Seen" })
    const api = Api.merge(
      Api.query((field) => ({ notes: field(Schema.String, { resolve: () => notes }) })),
      Api.extend(Seen, (field) => ({ event: field(Schema.String, { resolve: () => notes }) })),
      Api.subscription((field) => ({
        seen: field(Seen, {
          resolve: () =>
            Effect.map(notes, (resolver) =>
              Stream.mapEffect(Stream.fromPubSub(signals), () => Effect.map(notes, (stream) => ({ resolver, stream })))
            )
        })
      }))
    )
    const { url } = yield* TestPostgres.Database
    yield* Effect.gen(function* () {
      const { subscribe } = yield* Api.interpreter(api, { wrappers: [asTenant] })
      const events = yield* Queue.unbounded()
      for (const tenant of ["a", "b", "c"]) {
        const responses = subscribe({ query: "subscription { seen { resolver stream event } }", headers: { tenant } })
        yield* Effect.forkScoped(Stream.runForEach(responses, (response) => Queue.offer(events, [tenant, response])))
      }
      for (const signal of [1, 2]) {
        yield* PubSub.publish(signals, signal)
        for (const [tenant, response] of yield* Effect.replicateEffect(Queue.take(events), 3)) {
          const own = `${tenant}'s`
          expect(response).toEqual({ data: { seen: { resolver: own, stream: own, event: own } } })
        }
      }
    }).pipe(Effect.scoped, Effect.provide(PgClient.layer({ url: Redacted.make(url), maxConnections: 1 })))
  }).pipe(TestAspect.withLiveClock, Spec.provide(TestPostgres.layerDatabase), Spec.provideShared(TestPostgres.layer()))
)
