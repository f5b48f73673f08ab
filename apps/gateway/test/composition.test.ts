import { Api, type Directive, Relay } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema, Stream } from "effect"
import { describe, expect, test } from "vitest"
import { composers } from "./support/compose.ts"

const servedSdl = async (api: Api.Api<never>): Promise<string> => {
  const interpreter = await Effect.runPromise(Api.interpreter(api))
  const { data, errors } = await Effect.runPromise(interpreter.execute({ query: "{ _service { sdl } }" }))
  expect(errors).toBeUndefined()
  return (data as Record<string, { sdl: string }>)["_service"].sdl
}

const Buoy = Schema.Struct({ id: Schema.Int }).annotate(Api.annotations({ name: "Buoy" }))
const buoy = Federation.entity(Buoy, { key: "id", representation: { id: Schema.Int }, resolve: (key) => key })

// A supergraph needs a query root, so each subgraph is composed with this one.
const neighbour = Federation.subgraph(
  Api.merge(
    buoy,
    Api.query((field) => ({ buoy: field(Buoy, { resolve: () => ({ id: 1 }) }) }))
  )
)

const tide = (...directives: ReadonlyArray<Directive.Use>): Api.Api<never> =>
  Api.query((field) => ({ tide: field(Schema.Int, { args: { first: Schema.Int }, directives, resolve: () => 1 }) }))
const colour = Api.merge(
  buoy,
  Api.extend(Buoy, (field) => ({ colour: field(Schema.String, { resolve: () => "red" }) }))
)
const costly = tide(Cost.directive({ weight: 1.5, multipliers: ["first"] }))

const cases: ReadonlyArray<readonly [name: string, subgraph: () => Api.Api<never>, inSupergraph: RegExp]> = [
  ["without entities", () => Federation.subgraph(tide()), /tide\(/],
  [
    "with only mutations",
    () => Federation.subgraph(Api.mutation((field) => ({ ring: field(Schema.Int, { resolve: () => 1 }) }))),
    /type Mutation[^}]*ring: Int!/
  ],
  [
    "with only subscriptions",
    () =>
      Federation.subgraph(
        Api.subscription((field) => ({ bell: field(Schema.Int, { resolve: () => Stream.make(1) }) }))
      ),
    /type Subscription[^}]*bell: Int!/
  ],
  ["with only entities", () => Federation.subgraph(colour), /colour: String!/],
  ["of version 1", () => Federation.subgraph(Api.merge(tide(), colour), { version: 1 }), /colour: String!/],
  ["with @authenticated", () => Federation.subgraph(tide(Federation.authenticated())), /tide\(.*@authenticated/],
  [
    "with @requiresScopes",
    () => Federation.subgraph(tide(Federation.requiresScopes({ scopes: [["read"]] }))),
    /tide\(.*@requiresScopes\(scopes: \[\["read"\]\]\)/
  ],
  [
    "with @policy",
    () => Federation.subgraph(tide(Federation.policy({ policies: [["crew"]] }))),
    /tide\(.*@policy\(policies: \[\["crew"\]\]\)/
  ],
  ["with our own @cost", () => Federation.subgraph(costly), /tide\((?!.*@cost)/],
  [
    "with our own @cost in version 2.9, which has a @cost too",
    () => Federation.subgraph(costly, { version: "2.9" }),
    /tide\((?!.*@cost)/
  ]
]

describe.each(Object.entries(composers))("%s composes a subgraph", (_, compose) => {
  test.each(cases)("%s", async (_name, subgraph, inSupergraph) => {
    const others = { neighbour: await servedSdl(neighbour) }
    expect(compose({ ...others, subject: await servedSdl(subgraph()) })).toMatch(inSupergraph)
    expect(compose({ ...others, subject: await Effect.runPromise(Api.render(subgraph())) })).toMatch(inSupergraph)
  })

  test("beside another that has a connection of the same type", async () => {
    const paging = (name: string) =>
      Federation.subgraph(
        Api.merge(
          buoy,
          Api.query((field) => ({
            [name]: field(Relay.connection(Buoy), {
              args: Relay.args,
              resolve: (args) => Relay.fromArray([{ id: 1 }], args)
            })
          }))
        )
      )
    const supergraph = compose({ north: await servedSdl(paging("north")), south: await servedSdl(paging("south")) })
    expect(supergraph).toMatch(/north\(.*BuoyConnection!/)
    expect(supergraph).toMatch(/south\(.*BuoyConnection!/)
  })
})
