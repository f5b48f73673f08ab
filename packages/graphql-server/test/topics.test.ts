import { SqliteClient } from "@effect/sql-sqlite-node"
import { Topic } from "@sycorax/graphql-server"
import { Cause, Effect, Layer, Queue, Schema, Stream } from "effect"
import { expect, test, vi } from "vitest"
import { expectEventsToFollowCommits } from "./topicsInTransactions.ts"

const Launches = Topic.make("launches", Schema.Struct({ at: Schema.Date, note: Schema.String }))
const launch = (note: string) => ({ at: new Date(0), note })
const notes = (events, count) => Stream.runCollect(Stream.map(Stream.take(events, count), ({ note }) => note))
const run = (layer, body) => Effect.runPromise(Effect.provide(Effect.scoped(Effect.gen(body)), layer))

test("a key narrows a subscription, and events keep their type and order", () =>
  run(Topic.layerMemory(), function* () {
    const [all, second] = [yield* Launches.subscribe(), yield* Launches.subscribe(2)]
    yield* Effect.all([
      Launches.publish(launch("a"), 1),
      Launches.publish(launch("b")),
      Launches.publish(launch("c"), 2)
    ])
    expect(yield* notes(all, 3)).toEqual(["a", "b", "c"])
    expect(yield* Stream.runCollect(Stream.take(second, 1))).toEqual([launch("c")])
    expect(yield* Effect.flip(Launches.publish({ note: 1 }))).toMatchObject({ reason: "Invalid" })
  }))

test("a slow subscriber is ended with the limit's name, and holds no one back", () =>
  run(Topic.layerMemory({ maxBufferedEvents: 2 }), function* () {
    const slow = yield* Launches.subscribe()
    yield* Effect.forEach(["a", "b", "c"], (note) => Launches.publish(launch(note)))
    expect((yield* Effect.flip(Stream.runDrain(slow))).message).toContain("maxBufferedEvents")
  }))

test("a broker with a store bounds its events, passes over foreign messages, and listens again after a loss", () => {
  const listeners = []
  const client = {
    listen: () => Effect.tap(Queue.unbounded(), (queue) => Effect.sync(() => listeners.push(queue))),
    notify: (_, payload) => Queue.offer(listeners.at(-1), { payload })
  }
  return run(Topic.layerPostgres(Effect.succeed(client)), function* () {
    const events = yield* Launches.subscribe()
    expect(yield* Effect.flip(Launches.publish(launch("é".repeat(4000))))).toMatchObject({ reason: "TooLarge" })
    yield* Queue.failCause(listeners[0], Cause.fail("lost"))
    yield* Effect.promise(() => vi.waitUntil(() => listeners.length === 2))
    yield* Effect.all([
      client.notify("", "junk"),
      client.notify("", '["launches",null,7]'),
      Launches.publish(launch("back"))
    ])
    expect(yield* notes(events, 1)).toEqual(["back"])
  })
})

test("events in memory follow the commits of SQLite", () =>
  run(Layer.merge(Topic.layerMemory(), SqliteClient.layer({ filename: ":memory:" })), function* () {
    yield* expectEventsToFollowCommits
  }))

test("a heartbeat of zero is refused", () =>
  expect(
    Effect.runPromise(Effect.provide(Effect.void, Topic.layerPostgres(Effect.succeed({}), { heartbeat: 0 })))
  ).rejects.toThrow('"heartbeat" of topics must be longer than zero'))

test("a broker that has closed is unavailable", async () => {
  const client = { listen: () => Queue.unbounded(), notify: () => Effect.never }
  const closed = await Effect.runPromise(Effect.scoped(Layer.build(Topic.layerPostgres(Effect.succeed(client)))))
  const publish = Effect.provide(Launches.publish(launch("late")), closed)
  expect(await Effect.runPromise(Effect.flip(publish))).toMatchObject({ reason: "Unavailable" })
})
