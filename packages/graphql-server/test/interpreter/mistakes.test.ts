// What a newcomer gets wrong, with no type checker to say so.
import { Api } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Cause, Data, Effect, Logger, Schema } from "effect"
import { expect, it } from "vitest"
import { faults } from "../schema/support.ts"

const apiOf = (type, config) => Api.query((field) => ({ a: field(type, config) }))
const resolve = () => 1
const api = apiOf(Schema.Int, { resolve })

class Cat extends Schema.Class("Cat")({ purrs: Schema.Boolean }) {}
class Dog extends Schema.Class("Dog")({ barks: Schema.Boolean }) {}
const tagged = (name: string) => Schema.TaggedStruct(name, { id: Schema.Int })

it.each([
  ["a string", Schema.String, "a", "String cannot represent value: { password"],
  ["an enum", Schema.Literals(["A", "B"]).annotate({ identifier: "E" }), "a", 'Enum "E" cannot represent'],
  ["a list", Schema.Array(Schema.Int), "a", "Expected Iterable"],
  [
    "a union of classes",
    Schema.Union([Cat, Dog]).annotate({ identifier: "U" }),
    "a { __typename }",
    "none of Cat, Dog"
  ],
  [
    "a tagged union",
    Schema.Union([tagged("A"), tagged("B")]).annotate({ identifier: "U" }),
    "a { __typename }",
    '"_tag" must say'
  ]
])("a result that is not %s is logged and masked", async (_, type, selection, message) => {
  const logged = []
  const { execute } = Effect.runSync(Api.interpreter(apiOf(type, { resolve: () => ({ password: "secret" }) })))
  const logger = Logger.layer([Logger.make(({ cause }) => logged.push(Cause.pretty(cause)))])
  const { errors } = await Effect.runPromise(Effect.provide(execute({ query: `{ ${selection} }` }), logger))
  expect(errors.map((error) => error.message)).toEqual(["Internal server error."])
  expect(logged).toEqual([expect.stringContaining(message)])
})

it.each([
  ["first argument", "String", { resolve }],
  ['"resolve"', Schema.Int, { resolver: resolve }],
  ['"args"', Schema.Int, { args: Schema.Struct({ id: Schema.Int }), resolve }],
  ['"errors"', Schema.Int, { errors: [Data.TaggedError("Lost")], resolve }]
])("a field with a wrong %s is a fault", (name, type, config) => {
  expect(faults(apiOf(type, config))).toEqual({ "Query.a": expect.stringContaining(name) })
})

it.each([
  [{ wrapper: [] }, 'no option "wrapper". It has wrappers,'],
  [{ limits: { maxDepth: 3 } }, 'no limit "maxDepth"'],
  [{ wrappers: [Cost.report] }, "wrappers[0] is no wrapper"]
])("an interpreter refuses %o", (options, message) => {
  expect(() => Effect.runSync(Api.interpreter(api, options))).toThrow(message)
})

it("a multiplier that names no argument is a fault", () => {
  const directives = [Cost.directive({ multipliers: ["frist"] })]
  const paged = apiOf(Schema.Int, { args: { first: Schema.Int }, directives, resolve })
  expect(Effect.runSync(Effect.flip(Api.interpreter(paged, { wrappers: [Cost.limit(20)] }))).faults).toEqual([
    { coordinate: "Query.a", message: expect.stringMatching(/"frist".*It has first/) }
  ])
})

it("a server refuses an API in place of an interpreter", async () => {
  await expect(Effect.runPromise(Effect.scoped(NodeListener.serve(api, { port: 0 })))).rejects.toThrow(
    "Api.interpreter"
  )
})
