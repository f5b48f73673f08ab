import { buildSchema, introspectionFromSchema } from "graphql"
import { expect, it } from "vitest"
import { diff } from "../src/diff/diff.ts"
import { fromIntrospection } from "../src/load/introspection.ts"
import { on16 } from "../../graphql-server/test/versions.ts"

it.each([
  ["type Query { a: Int b: ID }", "type Query { a: Int }", [1, 0, 0]],
  ["enum E { A }", "enum E { A B }", [0, 1, 0]],
  ["type Query { a: Int }", "type Query { a: Int b: ID }", [0, 0, 1]],
  ["input I { a: Int }", "input I @oneOf { a: Int }", [1, 0, 0]],
  ["type Query { a: Int } type Q { a: Int }", "schema { query: Q } type Query { a: Int } type Q { a: Int }", [1, 0, 0]]
])("grades the change from %s to %s", (before, after, counts) => {
  const { breaking, dangerous, safe } = diff(buildSchema(before), buildSchema(after))
  expect([breaking.length, dangerous.length, safe.length]).toEqual(counts)
})

it("finds no change between introspection and the same SDL", () => {
  const schema = buildSchema("directive @d(a: Int) on FIELD enum E { A } input I { a: Int } type Query { a(i: I): E }")
  const { schema: loaded } = fromIntrospection(introspectionFromSchema(schema), "schema.json")
  expect([diff(schema, loaded).safe, diff(loaded, schema).safe]).toEqual([[], []])
})

it("says that a description was removed", () => {
  const [before, after] = ['"Old" ', ""].map((text) =>
    buildSchema(`directive @d(${text}a: Int) on FIELD ${text}type Query { a: Int }`)
  )
  expect(diff(before, after).safe).toEqual([
    "Description of Query was removed.",
    `Description of ${on16 ? "argument @d(a:)" : "an argument of @d"} was removed.`
  ])
})
