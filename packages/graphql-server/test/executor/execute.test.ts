import { execute } from "@sycorax/graphql-server/executor"
import * as graphql from "graphql"
import { describe, expect, it } from "vitest"
import { argsOf, json, range, schemaOf } from "./support.ts"

/** Runs often enough to meet both closures and generated code, and expects the text that graphql-js gives. */
const expectSame = async (schema, query: string, more = {}) => {
  const args = argsOf(schema, query, more)
  const expected = JSON.stringify(await graphql.execute(args))
  for (const _ of range(4)) expect(JSON.stringify(await execute(args))).toBe(expected)
  return JSON.parse(expected)
}

const boom = () => {
  throw new Error("boom")
}

describe.each([
  ["synchronously", (value) => value],
  ["asynchronously", (value) => async () => (typeof value === "function" ? value() : value)]
])("gives the result of graphql-js %s", (_, give) => {
  it("for fragments, aliases, directives and variables", async () => {
    const schema = schemaOf(
      `type Query { book(id: ID!, full: Boolean = true): Book } type Book { id: ID! title: String tags: [String] full: Boolean }`,
      {
        Query: { book: (_, { id, full }) => ({ id, full, title: give(`Book ${id}`), tags: give(["a", null]) }) }
      }
    )
    const query = `query ($id: ID!, $tags: Boolean!) {
      one: book(id: 1) { ...Parts id __typename } two: book(id: $id, full: false) { full ... on Book { title @skip(if: $tags) } ...Parts }
    } fragment Parts on Book { tags @include(if: $tags) name: title }`
    for (const tags of [true, false]) {
      const { data } = await expectSame(schema, query, { variableValues: { id: "7", tags } })
      expect(data.two.name).toBe("Book 7")
    }
  })

  it("for interfaces and unions", async () => {
    const schema = schemaOf(
      `interface Named { name: String } type Cat implements Named { name: String lives: Int } type Dog implements Named { name: String }
       union Pet = Cat | Dog type Query { pets: [Pet] named: [Named] }`,
      { Pet: { __resolveType: (pet) => ("lives" in pet ? "Cat" : "Dog") } }
    )
    const pets = [
      { name: "a", lives: 9, __typename: "Cat" },
      { name: "b", __typename: "Dog" },
      null,
      { name: "c", __typename: "Query" }
    ]
    const query = `{ pets { __typename ... on Named { name } ... on Cat { lives } } named { name } }`
    expect(
      (await expectSame(schema, query, { rootValue: { pets: give(pets), named: give(pets) } })).errors
    ).toHaveLength(1)
  })

  it.each([
    ["[Item]", [{ must: 1 }, null]],
    ["[Item!]", null],
    ["[Item!]!", undefined]
  ])("for a null that bubbles in %s", async (type, items) => {
    const schema = schemaOf(`type Query { ok: Int items: ${type} } type Item { must: Int! }`)
    for (const bad of [null, boom, new Error("returned"), "text"]) {
      const { data } = await expectSame(schema, `{ ok items { must } }`, {
        rootValue: { ok: 1, items: give([{ must: 1 }, { must: give(bad) }]) }
      })
      expect(data).toEqual(items === undefined ? null : { ok: 1, items })
    }
  })

  it("for mutations, whose root fields run in order", async () => {
    const schema = schemaOf(
      `type Query { n: Int } type Mutation { add(by: Int!): Total stop: Int! } type Total { n: Int }`
    )
    let n = 0
    const rootValue = { add: ({ by }) => ((n = by === 1 ? 1 : n + by), { n: give(() => n) }), stop: give(null) }
    expect(
      (await expectSame(schema, `mutation { a: add(by: 1) { n } b: add(by: 2) { n } }`, { rootValue })).data
    ).toEqual({ a: { n: 1 }, b: { n: 3 } })
    await expectSame(schema, `mutation { a: add(by: 1) { n } stop b: add(by: 2) { n } }`, { rootValue })
    expect(n).toBe(1)
  })

  it("for values that scalars must coerce or refuse", async () => {
    const schema = schemaOf(
      `type Query { rows: [Row] } type Row { s: String i: Int f: Float b: Boolean id: ID all: [Int] }`
    )
    for (const value of ["1", "x", 1, 1.5, 2 ** 31, NaN, true, 5n, {}, undefined, new Date(0)]) {
      for (const field of ["s", "i", "f", "b", "id", "all"]) {
        await expectSame(schema, `{ rows { ${field} } }`, {
          rootValue: { rows: [{ [field]: give(field === "all" ? [1, value] : value) }] }
        })
      }
    }
  })
})

describe("execute", () => {
  const schema = schemaOf(`type Query { a: Int constructor: String self: Query rows: [Query] }`)

  it("is synchronous with synchronous resolvers", () => {
    expect(execute(argsOf(schema, `{ a self { a } }`, { rootValue: { a: () => 1, self: { a: 2 } } }))).toEqual({
      data: { a: 1, self: { a: 2 } }
    })
  })

  it.each([
    `query A { a } query B { a }`,
    `mutation { a }`,
    `query ($n: Int!) { a }`,
    `{ unknown a }`,
    graphql.getIntrospectionQuery()
  ])("answers %s as graphql-js does", async (query) => {
    expect(await expectSame(schema, query)).not.toEqual({})
  })

  it("keeps names as names", async () => {
    const { data } = await expectSame(schema, `{ __proto__: self { __proto__: a toString: constructor } }`, {
      rootValue: { self: { a: 1, constructor: "c" } }
    })
    expect(Object.keys(data)).toEqual(["__proto__"])
  })

  it("reports a getter that throws, and reads nothing from a source that is no object", async () => {
    const rows = [Object.defineProperty({}, "a", { get: boom }), "text", 5]
    expect((await expectSame(schema, `{ rows { a } }`, { rootValue: { rows } })).errors).toHaveLength(1)
  })

  it("completes 5,000 aliased sibling fields", async () => {
    const query = `{ ${range(5000)
      .map((n) => `a${n}: a`)
      .join(" ")} }`
    expect(
      Object.keys(json(await execute(argsOf(schema, query, { rootValue: { a: async () => 1 } }))).data)
    ).toHaveLength(5000)
  })
})
