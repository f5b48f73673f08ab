import { Api } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { buildSchema, GraphQLScalarType, Source } from "graphql"
import { expect, test } from "vitest"
import { counted } from "../executor/support.ts"
import { faults, run, sdl } from "./support.ts"
import { on16 } from "../versions.ts"

const base = `
  directive @a on SCHEMA | SCALAR | OBJECT | INTERFACE | UNION | ENUM | INPUT_OBJECT
  "The fleet." schema { query: Root }
  type Root { ships(by: By = { size: SMALL }): [Ship!]! any: Any code: Code }
  interface Named { name: String } type Ship { id: Int } type Raft { id: Int @deprecated(reason: "Sinks.") }
  union Any = Ship  enum Size { SMALL }  input By { size: Size }  scalar Code`
const extensions = `
  extend schema @a { mutation: Change }  type Change { sink: Int }
  extend type Ship implements Named  extend type Ship @a  extend type Ship { name: String size: Size }
  extend interface Named @a  extend union Any @a = Raft  extend enum Size @a { LARGE }  extend input By @a { id: Int }  extend scalar Code @a`

test("every kind of extension works, in any order of documents, and the SDL round-trips", () => {
  const text = sdl(Api.fromSDL([extensions, base]))
  for (const part of [
    '"""The fleet.""" schema @a { query: Root mutation: Change }',
    "type Ship implements Named @a { id: Int name: String size: Size }",
    "interface Named @a {",
    "union Any @a = Ship | Raft",
    "enum Size @a { SMALL LARGE }",
    "input By @a { size: Size id: Int }",
    "scalar Code @a"
  ])
    expect(text).toContain(part)
  const rendered = Effect.runSync(Api.render(Api.fromSDL([base, extensions])))
  expect(Effect.runSync(Api.render(Api.fromSDL(rendered)))).toBe(rendered)
  expect(Effect.runSync(Api.render(Api.fromSchema(buildSchema(rendered))))).toBe(rendered)
})

test("resolvers serve fields, interfaces, unions, enums and scalars, and batch", async () => {
  const Names = counted("Names", (id) => `n${id}`)
  const api = Api.fromSDL([base, extensions], {
    Root: {
      ships: (_, { by }) => [1, 2].map((id) => ({ id, size: by.size })),
      any: { resolve: () => ({ id: 3 }) },
      code: () => 255
    },
    Named: { name: (ship) => Names.get(ship.id) },
    Any: { __resolveType: () => "Raft" },
    Size: { SMALL: 0 },
    Code: new GraphQLScalarType({ name: "Other", [on16 ? "serialize" : "coerceOutputValue"]: (n) => n.toString(16) })
  })
  expect(await run(api, `{ ships { name size } any { __typename } code }`)).toEqual({
    data: {
      ships: [
        { name: "n1", size: "SMALL" },
        { name: "n2", size: "SMALL" }
      ],
      any: { __typename: "Raft" },
      code: "ff"
    }
  })
  expect(Names.calls).toEqual([[1, 2]])
})

test("SDL extends the types of Schemas, and each document may have its own Query", async () => {
  const Ship = Schema.TaggedStruct("Ship", { id: Schema.Int })
  const api = Api.merge(
    Api.query((field) => ({ ship: field(Ship, { resolve: () => ({ _tag: "Ship", id: 1 }) }) })),
    Api.fromSDL("type Query { a: Int } extend type Ship { twice: Int }", { Ship: { twice: (ship) => ship.id * 2 } }),
    Api.fromSDL("type Query { b: Int }", { Query: { b: () => 2 } })
  )
  expect(await run(api, `{ ship { twice } a b }`)).toEqual({ data: { ship: { twice: 2 }, a: null, b: 2 } })
})

test("a foreign schema gets its root value and its context", async () => {
  const options = { rootValue: { who: (_, context) => context.user }, contextValue: Effect.succeed({ user: "u" }) }
  const interpreter = Effect.runSync(
    Api.interpreter(Api.fromSchema(buildSchema("type Query { who: String }")), options)
  )
  expect(await Effect.runPromise(interpreter.execute({ query: "{ who }" }))).toEqual({ data: { who: "u" } })
})

test("a resolver for what does not exist is a fault", () => {
  expect(
    faults(
      Api.fromSDL("type Query { title: Int other: Int } enum E { A }", {
        Query: { titel: () => 1, other: 5 },
        Book: {},
        E: { B: 1 }
      })
    )
  ).toEqual({
    "Query.titel": expect.stringContaining("It has: title, other."),
    "Query.other": expect.stringContaining("must be a function"),
    Book: expect.stringContaining("no such type"),
    "E.B": expect.stringContaining("no such member")
  })
})

test("faults in SDL are given with their places", () => {
  expect(faults(Api.fromSDL(["type Query { a: Int }", new Source("type {", "broken.graphql")]))).toEqual({
    "broken.graphql:1:6": expect.stringContaining("Syntax Error")
  })
  expect(faults(Api.fromSDL("type Query { a: Lost }\nextend type Gone { b: Int }"))).toEqual({
    "SDL document 1:1:17": expect.stringContaining('Unknown type "Lost"'),
    "SDL document 1:2:13": expect.stringContaining('Cannot extend type "Gone"')
  })
})

test.runIf(on16)("incremental delivery says that it needs graphql 17", () => {
  expect(() => sdl(Api.merge(Api.fromSDL("type Query { a: Int }"), Api.incrementalDelivery))).toThrow(
    /@defer and @stream\) needs graphql 17, but graphql 16\.\d+\.\d+ is installed/
  )
})
