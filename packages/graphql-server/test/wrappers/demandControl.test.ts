import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { buildSchema } from "graphql"
import { describe, expect, test } from "vitest"

const definitions = `
  directive @cost(weight: Int!) on ARGUMENT_DEFINITION | ENUM | FIELD_DEFINITION | INPUT_FIELD_DEFINITION | OBJECT | SCALAR
  directive @listSize(assumedSize: Int, slicingArguments: [String!], sizedFields: [String!], requireOneSlicingArgument: Boolean = true) on FIELD_DEFINITION`
const types = `
  type Book @cost(weight: 3) { id: ID }
  type Page { items: [Book] total: Int inner: Page }
  enum Tone @cost(weight: 2) { DARK }
  input Filter { text: String @cost(weight: 7) and: [Filter] size: Int }
  interface Shelf { row(n: Int @cost(weight: 2)): [Book] @listSize(slicingArguments: ["n"]) }
  type Oak implements Shelf { row(n: Int): [Book] }
  type Query {
    oak: Oak
    books(first: Int, last: Int): [Book] @listSize(slicingArguments: ["first", "last"])
    some(first: Int, last: Int): [Book] @listSize(slicingArguments: ["first", "last"], assumedSize: 6, requireOneSlicingArgument: false)
    page(first: Int = 8): Page @listSize(slicingArguments: ["first"], sizedFields: ["items"])
    deep(by: Filter): Page @listSize(slicingArguments: ["by.size"], sizedFields: ["inner { items }"])
    find(by: Filter @cost(weight: 5), tones: [Tone], rough: Boolean @cost(weight: -50)): Book @cost(weight: 10)
  }`
const link = (rest: string) => `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", ${rest})`
const named = (cost: string, listSize: string) => types.replaceAll("@cost", cost).replaceAll("@listSize", listSize)
const aliased = Api.fromSDL(
  link('import: [{ name: "@cost", as: "@price" }, { name: "@listSize", as: "@long" }]') + named("@price", "@long")
)
const plain = Api.fromSDL(definitions + types)

const run = (api: Api.Api<never>, query: string, wrapper = Cost.report()) =>
  Effect.runPromise(Effect.flatMap(Api.interpreter(api, { wrappers: [wrapper] }), (it) => it.execute({ query })))
const costOf = async (api: Api.Api<never>, query: string) => {
  const response = await run(api, query)
  return response.extensions?.queryCost ?? response
}
const own = Api.query((field) => ({
  own: field(Schema.Array(Schema.Int), {
    args: { n: Schema.Int },
    directives: [Cost.directive({ weight: 1.5, multipliers: ["n"] })],
    resolve: () => []
  })
}))

describe.each([
  ["SDL that defines the directives", plain],
  ["a subgraph", Federation.subgraph(Api.fromSDL(link('import: ["@cost", "@listSize"]') + types))],
  ["a subgraph with aliases", Federation.subgraph(aliased)],
  ["a subgraph with a prefix", Federation.subgraph(Api.fromSDL(link('as: "f"') + named("@f__cost", "@f__listSize")))],
  ["a merged schema", Api.merge(Api.fromSchema(buildSchema(definitions + types)), own)]
])("in %s", (_, api) => {
  test.each([
    ["{ books(first: 5) { id } }", 20],
    ["{ books(first: -5) { id } }", 4],
    ["{ some(first: 2, last: 9) { id } }", 36],
    ["{ some { id } }", 24],
    ["{ page { total items { id } } }", 34],
    ["{ page(first: 2) { a: items { id } ... on Page { b: items { id } } } }", 17],
    ["{ deep(by: { size: 10 }) { items { id } inner { items { id } } } }", 46],
    ["{ oak { row(n: 5) { id } } }", 23],
    ["{ find { id } }", 11],
    ['{ find(by: { text: "a", and: [{ text: "b" }, { text: null }] }) { id } }', 30],
    ["{ find(tones: [DARK, DARK]) { id } }", 15],
    ["{ find(rough: true) { id } }", 1]
  ])("%s costs %i", async (query, cost) => expect(await costOf(api, query)).toBe(cost))
})

test("a limit refuses a long list, and none or several slicing arguments", async () => {
  const refusal = async (args: string) =>
    (await run(plain, `{ books${args} { id } }`, Cost.limit(20))).errors?.[0].message
  expect(await refusal("(first: 5)")).toBeUndefined()
  expect(await refusal("(first: 6)")).toMatch("costs 24")
  for (const args of ["", "(first: null)", "(first: 1, last: 1)"])
    expect(await refusal(args)).toBe('The field "Query.books" needs exactly one of these arguments: "first", "last".')
})

test.each([
  ['slicingArguments: ["frist"]', 'slicing argument "frist"'],
  ['sizedFields: ["itmes"]', 'sized field "itmes"']
])("%s is a fault", async (args, fault) => {
  const sdl = ` type Page { items: [Int] } type Query { page(first: Int): Page @listSize(${args}) }`
  await expect(run(Api.fromSDL(definitions + sdl), "{ __typename }")).rejects.toThrow(fault)
  await expect(Effect.runPromise(Api.render(Federation.subgraph(Api.fromSDL(sdl))))).rejects.toThrow(fault)
})

describe.each([
  ["their own names", plain, (api: Api.Api<never>) => api],
  ["aliases", aliased, (api: Api.Api<never>) => Federation.subgraph(api)]
])("under %s, the directives survive", (_, api, finish) => {
  test("renaming", async () => {
    const names = { "Query.page(first:)": "take", "Page.items": "rows", "Page.inner": "sub", "Filter.size": "max" }
    const renamed = finish(Api.rename(api, names))
    expect(await costOf(renamed, "{ page(take: 10) { rows { id } } }")).toBe(41)
    expect(await costOf(renamed, "{ deep(by: { max: 10 }) { sub { rows { id } } } }")).toBe(42)
  })

  test("exclusion", async () => {
    const less = finish(Api.exclude(api, ["Query.page(first:)", "Query.books(last:)", "Page.inner", "Shelf"]))
    expect(await costOf(less, "{ page { items { id } } }")).toBe(33)
    expect(await costOf(less, "{ books(first: 5) { id } }")).toBe(20)
    expect(await costOf(less, "{ deep(by: { size: 10 }) { total } }")).toBe(2)
    expect(await costOf(less, "{ oak { row(n: 5) { id } } }")).toBe(23)
  })
})

test("both kinds of @cost count in one API, whichever comes first", async () => {
  const remote = Api.fromSchema(buildSchema(definitions + types))
  const sealed = Api.rename(own, {})
  for (const api of [
    Api.merge(remote, own),
    Api.merge(remote, sealed),
    Api.merge(plain, own),
    Federation.subgraph(Api.merge(aliased, own))
  ])
    expect(await costOf(api, "{ own(n: 4) books(first: 5) { id } }")).toBe(26)
})

test("a link may not import federation's @cost under the name of Sycorax's", async () => {
  const api = Federation.subgraph(Api.merge(Api.fromSDL(link('import: ["@cost", "@listSize"]') + types), own))
  await expect(Effect.runPromise(Api.render(api))).rejects.toThrow('Import it as { name: "@cost", as: "@weight" }')
})

test("federation's directives count in code, beside Sycorax's", async () => {
  const directives = [Federation.cost({ weight: 4 }), Federation.listSize({ slicingArguments: ["n"] })]
  const theirs = Api.query((field) => ({
    theirs: field(Schema.Array(Schema.Int), { args: { n: Schema.Int }, directives, resolve: () => [] })
  }))
  expect(await costOf(Federation.subgraph(Api.merge(own, theirs)), "{ own(n: 4) theirs(n: 5) }")).toBe(26)
})

test("a connection's slicing arguments do not add up, and its assumed size counts", async () => {
  const api = Api.fromSDL(`${definitions}
    type PageInfo { hasNextPage: Boolean }
    type Words { nodes: [String] pageInfo: PageInfo }
    type Query {
      words(first: Int, last: Int): Words
        @listSize(slicingArguments: ["first", "last"], sizedFields: ["nodes"], assumedSize: 5, requireOneSlicingArgument: false)
    }`)
  expect(await costOf(api, "{ words(first: 3, last: 9) { nodes pageInfo { hasNextPage } } }")).toBe(12)
  expect(await costOf(api, "{ words { nodes } }")).toBe(6)
})
