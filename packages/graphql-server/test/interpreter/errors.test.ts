import { Api } from "@sycorax/graphql-server"
import { Cause, Effect, Logger, Redacted, Schema } from "effect"
import { GraphQLError } from "graphql"
import { expect, test } from "vitest"

class OutOfStock extends Schema.TaggedError<OutOfStock>()("OutOfStock", {
  until: Schema.Date,
  token: Schema.Redacted(Schema.String)
}) {}
const Closed = Schema.TaggedStruct("Closed", { message: Schema.String })
const Row = Schema.TaggedStruct("Row", { id: Schema.Int })

const outOfStock = new OutOfStock({ until: new Date(0), token: Redacted.make("secret") })
const secret = new Error("secret")
const masked = { message: "Internal server error.", extensions: { code: "INTERNAL_SERVER_ERROR" } }
const raise = (error: unknown): never => {
  throw error
}

type Resolve = () => Effect.Effect<number, unknown> | Promise<number>

/** Runs a field that declares two errors, for three parents. */
const outcome = async (resolve: Resolve) => {
  const logged: Array<Cause.Cause<unknown>> = []
  const api = Api.merge(
    Api.query((field) => ({
      rows: field(Schema.Array(Row), { resolve: () => [1, 2, 3].map((id) => Row.make({ id })) })
    })),
    Api.extend(Row, (field) => ({ it: field(Schema.NullOr(Schema.Int), { errors: [OutOfStock, Closed], resolve }) }))
  )
  const response = await Api.interpreter(api).pipe(
    Effect.flatMap((interpreter) => interpreter.execute({ query: "{ rows { it } }" })),
    Effect.provide(Logger.layer([Logger.make(({ cause }) => logged.push(cause))])),
    Effect.runPromise
  )
  return { response, logged }
}

const responseWith = (error: object) => ({
  data: { rows: [{ it: null }, { it: null }, { it: null }] },
  errors: [0, 1, 2].map((i) => ({ ...error, locations: [{ line: 1, column: 10 }], path: ["rows", i, "it"] }))
})

const declared = { message: "OutOfStock", extensions: { code: "OutOfStock", until: "1970-01-01T00:00:00.000Z" } }
const custom = { message: "No.", extensions: { code: "NO" } }

test.each<[string, Resolve, object]>([
  ["a declared failure", () => Effect.fail(outOfStock), declared],
  ["a declared failure that is its own Effect", () => outOfStock, declared],
  ["a declared rejection", () => Promise.reject(outOfStock), declared],
  ["a declared throw", () => raise(outOfStock), declared],
  [
    "a declared failure that is no Error",
    () => Effect.fail(Closed.make({ message: "Shut." })),
    { message: "Shut.", extensions: { code: "Closed", message: "Shut." } }
  ],
  ["a GraphQLError as a failure", () => Effect.fail(new GraphQLError("No.", custom)), custom],
  ["a thrown GraphQLError", () => raise(new GraphQLError("No.", custom)), custom]
])("%s reaches the client and is not logged", async (_, resolve, error) => {
  expect(await outcome(resolve)).toEqual({ response: responseWith(error), logged: [] })
})

test.each<[string, Resolve, unknown]>([
  ["an undeclared failure", () => Effect.fail(secret), secret],
  ["a defect", () => Effect.die(secret), secret],
  ["a declared error made a defect", () => Effect.orDie(outOfStock), outOfStock],
  ["a rejection", () => Promise.reject(secret), secret],
  ["a throw", () => raise(secret), secret],
  ["a declared failure with a defect", () => Effect.ensuring(outOfStock, Effect.die(secret)), outOfStock]
])("%s is masked, and logged once for its column", async (_, resolve, failure) => {
  const { response, logged } = await outcome(resolve)
  expect(response).toEqual(responseWith(masked))
  expect(logged.map(Cause.squash)).toEqual([failure])
})
