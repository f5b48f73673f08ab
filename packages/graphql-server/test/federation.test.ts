import { DataSource } from "@sycorax/effect-query"
import { Api, Directive, Scalar } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Logger, Schema, Stream } from "effect"
import { GraphQLError } from "graphql"
import { expect, test } from "vitest"
import { printed } from "./versions.ts"

class Kite extends Schema.Class<Kite>("Kite")({
  id: Scalar.id(Schema.Int),
  maker: Schema.Struct({ name: Schema.String })
}) {}
const kite = (id: number) => new Kite({ id, maker: { name: `maker ${id}` } })
const representation = { id: Scalar.id(Schema.Int) }
const byId = (resolve = ({ id }) => kite(id), key = "id") => Federation.entity(Kite, { key, representation, resolve })

const run = (api, query, variables?) =>
  Effect.flatMap(Api.interpreter(api), ({ execute }) => execute({ query, variables })).pipe(
    Effect.provide(Logger.layer([])),
    Effect.runPromise
  )
const entities = (api, representations, selection = "... on Kite { id }") =>
  run(Federation.subgraph(api), `query ($r: [_Any!]!) { _entities(representations: $r) { ${selection} } }`, {
    r: representations
  })
const kites = (...ids) => ids.map((id) => ({ __typename: "Kite", id: String(id) }))
const sdlOf = async (api, options?) => {
  const subgraph = Federation.subgraph(api, options)
  const sdl = await Effect.runPromise(Api.render(subgraph))
  expect(await run(subgraph, "{ _service { sdl } }")).toEqual({ data: { _service: { sdl } } })
  return sdl
}
const faultsOf = (api, options?) => Effect.runSync(Effect.flip(Api.render(Federation.subgraph(api, options)))).faults
const link = (version, imports = "") =>
  `@link(url: "https://specs.apollo.dev/federation/v${version}"${imports && `, import: [${imports}]`})`

const source = (batches) =>
  DataSource.byKey({
    name: "Kites",
    key: ({ id }) => id,
    load: async (ids) => (
      batches.push(ids),
      ids
        .filter((id) => id !== 2)
        .toReversed()
        .map(kite)
    )
  })

test("entities keep their order, and a missing one is null", async () => {
  const rows = source([])
  expect(
    await entities(
      byId(({ id }) => rows.find(id)),
      kites(1, 2, 3)
    )
  ).toEqual({ data: { _entities: [{ id: "1" }, null, { id: "3" }] } })
})

test("a thousand representations make one batch", async () => {
  const batches = []
  const rows = source(batches)
  await entities(
    byId(({ id }) => rows.find(id)),
    kites(...Array(1000).keys())
  )
  expect(batches.map(({ length }) => length)).toEqual([1000])
})

test("a failing, invalid or unknown entity affects only its own place", async () => {
  const api = byId(({ id }) =>
    id === 1 ? kite(1) : id === 2 ? Effect.fail(new GraphQLError("Torn.")) : Promise.reject(new Error("secret"))
  )
  const { data, errors } = await entities(api, [
    ...kites(1, 2, 3, "x"),
    { __typename: "Kite" },
    { __typename: "constructor" },
    7
  ])
  expect(data["_entities"]).toEqual([{ id: "1" }, ...Array(6).fill(null)])
  expect(Object.fromEntries(errors.map(({ path, message }) => [path[1], message]))).toEqual({
    1: "Torn.",
    2: "Internal server error.",
    3: expect.stringContaining("is invalid"),
    4: expect.stringContaining('"id"'),
    5: expect.stringContaining("not an entity"),
    6: expect.stringContaining("__typename")
  })
})

test("the key that fits is used, nested or not, and survives a renaming", async () => {
  const byMaker = Federation.entity(Kite, {
    key: "maker { name }",
    representation: { maker: Schema.Struct({ name: Schema.String }) },
    resolve: ({ maker }) => kite(maker.name.length)
  })
  const given = [
    { __typename: "Toy", maker: { __typename: "KiteMaker", name: "abc" }, other: 1 },
    { __typename: "Toy", id: 5 }
  ]
  const response = await entities(Api.rename(Api.merge(byId(), byMaker), { Kite: "Toy" }), given, "... on Toy { id }")
  expect(response).toEqual({ data: { _entities: [{ id: "3" }, { id: "5" }] } })
})

test("one row can be two entities, and an interface can be one", async () => {
  const row = { id: 1, __typename: "A" }
  const find = { __resolveReference: Federation.reference({ representation: { id: Schema.Int }, resolve: () => row }) }
  const api = Api.fromSDL(
    'interface I @key(fields: "id") { id: Int } type A implements I @key(fields: "id") { id: Int } type B @key(fields: "id") { id: Int }',
    { I: find, A: find, B: find }
  )
  const { data } = await entities(
    api,
    ["B", "A", "I"].map((name) => ({ __typename: name, id: 1 })),
    "__typename"
  )
  expect(data["_entities"].map((found) => found["__typename"])).toEqual(["B", "A", "A"])
})

test("a subgraph without entities has _service and no _Entity", async () => {
  const api = Api.query((field) => ({ one: field(Schema.Int, { resolve: () => 1 }) }))
  expect(await sdlOf(api)).toBe(`schema ${link("2.3")} {\n  query: Query\n}\n\ntype Query {\n  one: Int!\n}`)
  expect(await run(Federation.subgraph(api), '{ __type(name: "_Entity") { name } }')).toEqual({
    data: { __type: null }
  })
})

const mutations = Api.mutation((field) => ({ fly: field(Schema.Int, { resolve: () => 1 }) }))

test.each([
  ["mutations", mutations, `${link("2.3")} {\n  mutation: Mutation\n}`],
  [
    "subscriptions",
    Api.subscription((field) => ({ wind: field(Schema.Int, { resolve: () => Stream.empty }) })),
    `${link("2.3")} {\n  subscription: Subscription\n}`
  ],
  ["entities", byId(), link("2.3", '"@key"')]
])("a subgraph with only %s extends the schema, and is a fault outside federation", async (_, api, head) => {
  const sdl = await sdlOf(api)
  expect([sdl.split("\n\n")[0], sdl.includes("Query")]).toEqual([`extend schema ${head}`, false])
  expect(Effect.runSync(Effect.flip(Api.render(api))).faults).toMatchObject([{ coordinate: "Query" }])
})

const withDirectives = (...directives) =>
  Api.query((field) => ({ one: field(Schema.Int, { directives, resolve: () => 1 }) }))

test("the link has the version that its imports need, and leaves the API's own directives alone", async () => {
  const own = Directive.make("authenticated", { locations: ["FIELD_DEFINITION"] })
  const sdl = await sdlOf(
    withDirectives(Federation.policy({ policies: [["a"]] }), own(), Cost.directive({ weight: 2 }))
  )
  expect(sdl).toContain(link("2.6", '"@policy"'))
  expect(sdl.match(/directive @\w+/g)).toEqual(["directive @authenticated", "directive @cost"])
})

test("SDL keeps its own link, its aliases and its extensions", async () => {
  const api = Api.fromSDL(`
    extend schema ${link("2.0", '{ name: "@key", as: "@id" }')}
    extend type Kite @id(fields: "id") { id: ID! @external size: Int @federation__shareable }`)
  expect(await sdlOf(api)).toBe(
    printed(`extend schema ${link("2.0", '{ name: "@key", as: "@id" }, "@external"')}\n\n`) +
      'extend type Kite @id(fields: "id") {\n  id: ID! @external\n  size: Int @federation__shareable\n}'
  )
  expect(await entities(api, kites(4))).toEqual({ data: { _entities: [{ id: "4" }] } })
})

test("version 1 has no link", async () => {
  expect(await sdlOf(byId(), { version: 1 })).toMatch(/^type Kite @key\(fields: "id"\)/)
})

test.each([
  ["a key that names no field", byId(undefined, "idd"), undefined, '"Kite" has no field "idd". It has: id, maker.'],
  ["a nested key that names no field", byId(undefined, "maker { id }"), undefined, 'no field "id"'],
  ["a key that ends at an object", byId(undefined, "maker"), undefined, "select some"],
  ["a key that does not parse", byId(undefined, "id {"), undefined, "Syntax Error"],
  ["@requires of no field", withDirectives(Federation.requires({ fields: "two" })), undefined, 'no field "two"'],
  [
    "a key without a resolver",
    Api.merge(
      Api.declare({ types: [Kite] }),
      Api.extend(Kite, () => ({}), { directives: [Federation.key({ fields: "id" })] })
    ),
    undefined,
    "Federation.entity"
  ],
  ["a directive of version 2 in 1", withDirectives(Federation.shareable()), { version: 1 }, "needs version 2.0"],
  ["a directive that is too new", withDirectives(Federation.authenticated()), { version: "2.3" }, "needs version 2.5"],
  ["an unknown version", mutations, { version: "3" }, "version of federation"]
])("%s is a build fault", (_, api, options, message) => {
  expect(faultsOf(api, options)).toMatchObject([{ message: expect.stringContaining(message) }])
})

test("a trace is made only when it is asked for", async () => {
  const { execute } = Effect.runSync(
    Api.interpreter(Federation.subgraph(mutations), { wrappers: [Federation.tracing()] })
  )
  const ask = (headers) => Effect.runPromise(execute({ query: "mutation { fly }", headers }))
  expect(await ask({})).toEqual({ data: { fly: 1 } })
  expect(atob((await ask({ "apollo-federation-include-trace": "ftv1" })).extensions.ftv1)).toMatch(
    /fly.*Int!.*Mutation/s
  )
})
