import { buildSchema } from "graphql"
import { expect, it } from "vitest"
import { diff } from "../src/diff/diff.ts"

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
