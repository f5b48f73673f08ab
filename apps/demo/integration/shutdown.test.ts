import { Spec, TestAspect } from "@sycorax/testkit"
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect, Schedule } from "effect"
import { SqlClient } from "effect/sql"
import { once } from "node:events"
import { request } from "node:http"
import { expect } from "vitest"
import { type Service, startService } from "../test/support/childProcess.ts"
import { post } from "../test/support/client.ts"
import { count, runSql } from "./support/database.ts"

const start = TestPostgres.Database.useSync(({ url }) =>
  startService({ DATABASE_URL: `${url}?application_name=library` })
)

/** The processes of the test's own PostgreSQL that serve the service and meet a condition, once there are some. */
const backends = (condition: string) =>
  runSql(
    `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'library' AND ${condition}`
  ).pipe(
    Effect.repeat({ until: (rows) => rows.length > 0, schedule: Schedule.spaced("50 millis") }),
    Effect.map((rows) => rows.map(({ pid }) => Number(pid)))
  )

/** Stops the processes until the scope ends. Their connections stay open and answer nothing. */
const freeze = (pids: ReadonlyArray<number>) => {
  const signal = (name: NodeJS.Signals) => Effect.sync(() => pids.forEach((pid) => process.kill(pid, name)))
  return Effect.acquireRelease(signal("SIGSTOP"), () => signal("SIGCONT"))
}

/** Holds a lock until what `action` starts is waiting for it, and freezes that backend inside its transaction. */
const freezeAtLock = <A, R>(lock: string, action: Effect.Effect<A, never, R>) =>
  Effect.gen(function* () {
    const connection = yield* (yield* SqlClient.SqlClient).reserve
    yield* Effect.forEach(["BEGIN", lock], (statement) => connection.executeUnprepared(statement, [], undefined))
    const result = yield* action
    yield* freeze(yield* backends("wait_event_type = 'Lock'"))
    yield* connection.executeUnprepared("ROLLBACK", [], undefined)
    return result
  })

/** Sends a mutation, and goes on once "100 Continue" proves that it is in the server's hands. */
const rent = (url: string) =>
  Effect.promise(async () => {
    const headers = { "content-type": "application/json", expect: "100-continue" }
    const inFlight = request(url, { method: "POST", agent: false, headers }).on("error", () => {})
    await once(inFlight, "continue")
    inFlight.end(JSON.stringify({ query: "mutation { rent(book: 1, member: 1) { id } }" }))
  })

/** A process that has no deadline makes the test time out. */
const exitsBlaming = (service: Service, cause: RegExp) =>
  Effect.promise(async () => {
    const { code, stderr } = await service.stop("SIGTERM")
    expect(code).toBe(1)
    expect(/Still waiting for (.+) 12 seconds after SIGTERM, so exiting now\..*\n$/.exec(stderr)?.[1]).toMatch(cause)
  })

Spec.run(
  Spec.all(
    Spec.test("the service exits at its deadline when PostgreSQL freezes inside a mutation", function* () {
      const service = yield* start
      const url = yield* Effect.promise(service.url)

      yield* Effect.scoped(
        Effect.andThen(
          freezeAtLock("SELECT 1 FROM books WHERE id = 1 FOR UPDATE", rent(url)),
          exitsBlaming(service, /requests in flight|PostgreSQL/)
        )
      )

      // This waits for the transaction that the service left behind.
      expect(yield* runSql("SELECT available FROM books WHERE id = 1 FOR UPDATE")).toEqual([{ available: 1 }])
      expect(yield* count("rentals")).toBe(7500)
    }),

    Spec.test("the service exits at its deadline when PostgreSQL does not answer BEGIN", function* () {
      const service = yield* start
      const url = yield* Effect.promise(service.url)
      // This leaves an idle connection in the pool. Without one, the mutation would open a new one that is not frozen.
      yield* Effect.promise(() => post(url, "{ book(id: 1) { id } }"))

      yield* Effect.scoped(
        Effect.all([
          Effect.flatMap(backends("true"), freeze),
          rent(url),
          exitsBlaming(service, /requests in flight|PostgreSQL/)
        ])
      )
    }),

    Spec.test("the service exits at its deadline when PostgreSQL freezes as a migration commits", function* () {
      yield* runSql("CREATE TABLE seeds (migration_id integer PRIMARY KEY, created_at timestamptz, name text)")
      yield* runSql(
        "CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END'"
      )
      yield* runSql(
        "CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON seeds INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION hold()"
      )

      yield* Effect.scoped(
        Effect.flatMap(freezeAtLock("SELECT pg_advisory_xact_lock(1)::text", start), (service) =>
          exitsBlaming(service, /the migrations/)
        )
      )
    }),

    Spec.test("the service exits when PostgreSQL freezes while it is idle", function* () {
      const service = yield* start
      yield* Effect.promise(service.url)
      const ending = yield* Effect.scoped(
        Effect.andThen(
          Effect.flatMap(backends("true"), freeze),
          Effect.promise(() => service.stop("SIGTERM"))
        )
      )
      expect(ending).toMatchObject({ code: 0, stderr: "" })
    })
  ).pipe(TestAspect.withLiveClock, Spec.provide(TestPostgres.layerDatabase), Spec.provideShared(TestPostgres.layer()))
)
