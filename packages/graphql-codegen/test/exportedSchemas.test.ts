import { generateClient, generateServer } from "@sycorax/graphql-codegen"
import { Effect, Random } from "effect"
import * as G from "graphql"
import { expect, test } from "vitest"
import { fromIntrospection } from "../src/load/introspection.ts"
import { fromSdl } from "../src/load/sdl.ts"

const read = (sdl: string, scalars?) => fromSdl([new G.Source(sdl, "s.graphql")], "s.graphql", scalars)

const introspect = (sdl: string, change = (_key, value) => value) =>
  fromIntrospection(JSON.parse(JSON.stringify(G.introspectionFromSchema(G.buildSchema(sdl)), change)), "s.json")

const builtIns = `scalar String scalar ID scalar Float ${G.printIntrospectionSchema(G.buildSchema("type Query { a: Int }"))}`

test("built-in definitions are left out, and their names cannot be taken", () => {
  const { print, warnings } = read(`${builtIns} type Query { a: ID __typename: String! }`)
  expect([print(), warnings]).toEqual(["type Query {\n  a: ID\n}\n", []])
  expect(() => read("type ID { a: Int } type Query { a: ID }")).toThrow('s.graphql:1:6: "ID" is a built-in type.')
})

test("AppSync's scalars and mapped ones need no declaration, but a misspelt type is an error", () => {
  const sdl = "type Query { at: AWSDateTime @aws_iam price: Money }"
  expect(read(sdl, ["Money", "Unused"]).print()).toMatch(/@aws_iam.*}\n\nscalar AWSDateTime\n\nscalar Money\n$/s)
  expect(() => read(sdl)).toThrow('s.graphql:1:46: Unknown type "Money".')
})

test("a faulty default is a warning with its file and field, and stops the server's generator", () => {
  const sdl =
    "input Page { size: Int = 7 } directive @d(n: Int = 7) on FIELD type Query { a(page: Page, n: Int = 7): Int }"
  const withDefaults = (text) => introspect(sdl, (_, value) => (value === "7" ? text : value))
  for (const [{ schema, warnings }, file] of [
    [read(sdl.replaceAll("7", '"ten"')), /^s\.graphql:1:\d+: /],
    [withDefaults('"ten"'), /^s\.json: /]
  ]) {
    expect(warnings.map((warning) => warning.replace(file, "").split(" does not fit")[0])).toEqual(
      ["@d(n:)", "Page.size", "Query.a(n:)"].map((name) => `The default of "${name}"`)
    )
    expect(() => generateServer(schema)).toThrow('"Page.size"')
  }
  expect(() => withDefaults("{")).toThrow('s.json: The default of "@d(n:)" is "{", which is no GraphQL value.')
})

test("a type named like a root does not become one through introspection", () => {
  const { schema, print } = introspect("schema { query: Query } type Query { a: Mutation } type Mutation { a: Int }")
  expect(schema.getMutationType()).toBeFalsy()
  expect(print()).toContain("schema {")
})

const descriptions = ["", "", '""', '" "', '"A."', '"""B."""', '"a\\n  b"', '"  a\\n  b\\n"', '"\\"\\"\\" é \\u0007"']
const deprecations = [
  "",
  "",
  "@deprecated",
  '@deprecated(reason: "No longer supported")',
  '@deprecated(reason: """Old.""")'
]
const inputs = [
  "Int",
  "Int! = 3",
  "Float = 1.5",
  'String = ""',
  "[ID!] = []",
  "Size = S",
  "Url = null",
  "By = { a: 1 }"
]
const outputs = ["Int", "ID!", "[Size]", "Url", "[Ship!]!", "Named", "Any"]

/** A schema with every kind of definition, in an order and a spelling that the seed chooses. */
const schemaOf = (seed: number): string => {
  const draws = Effect.runSync(Random.withSeed(Effect.replicateEffect(Random.next, 300), seed))
  const pick = (choices) => choices[Math.floor(draws.pop()! * choices.length)]
  const some = (make) =>
    ["a", "b", "c"]
      .slice(0, pick([1, 2, 3]))
      .map((name) => `${pick(descriptions)} ${make(name)}`)
      .join(" ")
  const args = () => pick(["", `(${some((name) => `${name}: ${pick(inputs)} ${pick(deprecations)}`)})`])
  const fields = () => some((name) => `${name}${args()}: ${pick(outputs)} ${pick(deprecations)}`)
  const root = pick(["Query", "Root"])
  return [
    `schema { query: ${root} }`,
    `type ${root} { ${fields()} }`,
    `type Ship implements Named { name: String ${fields()} }`,
    "interface Named { name: String }",
    `union Any = ${pick(["Ship", `Ship | ${root}`])}`,
    `enum Size { S ${some((name) => `${name} ${pick(deprecations)}`)} }`,
    `input By ${pick(["", "@oneOf"])} { ${some((name) => `${name}: Int`)} }`,
    `scalar Url ${pick(["", '@specifiedBy(url: "https://example.com")'])}`,
    `directive @mark${args()} ${pick(["", "repeatable"])} on FIELD | OBJECT`
  ]
    .map((definition) => ({ text: `${pick(descriptions)} ${definition}`, rank: draws.pop()! }))
    .toSorted((a, b) => a.rank - b.rank)
    .map(({ text }) => text)
    .join("\n")
}

test("SDL and introspection of one schema give the same client, server and SDL", () => {
  const written = ({ schema, print }) => [generateClient(schema), generateServer(schema), print()]
  const blank = (key, value) =>
    ["description", "deprecationReason", "specifiedByURL"].includes(key) ? (value ?? "") : value
  for (let seed = 0; seed < 25; seed++) {
    const sdl = schemaOf(seed)
    const expected = written(read(sdl))
    for (const loaded of [introspect(sdl), introspect(sdl, blank), read(`${builtIns} ${sdl}`), read(expected[2])]) {
      expect(written(loaded), `seed ${seed}`).toEqual(expected)
    }
  }
})
