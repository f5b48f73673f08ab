import { Api, Topic, Wrapper } from "@sycorax/graphql-server"
import { Effect, Schema, Stream } from "effect"
import { SqlClient } from "effect/sql"
import { expect } from "vitest"

export const News = Topic.make("news", Schema.String)

const api = Api.merge(
  Api.query((field) => ({ ok: field(Schema.Boolean, { resolve: () => true }) })),
  Api.mutation((field) => ({
    say: field(Schema.NullOr(Schema.Boolean), {
      args: { text: Schema.String },
      resolve: ({ text }) =>
        Effect.andThen(News.publish(text), text === "refused" ? Effect.fail("no") : Effect.succeed(true))
    })
  }))
)

const transactions = Wrapper.make({
  rootField: (_, next) => SqlClient.SqlClient.use((sql) => sql.withTransaction(next))
})

/** What holds of events in transactions for any broker and any database. */
export const expectEventsToFollowCommits = Effect.gen(function* () {
  const sql = yield* SqlClient.SqlClient
  const events = yield* News.subscribe()
  const rollBack = (body) => Effect.flip(sql.withTransaction(Effect.andThen(body, Effect.fail("no"))))

  yield* rollBack(News.publish("rolled back"))
  yield* rollBack(sql.withTransaction(News.publish("savepoint of one rolled back")))
  yield* sql.withTransaction(
    Effect.all([
      News.publish("first"),
      rollBack(News.publish("savepoint rolled back")),
      sql.withTransaction(News.publish("twice")),
      News.publish("twice")
    ])
  )
  const interpreter = yield* Api.interpreter(api, { wrappers: [transactions] })
  yield* interpreter.execute({ query: `mutation { a: say(text: "refused") b: say(text: "accepted") }` })
  yield* News.publish("end")

  const heard = yield* Stream.runCollect(Stream.takeUntil(events, (text) => text === "end"))
  expect(heard).toEqual(["first", "twice", "twice", "accepted", "end"])
})
