import * as G from "graphql"
import { expect, it } from "vitest"
import { diff, printChanges } from "../src/diff/diff.ts"

const build = (sdl: string) => G.buildSchema(sdl.includes("type Query") ? sdl : `${sdl} type Query { q: Int }`)
const graded = (before: G.GraphQLSchema, after: G.GraphQLSchema) =>
  diff(before, after).map(({ severity, kind, coordinate }) => `${severity} ${kind} ${coordinate}`)

it.each([
  [
    "type Query { a: Int b: ID }",
    "type Query { a: Int }",
    "breaking FIELD_REMOVED Query.b",
    "safe FIELD_ADDED Query.b"
  ],
  ["enum E { A B }", "enum E { A }", "breaking ENUM_VALUE_REMOVED E.B", "dangerous ENUM_VALUE_ADDED E.B"],
  ["input I { a: Int }", "input I @oneOf { a: Int }", "breaking ONE_OF_ADDED I", "safe ONE_OF_REMOVED I"],
  ['scalar S @specifiedBy(url: "a")', "scalar S", "dangerous SPECIFIED_BY_REMOVED S", "safe SPECIFIED_BY_ADDED S"],
  ["enum E { A }", "enum E { A @deprecated }", "safe DEPRECATION_ADDED E.A", "safe DEPRECATION_REMOVED E.A"],
  [
    "type Q { a: Int }",
    "schema { query: Q } type Q { a: Int }",
    "breaking ROOT_CHANGED Query",
    "breaking ROOT_CHANGED Q"
  ],
  ["directive @defer on INLINE_FRAGMENT", "", "breaking DIRECTIVE_REMOVED @defer", "safe DIRECTIVE_ADDED @defer"]
])("grades the change from %s to %s, and back", (before, after, there, back) => {
  expect(graded(build(before), build(after))).toEqual([there])
  expect(graded(build(after), build(before))).toEqual([back])
})

const places = {
  "Query.a(x:)": (input: string) => `type Query { a(x: ${input}): Int }`,
  "I.x": (input: string) => `input I { x: ${input} }`,
  "@d(x:)": (input: string) => `directive @d(x: ${input}) on FIELD`
}

it.each([
  ["Int! = 1", "Int!", "breaking DEFAULT_REMOVED"],
  ["Int = 1", "Int", "dangerous DEFAULT_REMOVED"],
  ["Int = null", "Int", "dangerous DEFAULT_REMOVED"],
  ["Int = 1", "Int = 2", "dangerous DEFAULT_CHANGED"],
  ["Int", "Int = 0", "dangerous DEFAULT_ADDED"],
  ["Int!", "Int! = 1", "safe DEFAULT_ADDED"],
  ["Int", 'Int @deprecated(reason: "")', "safe DEPRECATION_ADDED"],
  ['Int @deprecated(reason: "a")', 'Int @deprecated(reason: "b")', "safe DEPRECATION_REASON_CHANGED"]
])("grades an input that goes from %s to %s, wherever it stands", (before, after, change) => {
  for (const [at, sdl] of Object.entries(places)) {
    expect(graded(build(sdl(before)), build(sdl(after)))).toEqual([`${change} ${at}`])
  }
})

const withDefault = (input: string) =>
  build(`scalar Json enum E { A } input I { a: Int = 1 b: E } type Query { a(x: ${input}): Int }`)

it.each([
  ["Float = 1", "Float = 1.0"],
  ["ID = 1", 'ID = "1"'],
  ["[Int] = 1", "[Int] = [1]"],
  ['String = "a"', 'String = """a"""'],
  ["I = { b: A }", "I = { b: A, a: 1 }"],
  ["Json = { a: 1, b: [2] }", "Json = { b: [2], a: 1 }"]
])("takes %s and %s for one default", (before, after) => {
  expect(diff(withDefault(before), withDefault(after))).toEqual([])
})

it("compares the defaults of a custom scalar that came by introspection", () => {
  const json = JSON.stringify(G.introspectionFromSchema(withDefault("Json = 77"))).replace('"77"', '"{a: [1]}"')
  const introspected = G.buildClientSchema(JSON.parse(json))
  expect(diff(introspected, withDefault("Json = { a: [1] }"))).toEqual([])
  expect(printChanges(diff(introspected, withDefault("Json = { a: [2] }")))).toBe(
    "dangerous: Query.a(x:) has changed defaultValue from { a: [1] } to { a: [2] }.\n"
  )
})

it("reads a default that code gives as an enum's inner value", () => {
  const E = new G.GraphQLEnumType({ name: "E", values: { A: { value: 7 } } })
  const fields = { a: { type: G.GraphQLInt, args: { x: { type: E, defaultValue: 7 } } } }
  const schema = new G.GraphQLSchema({ query: new G.GraphQLObjectType({ name: "Query", fields }) })
  expect(diff(schema, build("enum E { A } type Query { a(x: E = A): Int }"))).toEqual([])
})

it("ignores built-ins as an older server has them, and empty descriptions", () => {
  const older = build('directive @deprecated(reason: String) on FIELD_DEFINITION "" type Query { "" q: Int }')
  expect([diff(older, build("")), diff(build(""), older)]).toEqual([[], []])
})

it("prints a line for each change, the worst first", () => {
  const before = build('directive @d("Old" a: Int) on FIELD enum E { A } type Query { a: Int b: Int }')
  const after = build(
    'directive @d(a: Int) on FIELD enum E { A B } type Query { a: Int @deprecated(reason: "x\\r\\ny") }'
  )
  expect(printChanges(diff(before, after)).split("\n")).toEqual([
    "breaking: Field Query.b was removed.",
    "dangerous: Enum value E.B was added.",
    "safe: Description of argument @d(a:) was removed.",
    'safe: Query.a was deprecated with the reason "x\\u000d\\ny".',
    ""
  ])
  expect(printChanges([])).toBe("No changes.\n")
})
