import { Api, type Directive } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { describe, expect, test } from "vitest"
import { composers } from "./support/compose.ts"

const sdlOf = (api: Api.Api<never>): string => Effect.runSync(Api.render(Federation.subgraph(api)))
const linked = (imports: string, types: string): Api.Api<never> =>
  Api.fromSDL(`extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: [${imports}]) ${types}`)
const tides = (...directives: ReadonlyArray<Directive.Use>): Api.Api<never> =>
  Api.query((field) => ({
    tides: field(Schema.Array(Schema.Int), { args: { first: Schema.Int }, directives, resolve: () => [] })
  }))
const demand = [Federation.cost({ weight: 3 }), Federation.listSize({ slicingArguments: ["first"] })]

const Berth = Schema.Struct({ id: Schema.Int }).annotate(Api.annotations({ name: "Berth" }))
const Port = Schema.Struct({ currency: Schema.String, berth: Berth }).annotate(
  Api.annotations({ name: "Port", directives: [Federation.context({ name: "port" })] })
)
const currency = Schema.optional(Schema.String).annotate(
  Api.annotations({ directives: [Federation.fromContext({ field: "$port { currency }" })] })
)
const ports = Api.merge(
  Api.query((field) => ({ port: field(Port, { resolve: () => ({ currency: "NOK", berth: { id: 1 } }) }) })),
  Federation.entity(Berth, { key: "id", representation: { id: Schema.Int }, resolve: (key) => key }),
  Api.extend(Berth, (field) => ({
    fee: field(Schema.String, { args: { currency }, resolve: (_, args) => `5 ${args.currency}` })
  }))
)
const portsInSdl = Api.fromSDL(
  `type Query { port: Port }
   type Port @context(name: "port") { currency: String! berth: Berth! }
   type Berth @key(fields: "id") { id: Int! fee(currency: String @fromContext(field: "$port { currency }")): String! }`,
  { Berth: { fee: (_: unknown, args: { currency: string }) => `5 ${args.currency}` } }
)

describe.each(Object.entries(composers))("%s composes", (_, compose) => {
  test.each([
    ["alone", tides(...demand)],
    ["beside Sycorax's @cost", tides(Cost.directive({ weight: 1.5, multipliers: ["first"] }), ...demand)]
  ])("@cost and @listSize from code, %s", (_name, api) => {
    const other = sdlOf(linked('"@cost"', "type Query { wind: Int @cost(weight: 2) }"))
    expect(sdlOf(api)).toContain('v2.9", import: ["@cost", "@listSize"]')
    const supergraph = compose({ subject: sdlOf(api), other })
    expect(supergraph).toMatch(/tides\(.*@cost\(weight: 3\)/)
    expect(supergraph).toMatch(/tides\(.*@listSize\(slicingArguments: \["first"\]/)
  })

  test.each([
    ['"@cost"', "@cost"],
    ['{ name: "@cost", as: "@price" }', "@price"],
    ['"@key"', "@federation__cost"]
  ])("SDL that imports %s and uses %s", (imports, name) => {
    const subject = sdlOf(linked(imports, `type Query { wind(at: Int ${name}(weight: 2)): Int }`))
    expect(subject).toContain(`at: Int ${name}(weight: 2)`)
    expect(compose({ subject })).toMatch(/wind\(/)
  })

  test.each([ports, portsInSdl])("a context", (api) => {
    expect(sdlOf(api)).toContain('v2.8", import: ["@context", "@fromContext", "@key"]')
    expect(compose({ subject: sdlOf(api) })).toMatch(/contextArguments: \[\{.*"subject__port"/)
  })
})

// The Guild's library knows no version after 2.9.
test("Apollo composes @cacheTag", () => {
  const subject = sdlOf(tides(Federation.cacheTag({ format: "tides" }), Federation.cacheTag({ format: "sea" })))
  expect(subject).toContain('v2.12", import: ["@cacheTag"]')
  expect(composers.Apollo({ subject })).toMatch(/cacheTag.*format: "sea"/)
})

test.each([ports, portsInSdl])("the value that a router sends from a context reaches the resolver", async (api) => {
  const interpreter = await Effect.runPromise(Api.interpreter(Federation.subgraph(api)))
  const query =
    "query ($all: [_Any!]!, $c: String) { _entities(representations: $all) { ... on Berth { fee(currency: $c) } } }"
  const variables = { all: [{ __typename: "Berth", id: 1 }], c: "NOK" }
  expect(await Effect.runPromise(interpreter.execute({ query, variables }))).toEqual({
    data: { _entities: [{ fee: "5 NOK" }] }
  })
})
