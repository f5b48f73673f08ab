import { Api } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { expect, test } from "vitest"
import { faults } from "./support.ts"

const resolve = () => Effect.never
const having = (text: string): unknown => expect.stringContaining(text)

test("all faults are reported together, each at its coordinate", () => {
  const Crate = Schema.TaggedStruct("Crate", {
    labels: Schema.Record(Schema.String, Schema.String),
    "not-a-name": Schema.Int,
    state: Schema.Literals(["a-b", "a_b"])
  })
  const Plain = Schema.Struct({ a: Schema.Int })
  const api = Api.merge(
    Api.query((field) => ({
      crate: field(Crate, { args: { at: Schema.Tuple([Schema.Int, Schema.String]) }, errors: [Plain], resolve }),
      anything: field(Schema.Unknown, { resolve }),
      secret: field(Schema.Redacted(Schema.String), { resolve }),
      either: field(Schema.Union([Plain, Schema.Struct({ b: Schema.Int })]), { resolve })
    })),
    Api.extend(Crate, (field) => ({ state: field(Schema.Int, { resolve }) })),
    Api.extend(Plain, (field) => ({ more: field(Schema.Int, { resolve }) }))
  )
  expect(faults(api)).toEqual({
    "Api.extend({ more })": having("identifier"),
    "Crate.labels": having("A record"),
    "Crate.not-a-name": having("not a GraphQL name"),
    "Crate.state": having("defined twice"),
    "CrateState.a_b": having("the same enum value"),
    "Query.anything": having("no GraphQL form"),
    "Query.crate": having("_tag"),
    "Query.crate(at:)": having("A tuple"),
    "Query.either": having("cannot be told apart"),
    "Query.secret": having("never output")
  })
})

test("two types of one name are a fault that names both", () => {
  const api = Api.query((field) => ({
    a: field(Schema.TaggedStruct("Item", { a: Schema.Int }), { resolve }),
    b: field(Schema.TaggedStruct("Item", { b: Schema.Int }), { resolve })
  }))
  expect(faults(api)).toEqual({ Item: having("type { a: Int! } at Query.a, and type { b: Int! } at Query.b") })
})

test("what graphql-js refuses is a fault too", () => {
  const api = Api.query((field) => ({ empty: field(Schema.TaggedStruct("Empty", {}), { resolve }) }))
  expect(faults(api)).toEqual({ Empty: having("one or more fields") })
})

test("an API needs a query, and the failure's message lists the faults", () => {
  const api = Api.mutation((field) => ({ go: field(Schema.Int, { resolve }) }))
  expect(Effect.runSync(Effect.flip(Api.interpreter(api))).message).toMatch(/^The API has 1 fault:\n- Query: /)
})

test("a Schema that unfolds for ever is a fault and not a hang", () => {
  const tree = (): Schema.Top => Schema.TaggedStruct("Tree", { child: Schema.NullOr(Schema.suspend(tree)) })
  expect(faults(Api.query((field) => ({ tree: field(tree(), { resolve }) })))).toEqual({
    "Tree.child": having("never ends")
  })
})
