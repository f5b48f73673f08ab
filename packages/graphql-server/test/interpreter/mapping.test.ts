import { Api } from "@sycorax/graphql-server"
import { Effect, Logger, Schema } from "effect"
import { GraphQLError } from "graphql"
import { describe, expect, test } from "vitest"
import { run, sdl } from "../schema/support.ts"

class Gone extends Schema.TaggedError<Gone>()("Gone", { id: Schema.Int }) {
  override get message() {
    return `${this.id} is gone.`
  }
}
const Busy = Schema.TaggedStruct("Busy", {})

const execute = (resolve, options) =>
  Api.interpreter(
    Api.query((field) => ({ a: field(Schema.NullOr(Schema.Int), { errors: [Gone], resolve }) })),
    options
  ).pipe(
    Effect.flatMap((interpreter) => interpreter.execute({ query: "{ a }" })),
    Effect.map(({ errors }) => errors[0]),
    Effect.provide(Logger.layer([])),
    Effect.runPromise
  )

describe("an error mapper", () => {
  const [gone, plain] = [new Gone({ id: 1 }), { _tag: "Plain" }]

  test.each([
    ["a declared failure", gone, () => Effect.fail(gone)],
    ["a declared rejection", gone, () => Promise.reject(gone)],
    ["a failure that is no Error", plain, () => Effect.fail(plain)],
    ["a defect", plain, () => Effect.die(plain)]
  ])("receives the very value of %s", async (_, value, resolve) => {
    const mapError = (error, { info }) => new GraphQLError(`${error === value} at ${info.fieldName}`)
    expect(await execute(resolve, { mapError })).toEqual({
      message: "true at a",
      locations: [{ line: 1, column: 3 }],
      path: ["a"]
    })
  })

  test("leaves the rest to the usual rules, and is masked if it throws", async () => {
    expect((await execute(() => Effect.fail(gone), { mapError: () => undefined })).extensions).toEqual({
      code: "Gone",
      id: 1
    })
    expect((await execute(() => Effect.fail(gone), { mapError: () => JSON.parse("password") })).message).toBe(
      "Internal server error."
    )
  })
})

test("unmask shows the message and the Cause", async () => {
  const { message, extensions } = await execute(() => Effect.die(new Error("no such table")), { unmask: true })
  expect([message, extensions.code, extensions.cause]).toEqual([
    "no such table",
    "INTERNAL_SERVER_ERROR",
    expect.stringContaining("mapping.test.ts")
  ])
})

describe("errorUnion", () => {
  const Book = Schema.TaggedStruct("Book", { id: Schema.Int })
  const outcomes = [
    (id) => ({ _tag: "Book", id }),
    (id) => Effect.fail(new Gone({ id })),
    (id) => Promise.reject(new Gone({ id })),
    () => Effect.fail({ _tag: "Busy" }),
    () => Effect.fail("other"),
    () => null
  ]
  const api = Api.query((field) => ({
    rent: field(Schema.NullOr(Book), {
      args: { id: Schema.Int },
      errors: [Gone, Busy],
      errorUnion: true,
      resolve: ({ id }) => outcomes[id](id)
    }),
    count: field(Schema.Int, { errors: [Busy], errorUnion: "Counted", resolve: () => 3 })
  }))

  test("makes a union of the result and the errors", () => {
    for (const part of [
      "rent(id: Int!): RentResult ",
      "union RentResult = Book | Gone | Busy",
      "type Gone { id: Int! message: String! }",
      "union Counted = CountedSuccess | Busy"
    ])
      expect(sdl(api)).toContain(part)
  })

  test("gives declared errors as data, and masks the others", async () => {
    const each = outcomes.map(
      (_, id) => `r${id}: rent(id: ${id}) { ... on Book { id } ... on Gone { message } ... on Busy { message } }`
    )
    const { data, errors } = await run(api, `{ ${each.join(" ")} count { ... on CountedSuccess { value } } }`)
    expect(Object.values(data)).toEqual([
      { id: 0 },
      { message: "1 is gone." },
      { message: "2 is gone." },
      { message: "Busy" },
      null,
      null,
      { value: 3 }
    ])
    expect(errors.map(({ message, path }) => [message, path])).toEqual([["Internal server error.", ["r4"]]])
  })
})
