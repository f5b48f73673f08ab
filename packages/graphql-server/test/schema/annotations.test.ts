import { Api } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { expect, test } from "vitest"
import { faults, run, sdl } from "./support.ts"

const State = Schema.Union([
  Schema.Literal("in").annotate(Api.annotations({ name: "ON_SHELF", description: "Here." })),
  Schema.Literal("lost").annotate(Api.annotations({ deprecated: "Say out." })),
  Schema.Literal("secret").annotate(Api.annotations({ hidden: true }))
]).annotate(Api.annotations({ name: "State" }))

class Row extends Schema.Class<Row>("Row")(
  {
    title_text: Schema.NonEmptyString.annotateKey(Api.annotations({ name: "title", description: "On the spine." })),
    isbn: Schema.optionalKey(Schema.String.annotate(Api.annotations({ deprecated: "Use codes." }))),
    cost: Schema.optionalKey(Schema.Int).annotateKey(Api.annotations({ hidden: true })),
    state: State
  },
  Api.annotations({ name: "Book", inputName: "NewBook" })
) {}

const api = Api.query((field) => ({ save: field(Row, { args: { book: Row }, resolve: ({ book }) => book }) }))

test("annotations name, describe, deprecate and hide, in both directions", async () => {
  const fields = '{ """On the spine.""" title: String! isbn: String @deprecated(reason: "Use codes.") state: State! }'
  expect(sdl(api)).toContain(`type Book ${fields}`)
  expect(sdl(api)).toContain(`input NewBook ${fields}`)
  expect(sdl(api)).toContain('enum State { """Here.""" ON_SHELF lost @deprecated(reason: "Say out.") }')
  expect(await run(api, `{ save(book: { title: "T", state: ON_SHELF }) { title state } }`)).toEqual({
    data: { save: { title: "T", state: "ON_SHELF" } }
  })
})

test("a bad argument is reported under the name that the client used", async () => {
  const { errors } = await run(api, `{ save(book: { title: "", state: lost }) { title } }`)
  expect(errors[0].extensions).toEqual({ code: "BAD_USER_INPUT", argumentPath: ["book", "title"] })
})

test("a required input cannot be hidden, and a list cannot hold only itself", () => {
  const Lists = Schema.Array(Schema.suspend(() => Lists))
  const args = { key: Schema.Int.annotate(Api.annotations({ hidden: true })), lists: Lists }
  expect(
    Object.keys(faults(Api.query((field) => ({ a: field(Lists, { args, resolve: () => Effect.never }) }))))
  ).toEqual(["Query.a", "Query.a(key:)", "Query.a(lists:)"])
})

const Pay = Schema.TaggedUnion({
  Card: { number: Schema.NonEmptyString },
  Transfer: { number: Schema.String },
  Cash: {}
}).annotate({ identifier: "Pay" })
const By = Schema.Union([Schema.Struct({ id: Schema.Int }), Schema.Struct({ email: Schema.NonEmptyString })]).annotate({
  identifier: "By"
})
const choosing = Api.query((field) => ({
  show: field(Schema.String, { args: { pay: Schema.Array(Pay), by: By }, resolve: (args) => JSON.stringify(args) })
}))

test("a union of structs is a @oneOf input", async () => {
  expect(sdl(choosing)).toContain("input PayInput @oneOf { card: CardInput transfer: TransferInput cash: Boolean }")
  expect(sdl(choosing)).toContain("input ByInput @oneOf { id: Int email: String }")
  const { data } = await run(
    choosing,
    `{ show(pay: [{ transfer: { number: "1" } }, { cash: true }], by: { email: "e" }) }`
  )
  expect(JSON.parse(data.show)).toEqual({
    pay: [{ _tag: "Transfer", number: "1" }, { _tag: "Cash" }],
    by: { email: "e" }
  })
})

test("the path of a bad argument goes through the choice", async () => {
  const { errors } = await run(choosing, `{ show(pay: [{ cash: true }, { card: { number: "" } }], by: { id: 1 }) }`)
  expect(errors[0].extensions.argumentPath).toEqual(["pay", 1, "card", "number"])
})

test("an input union whose members the decoder could confuse is a fault", () => {
  const Either = Schema.Union([
    Schema.Struct({ a: Schema.Int }),
    Schema.Struct({ a: Schema.Int, b: Schema.Int })
  ]).annotate({ identifier: "Either" })
  expect(
    Object.keys(faults(Api.query((field) => ({ a: field(Schema.Int, { args: { x: Either }, resolve: () => 1 }) }))))
  ).toEqual(["EitherInput"])
})
