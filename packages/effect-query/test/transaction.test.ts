import { SqliteClient } from "@effect/sql-sqlite-node"
import { expect, it } from "@effect/vitest"
import { Transaction } from "@sycorax/effect-query"
import { Deferred, Effect, Fiber, Logger } from "effect"
import { Reactivity } from "effect/reactivity"

// The clients are in no context, as when a service keeps its own.
const client = SqliteClient.make({ filename: ":memory:" })
const test = (name: string, body) =>
  it.effect(name, () => {
    const done = []
    const note = (text) => Transaction.afterCommit((wasHeld) => Effect.sync(() => void done.push([text, wasHeld])))
    return Effect.provide(Effect.scoped(Effect.gen(() => body(note, done))), Reactivity.layer)
  })
const rollBack = (sql, body) => Effect.flip(sql.withTransaction(Effect.andThen(body, Effect.fail("no"))))

test("work waits for the transactions of all clients around it", function* (note, done) {
  const [a, b] = [yield* client, yield* client]
  yield* rollBack(a, b.withTransaction(note("outer rolled back")))
  yield* a.withTransaction(rollBack(b, note("inner rolled back")))
  yield* a.withTransaction(b.withTransaction(a.withTransaction(note("committed"))))
  expect(done).toEqual([["committed", true]])
})

test("a fiber that has outlived its transaction does the work at once", function* (note, done) {
  const [sql, ended] = [yield* client, yield* Deferred.make()]
  const fiber = yield* sql.withTransaction(Effect.forkDetach(Effect.andThen(Deferred.await(ended), note("late"))))
  yield* Deferred.succeed(ended, undefined)
  yield* Fiber.join(fiber)
  expect(done).toEqual([["late", false]])
})

test("a failure is the caller's outside a transaction, and is logged after a commit", function* (note, done) {
  const [sql, logged] = [yield* client, []]
  const failing = Transaction.afterCommit(() => Effect.fail("down"))
  expect(yield* Effect.flip(failing)).toBe("down")
  yield* Effect.provide(
    sql.withTransaction(Effect.andThen(failing, note("next"))),
    Logger.layer([Logger.make(({ logLevel }) => logged.push(logLevel))])
  )
  expect([logged, done]).toEqual([["Error"], [["next", true]]])
})
